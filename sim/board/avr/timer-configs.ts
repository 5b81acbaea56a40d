/** The ATmega328P's three timers, in the datasheet's names. */

export enum Waveform {
  Normal,
  ClearOnMatch,
  FastPwm,
  PhaseCorrect,
  PhaseAndFrequencyCorrect,
}

export type Mode = [Waveform, top: number | 'OCRA' | 'ICR'];

export interface TimerConfig {
  /** The highest count. */
  max: number;
  TCCRA: number;
  TCNT: number;
  OCRA: number;
  TIFR: number;
  TIMSK: number;
  /** Compare A's. Compare B's and the overflow's follow it, and the input capture's comes before. */
  vector: number;
  outputPins: [number, number];
  /** For each clock select. The two after these count edges on `clockPin`. */
  prescalers: number[];
  clockPin?: number;
  capture?: { ICR: number; pin: number };
  /** For each WGM value. A reserved one is null. */
  modes: (Mode | null)[];
}

const { Normal, ClearOnMatch, FastPwm, PhaseCorrect, PhaseAndFrequencyCorrect } = Waveform;

const BYTE_MODES: TimerConfig['modes'] = [
  [Normal, 0xff],
  [PhaseCorrect, 0xff],
  [ClearOnMatch, 'OCRA'],
  [FastPwm, 0xff],
  null,
  [PhaseCorrect, 'OCRA'],
  null,
  [FastPwm, 'OCRA'],
];

export const TIMERS: readonly TimerConfig[] = [
  {
    max: 0xff,
    TCCRA: 0x44,
    TCNT: 0x46,
    OCRA: 0x47,
    TIFR: 0x35,
    TIMSK: 0x6e,
    vector: 0x1c,
    outputPins: [6, 5],
    prescalers: [0, 1, 8, 64, 256, 1024],
    clockPin: 4,
    modes: BYTE_MODES,
  },
  {
    max: 0xffff,
    TCCRA: 0x80,
    TCNT: 0x84,
    OCRA: 0x88,
    TIFR: 0x36,
    TIMSK: 0x6f,
    vector: 0x16,
    outputPins: [9, 10],
    prescalers: [0, 1, 8, 64, 256, 1024],
    clockPin: 5,
    capture: { ICR: 0x86, pin: 8 },
    modes: [
      [Normal, 0xffff],
      [PhaseCorrect, 0xff],
      [PhaseCorrect, 0x1ff],
      [PhaseCorrect, 0x3ff],
      [ClearOnMatch, 'OCRA'],
      [FastPwm, 0xff],
      [FastPwm, 0x1ff],
      [FastPwm, 0x3ff],
      [PhaseAndFrequencyCorrect, 'ICR'],
      [PhaseAndFrequencyCorrect, 'OCRA'],
      [PhaseCorrect, 'ICR'],
      [PhaseCorrect, 'OCRA'],
      [ClearOnMatch, 'ICR'],
      null,
      [FastPwm, 'ICR'],
      [FastPwm, 'OCRA'],
    ],
  },
  {
    max: 0xff,
    TCCRA: 0xb0,
    TCNT: 0xb2,
    OCRA: 0xb3,
    TIFR: 0x37,
    TIMSK: 0x70,
    vector: 0x0e,
    outputPins: [11, 3],
    prescalers: [0, 1, 8, 32, 64, 128, 256, 1024],
    modes: BYTE_MODES,
  },
];
