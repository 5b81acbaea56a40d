import type { CPU } from 'avr8js';
import { FLASH_BYTES, PHYSICAL_PAGE_BYTES } from '../../../src/hal.js';
import { hexAddress, plural } from '../../numbers.js';
import { FLASH_OPERATION_MICROS } from '../timing.js';

const SPMCSR = 0x57;
const SPMIE = 0x80;
const SPM_OPCODE = 0x95e8;
const Z_REGISTER = 30;
/** The chip clears the register's command bits after four cycles if no SPM has used them. */
const COMMAND_CYCLES = 4;

enum Command {
  FillBuffer = 0x01,
  ErasePage = 0x03,
  WritePage = 0x05,
}

/** SPM as the chip has it: it works from the boot section, and does nothing anywhere else. avr8js has neither. */
export class SelfProgramming {
  private ignored = 0;
  private firstIgnoredAt = 0;
  private readonly buffer = new Uint8Array(PHYSICAL_PAGE_BYTES).fill(0xff);

  constructor(
    private readonly cpu: CPU,
    bootStart: number,
    cyclesPerMicro: number,
  ) {
    const finish = () => void (cpu.data[SPMCSR] &= SPMIE);
    cpu.writeHooks[SPMCSR] = (value) => {
      const command = value & 0x1f;
      const changesFlash = command === Command.ErasePage || command === Command.WritePage;
      // The store to SPMCSR is one word or two, and SPM must follow it at once.
      const isExecuted = cpu.progMem.subarray(cpu.pc + 1, cpu.pc + 3).includes(SPM_OPCODE);
      const takesEffect = isExecuted && cpu.pc * 2 >= bootStart;
      if (takesEffect) this.execute(command);
      else if (changesFlash && this.ignored++ === 0) this.firstIgnoredAt = cpu.pc * 2;
      cpu.clearClockEvent(finish);
      cpu.addClockEvent(finish, takesEffect && changesFlash ? FLASH_OPERATION_MICROS * cyclesPerMicro : COMMAND_CYCLES);
    };
  }

  warnings(): string[] {
    if (this.ignored === 0) return [];
    return [
      `The program tried to erase or write flash from the application section (${plural(this.ignored, 'time')}, first at ` +
        `${hexAddress(this.firstIgnoredAt)}). Self-programming has no effect outside the boot section, so nothing was stored.`,
    ];
  }

  private execute(command: number): void {
    const { cpu, buffer } = this;
    const address = cpu.dataView.getUint16(Z_REGISTER, true) % FLASH_BYTES;
    const offset = address % PHYSICAL_PAGE_BYTES;
    const page = cpu.progBytes.subarray(address - offset, address - offset + PHYSICAL_PAGE_BYTES);
    if (command === Command.FillBuffer) buffer.set(cpu.data.subarray(0, 2), offset & ~1);
    if (command === Command.ErasePage) page.fill(0xff);
    if (command !== Command.WritePage) return;
    buffer.forEach((byte, index) => (page[index] &= byte));
    buffer.fill(0xff);
  }
}
