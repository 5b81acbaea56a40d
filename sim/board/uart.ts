import { UART_BUFFER_BYTES, UART_BYTE_MICROS } from './timing.js';

/** The timing of the Arduino core's buffered transmitter. */
export class Uart {
  private idleAtMicros = 0.5;

  /** Queues one byte and returns when the caller may go on: later than `nowMicros` if the buffer was full. */
  write(nowMicros: number): number {
    const roomAtMicros = this.idleAtMicros - UART_BUFFER_BYTES * UART_BYTE_MICROS;
    this.idleAtMicros = Math.max(this.idleAtMicros, nowMicros) + UART_BYTE_MICROS;
    return roomAtMicros > nowMicros ? Math.ceil(roomAtMicros) : nowMicros;
  }
}
