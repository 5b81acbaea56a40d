import * as avr from 'avr8js';
import { PHYSICAL_PAGE_BYTES, SRAM_BYTES } from '../../../src/hal.js';
import { MICROS_PER_SECOND, plural, present } from '../../numbers.js';
import { EEPROM_WRITE_MICROS } from '../eeprom.js';
import type { Program } from '../intel-hex.js';
import { Adc } from './adc.js';
import { FastCore } from './fast-core.js';
import type { Fuses } from './fuses.js';
import { PinInterrupts } from './pin-interrupts.js';
import { Ports, type PortListener } from './ports.js';
import { Processor } from './processor.js';
import { SelfProgramming } from './self-programming.js';
import { staticDataBytes } from './static-data.js';
import { TIMERS } from './timer-configs.js';
import { Timer } from './timer.js';
import { Usart } from './usart.js';
import { addWatchdog, MCUSR, WDRF } from './watchdog.js';

/** What the chip needs of whatever it is soldered into. */
export interface Surroundings extends PortListener {
  logicVolts: number;
  voltsOn(channel: number, atCycle: number): number;
  onSerial(byte: number): void;
}

const [SMCR, SPL, SREG] = [0x53, 0x5d, 0x5f];
const [FIRST_REGISTER, FIRST_SRAM] = [0x20, 0x100];
const POWER_ON_RESET = 0x01;
const [SLEEP, SPM, LPM, LPM_TO_R0] = [0x9588, 0x95e8, 0x9004, 0x95c8];
const [SLEEP_IDLE, SLEEP_FOR_ADC] = [0, 1];
const WAKE_CYCLES = 4;

/** Registers with bits that, once set, ask for something that is not emulated. */
const UNEMULATED: readonly [register: number, bits: number, feature: string][] = [
  [0x50, 0x0c, 'the analog comparator'],
  [0x61, 0x0f, 'the clock prescaler'],
  [0x43, 0x83, "a reset of the timers' prescalers"],
  [0xb6, 0x60, "timer 2's own crystal"],
  [0x55, 0x12, 'moved interrupt vectors or disabled pull-ups (MCUCR)'],
  [0x64, 0x6b, 'power reduction (PRR) of the ADC, the serial port or a timer'],
  [0xc2, 0xc0, "the serial port's synchronous modes"],
  [0xbc, 0x04, 'I²C, where no device answers'],
  [0x4c, 0x40, 'SPI, where no device answers'],
];
const ACSR = 0x50;

/** An ATmega328P: avr8js's processor, EEPROM and buses, with this folder's other devices. */
export class Chip {
  readonly cpu: Processor;
  readonly ports: Ports;
  readonly core: FastCore;
  /** The RAM that the program's variables take. */
  readonly dataBytes: number;
  /** Addresses that were read while blank, and not written since. */
  readonly blankEepromReads = new Set<number>();
  private pinInterrupts!: PinInterrupts;
  usart!: Usart;
  private adc!: Adc;
  private timers: Timer[] = [];
  private readonly selfProgramming: SelfProgramming;
  private readonly unemulated = new Set<string>();
  private watchdogResets = 0;
  private isAsleep = false;
  /** The instruction after one that enables interrupts always runs first. */
  private enabledAtCycle = -1;

  constructor(
    program: Program,
    readonly eeprom: Uint8Array,
    private readonly clockMHz: number,
    private readonly surroundings: Surroundings,
    fuses: Fuses = {},
  ) {
    this.cpu = new Processor(new Uint16Array(program.flash.slice().buffer), SRAM_BYTES);
    this.dataBytes = staticDataBytes(this.cpu.progMem);
    this.core = new FastCore(this.cpu);
    this.ports = new Ports(this.cpu, surroundings);
    this.selfProgramming = new SelfProgramming(this.cpu, program, fuses, clockMHz, (address) =>
      this.core.decodeAgain(address / 2, (address + PHYSICAL_PAGE_BYTES) / 2),
    );
    this.addDevices(POWER_ON_RESET);
  }

  get stackBytes(): number {
    return this.cpu.data.length - 1 - this.core.lowestStackPointer;
  }

  /** The pins whose edges interrupt, or are counted or timed. */
  get watchedPins(): number {
    return this.timers.reduce((pins, timer) => pins | timer.watchedPins, this.pinInterrupts.watchedPins);
  }

  run(untilCycle: number): void {
    const { cpu, core } = this;
    while (cpu.cycles < untilCycle) {
      const budget = Math.max(1, Math.ceil(Math.min(untilCycle, cpu.nextDueCycle) - cpu.cycles)) | 0;
      if (this.isAsleep) cpu.cycles += this.isInterrupted ? 1 : budget;
      else if (!core.run(this.isInterrupted ? 1 : budget)) this.runOtherInstruction();
      if (cpu.nextDueCycle <= cpu.cycles) cpu.ringDueAlarms();
      if (this.isInterrupted && cpu.cycles > this.enabledAtCycle) this.takeInterrupt();
    }
  }

  warnings(): string[] {
    return present([
      ...this.selfProgramming.warnings(),
      this.stackBytes + this.dataBytes > SRAM_BYTES &&
        `The stack overflowed into the program's variables: it reached ${this.stackBytes} bytes, and they leave it ${SRAM_BYTES - this.dataBytes}.`,
      this.watchdogResets > 0 && `The watchdog reset the chip ${plural(this.watchdogResets, 'time')}.`,
      ...[...this.unemulated].map(
        (feature) => `The program uses ${feature}. That is not emulated, so this run may differ from the robot's.`,
      ),
    ]);
  }

