/** One step of a 32-bit xorshift generator. */
export const nextBits = (bits: number): number => {
  bits ^= bits << 13;
  bits ^= bits >>> 17;
  return bits ^ (bits << 5);
};

/** Triangular in [-1, 1): bounded, but with rare extremes, as electrical noise has. */
export const bell = (bits: number): number => ((bits >> 16) + ((bits << 16) >> 16)) * (1 / 0x10000);

/** A seeded generator, small enough to step in every sensor read. */
export class Random {
  /** A typed array keeps all 32 bits unboxed in every JavaScript engine. */
  readonly state = new Int32Array(1);

  constructor(seed: number) {
    // Neighbouring seeds must not give neighbouring streams, and zero is the one state that xorshift never leaves.
    let mixed = Math.imul(seed + 0x9e3779b9, 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
    this.state[0] = mixed ^ (mixed >>> 16) || 1;
  }

  /** Uniform in (-1, 1). */
  signed(): number {
    return (this.state[0] = nextBits(this.state[0])) / 0x80000000;
  }

  between(low: number, high: number): number {
    return low + ((this.signed() + 1) / 2) * (high - low);
  }

  pick<Item>(choices: readonly Item[]): Item {
    return choices[Math.floor(this.between(0, choices.length))];
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(Math.abs(this.signed()))) * Math.cos(Math.PI * this.signed());
  }
}
