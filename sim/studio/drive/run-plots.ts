import { indexAt, present } from '../../numbers.js';
import type { Channel, Recording, TimelineEvent } from '../../report/run-recorder.js';
import { describeMarkFault } from '../../run/result.js';
import { Track } from '../../track/track.js';
import type { Line, Plot, PlotData } from '../charts/chart.js';
import type { Run } from './live-run.js';

export type Axis = 'time' | 'distance';

/** The correction is clamped at 255, so nothing is learnt from a term far beyond that. */
const TERM_LIMIT = 300;
const SHARPEST_SHOWN_PER_M = 12;

/** A robot that spins goes backwards along the line, which an axis cannot. */
export function axisValues({ series }: Recording, axis: Axis): Float32Array {
  let furthest = -Infinity;
  return axis === 'time'
    ? series.seconds
    : series.distanceM.map((distance) => (furthest = Math.max(furthest, distance)));
}

export function runPlots({ recording, result, scenario }: Run, ghost: Recording | undefined, axis: Axis): PlotData {
  const { series } = recording;
  const x = axisValues(recording, axis);
  const ghostX = ghost && axisValues(ghost, axis);
  const withGhost = (channel: Channel, label: string, colour: string): Line[] =>
    present([
      ghost && ghostX && { label: 'previous', colour: 'ghost', values: resample(ghostX, ghost.series[channel], x) },
      { label, colour, values: series[channel] },
    ]);
  const faults: TimelineEvent[] = [
    ...result.markFaults.map((fault) => ({
      seconds: fault.seconds,
      kind: 'fault' as const,
      label: describeMarkFault(fault),
    })),
    ...(result.failure ? [{ seconds: result.failure.seconds, kind: 'fault' as const, label: result.outcome }] : []),
  ];
  const terms = [
    { label: 'D', colour: 'sky', values: series.derivativeTerm },
    { label: 'P', colour: 'red', values: series.proportionalTerm },
  ];
  const motors = [
    { label: 'left', colour: 'blue', values: series.leftPwm },
    { label: 'right', colour: 'orange', values: series.rightPwm },
  ];
  return {
    x,
    xLabel: axis === 'time' ? 'Time (s)' : 'Distance from the start mark (m)',
    events: [...recording.events, ...faults].map(({ seconds, ...event }) => ({
      ...event,
      x: x[indexAt(series.seconds, seconds)],
    })),
    plots: [
      { title: 'Error', unit: 'mm, + is left of the line', decimals: 1, lines: withGhost('errorMm', 'error', 'blue') },
      // A compiled program's terms cannot be seen from outside.
      ...(Number.isNaN(series.proportionalTerm[0])
        ? []
        : [
            {
              title: 'Steering terms',
              unit: `PWM counts, shown to ±${TERM_LIMIT}`,
              decimals: 0,
              lines: terms,
              limit: TERM_LIMIT,
            },
          ]),
      { title: 'Motor commands', unit: 'PWM counts', decimals: 0, lines: motors },
      {
        title: 'Speed',
        unit: 'm/s',
        decimals: 2,
        lines: [
          ...(recording.map ? [{ label: 'planned', colour: 'purple', values: series.plannedMPerS }] : []),
          ...withGhost('speedMPerS', 'speed', 'green'),
        ],
      },
      ...(recording.map ? [bendPlot(recording, new Track(scenario.track))] : []),
      {
        title: 'Loop time',
        unit: 'ms',
        decimals: 2,
        lines: [{ label: 'loop', colour: 'purple', values: series.loopMicros.map((micros) => micros / 1000) }],
      },
    ],
  };
}

function bendPlot({ series }: Recording, track: Track): Plot {
  const lines = [
    { label: 'true', colour: 'ghost', width: 2, values: series.distanceM.map((at) => track.curvatureAt(at)) },
    { label: 'map', colour: 'purple', values: series.mapPerM },
  ];
  return { title: 'Bend', unit: '1/m, + is to the left', decimals: 1, lines, limit: SHARPEST_SHOWN_PER_M };
}

/** Another run's values at this run's x; NaN past its end. */
function resample(ownX: Float32Array, values: Float32Array, x: Float32Array): Float32Array {
  const resampled = new Float32Array(x.length).fill(NaN);
  for (let index = 0, row = 0; index < x.length; index++) {
    while (row < ownX.length && ownX[row] < x[index]) row++;
    if (row < ownX.length) resampled[index] = values[row];
  }
  return resampled;
}
