import { interruptAt, type Processor } from './processor.js';

export const MCUSR = 0x54;
export const WDRF = 0x08;
const WDTCSR = 0x60;
const [WDIF, WDIE, WDCE, WDE, PRESCALER_BITS] = [0x80, 0x40, 0x10, 0x08, 0x27];
const OSCILLATOR_HZ = 128_000;
/** After WDCE is set, the protected bits may change for this long. */
const CHANGE_CYCLES = 4;

/** Adds the watchdog to the processor. avr8js's resets only the program counter, and leaves the motors running. */
export function addWatchdog(cpu: Processor, clockHz: number, resetChip: () => void): void {
  const { data } = cpu;
  const timeOut = interruptAt(0x0c, WDTCSR, WDTCSR, 7, 6);
  let changeUntilCycle = -1;
  const restart = () => {
    const prescaler = 2048 << ((data[WDTCSR] & 7) | ((data[WDTCSR] >> 2) & 8));
    cpu.setAlarm(
      alarm,
      data[WDTCSR] & (WDE | WDIE) ? cpu.cycles + Math.round((prescaler * clockHz) / OSCILLATOR_HZ) : Infinity,
    );
  };
  const alarm = cpu.newAlarm(() => {
    if (!(data[WDTCSR] & WDIE)) return resetChip();
    cpu.setInterruptFlag(timeOut);
    if (data[WDTCSR] & WDE) data[WDTCSR] &= ~WDIE;
    restart();
  });
  cpu.onWatchdogReset = restart;
  cpu.onWrite(WDTCSR, (value, oldValue) => {
    const isUnlocked = cpu.cycles <= changeUntilCycle;
    const guarded = isUnlocked ? value & (WDE | PRESCALER_BITS) : (oldValue & (WDE | PRESCALER_BITS)) | (value & WDE);
    changeUntilCycle = (value & (WDCE | WDE)) === (WDCE | WDE) ? cpu.cycles + 1 + CHANGE_CYCLES : -1;
    data[WDTCSR] = (oldValue & WDIF) | (value & WDIE) | guarded | (data[MCUSR] & WDRF ? WDE : 0);
    cpu.clearInterruptByFlag(timeOut, value);
    cpu.updateInterruptEnable(timeOut, value);
    if (isUnlocked || alarm.dueCycle === Infinity || !(data[WDTCSR] & (WDE | WDIE))) restart();
  });
  // After a reset of its own making it stays on, at its shortest period, until the program clears WDRF.
  if (data[MCUSR] & WDRF) cpu.writeData(WDTCSR, WDE);
}
