import { elapsedMs } from './arithmetic.js';
import type { Constants } from './constants.js';
import { Button } from './drivers/button.js';
import type { DebugSerial } from './drivers/debug-serial.js';
import { isBlinkOn, type Led } from './drivers/led.js';
import type { Sensors } from './drivers/sensors.js';
import { Timer } from './drivers/timer.js';
import type { Hal } from './hal.js';
import type { Learner } from './learning/learner.js';
import type { FlashReader } from './logging/flash-reader.js';

enum Stage {
  PowerOn,
  FirstDelay,
  SecondDelay,
  AwaitRelease,
  AwaitCalibration,
  Calibrating,
  AwaitStart,
}

interface SetupParts {
  led: Led;
  sensors: Sensors;
  /** Both null at debug 0. */
  serial: DebugSerial | null;
  flashReader: FlashReader | null;
  learner: Learner | null;
  stopMotors(): void;
}

/** From power-on to the second button press. */
export class Setup {
  private stage = Stage.PowerOn;
  private samplesTaken = 0;
  private calibratedMs = 0;
  private readonly timer = new Timer();
  private readonly button: Button;

  constructor(
    private readonly hal: Hal,
    private readonly constants: Constants,
    private readonly parts: SetupParts,
  ) {
    this.button = new Button(hal, constants.PIN_START_BUTTON, constants.DEBOUNCE_DELAY);
  }

  /** One pass of the set-up loop. Returns true when the run is to start. */
  step(nowMs: number): boolean {
    const { constants, timer } = this;
    const { led, flashReader, learner } = this.parts;
    switch (this.stage) {
      case Stage.PowerOn:
        this.parts.serial?.printLine('Starting setup');
        timer.start(nowMs, constants.SETUP_DELAY);
        this.stage = learner && this.button.isDown ? Stage.AwaitRelease : Stage.FirstDelay;
        led.set(this.stage === Stage.AwaitRelease);
        if (this.stage === Stage.AwaitRelease) learner?.map.forget();
        learner?.loadMap();
        break;
      case Stage.AwaitRelease:
        if (this.button.isDown) break;
        timer.start(nowMs, constants.SETUP_DELAY);
        this.stage = Stage.FirstDelay;
        break;
      case Stage.FirstDelay:
        if (!timer.expired(nowMs)) break;
        led.set(false);
        this.parts.stopMotors();
        timer.start(nowMs, constants.SETUP_DELAY);
        this.stage = Stage.SecondDelay;
        break;
      case Stage.SecondDelay:
        if (timer.expired(nowMs)) this.stage = Stage.AwaitCalibration;
        break;
      case Stage.AwaitCalibration:
        if (!this.button.wasPressed(nowMs)) break;
        if (flashReader?.isLogReady()) {
          flashReader.sendLog();
          break;
        }
        led.set(true);
        timer.start(nowMs, 0);
        this.stage = Stage.Calibrating;
        break;
      case Stage.Calibrating:
        if (timer.expired(nowMs)) this.calibrate(nowMs);
        break;
      case Stage.AwaitStart:
        if (this.button.wasPressed(nowMs)) return true;
        if (learner?.hasMap) led.set(isBlinkOn(elapsedMs(nowMs, this.calibratedMs)));
    }
    this.hal.idle(timer.remainingMs(this.hal.millis()));
    return false;
  }

  private calibrate(nowMs: number): void {
    if (this.samplesTaken < this.constants.CALIBRATION_SAMPLES) {
      this.parts.sensors.takeCalibrationSample();
      this.samplesTaken++;
      this.timer.start(nowMs, this.constants.CALIBRATION_DELAY);
    } else {
      this.parts.led.set(false);
      this.calibratedMs = nowMs;
      this.stage = Stage.AwaitStart;
    }
  }
}
