import { ReplayBoard } from '../../sim/replay/replay-board.js';
import { newRow } from '../../sim/replay/row.js';
import { settingsOf } from './scenarios.js';

/** Six readings that give a known position, with a calibration of 0 to 1000. */
export const LINE = {
  centre: [1000, 1000, 0, 0, 1000, 1000],
  right30: [1000, 1000, 500, 0, 750, 1000],
  right90: [1000, 1000, 1000, 0, 0, 1000],
  left90: [1000, 0, 0, 1000, 1000, 1000],
  none: [1000, 1000, 1000, 1000, 1000, 1000],
  crossing: [0, 0, 0, 0, 0, 0],
};

/** The firmware on the bench: its sensors read what the test says, one loop each 2 ms. */
export function benchRig(options = {}, startMs = 1000) {
  const board = new ReplayBoard(settingsOf(options), {
    minimum: new Int16Array(6),
    maximum: new Int16Array(6).fill(1000),
  });
  const rig = {
    board,
    firmware: board.firmware,
    globals: board.firmware.globals,
    serial: '',
    nowMs: startMs,
    loop,
    mark,
  };
  board.serialWrite = (byte) => (rig.serial += String.fromCharCode(byte));

  function loop(count = 1, line = LINE.centre, markers = '') {
    for (let index = 0; index < count; index++) {
      const row = newRow();
      rig.nowMs = (rig.nowMs + 2) >>> 0;
      row.set([rig.nowMs, ...line, markers.includes('left') ? 60 : 900, markers.includes('right') ? 60 : 900]);
      board.feed(row);
    }
  }

  function mark(side) {
    loop(5, LINE.centre, side);
    loop(5);
  }
  return rig;
}
