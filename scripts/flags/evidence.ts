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

export function splitLap(text: string): { config: string; seconds: number } {
  const [, config = STOCK_CONFIG, time] = /^(?:(.+)=)?\s*(\d+(?:[.,]\d+)?)\s*s?$/.exec(text) ?? [];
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

  return isCompiled(flags) ? ownProgramsLaps(flags, robot) : portsExhibits(flags, robot);
}

async function ownProgramsLaps(flags: EvidenceFlags, robot: Robot): Promise<Exhibit[]> {
  if (flags.trace ?? flags.log)
    throw new InputError('a fit of your own program takes only stopwatch times: --lap SECONDS.');
  const oneLap = { ...flags, laps: 1, stop: false };
  const driven = await loadScenarios(oneLap, await loadLayers(oneLap), compiledScenarioBuilder(flags), robot);
  const name = path.basename(path.resolve(flags.hex ?? flags.sketch ?? ''));
  return (flags.lap ?? []).map(splitLap).map(({ config, seconds }, index) => {
    if (config !== STOCK_CONFIG && path.basename(path.resolve(config)) !== name)
      throw new InputError(`your own program has no config, so give just the time: --lap ${seconds}.`);
    return { evidence: { kind: 'lap', name, seconds, scenario: (driven[index] ?? driven[0]).scenario }, warnings: [] };
  });
}

async function portsExhibits(flags: EvidenceFlags, robot: Robot): Promise<Exhibit[]> {
  const worlds = await loadScenarios(flags, [], undefined, robot);
  const exhibits: Exhibit[] = [];
  const nextVenue = async (config?: string): Promise<Venue> => ({
    ...(worlds[exhibits.length] ?? worlds[0]).scenario,
    finishSide: flags.finishSide,
    layers: await loadLayers({ ...flags, config }),
    hasConfig: config !== undefined,
  });
  for (const name of flags.trace ?? []) {
    const venue = await nextVenue(flags.config);
    exhibits.push(withFile(name, () => traceExhibit(name, new Trace(rereadable(name), flags), venue)));
  }
  for (const name of flags.log ?? []) {
    const venue = await nextVenue(flags.config);
    exhibits.push(readFile(name, SIZE_LIMITS.log, (bytes) => logExhibit(name, decodeLog(bytes), venue)));
  }
  for (const { config, seconds } of (flags.lap ?? []).map(splitLap))
    exhibits.push(lapExhibit(config, seconds, await nextVenue(config === STOCK_CONFIG ? undefined : config)));
  return exhibits;
}
