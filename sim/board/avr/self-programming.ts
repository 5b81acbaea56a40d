import { FLASH_BYTES, PHYSICAL_PAGE_BYTES } from '../../../src/hal.js';
import { hexAddress, plural, present } from '../../numbers.js';
import type { Program } from '../intel-hex.js';
import { FLASH_OPERATION_MICROS } from '../timing.js';
import { bootSectionStart, fuseByte, isLocked, Lock, resetAddress, type Fuses } from './fuses.js';
import type { Alarm, Processor } from './processor.js';

const SPMCSR = 0x57;
const [SPMIE, RWWSB] = [0x80, 0x40];
const Z_REGISTER = 30;
/** The chip clears the register's command bits after four cycles if no SPM has used them. */
const COMMAND_CYCLES = 5;

enum Command {
  FillBuffer = 0x01,
  ErasePage = 0x03,
  WritePage = 0x05,
  ReadFuses = 0x09,
  EnableReading = 0x11,
}

/** SPM as the chip has it: it works from the boot section, and does nothing anywhere else. avr8js has neither. */
export class SelfProgramming {
  private ignored = 0;
  private firstIgnoredAt = 0;
  private hasRunUnreadable = false;
  private readonly buffer = new Uint8Array(PHYSICAL_PAGE_BYTES).fill(0xff);
  private hasReadLocked = false;
  private hasWrittenLocked = false;
  private readonly alarm: Alarm;
  /** SPM works from here up. */
  private readonly bootStart: number;
  private readonly readableBytes: number;

  constructor(
    private readonly cpu: Processor,
    private readonly program: Program,
    private readonly fuses: Fuses,
    private readonly cyclesPerMicro: number,
    private readonly onPageChanged: (address: number) => void,
  ) {
    this.bootStart = fuses.highFuse === undefined ? program.bootStart : bootSectionStart(fuses);
    this.readableBytes = isLocked(fuses, Lock.ReadingBootSection) ? bootSectionStart(fuses) : cpu.plainFlashBytes;
    cpu.plainFlashBytes = this.readableBytes;
    this.alarm = cpu.newAlarm(() => {
      cpu.data[SPMCSR] &= SPMIE | RWWSB;
      cpu.plainFlashBytes = this.readableBytes;
    }, true);
    cpu.onWrite(SPMCSR, (value, oldValue) => {
      if (oldValue & Command.FillBuffer && this.alarm.dueCycle > cpu.cycles + COMMAND_CYCLES) return;
      this.checkReadable();
      cpu.data[SPMCSR] = (value & ~RWWSB) | (oldValue & RWWSB);
      if ((value & 0x1f) === Command.ReadFuses) cpu.plainFlashBytes = 0;
      cpu.setAlarm(this.alarm, cpu.cycles + 1 + COMMAND_CYCLES);
    });
  }

  /** What an LPM instruction gives, if that is not the byte in flash. */
  load(): number | undefined {
    const { cpu, fuses } = this;
    const address = cpu.dataView.getUint16(Z_REGISTER, true) % FLASH_BYTES;
    if ((cpu.data[SPMCSR] & 0x1f) === Command.ReadFuses) {
      cpu.data[SPMCSR] &= SPMIE | RWWSB;
      return fuseByte(fuses, address);
    }
    if (address < this.readableBytes || cpu.pc * 2 >= this.readableBytes) return undefined;
    this.hasReadLocked = true;
    return fuses.undefinedRead?.(address) ?? address & 0xff;
  }

  /** The SPM instruction. */
  execute(): void {
    const { cpu, buffer } = this;
    const command = cpu.data[SPMCSR] & 0x1f;
    const changesFlash = command === Command.ErasePage || command === Command.WritePage;
    if (cpu.pc * 2 < this.bootStart) {
      if (changesFlash && this.ignored++ === 0) this.firstIgnoredAt = cpu.pc * 2;
      return;
    }
    const address = cpu.dataView.getUint16(Z_REGISTER, true) % FLASH_BYTES;
    if (
      changesFlash &&
      isLocked(this.fuses, address < this.bootStart ? Lock.WritingApplication : Lock.WritingBootSection)
    ) {
      this.hasWrittenLocked = true;
      return;
    }
    const offset = address % PHYSICAL_PAGE_BYTES;
    const page = cpu.progBytes.subarray(address - offset, address - offset + PHYSICAL_PAGE_BYTES);
    if (command === Command.FillBuffer) buffer.set(cpu.data.subarray(0, 2), offset & ~1);
    if (command === Command.ErasePage) page.fill(0xff);
    if (command === Command.WritePage) buffer.forEach((byte, index) => (page[index] &= byte));
    if (command === Command.WritePage || command === Command.EnableReading) buffer.fill(0xff);
    cpu.data[SPMCSR] = changesFlash ? cpu.data[SPMCSR] | RWWSB : cpu.data[SPMCSR] & SPMIE;
    if (!changesFlash) return;
    cpu.setAlarm(this.alarm, cpu.cycles + FLASH_OPERATION_MICROS * this.cyclesPerMicro);
    this.onPageChanged(address - offset);
  }

  /** From an erase or a write until reading is enabled again, the chip cannot fetch the application's code. */
  checkReadable(): void {
    if (this.cpu.data[SPMCSR] & RWWSB && this.cpu.pc * 2 < this.bootStart) this.hasRunUnreadable = true;
  }

  warnings(): string[] {
    const ignored =
      `The program tried to erase or write flash from the application section (${plural(this.ignored, 'time')}, first at ` +
      `${hexAddress(this.firstIgnoredAt)}). Self-programming has no effect outside the boot section, so nothing was stored.`;
    const unreadable =
      'The program ran while a flash write had left it unreadable, which would crash the chip. Keep interrupts off during the write.';
    const reset = resetAddress(this.fuses);
    const isResetSpoiled =
      reset > 0 &&
      this.cpu.progBytes
        .subarray(reset, this.program.bootStart)
        .some((byte, offset) => byte !== this.program.flash[reset + offset]);
    return present([
      this.ignored > 0 && ignored,
      this.hasRunUnreadable && unreadable,
      this.hasReadLocked && 'The program read the boot section, which the lock bits forbid. A chip may give any value.',
      this.hasWrittenLocked && 'The program tried to write flash that the lock bits protect, so nothing was stored.',
      isResetSpoiled &&
        `The program wrote flash above ${hexAddress(reset)}, where the fuses send a reset. The chip would run that as code.`,
    ]);
  }
}
