import { clamp } from '../arithmetic.js';
import { EEPROM_BYTES, type Hal } from '../hal.js';
import { crc16Step } from '../logging/page.js';

export const CELL_MM = 80;
/** A cell holds how far the robot turned in it, in these. */
export const TURNS_PER_RADIAN = 64;
const MOST_TURN = 63;
const MAP_VERSION = 1;

/** Below the map the log has room for its header and eight laps, and above it three bytes. */
export enum MapAddress {
  Version = 192,
  Cells = 193,
  Checksum = 195,
  FirstCell = 197,
}
export const MOST_CELLS = EEPROM_BYTES - 3 - MapAddress.FirstCell;

/**
 * The course, a byte for each cell: seven bits of turn, positive to the right, and one for a mark or a crossing. RAM has
 * no room for it beside the log, so it is written and read in EEPROM. It is no map until its version is written, last.
 */
export class CourseMap {
  cells = 0;
  private checksum = 0xffff;

  constructor(private readonly hal: Pick<Hal, 'eepromRead' | 'eepromWrite'>) {}

  /** Returns whether there is a whole map. */
  load(): boolean {
    const { hal } = this;
    const wordAt = (address: number) => hal.eepromRead(address) | (hal.eepromRead(address + 1) << 8);
    const cells = wordAt(MapAddress.Cells);
    if (hal.eepromRead(MapAddress.Version) !== MAP_VERSION || cells === 0 || cells > MOST_CELLS) return false;
    let checksum = 0xffff;
    for (let cell = 0; cell < cells; cell++)
      checksum = crc16Step(checksum, hal.eepromRead(MapAddress.FirstCell + cell));
    if (checksum === wordAt(MapAddress.Checksum)) this.cells = cells;
    return this.cells > 0;
  }

  forget(): void {
    this.hal.eepromWrite(MapAddress.Version, 0xff);
  }

  /** Starts a write and does not wait for it. Returns false if the map is full. */
  append(turn: number, hasMark: boolean): boolean {
    if (this.cells === MOST_CELLS) return false;
    const byte = ((clamp(turn, -MOST_TURN, MOST_TURN) << 1) | Number(hasMark)) & 0xff;
    this.hal.eepromWrite(MapAddress.FirstCell + this.cells++, byte);
    this.checksum = crc16Step(this.checksum, byte);
    return true;
  }

  /** This waits for each byte, so the robot must have stopped. */
  store(): void {
    const { hal, cells, checksum } = this;
    [cells, cells >> 8, checksum, checksum >> 8].forEach((byte, offset) =>
      hal.eepromWrite(MapAddress.Cells + offset, byte & 0xff),
    );
    hal.eepromWrite(MapAddress.Version, MAP_VERSION);
  }

  /** As a signed byte. Beyond the ends the course is taken to be straight. */
  at(cell: number): number {
    return cell < 0 || cell >= this.cells ? 0 : (this.hal.eepromRead(MapAddress.FirstCell + cell) << 24) >> 24;
  }
}
