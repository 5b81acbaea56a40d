import { Subject } from 'rxjs';
import { CONSTANT_NAMES } from '../../src/constants.js';
import type { Calibration } from '../../src/drivers/sensors.js';
import { TYPICAL_LOOP_MICROS } from '../board/timing.js';
import { quoted } from '../input-error.js';
import { listSome, plural, present } from '../numbers.js';
import { resolveSettings, type Settings, type SettingsLayer } from '../settings/resolve.js';
import { Comparison } from './comparison.js';
import { ReplayBoard } from './replay-board.js';
import type { ReplayResult } from './result.js';
import { RowParser } from './row-parser.js';
import { Column, type Row } from './row.js';
import { SensorMonitor } from './sensor-health.js';
import { TimingMonitor, timingWarnings } from './timing-health.js';
import type { Scan, Trace } from './trace.js';

export interface ReplayedRow {
  recorded: Row;
  replayed: Row;
  exactMs: number;
  differs: boolean;
}

/**
 * Feeds a trace to the firmware. It reads the file twice, because the settings and the calibration,
 * which may be the extremes of the whole recording, are needed before the first row.
 */
export class Replay {
  /** The rows are reused from one emission to the next. */
  readonly rows$ = new Subject<ReplayedRow>();
  readonly settings: Settings;
  readonly calibration: Calibration;
  private readonly recordedSettings: Settings;
  private readonly sensorMonitor = new SensorMonitor();
  private readonly timingMonitor = new TimingMonitor();
  private readonly survey: Scan;

  constructor(
    private readonly trace: Trace,
    layers: readonly SettingsLayer[],
  ) {
    this.survey = trace.scan((row, line, exactMs) => {
      this.sensorMonitor.add(row);
      this.timingMonitor.add(row, line, exactMs);
    });
    const noted = this.survey.notes.settings;
    // The noted laps belong to the noted debug level and lap constants.
    const replansLaps = layers.some(({ constants }) =>
      (['DEBUG_LEVEL', 'DEBUG_LAPS_MODE1', 'DEBUG_LAPS_MODE2'] as const).some(
        (name) => name in constants && constants[name] !== noted.constants[name],
      ),
    );
    const changesVariant = layers.some(({ variant }) => variant && variant !== noted.variant);
    this.settings = resolveSettings([replansLaps || changesVariant ? { ...noted, laps: undefined } : noted, ...layers]);
    const { variant, effective } = this.settings;
    this.recordedSettings = resolveSettings([
      { source: 'flag', variant, constants: { DEBUG_LEVEL: effective.DEBUG_LEVEL } },
      noted,
    ]);
    const parser = new RowParser(trace.layout, trace.options);
    this.calibration =
      this.survey.notes.calibration((value) => parser.toReading(value)) ?? this.sensorMonitor.extremes();
  }

  get notesItsSettings(): boolean {
    return this.survey.notes.settings.variant !== undefined;
  }

  run(): ReplayResult {
    const changed = changedSettings(this.recordedSettings, this.settings);
    const board = new ReplayBoard(this.settings, this.calibration);
    const before = Object.keys(changed).length > 0 ? new ReplayBoard(this.recordedSettings, this.calibration) : null;
    const comparison = new Comparison();
    const { rows, skippedLines } = this.trace.scan((recorded, line, exactMs) => {
      board.feed(recorded);
      before?.feed(recorded);
      const differs = comparison.add(recorded, board.row, line);
      if (this.rows$.observed) this.rows$.next({ recorded, replayed: board.row, exactMs, differs });
    });
    this.rows$.complete();

    const { compared, mismatches, first } = comparison;
    const timing = this.trace.layout.cells[Column.Time] < 0 ? null : this.timingMonitor.times();
    // Settings that reproduce the outputs of a trace without notes are the recording's own.
    const isOwnSettings = compared > 0 && mismatches === 0 && !this.notesItsSettings;
    return {
      rows,
      skippedLines,
      compared,
      mismatches,
      firstMismatch: first,
      behaviour: board.behaviour,
      whatIf: before && !isOwnSettings ? { changed, before: before.behaviour } : null,
      sensors: this.sensorMonitor.sensors(),
      timing,
      warnings: [
        ...this.settings.warnings,
        ...this.readingWarnings(mismatches),
        ...this.sensorMonitor.warnings(this.settings, this.calibration),
        ...(timing ? timingWarnings(timing, this.settings) : []),
      ],
    };
  }

  private readingWarnings(mismatches: number): string[] {
    const { cells, warnings } = this.trace.layout;
    const { skippedLines, firstSkipped, notes, mayBeCut } = this.survey;
    const examples = firstSkipped.map(({ line, text }) => `line ${line} ${quoted(text)}`);
    return present([
      ...warnings,
      skippedLines > 0 &&
        `Skipped ${plural(skippedLines, 'line')}: ${listSome(examples, examples.length, skippedLines)}.`,
      mayBeCut && 'The last row has no line end, so its last number may be cut short.',
      cells[Column.Time] < 0 &&
        `No time column: assumed the chip's loop period, a row every ${TYPICAL_LOOP_MICROS / 1000} ms.`,
      (cells[Column.MarkerLeft] < 0 || cells[Column.MarkerRight] < 0) &&
        'A marker column is missing, so no marks are seen on that side.',
      !notes.calibrationMin && "No calibration lines: used each sensor's extremes in the trace.",
      mismatches > 0 &&
        !this.notesItsSettings &&
        'The trace does not note its settings. Check --firmware, --debug and --config.',
    ]);
  }
}

function changedSettings(from: Settings, to: Settings): NonNullable<ReplayResult['whatIf']>['changed'] {
  const valuesOf = ({ variant, config, effective }: Settings): Record<string, number | string> => ({
    firmware: variant,
    laps: config.plannedLaps,
    ...effective,
  });
  const [before, after] = [valuesOf(from), valuesOf(to)];
  const names = ['firmware', 'laps', ...CONSTANT_NAMES].filter((name) => before[name] !== after[name]);
  return Object.fromEntries(names.map((name) => [name, { from: before[name], to: after[name] }]));
}
