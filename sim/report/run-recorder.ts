import { MarkerEvent } from '../../src/control/markers.js';
import type { Firmware } from '../../src/firmware.js';
import type { Simulation } from '../run/simulation.js';
import type { Point } from '../track/geometry.js';
import { SeriesRecorder, type Series } from './series.js';

const CHANNELS = [
  'seconds',
  'distanceM',
  'xM',
  'yM',
  'headingRad',
  'speedMPerS',
  'errorMm',
  'loopMicros',
  'leftPwm',
  'rightPwm',
  'proportionalTerm',
  'derivativeTerm',
  'plannedMPerS',
  'mapPerM',
  'isUnsure',
] as const;

export type Channel = (typeof CHANNELS)[number];

export interface TimelineEvent {
  seconds: number;
  kind: 'lap' | 'mark' | 'stall' | 'line-loss' | 'fault';
  label: string;
}

export interface Recording {
  series: Series<Channel>;
  events: TimelineEvent[];
  /** A learning robot's, laid over the track. */
  map?: Point[];
}

const MOST_EVENTS = 20_000;
const MARK_LABELS = {
  [MarkerEvent.Finish]: 'Finish mark',
  [MarkerEvent.ModeToggle]: 'Mode mark',
  [MarkerEvent.Crossing]: 'Crossing',
};

/** Gathers what a page shows of a run. */
export class RunRecorder {
  private readonly series: SeriesRecorder<Channel>;
  private readonly events: TimelineEvent[] = [];
  private lapsSeen = 0;
  private flashOperationsSeen = -1;
  private wasLineLost = false;

  constructor(
    private readonly simulation: Simulation,
    mostRows: number,
  ) {
    this.series = new SeriesRecorder(CHANNELS, mostRows, ['loopMicros']);
    const row = new Float64Array(CHANNELS.length);
    simulation.frames$.subscribe((frame) => {
      // Spelt out, because looking the channels up by name would take longer than the simulation.
      row[0] = frame.seconds;
      row[1] = frame.distanceM;
      row[2] = frame.xM;
      row[3] = frame.yM;
      row[4] = frame.headingRad;
      row[5] = frame.speedMPerS;
      row[6] = frame.errorMm;
      row[7] = frame.loopMicros;
      row[8] = frame.leftPwm;
      row[9] = frame.rightPwm;
      row[10] = frame.proportionalTerm;
      row[11] = frame.derivativeTerm;
      simulation.beliefWatch?.describeNow(row, 12);
      this.series.add(row);
      const { laps } = simulation.referee.lapTimer;
      if (laps.length > this.lapsSeen)
        this.note(frame.seconds, 'lap', `Lap ${++this.lapsSeen}: ${laps[this.lapsSeen - 1].seconds.toFixed(3)} s`);
      if (simulation.board.firmware) this.watchFirmware(frame.seconds, simulation.board.firmware);
    });
  }

  recording(): Recording {
    return { series: this.series.series(), events: this.events, map: this.simulation.beliefWatch?.mapOnFloor() };
  }

  private watchFirmware(seconds: number, { markerEvent, isMarkRejected, estimator }: Firmware): void {
    if (markerEvent !== MarkerEvent.None)
      this.note(seconds, 'mark', MARK_LABELS[markerEvent] + (isMarkRejected ? ', rejected' : ''));
    if (estimator.isLineLost && !this.wasLineLost) this.note(seconds, 'line-loss', 'Line lost');
    this.wasLineLost = estimator.isLineLost;
    const { operations } = this.simulation.flash;
    if (operations > this.flashOperationsSeen && this.flashOperationsSeen >= 0)
      this.note(seconds, 'stall', 'Flash stall');
    this.flashOperationsSeen = operations;
  }

  private note(seconds: number, kind: TimelineEvent['kind'], label: string): void {
    if (this.events.length < MOST_EVENTS || kind === 'lap') this.events.push({ seconds, kind, label });
  }
}
