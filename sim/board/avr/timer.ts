import { NOT_CONNECTED, pinBit } from '../../robot/pins.js';
import type { Ports } from './ports.js';
import { interruptAt, type Alarm, type Interrupt, type Processor } from './processor.js';
import { Waveform, type Mode, type TimerConfig } from './timer-configs.js';

/** What a compare match does to the pin: the COM bits. */
enum OnMatch {
  Disconnected,
  Toggle,
  Clear,
  Set,
}

interface Channel {
  pin: number;
  interrupt: Interrupt;
  /** The value that the program wrote, and the one that is compared. PWM copies it once a period. */
  buffered: number;
  compare: number;
  onMatch: OnMatch;
  isHigh: boolean;
}

const CAPTURE_ON_RISE = 0x40;

/**
 * A timer whose every edge falls on its cycle; avr8js's is wrong at the ends of the compare range. The count leaps from
 * one value at which something happens to the next, and a match acts as the count leaves its value.
 */
export class Timer {
  private count = 0;
  private isFalling = false;
  private isMatchBlocked = false;
  private captured = 0;
  /** A 16-bit register's high byte passes through here. */
  private temporary = 0;
  private waveform = Waveform.Normal;
  private topSource: Mode[1];
  /** 0 when stopped. `clocks` is how many periods of it have been counted since power-on. */
  private prescaler = 0;
  private clocks = 0;
  private isHalted = false;
  private isReserved = false;
  private readonly channels: Channel[];
  private readonly overflow: Interrupt;
  private readonly capture: Interrupt;
  private readonly alarm: Alarm;

  constructor(
    private readonly cpu: Processor,
    private readonly ports: Ports,
    private readonly config: TimerConfig,
    private readonly warnOf: (feature: string) => void,
  ) {
    const { TCCRA, TCNT, OCRA, TIFR, TIMSK, vector, max, capture } = config;
    this.topSource = max;
    this.channels = config.outputPins.map((pin, index) => ({
      pin,
      interrupt: interruptAt(vector + 2 * index, TIFR, TIMSK, 1 + index),
      buffered: 0,
      compare: 0,
      onMatch: OnMatch.Disconnected,
      isHigh: false,
    }));
    this.overflow = interruptAt(vector + 4, TIFR, TIMSK, 0);
    this.capture = interruptAt(vector - 2, TIFR, TIMSK, 5);
    cpu.serveInterrupts([
      this.overflow,
      ...this.channels.map(({ interrupt }) => interrupt),
      ...(capture ? [this.capture] : []),
    ]);
    this.alarm = cpu.newAlarm((atCycle) => {
      this.catchUp(atCycle);
      this.schedule();
    });

    const forceRegister = TCCRA + (capture ? 2 : 1);
    for (let register = TCCRA; register <= forceRegister; register++) {
      this.onWrite(register, (value) => {
        // `digitalWrite` on a PWM pin writes the mode back unchanged every time.
        if (value === cpu.data[register]) return;
        cpu.data[register] = register === forceRegister ? value & 0x3f : value;
        this.configure();
        if (register === forceRegister && !this.isPwm) this.forceMatches(value);
      });
    }
    this.serveValue(
      TCNT,
      () => this.count,
      (value) => {
        this.count = value;
        this.isMatchBlocked = true;
      },
    );
    if (capture)
      this.serveValue(
        capture.ICR,
        () => this.captured,
        (value) => (this.captured = value),
      );
    this.channels.forEach((channel, index) =>
      this.serveValue(
        OCRA + index * (capture ? 2 : 1),
        () => channel.buffered,
        (value) => {
          channel.buffered = value;
          if (!this.isPwm) channel.compare = value;
        },
      ),
    );
    ports.edgeListeners.push((changed, atCycle) => this.noteEdges(changed, atCycle));
  }

  /** Deep sleep stops the timers' clock. */
  setHalted(isHalted: boolean): void {
    this.catchUp(this.cpu.cycles);
    this.isHalted = isHalted;
    this.configure();
    this.schedule();
  }

