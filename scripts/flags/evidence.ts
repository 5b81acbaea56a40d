/** Loads what `fit` is given, each recording with the run that is to reproduce it. */
import path from 'node:path';
import { InputError, quoted } from '../../sim/input-error.js';
import { lapExhibit, logExhibit, traceExhibit, type Exhibit, type Venue } from '../../sim/jobs/evidence.js';
import { decodeLog } from '../../sim/log/decode.js';
import type { TraceOptions } from '../../sim/replay/layout.js';
import { Trace } from '../../sim/replay/trace.js';
import type { Robot } from '../../sim/robot/robot.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import { readFile, withFile } from '../io/files.js';
import { rereadable } from '../io/spool.js';
import { compiledScenarioBuilder, isCompiled, type CompiledFlags } from './compiled.js';
import { loadLayers } from './settings.js';
import { loadScenarios } from './world.js';

export interface EvidenceFlags extends CompiledFlags, TraceOptions {
  trace?: string[];
  log?: string[];
  lap?: string[];
}

const STOCK_CONFIG = 'default';
const MOST_RECORDINGS = 12;

/** A time alone names no config, and was driven with --config. */
export function splitLap(text: string): { config?: string; seconds: number } {
  const [, config, time] = /^(?:(.+)=)?\s*(\d+(?:[.,]\d+)?)\s*s?$/.exec(text) ?? [];
  const seconds = Number(time?.replace(',', '.'));
  if (!(seconds > 0))
    throw new InputError(`--lap ${quoted(text)} is not CONFIG=SECONDS, such as tuned.json=11.8, nor just SECONDS.`);
  return { config, seconds };
}

export async function loadEvidence(flags: EvidenceFlags, robot: Robot): Promise<Exhibit[]> {
  const { trace: traces = [], log: logs = [], lap: laps = [], track: tracks = [] } = flags;
  const count = traces.length + logs.length + laps.length;
  if (count === 0) throw new InputError('give something to fit to: --trace, --log or --lap.');
  if (count > MOST_RECORDINGS)
    throw new InputError(`the limit is ${MOST_RECORDINGS} recordings, and this is ${count}.`);
  if (tracks.length !== 1 && tracks.length !== count)
    throw new InputError(
      `give the --track that was driven: one for all, or one for each recording (traces, then logs, then laps).`,
    );

  const program = isCompiled(flags) ? path.basename(path.resolve(flags.hex ?? flags.sketch ?? '')) : null;
  if (program && count > laps.length)
    throw new InputError('a fit of your own program takes only stopwatch times: --lap SECONDS.');

  const build = program ? compiledScenarioBuilder(flags) : undefined;
  const worlds = await loadScenarios(flags, [], build, robot);
  const exhibits: Exhibit[] = [];
  const nextVenue = async (config?: string): Promise<Venue> => ({
    ...(worlds[exhibits.length] ?? worlds[0]).scenario,
    finishSide: flags.finishSide,
    layers: await loadLayers({ ...flags, config }),
    hasConfig: config !== undefined,
  });
  for (const name of traces) {
    const venue = await nextVenue(flags.config);
    exhibits.push(withFile(name, () => traceExhibit(name, new Trace(rereadable(name), flags), venue)));
  }
  for (const name of logs) {
    const venue = await nextVenue(flags.config);
    exhibits.push(readFile(name, SIZE_LIMITS.log, (bytes) => logExhibit(name, decodeLog(bytes), venue)));
  }
  const timed = laps.map(splitLap);
  for (const { config, seconds } of timed) {
    if (program && config && ![STOCK_CONFIG, program].includes(path.basename(path.resolve(config))))
      throw new InputError(`your own program has no config, so give just the time: --lap ${seconds}.`);
    const drove = program ? flags.config : config === STOCK_CONFIG ? undefined : (config ?? flags.config);
    exhibits.push(lapExhibit(program ?? drove ?? STOCK_CONFIG, seconds, await nextVenue(drove), build));
  }
  if (flags.config && !program && timed.filter(({ config }) => config).length === count)
    exhibits[0].warnings.push('--config has no effect, because each --lap names its own.');
  return exhibits;
}
