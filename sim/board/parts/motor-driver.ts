import { PWM_MAX } from '../../../src/constants.js';
import type { HBridge } from '../../physics/h-bridge.js';
import { NOT_CONNECTED, pinBit } from '../../robot/pins.js';
import type { MotorPins } from '../../robot/wiring.js';
import type { Part } from './part.js';

/** One channel of an H-bridge. A floating input is low, by the driver's pull-downs. */
export class MotorDriver implements Part {
  constructor(
    private readonly bridge: HBridge,
    private readonly pins: MotorPins,
    private readonly standby: number | undefined,
    /** The chip's pins, with a shift register's outputs if there is one. */
    private readonly inputs: { readonly raised: number },
    private readonly clockMHz: number,
  ) {}

  followOutputs(atCycle: number): void {
    const { bridge, standby } = this;
    const { forward, reverse, pwm } = this.pins;
    const { raised } = this.inputs;
    const atMicros = atCycle / this.clockMHz;
    if (standby !== undefined && !(raised & pinBit(standby))) return bridge.setInputs(false, false, 0, atMicros);
    const isForward = forward === NOT_CONNECTED ? null : (raised & pinBit(forward)) !== 0;
    const isReverse = reverse === NOT_CONNECTED ? null : (raised & pinBit(reverse)) !== 0;
    bridge.setWiredInputs(isForward, isReverse, pwm === NOT_CONNECTED || raised & pinBit(pwm) ? PWM_MAX : 0, atMicros);
  }
}