  get watchedPins(): number {
    const { clockPin = NOT_CONNECTED, capture, TCCRA, TIMSK, prescalers } = this.config;
    const { data } = this.cpu;
    const counts = (data[TCCRA + 1] & 7) >= prescalers.length;
    return (
      (counts ? pinBit(clockPin) : 0) | (capture && data[TIMSK] & this.capture.enableMask ? pinBit(capture.pin) : 0)
    );
  }

  private get isPwm(): boolean {
    return this.waveform >= Waveform.FastPwm;
  }

  private get isDualSlope(): boolean {
    return this.waveform >= Waveform.PhaseCorrect;
  }

  private get top(): number {
    const { topSource } = this;
    return typeof topSource === 'number' ? topSource : topSource === 'ICR' ? this.captured : this.channels[0].compare;
  }

  private onWrite(register: number, write: (value: number) => void): void {
    this.cpu.onWrite(register, (value) => {
      this.catchUp(this.cpu.cycles);
      write(value);
      this.schedule();
    });
  }

  private serveValue(register: number, read: () => number, write: (value: number) => void): void {
    const { cpu } = this;
    const isWide = this.config.max > 0xff;
    cpu.readHooks[register] = () => {
      this.catchUp(cpu.cycles);
      const value = read();
      this.temporary = value >> 8;
      return value & 0xff;
    };
    this.onWrite(register, (value) => write(isWide ? (this.temporary << 8) | value : value));
    if (!isWide) return;
    cpu.readHooks[register + 1] = () => (register >= this.config.OCRA ? read() >> 8 : this.temporary);
    cpu.onWrite(register + 1, (value) => (this.temporary = value));
  }

  private configure(): void {
    const { cpu, config } = this;
    const [controlA, controlB] = [cpu.data[config.TCCRA], cpu.data[config.TCCRA + 1]];
    const mode = config.modes[((controlA & 3) | ((controlB >> 1) & 0xc)) % config.modes.length];
    this.prescaler = this.isHalted ? 0 : (config.prescalers[controlB & 7] ?? 0);
    if (this.prescaler) this.clocks = Math.floor(cpu.cycles / this.prescaler);
    // A mode is written in two halves, so a reserved one matters only if the timer goes on counting in it.
    this.isReserved = !mode;
    [this.waveform, this.topSource] = mode ?? [Waveform.Normal, config.max];
    if (!this.isDualSlope) this.isFalling = false;
    this.channels.forEach((channel, index) => {
      const onMatch: OnMatch = (controlA >> (6 - 2 * index)) & 3;
      const canToggle =
        !this.isPwm || (index === 0 && (this.topSource === 'OCRA' || (this.topSource === 'ICR' && !this.isDualSlope)));
      channel.onMatch = onMatch === OnMatch.Toggle && !canToggle ? OnMatch.Disconnected : onMatch;
      if (!this.isPwm) channel.compare = channel.buffered;
      this.showOnPin(channel, cpu.cycles);
    });
  }

  private forceMatches(strobes: number): void {
    this.channels.forEach((channel, index) => {
      if (strobes & (0x80 >> index)) this.actOnMatch(channel);
      this.showOnPin(channel, this.cpu.cycles);
    });
  }

  private noteEdges(changed: number, atCycle: number): void {
    const { clockPin, capture, TCCRA, prescalers } = this.config;
    const control = this.cpu.data[TCCRA + 1];
    const isEdge = (pin: number, isRising: boolean) =>
      (changed >> pin) & 1 && ((this.ports.levels >> pin) & 1) === Number(isRising);
    if (clockPin !== undefined && (control & 7) >= prescalers.length && isEdge(clockPin, (control & 1) === 1))
      this.step(atCycle);
    if (capture && this.topSource !== 'ICR' && isEdge(capture.pin, (control & CAPTURE_ON_RISE) !== 0)) {
      this.catchUp(atCycle);
      this.captured = this.count;
      this.cpu.setInterruptFlag(this.capture);
    }
  }

