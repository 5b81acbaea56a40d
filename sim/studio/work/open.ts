/** Takes any file that the product reads, and tells by its contents what it is. */
import { CONSTANT_NAMES } from '../../../src/constants.js';
import { isIntelHex, readIntelHex } from '../../board/intel-hex.js';
import { inContext, InputError, printable, refusalOf, suggestion } from '../../input-error.js';
import { readConfigFile, readRobotFile, type UserFile } from '../../jobs/files.js';
import { decodeLog } from '../../log/decode.js';
import { median, range } from '../../numbers.js';
import { hasFrames } from '../../replay/binary-trace.js';
import { Replay } from '../../replay/replay.js';
import { Trace } from '../../replay/trace.js';
import type { LogPage, ReplayPage } from '../../report/html.js';
import { recordReplay } from '../../report/replay-recorder.js';
import { packSeries } from '../../report/series.js';
import { ROBOT_FIGURES } from '../../robot/figures.js';
import { readRoutineJson } from '../../robot/routine-json.js';
import type { Routine } from '../../robot/routine.js';
import { WIRING_KEYS } from '../../robot/wiring-json.js';
import { configJsonOf } from '../../settings/config-writer.js';
import { resolveSettings } from '../../settings/resolve.js';
import { refuseLarger, SIZE_LIMITS } from '../../size-limits.js';
import { decodeText, SNIFF_BYTES } from '../../text/encoding.js';
import { isJson, parseJson } from '../../text/json.js';
import { isPicture, refuseForeign } from '../../track/foreign.js';
import { readProject, type Project } from '../project.js';
import { previewOf, type Preview } from './decoders.js';

export type Opened =
  | { kind: 'project' | 'robot' | 'config' | 'program'; change: Partial<Project>; warnings?: string[] }
  | { kind: 'routine'; steps: unknown }
  | { kind: 'log' | 'trace'; page: LogPage | ReplayPage }
  | { kind: 'picture'; preview: Preview }
  | { kind: 'track' };

/** A list of points has up to four columns, and a trace six sensors at the least. */
const LEAST_TRACE_COLUMNS = 6;
const ROBOT_KEYS = [...Object.keys(ROBOT_FIGURES), ...Object.keys(WIRING_KEYS), 'driver', 'routine', 'ranges'];
const CONFIG_KEYS = [...CONSTANT_NAMES, 'firmware', 'profiles'];

export function kindOf({ bytes, fileName }: UserFile): Opened['kind'] {
  refuseForeign(bytes);
  if (isPicture(bytes)) return 'picture';
  if (/\.(ino|pde|zip|elf)$/i.test(fileName))
    throw new InputError(
      'a page cannot build a sketch. In the Arduino IDE choose Sketch, Export Compiled Binary, and open the .hex file.',
    );
  if (hasFrames(bytes.subarray(0, SNIFF_BYTES))) return 'trace';
  if (bytes.length <= SIZE_LIMITS.log && refusalOf(() => decodeLog(bytes)) === null) return 'log';
  if (isIntelHex(bytes) || /\.hex$/i.test(fileName)) return 'program';
  if (/\.(bin|eep)$/i.test(fileName)) return 'log';
  const head = decodeText(bytes.subarray(0, SNIFF_BYTES));
  if (head.trimStart().startsWith('<')) return 'track';
  if (isJson(fileName, head)) return kindOfJson(bytes, fileName);
  if (/\.h(pp)?$/i.test(fileName) || /^\s*(#\s*define|(static )?const(expr)?)\s/m.test(head)) return 'config';
  const columns = head.split('\n').map((line) => line.match(/\d+(\.\d+)?(e[-+]?\d+)?/gi)?.length ?? 0);
  return median(columns.filter((count) => count > 0)) >= LEAST_TRACE_COLUMNS ? 'trace' : 'track';
}

function kindOfJson(bytes: Uint8Array, fileName: string): Opened['kind'] {
  refuseLarger(bytes.length, SIZE_LIMITS.project);
  const keys = Object.keys(parseJson(decodeText(bytes)) ?? {});
  const has = (names: readonly string[]) => keys.some((key) => names.includes(key));
  const isNear = (names: readonly string[]) => keys.some((key) => key !== 'name' && suggestion(key, names, 2));
  if (has(['project'])) return 'project';
  if (has(['segments'])) return 'track';
  if (has(['steps'])) return 'routine';
  if (has(CONFIG_KEYS)) return 'config';
  // A misspelt key then gets its own reader's suggestion.
  return has(ROBOT_KEYS) || isNear(ROBOT_KEYS) || /robot/i.test(fileName)
    ? 'robot'
    : isNear(CONFIG_KEYS)
      ? 'config'
      : 'track';
}

export async function openFile(file: UserFile): Promise<Opened> {
  const { bytes, fileName } = file;
  const kind = inContext(fileName, () => kindOf(file));
  const read = <Result>(limitBytes: number, reader: () => Result) =>
    inContext(fileName, () => (refuseLarger(bytes.length, limitBytes), reader()));
  /** For a reader that names the file itself. */
  const within = (limitBytes: number) => read(limitBytes, () => file);
  const json = () => parseJson(decodeText(bytes));
  switch (kind) {
    case 'project':
      return { kind, change: read(SIZE_LIMITS.project, () => readProject(json())) };
    case 'robot': {
      const { plainJson, robot } = await readRobotFile(within(SIZE_LIMITS.robot));
      return { kind, change: { base: 'default', robot: { ...plainJson, name: robot.name } } };
    }
    case 'config': {
      const layer = await readConfigFile(within(SIZE_LIMITS.config));
      const config = configJsonOf(resolveSettings([layer]), layer);
      return { kind, change: { config, program: undefined }, warnings: layer.warnings };
    }
    case 'program':
      read(SIZE_LIMITS.hex, () => readIntelHex(bytes));
      return { kind, change: { program: { name: printable(fileName), hex: decodeText(bytes), stops: true } } };
    case 'routine':
      return { kind, steps: read(SIZE_LIMITS.routine, () => robotRoutineOf(readRoutineJson(json()))) };
    case 'log':
      return { kind, page: { kind, title: fileName, log: read(SIZE_LIMITS.log, () => decodeLog(bytes)) } };
    case 'trace':
      return { kind, page: read(SIZE_LIMITS.picture, () => replayPage(file)) };
    case 'picture':
      return { kind, preview: await read(SIZE_LIMITS.picture, () => previewOf(bytes)) };
    case 'track':
      return { kind };
  }
}

function robotRoutineOf({ steps, buttonPressed }: Routine): Routine['steps'] {
  if (buttonPressed === 'low')
    throw new InputError(
      "the studio takes a button's level from the robot. Remove buttonPressed, and choose that under Pins.",
    );
  return steps;
}

export function traceIn(bytes: Uint8Array): Trace {
  const chunks = () =>
    range(Math.ceil(bytes.length / SNIFF_BYTES)).map((index) =>
      bytes.subarray(index * SNIFF_BYTES, (index + 1) * SNIFF_BYTES),
    );
  return new Trace(chunks, {});
}

function replayPage({ bytes, fileName }: UserFile): ReplayPage {
  const replay = new Replay(traceIn(bytes), []);
  const recording = recordReplay(replay);
  return { kind: 'replay', title: fileName, result: replay.run(), series: packSeries(recording()) };
}
