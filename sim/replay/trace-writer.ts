import type { Calibration } from '../../src/drivers/sensors.js';
import type { Simulation } from '../run/simulation.js';
import type { Settings } from '../settings/resolve.js';
import { writeNotes } from './notes.js';
import { COLUMN_NAMES, newRow, readInputs, readOutputs, type Row } from './row.js';

export function traceHead(settings: Settings, calibration: Calibration): string {
  return `${writeNotes(settings, calibration)}${COLUMN_NAMES.join(',')}\n`;
}

export function traceLine(row: Row): string {
  let line = String(row[0]);
  for (let column = 1; column < row.length; column++) line += `,${row[column]}`;
  return `${line}\n`;
}

/** Writes every control loop of a run as it happens. */
export function recordTrace(simulation: Simulation, write: (text: string) => void): void {
  const { settings } = simulation.scenario;
  const row = newRow();
  let hasHead = false;
  simulation.loops$.subscribe((firmware) => {
    if (!hasHead) write(traceHead(settings, firmware.sensors.rawCalibration()));
    hasHead = true;
    readInputs(firmware, settings.effective.LINE_IS_BLACK === 1, row);
    readOutputs(firmware, row);
    write(traceLine(row));
  });
}