  /** How many clocks will pass with nothing to do but count. */
  private quietClocks(): number {
    const { count, top, isFalling } = this;
    if (this.isMatchBlocked) return 0;
    let quiet = isFalling
      ? Math.max(0, count - 1)
      : count <= top
        ? Math.max(0, top - count - Number(this.isDualSlope))
        : this.config.max - count;
    for (const { compare } of this.channels) {
      const distance = isFalling ? count - compare : compare - count;
      if (distance >= 0 && distance < quiet) quiet = distance;
    }
    return quiet;
  }

  private catchUp(cycle: number): void {
    const { prescaler } = this;
    if (prescaler === 0) return;
    for (const clocks = Math.floor(cycle / prescaler); this.clocks < clocks;) {
      const quiet = Math.min(this.quietClocks(), clocks - this.clocks);
      this.count += this.isFalling ? -quiet : quiet;
      this.clocks += quiet;
      if (this.clocks < clocks) this.step(++this.clocks * prescaler);
    }
  }

  private schedule(): void {
    this.cpu.setAlarm(this.alarm, this.prescaler ? (this.clocks + this.quietClocks() + 1) * this.prescaler : Infinity);
  }

  private step(atCycle: number): void {
    for (const channel of this.channels) {
      if (this.count !== channel.compare || this.isMatchBlocked) continue;
      this.cpu.setInterruptFlag(channel.interrupt);
      this.actOnMatch(channel);
    }
    this.isMatchBlocked = false;
    if (this.isDualSlope) this.stepUpOrDown();
    else this.stepUp();
    for (const channel of this.channels) if (channel.onMatch !== OnMatch.Disconnected) this.showOnPin(channel, atCycle);
  }

  private stepUp(): void {
    const { count, top, cpu, isPwm } = this;
    this.count = count === top ? 0 : (count + 1) & this.config.max;
    if (this.count !== 0) return;
    if (this.isReserved) this.warnOf('a reserved timer mode');
    if (count === (isPwm ? top : this.config.max)) cpu.setInterruptFlag(this.overflow);
    if (count === top && this.topSource === 'ICR') cpu.setInterruptFlag(this.capture);
    if (!isPwm) return;
    for (const channel of this.channels) {
      channel.compare = channel.buffered;
      if (channel.onMatch >= OnMatch.Clear) channel.isHigh = channel.onMatch === OnMatch.Clear;
    }
  }

  private stepUpOrDown(): void {
    const { top, cpu } = this;
    const canFall = this.isFalling && this.count > 0;
    this.count = canFall ? this.count - 1 : top === 0 && this.count === 0 ? 0 : (this.count + 1) & this.config.max;
    const [isAtTop, isAtBottom] = [!canFall && this.count === top, this.count === 0];
    this.isFalling = !isAtBottom && (canFall || isAtTop);
    if (isAtBottom) cpu.setInterruptFlag(this.overflow);
    if (isAtTop && this.topSource === 'ICR') cpu.setInterruptFlag(this.capture);
    for (const channel of this.channels) {
      if (this.waveform === Waveform.PhaseCorrect ? isAtTop : isAtBottom) channel.compare = channel.buffered;
      // To keep the wave symmetrical, the pin is put as if the match on the way up had happened, even if it was missed.
      if (isAtTop && channel.compare < top && channel.onMatch >= OnMatch.Clear)
        channel.isHigh = channel.onMatch === OnMatch.Set;
    }
  }

  private actOnMatch(channel: Channel): void {
    if (channel.onMatch === OnMatch.Toggle) channel.isHigh = !channel.isHigh;
    else if (channel.onMatch !== OnMatch.Disconnected)
      channel.isHigh = (channel.onMatch === OnMatch.Set) !== this.isFalling;
  }

  private showOnPin({ pin, onMatch, isHigh }: Channel, atCycle: number): void {
    this.ports.setByTimer(pin, onMatch === OnMatch.Disconnected ? null : isHigh, atCycle);
  }
}