  private get isInterrupted(): boolean {
    return this.cpu.nextInterrupt >= 0 && this.cpu.data[SREG] >= 0x80;
  }

  private runOtherInstruction(): void {
    const { cpu, core } = this;
    const { data } = cpu;
    const opcode = cpu.progMem[cpu.pc];
    const [wasEnabled, stackLow] = [data[SREG] >= 0x80, data[SPL]];
    if (opcode === SPM) this.selfProgramming.execute();
    if (opcode === SLEEP && data[SMCR] & 1) this.setAsleep(true);
    if (opcode === 0xffff)
      this.unemulated.add('erased flash as code, as after a crash or a jump to a missing bootloader');
    const isLoad = opcode === LPM_TO_R0 || (opcode & 0xfe0e) === LPM;
    const loaded = isLoad ? this.selfProgramming.load() : undefined;
    avr.avrInstruction(cpu);
    if (loaded !== undefined) data[opcode === LPM_TO_R0 ? 0 : (opcode >> 4) & 31] = loaded;
    cpu.pc &= cpu.progMem.length - 1;
    // avr8js gives `cbi` one cycle, and the chip two.
    if ((opcode & 0xff00) === 0x9800) cpu.cycles++;
    if (!wasEnabled && data[SREG] >= 0x80) this.enabledAtCycle = cpu.cycles;
    // The compiler writes the high byte first, so the pointer is whole whenever its low byte has just changed.
    if (data[SPL] !== stackLow) core.lowestStackPointer = Math.min(core.lowestStackPointer, cpu.SP);
  }

  private takeInterrupt(): void {
    const { cpu } = this;
    if (this.isAsleep) this.setAsleep(false);
    cpu.tick();
    // avr8js gives the entry two cycles, and the chip four.
    cpu.cycles += 2;
    this.selfProgramming.checkReadable();
  }

  private setAsleep(isAsleep: boolean): void {
    const { cpu } = this;
    const mode = (cpu.data[SMCR] >> 1) & 7;
    this.isAsleep = isAsleep;
    if (!isAsleep) cpu.cycles += WAKE_CYCLES;
    if (mode !== SLEEP_IDLE) for (const timer of this.timers) timer.setHalted(isAsleep);
    if (isAsleep && mode === SLEEP_FOR_ADC) this.adc.start(cpu.cycles);
  }

  /** RAM keeps its contents. Every register is cleared, so the motors stop. */
  private resetByWatchdog(): void {
    const { cpu } = this;
    const causes = cpu.data[MCUSR] | WDRF;
    this.watchdogResets++;
    this.isAsleep = false;
    cpu.data.fill(0, FIRST_REGISTER, FIRST_SRAM);
    cpu.forgetOnChipAlarms();
    cpu.reset();
    this.ports.reset();
    this.addDevices(causes);
  }

  private addDevices(resetCauses: number): void {
    const { cpu, ports, surroundings, eeprom } = this;
    const clockHz = this.clockMHz * MICROS_PER_SECOND;
    const warnOf = (feature: string) => void this.unemulated.add(feature);
    cpu.data[MCUSR] = resetCauses;
    for (const [register] of UNEMULATED) cpu.onWrite(register, (value) => (cpu.data[register] = value));
    this.timers = TIMERS.map((config) => new Timer(cpu, ports, config, warnOf));
    this.pinInterrupts = new PinInterrupts(cpu, ports);
    this.adc = new Adc(cpu, { ...surroundings, warnOf });
    this.usart = new Usart(cpu, surroundings.onSerial);
    addWatchdog(cpu, clockHz, () => this.resetByWatchdog());
    const halfWriteCycles = (EEPROM_WRITE_MICROS * this.clockMHz) / 2;
    new avr.AVREEPROM(
      cpu,
      {
        readMemory: (address) => {
          if (eeprom[address % eeprom.length] === 0xff) this.blankEepromReads.add(address % eeprom.length);
          return eeprom[address % eeprom.length];
        },
        writeMemory: (address, byte) => {
          this.blankEepromReads.delete(address % eeprom.length);
          eeprom[address % eeprom.length] &= byte;
        },
        eraseMemory: (address) => void (eeprom[address % eeprom.length] = 0xff),
      },
      { ...avr.eepromConfig, eraseCycles: halfWriteCycles, writeCycles: halfWriteCycles },
    );
    // Nothing is on either bus, but a program that tries them must get its answer rather than hang.
    new avr.AVRTWI(cpu, avr.twiConfig, clockHz);
    new avr.AVRSPI(cpu, avr.spiConfig, clockHz);

    for (const [register, bits, feature] of UNEMULATED) {
      const write = cpu.writeHooks[register];
      cpu.writeHooks[register] = (value, ...rest) => {
        if (value & bits) warnOf(feature);
        return write(value, ...rest);
      };
    }
    cpu.readHooks[ACSR] = () => {
      // Reading it only to switch the comparator off is common, and harmless.
      if ((cpu.progMem[cpu.pc + 1] & 0xf000) !== 0x6000) warnOf('the analog comparator');
      return cpu.data[ACSR];
    };
  }
}
