import { Work, type Hal } from '../hal.js';

const DIGIT_ZERO = 48;

/** The text that debug levels 1 and 2 print. */
export class DebugSerial {
  constructor(private readonly hal: Hal) {}

  printLine(text: string): void {
    this.print(text);
    this.print('\r\n');
  }

  printStatus(speed: number, error: number, correction: number): void {
    this.hal.spend(Work.StatusLine);
    this.printField('Base: ', speed);
    this.printField(' Error: ', error);
    this.printField(' Correction: ', correction);
    this.print('\r\n');
  }

  printMarkerState(state: number): void {
    this.printField('Marker State: ', state);
    this.print('\r\n');
  }

  private print(text: string): void {
    for (let index = 0; index < text.length; index++) this.hal.serialWrite(text.charCodeAt(index));
  }

  private printField(label: string, value: number): void {
    this.print(label);
    if (value < 0) this.print('-');
    this.printDigits(Math.abs(value));
  }

  private printDigits(value: number): void {
    if (value >= 10) this.printDigits((value / 10) | 0);
    this.hal.serialWrite(DIGIT_ZERO + (value % 10));
  }
}
