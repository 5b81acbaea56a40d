import { printable } from '../../input-error.js';
import { hexAddress, MICROS_PER_SECOND } from '../../numbers.js';

const LINE_FEED = 10;
const LONGEST_QUOTE = 80;

/** What a compiled program was last seen doing, from outside. */
export class Activity {
  private readonly lastMicros = new Map<string, number>();
  private line = '';
  private lastLine = '';

  note(action: string, micros: number): void {
    this.lastMicros.set(action, micros);
  }

  notePrinted(byte: number, micros: number): void {
    this.note('wrote to the serial port', micros);
    if (byte !== LINE_FEED) {
      if (this.line.length < LONGEST_QUOTE) this.line += String.fromCharCode(byte);
    } else {
      this.lastLine = this.line.trim() || this.lastLine;
      this.line = '';
    }
  }

  describe(nowMicros: number, programAddress: number): string {
    const actions = [...this.lastMicros]
      .sort((first, second) => second[1] - first[1])
      .slice(0, 3)
      .map(([action, micros]) => `${action} ${((nowMicros - micros) / MICROS_PER_SECOND).toFixed(1)} s ago`);
    const did =
      actions.length > 0
        ? `It last ${actions.join(', ')}`
        : 'It never read a sensor or the button, lit the LED, or printed';
    const text = printable(this.line.trim() || this.lastLine);
    return `${did}${text && `; its last line was "${text}"`}. It is now at address ${hexAddress(programAddress)}.`;
  }
}
