/** Stretches of computation. The firmware names each one that it does, and the board charges its time. */
export enum Work {
  MarkerLogic,
  Position,
  Steering,
  LogRecord,
  /** Filling, checksumming and verifying one physical flash page. */
  PageHandling,
  StatusLine,
  /** Packing one loop's readings, and their CRC. */
  TraceFrame,
  /** The original reads a RAM string as if it were in flash, and prints what it finds there. */
  StrayText,
  /** A learning robot's speed and distance in each loop, and its place and plan at each step of the map. */
  Reckoning,
  Locating,
}

export const SRAM_BYTES = 2048;
export const EEPROM_BYTES = 1024;
export const FLASH_BYTES = 32768;
export const PHYSICAL_PAGE_BYTES = 128;

/** Everything that the firmware can touch. Pin numbers are Arduino's. */
export interface Hal {
  millis(): number;
  spend(work: Work): void;
  /** Polls `millis()` until it has gone up by this much, and by one at least. */
  idle(ms: number): void;
  digitalRead(pin: number): boolean;
  digitalWrite(pin: number, high: boolean): void;
  analogRead(pin: number): number;
  /** `analogRead` on each of the line sensors' pins in turn, left to right. */
  analogReadLine(readings: Int16Array): void;
  analogWrite(pin: number, duty: number): void;
  /** Blocks while the transmit buffer is full. */
  serialWrite(byte: number): void;
  /** Both wait for any write that is under way. A write changes nothing if the byte is already right. */
  eepromRead(address: number): number;
  eepromWrite(address: number, byte: number): void;
  flashRead(address: number): number;
  /** Sets the physical page at `address` to 0xFF. */
  flashErase(address: number): void;
  /** Programs bytes within one physical page. Programming only clears bits. */
  flashWrite(address: number, bytes: Uint8Array): void;
}
