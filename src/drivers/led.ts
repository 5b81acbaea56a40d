import type { Constants } from '../constants.js';
import type { Hal } from '../hal.js';

export class Led {
  private readonly pin: number;
  private isOn = false;

  constructor(
    private readonly hal: Hal,
    private readonly constants: Constants,
  ) {
    this.pin = constants.PIN_STATUS_LED;
  }

  set(on: boolean): void {
    if (on !== this.isOn) this.hal.digitalWrite(this.pin, (this.isOn = on));
  }

  /** Slow and fast blinking in turn, shown while the log is sent. */
  showTransferPattern(sinceStartMs: number): void {
    const { LED_PATTERN_SWITCH, LED_SLOW_BLINK, LED_FAST_BLINK } = this.constants;
    const isSlow = Math.floor(sinceStartMs / LED_PATTERN_SWITCH) % 2 === 0;
    const blinks = Math.floor((sinceStartMs % LED_PATTERN_SWITCH) / (isSlow ? LED_SLOW_BLINK : LED_FAST_BLINK));
    this.set(blinks % 2 === 0);
  }
}

/** About four times a second. */
export const isBlinkOn = (ms: number) => (ms & 128) !== 0;
