import { AVRIOPort, PinState, portBConfig, portCConfig, portDConfig, type CPU } from 'avr8js';
import { A0 } from '../../../src/constants.js';
import { DIGITAL_PIN_COUNT } from '../../robot/wiring.js';

/** The chip's three ports, by Arduino pin number. */
export class Pins {
  private readonly ports: AVRIOPort[];
  /** Pins that something outside drives. Any other input follows its own pull-up. */
  private readonly driven = new Set<number>();

  constructor(
    private readonly cpu: CPU,
    onChange: () => void,
  ) {
    this.ports = [portDConfig, portBConfig, portCConfig].map((config) => new AVRIOPort(cpu, config));
    for (const port of this.ports) {
      port.addListener(onChange);
      // avr8js leaves pull-ups to its host.
      for (const register of [port.portConfig.PORT, port.portConfig.DDR]) {
        const write = cpu.writeHooks[register];
        cpu.writeHooks[register] = (value, oldValue, address, mask) => {
          write(value, oldValue, address, mask);
          if (value !== oldValue) this.followPullUps(port);
          return true;
        };
      }
    }
  }

  /** A floating pin counts as low, as the H-bridge's own pull-downs make it. */
  isHigh(pin: number): boolean {
    if (pin >= DIGITAL_PIN_COUNT) return false;
    const state = this.portOf(pin).pinState(bitOf(pin));
    return state === PinState.High || state === PinState.InputPullUp;
  }

  drive(pin: number, high: boolean): void {
    if (pin >= DIGITAL_PIN_COUNT) return;
    this.driven.add(pin);
    this.portOf(pin).setPin(bitOf(pin), high);
  }

  /** Calls `before` whenever the program is about to read the port that this pin is on. */
  watchReads(pin: number, before: () => void): void {
    if (pin >= DIGITAL_PIN_COUNT) return;
    const { cpu } = this;
    const register = this.portOf(pin).portConfig.PIN;
    const earlier = cpu.readHooks[register];
    cpu.readHooks[register] = () => {
      earlier?.(register);
      before();
      return cpu.data[register];
    };
  }

  private portOf(pin: number): AVRIOPort {
    return this.ports[pin < 8 ? 0 : pin < A0 ? 1 : 2];
  }

  private followPullUps(port: AVRIOPort): void {
    for (let pin = 0; pin < DIGITAL_PIN_COUNT; pin++) {
      if (this.portOf(pin) !== port || this.driven.has(pin)) continue;
      const state = port.pinState(bitOf(pin));
      if (state === PinState.Input || state === PinState.InputPullUp)
        port.setPin(bitOf(pin), state === PinState.InputPullUp);
    }
  }
}

function bitOf(pin: number): number {
  return pin < 8 ? pin : pin < A0 ? pin - 8 : pin - A0;
}
