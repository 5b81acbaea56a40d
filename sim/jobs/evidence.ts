/** Each thing that `fit` can be given, with the run that is to reproduce it. */
import { typicalLoopMicros } from '../board/timing.js';
import type { Evidence } from '../fit/evidence.js';
import { sightingsIn } from '../fit/sightings.js';
import { InputError } from '../input-error.js';
import type { Log } from '../log/log.js';
import { mean, plural } from '../numbers.js';
import { Replay } from '../replay/replay.js';
import { Trace } from '../replay/trace.js';
import { buildScenario, type ScenarioParts } from '../run/scenario.js';
import { lastGiven, settingsAsLayer, type SettingsLayer } from '../settings/resolve.js';

/** Where a recording was made, and what the user has said of the settings that drove it. */
export interface Venue extends ScenarioParts {
  hasConfig: boolean;
}

export interface Exhibit {
  evidence: Evidence;
  warnings: string[];
}

/** Two laps of the longest course, of which the better covered is used. */
const LONGEST_TRACE_SECONDS = 120;
const LEAST_TRACE_ROWS = 300;
/** Rows this much further apart than the loop are not rows lost, but a loop that printing has slowed. */
const SLOWED_LOOP_FACTOR = 1.6;

const oneLap = (venue: Venue, layers: SettingsLayer[], mustStop = true, build = buildScenario) =>
  build({ ...venue, mustStop, layers: [...layers, { source: 'fit', laps: 1, constants: {} }] });

/** `build` is for a compiled program. */
export function lapExhibit(name: string, seconds: number, venue: Venue, build = buildScenario): Exhibit {
  return {
    evidence: { kind: 'lap', name, seconds, scenario: oneLap(venue, venue.layers, false, build) },
    warnings: [],
  };
}

/** Its complaints do not name the file. */
export function traceExhibit(name: string, trace: Trace, venue: Venue): Exhibit {
  const { LINE_IS_BLACK } = oneLap(venue, venue.layers).settings.effective;
  const replay = new Replay(trace, [{ source: 'track', constants: { LINE_IS_BLACK } }, ...venue.layers]);
  const { sightings, result } = sightingsIn(replay, LONGEST_TRACE_SECONDS);
  const { timing, skippedLines } = result;
  if (!timing) throw new InputError('it has no time column, and without one no speed can be found.');
  if (sightings.timesMs.length < LEAST_TRACE_ROWS)
    throw new InputError(
      `it has ${sightings.timesMs.length} rows of driving, and a fit needs at least ${LEAST_TRACE_ROWS}.`,
    );
  const scenario = oneLap(venue, [settingsAsLayer(replay.settings, name)]);
  const loopMs = typicalLoopMicros(scenario.settings.config) / 1000;
  const warnings: string[] = [];
  if (timing.periodMs > SLOWED_LOOP_FACTOR * loopMs) {
    scenario.extraLoopMicros = Math.round(1000 * (timing.periodMs - loopMs));
    warnings.push(
      `${name} has a row every ${timing.periodMs} ms. Assumed that printing slowed the robot's loop to that.`,
    );
  }
  if (!replay.notesItsSettings && !venue.hasConfig)
    warnings.push(
      `${name} does not note its settings. Assumed debug ${scenario.settings.effective.DEBUG_LEVEL} and the stock values, but for any flags; give --config otherwise.`,
    );
  if (skippedLines > 0) warnings.push(`${name}: skipped ${plural(skippedLines, 'line')}.`);
  return { evidence: { kind: 'trace', name, sightings, scenario }, warnings };
}

/** Its complaints do not name the file. */
export function logExhibit(name: string, log: Log, venue: Venue): Exhibit {
  if (!log.header || log.laps.length === 0)
    throw new InputError("a fit needs the log's header and at least one whole lap.");
  const { mode, kp, kd, alpha, speed } = log.header;
  const constants = {
    DEBUG_LEVEL: mode,
    K_PROPORTIONAL_DEFAULT: kp,
    K_DERIVATIVE_DEFAULT: kd,
    FILTER_COEFFICIENT_DEFAULT: alpha,
    ...(lastGiven(venue.layers, 'variant') !== 'original' && { BASE_FAST: speed }),
  };
  const scenario = oneLap(venue, [...venue.layers, { source: name, constants, overridesProfile: true }]);
  const assumed = `${name} holds only its gains and cruising speed. Assumed its profile's other values; give --config otherwise.`;
  // Only the first lap of a learning robot is driven blind, as the one that reproduces it will be.
  const laps = scenario.settings.effective.LEARNS_COURSE ? log.laps.slice(0, 1) : log.laps;
  return {
    evidence: { kind: 'log', name, log, seconds: mean(laps.map((lap) => lap.durationMs / 1000)), scenario },
    warnings: venue.hasConfig ? [] : [assumed],
  };
}
