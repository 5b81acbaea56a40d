/** Stretches of computation. The firmware names each one that it does, and the board charges its time. */
export enum Work {
  /** A polling loop that has nothing to do until `millis()` next changes. */
  Idle,
  MarkerLogic,
  Position,
  Steering,
  LogRecord,
  /** Filling, checksumming and verifying one physical flash page. */
  PageHandling,
  StatusLine,
  /** The original reads a RAM string as if it were in flash, and prints what it finds there. */
  StrayText,
}

export const FLASH_BYTES = 32768;
export const PHYSICAL_PAGE_BYTES = 128;

/** Everything that the firmware can touch. Pin numbers are Arduino's. */
export interface Hal {
  millis(): number;
  spend(work: Work): void;
  digitalRead(pin: number): boolean;
  digitalWrite(pin: number, high: boolean): void;
  analogRead(pin: number): number;
  analogWrite(pin: number, duty: number): void;
  /** Blocks while the transmit buffer is full. */
  serialWrite(byte: number): void;
  flashRead(address: number): number;
  /** Sets the physical page at `address` to 0xFF. */
  flashErase(address: number): void;
  /** Programs bytes within one physical page. Programming only clears bits. */
  flashWrite(address: number, bytes: Uint8Array): void;
}
