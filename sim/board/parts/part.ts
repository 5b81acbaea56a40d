/** Something on the chip's pins. It watches the outputs, and holds inputs through `Ports.hold`. */
export interface Part {
  /** Before the chip runs each tick. */
  startTick?(): void;
  /** At every edge of every output, the timers' PWM included. */
  followOutputs?(atCycle: number): void;
}
