/** Loads what `fit` is given, each recording with the run that is to reproduce it. */
import path from 'node:path';
import { typicalLoopMicros } from '../../sim/board/timing.js';
import type { Evidence } from '../../sim/fit/evidence.js';
import { sightingsIn } from '../../sim/fit/sightings.js';
import { InputError, quoted } from '../../sim/input-error.js';
import { decodeLog } from '../../sim/log/decode.js';
import { mean, plural } from '../../sim/numbers.js';
import type { TraceOptions } from '../../sim/replay/layout.js';
import { Replay } from '../../sim/replay/replay.js';
import { Trace } from '../../sim/replay/trace.js';
import type { Robot } from '../../sim/robot/robot.js';
import { buildScenario } from '../../sim/run/scenario.js';
import { lastGiven, settingsAsLayer, type SettingsLayer } from '../../sim/settings/resolve.js';
import { readFile, withFile } from '../io/files.js';
import { rereadable } from '../io/spool.js';
import { LOG_LIMIT_BYTES } from './image.js';
import { loadLayers } from './settings.js';
import { loadScenarios } from './world.js';
import { type CompiledFlags, isCompiled, compiledScenarioBuilder } from './compiled.js';

export interface EvidenceFlags extends CompiledFlags, TraceOptions {
  trace?: string[];
  log?: string[];
  lap?: string[];
}

const STOCK_CONFIG = 'default';
const MOST_RECORDINGS = 12;
/** Two laps of the longest course, of which the better covered is used. */
const LONGEST_TRACE_SECONDS = 120;
const LEAST_TRACE_ROWS = 300;
/** Rows this much further apart than the loop are not rows lost, but a loop that printing has slowed. */
const SLOWED_LOOP_FACTOR = 1.6;

export function splitLap(text: string): { config: string; seconds: number } {
  const [, config = STOCK_CONFIG, time] = /^(?:(.+)=)?\s*(\d+(?:[.,]\d+)?)\s*s?$/.exec(text) ?? [];
  const seconds = Number(time?.replace(',', '.'));
  if (!(seconds > 0))
    throw new InputError(`--lap ${quoted(text)} is not CONFIG=SECONDS, such as tuned.json=11.8, nor just SECONDS.`);
  return { config, seconds };
}

export async function loadEvidence(
  flags: EvidenceFlags,
  robot: Robot,
): Promise<{ evidence: Evidence[]; warnings: string[] }> {
  const { trace: traces = [], log: logs = [], lap: laps = [], track: tracks = [] } = flags;
  const count = traces.length + logs.length + laps.length;
  if (count === 0) throw new InputError('give something to fit to: --trace, --log or --lap.');
  if (count > MOST_RECORDINGS)
    throw new InputError(`the limit is ${MOST_RECORDINGS} recordings, and this is ${count}.`);
  if (tracks.length !== 1 && tracks.length !== count)
    throw new InputError(
      `give the --track that was driven: one for all, or one for each recording (traces, then logs, then laps).`,
    );

  const evidence: Evidence[] = [];
  const warnings: string[] = [];
  if (isCompiled(flags)) {
    if (laps.length < count)
      throw new InputError('a fit of your own program takes only stopwatch times: --lap SECONDS.');
    const driven = await loadScenarios(
      { ...flags, laps: 1, stop: false },
      await loadLayers({ ...flags, laps: 1 }),
      compiledScenarioBuilder(flags),
      robot,
    );
    const name = path.basename(path.resolve(flags.hex ?? flags.sketch ?? ''));
    laps.map(splitLap).forEach(({ config, seconds }, index) => {
      if (config !== STOCK_CONFIG && path.basename(path.resolve(config)) !== name)
        throw new InputError(`your own program has no config, so give just the time: --lap ${seconds}.`);
      evidence.push({ kind: 'lap', name, seconds, scenario: (driven[index] ?? driven[0]).scenario });
    });
    return { evidence, warnings };
  }
  const worlds = await loadScenarios(flags, [], undefined, robot);
  const scenarioWith = (layers: SettingsLayer[], mustStop: boolean) => {
    const { scenario } = worlds[evidence.length] ?? worlds[0];
    return buildScenario({
      ...scenario,
      finishSide: flags.finishSide,
      mustStop,
      layers: [...layers, { source: 'fit', laps: 1, constants: {} }],
    });
  };
  const layers = await loadLayers(flags);

  for (const name of traces) {
    const forTrack = {
      source: 'track',
      constants: { LINE_IS_BLACK: scenarioWith(layers, true).settings.effective.LINE_IS_BLACK },
    };
    const replay = withFile(name, () => new Replay(new Trace(rereadable(name), flags), [forTrack, ...layers]));
    const { sightings, result } = withFile(name, () => sightingsIn(replay, LONGEST_TRACE_SECONDS));
    const { timing, skippedLines } = result;
    if (!timing) throw new InputError(`${name}: it has no time column, and without one no speed can be found.`);
    if (sightings.timesMs.length < LEAST_TRACE_ROWS)
      throw new InputError(
        `${name}: it has ${sightings.timesMs.length} rows of driving, and a fit needs at least ${LEAST_TRACE_ROWS}.`,
      );
    const scenario = scenarioWith([settingsAsLayer(replay.settings, name)], true);
    const loopMs = typicalLoopMicros(scenario.settings.config) / 1000;
    if (timing.periodMs > SLOWED_LOOP_FACTOR * loopMs) {
      scenario.extraLoopMicros = Math.round(1000 * (timing.periodMs - loopMs));
      warnings.push(
        `${name} has a row every ${timing.periodMs} ms. Assumed that printing slowed the robot's loop to that.`,
      );
    }
    if (!replay.notesItsSettings && flags.config === undefined)
      warnings.push(
        `${name} does not note its settings. Assumed debug ${scenario.settings.effective.DEBUG_LEVEL} and the stock values, but for any flags; give --config otherwise.`,
      );
    if (skippedLines > 0) warnings.push(`${name}: skipped ${plural(skippedLines, 'line')}.`);
    evidence.push({ kind: 'trace', name, sightings, scenario });
  }
  for (const name of logs) {
    const log = readFile(name, LOG_LIMIT_BYTES, decodeLog);
    if (!log.header || log.laps.length === 0)
      throw new InputError(`${name}: a fit needs the log's header and at least one whole lap.`);
    const { mode, kp, kd, alpha, speed } = log.header;
    const constants = {
      DEBUG_LEVEL: mode,
      K_PROPORTIONAL_DEFAULT: kp,
      K_DERIVATIVE_DEFAULT: kd,
      FILTER_COEFFICIENT_DEFAULT: alpha,
    };
    const cruise = lastGiven(layers, 'variant') === 'original' ? {} : { BASE_FAST: speed };
    if (flags.config === undefined)
      warnings.push(
        `${name} holds only its gains and cruising speed. Assumed its profile's other values; give --config otherwise.`,
      );
    evidence.push({
      kind: 'log',
      name,
      log,
      seconds: mean(log.laps.map((lap) => lap.durationMs / 1000)),
      scenario: scenarioWith(
        [...layers, { source: name, constants: { ...constants, ...cruise }, overridesProfile: true }],
        true,
      ),
    });
  }
  for (const { config, seconds } of laps.map(splitLap)) {
    const own = await loadLayers({ ...flags, config: config === STOCK_CONFIG ? undefined : config });
    evidence.push({ kind: 'lap', name: config, seconds, scenario: scenarioWith(own, false) });
  }
  return { evidence, warnings };
}
