import { UART_BUFFER_BYTES, UART_BYTE_MICROS } from './timing.js';

/** The timing of the Arduino core's buffered transmitter. */
export class Uart {
  /** Starts as a fraction, so that V8 never has to change how it stores the field. */
  private idleAtMicros = 0.5;

  /** Queues one byte and returns how many µs the caller must wait for room in the buffer. */
  write(nowMicros: number): number {
    const roomAtMicros = this.idleAtMicros - UART_BUFFER_BYTES * UART_BYTE_MICROS;
    this.idleAtMicros = Math.max(this.idleAtMicros, nowMicros) + UART_BYTE_MICROS;
    return roomAtMicros > nowMicros ? Math.ceil(roomAtMicros - nowMicros) | 0 : 0;
  }
}
