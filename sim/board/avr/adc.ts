import { ADC_MAX } from '../../../src/constants.js';
import { interruptAt, type Alarm, type Processor } from './processor.js';

export const ADCSRA = 0x7a;
export const ADSC = 0x40;
const [ADCL, ADCH, ADCSRB, ADMUX] = [0x78, 0x79, 0x7b, 0x7c];
const [ADEN, ADATE, ADIF, ADLAR] = [0x80, 0x20, 0x10, 0x20];
const BANDGAP_VOLTS = 1.1;
const [TEMPERATURE_CHANNEL, BANDGAP_CHANNEL] = [8, 14];
const TEMPERATURE_VOLTS_AT_25C = 0.314;
const [FREE_RUNNING, ANALOG_COMPARATOR] = [0, 1];

/** For each auto-trigger source from 2 up, the register and bit of its flag: INT0, timer 0's two, and timer 1's three. */
const TRIGGER_FLAGS = [
  [0x3c, 1],
  [0x35, 2],
  [0x35, 1],
  [0x36, 4],
  [0x36, 1],
  [0x36, 0x20],
];

export interface AdcInputs {
  logicVolts: number;
  /** The voltage on A0 to A7. */
  voltsOn(channel: number, atCycle: number): number;
  warnOf(feature: string): void;
}

/** The ADC, with the flag, the result's lock and the auto triggers that avr8js's lacks. */
export class Adc {
  private result = 0;
  private sampled = 0;
  /** ADMUX as it was when the conversion began. */
  private selection = 0;
  private isFirst = true;
  private isLocked = false;
  private readonly complete = interruptAt(0x2a, ADCSRA, ADCSRA, 4, 3);
  private readonly sampleAlarm: Alarm;
  private readonly endAlarm: Alarm;

  constructor(
    private readonly cpu: Processor,
    private readonly inputs: AdcInputs,
  ) {
    const { data } = cpu;
    this.sampleAlarm = cpu.newAlarm((atCycle) => this.sample(atCycle));
    this.endAlarm = cpu.newAlarm((atCycle) => this.finish(atCycle));
    cpu.onWrite(ADCSRA, (value, oldValue) => {
      data[ADCSRA] = (value & ~(ADIF | ADSC)) | (oldValue & (ADIF | ADSC));
      cpu.clearInterruptByFlag(this.complete, value);
      cpu.updateInterruptEnable(this.complete, value);
      if (value & ADSC) this.start(cpu.cycles);
      if (value & ADEN) return;
      data[ADCSRA] &= ~ADSC;
      this.isFirst = true;
      for (const alarm of [this.sampleAlarm, this.endAlarm]) cpu.setAlarm(alarm, Infinity);
    });
    cpu.onWrite(ADCSRB, (value) => {
      const wasRaised = this.isTriggerRaised;
      data[ADCSRB] = value;
      if ((value & 7) === ANALOG_COMPARATOR) inputs.warnOf('the analog comparator');
      if (!wasRaised && this.isTriggerRaised) this.start(cpu.cycles, true);
    });
    cpu.onFlagRaised = ({ flagRegister, flagMask }) => {
      const flag = this.triggerFlag;
      if (flag && flag[0] === flagRegister && flag[1] === flagMask) this.start(cpu.cycles, true);
    };
    const adjusted = () => (data[ADMUX] & ADLAR ? this.result << 6 : this.result);
    cpu.readHooks[ADCL] = () => ((this.isLocked = true), adjusted() & 0xff);
    cpu.readHooks[ADCH] = () => ((this.isLocked = false), adjusted() >> 8);
  }

  /** Does nothing if the ADC is off or busy. */
  start(atCycle: number, isTriggered = false): void {
    const { cpu } = this;
    if ((cpu.data[ADCSRA] & (ADEN | ADSC)) !== ADEN) return;
    const prescaler = Math.max(2, 1 << (cpu.data[ADCSRA] & 7));
    const sampleClocks = this.isFirst ? 13.5 : isTriggered ? 2 : 1.5;
    cpu.data[ADCSRA] |= ADSC;
    this.selection = cpu.data[ADMUX];
    this.isFirst = false;
    cpu.setAlarm(this.sampleAlarm, atCycle + sampleClocks * prescaler);
    cpu.setAlarm(this.endAlarm, atCycle + (sampleClocks + 11.5) * prescaler);
  }

  private get triggerFlag(): number[] | undefined {
    const { data } = this.cpu;
    return data[ADCSRA] & ADATE && data[ADCSRB] & 6 ? TRIGGER_FLAGS[(data[ADCSRB] & 7) - 2] : undefined;
  }

  private get isTriggerRaised(): boolean {
    const flag = this.triggerFlag;
    return flag !== undefined && (this.cpu.data[flag[0]] & flag[1]) !== 0;
  }

  private sample(atCycle: number): void {
    const { inputs } = this;
    const [channel, reference] = [this.selection & 15, this.selection >> 6];
    if (reference === 0) inputs.warnOf('an external reference on AREF, taken here as the supply');
    if (channel === TEMPERATURE_CHANNEL) inputs.warnOf('the temperature sensor, which reads 25 °C here');
    const inside =
      channel === BANDGAP_CHANNEL ? BANDGAP_VOLTS : channel === TEMPERATURE_CHANNEL ? TEMPERATURE_VOLTS_AT_25C : 0;
    const volts = channel < 8 ? inputs.voltsOn(channel, atCycle) : inside;
    this.sampled = Math.min(
      ADC_MAX,
      Math.floor((volts / (reference === 3 ? BANDGAP_VOLTS : inputs.logicVolts)) * (ADC_MAX + 1)),
    );
  }

  private finish(atCycle: number): void {
    const { cpu } = this;
    if (!this.isLocked) this.result = this.sampled;
    cpu.data[ADCSRA] &= ~ADSC;
    cpu.setInterruptFlag(this.complete);
    if (cpu.data[ADCSRA] & ADATE && (cpu.data[ADCSRB] & 7) === FREE_RUNNING) this.start(atCycle);
  }
}
