/** A queue of fixed-size records in one static block. When full it refuses new records; it never overwrites. */
export class CircularBuffer {
  count = 0;
  refused = 0;
  private oldest = 0;
  private readonly storage: Uint8Array;

  constructor(
    readonly capacity: number,
    readonly recordBytes: number,
  ) {
    this.storage = new Uint8Array(capacity * recordBytes);
  }

  get isFull(): boolean {
    return this.count === this.capacity;
  }

  /** Takes the first `recordBytes` of `record`. */
  push(record: Uint8Array): boolean {
    if (this.isFull) {
      this.refused++;
      return false;
    }
    const start = this.offsetOf(this.count++);
    for (let index = 0; index < this.recordBytes; index++) this.storage[start + index] = record[index];
    return true;
  }

  /** Moves the oldest record into `target`. */
  popInto(target: Uint8Array, targetOffset: number): boolean {
    if (this.count === 0) return false;
    const start = this.offsetOf(0);
    for (let index = 0; index < this.recordBytes; index++) target[targetOffset + index] = this.storage[start + index];
    this.oldest = (this.oldest + 1) % this.capacity;
    this.count--;
    return true;
  }

  private offsetOf(position: number): number {
    return ((this.oldest + position) % this.capacity) * this.recordBytes;
  }
}
