/** All of a user's work, as one file or one link. Its parts are the files that the command line reads. */
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import * as z from 'zod';
import { readIntelHex } from '../board/intel-hex.js';
import { ROBOTS, TRACKS } from '../catalog.js';
import { inContext, InputError } from '../input-error.js';
import { readRobotJson, ROBOT_FORMAT_VERSION } from '../robot/robot-json.js';
import type { Robot } from '../robot/robot.js';
import { completeWiring } from '../robot/robotzero-wiring.js';
import type { Wiring } from '../robot/wiring.js';
import { readConfigJson } from '../settings/config-json.js';
import { resolveSettings } from '../settings/resolve.js';
import { MEGABYTE, refuseLarger, SIZE_LIMITS } from '../size-limits.js';
import { fromBase64, toBase64 } from '../text/base64.js';
import { formatVersion, parseJson, strictObject, validate } from '../text/json.js';
import { nameSchema } from '../text/name.js';
import { unpackPicture } from '../track/floor.js';
import { readTrackJson } from '../track/track-json.js';

type Json = Record<string, unknown>;

export interface Project {
  track: Json;
  /** The shipped robot whose figures stand in for any that `robot` leaves out. */
  base: string;
  robot: Json;
  config: object;
  /** The user's own, which runs in place of the port. */
  program?: { name: string; hex: string; stops: boolean };
}

const PROJECT_FORMAT_VERSION = 1;
const SIGNATURE = 'robotzero-sim';
/** Unpacked. The longest track that there can be is a quarter of this. */
const LINK_LIMIT_BYTES = MEGABYTE;

const projectSchema = strictObject({
  formatVersion: formatVersion(PROJECT_FORMAT_VERSION),
  project: z.literal(SIGNATURE),
  track: z.looseObject({}),
  base: z.enum([...ROBOTS.keys()]),
  robot: z.looseObject({}),
  config: z.looseObject({}),
  program: strictObject({ name: nameSchema, hex: z.string().max(SIZE_LIMITS.hex), stops: z.boolean() }).optional(),
});

export const firstProject = (): Project => ({ track: shippedTrack('contest'), base: 'default', robot: {}, config: {} });

export const shippedTrack = (name: string): Json => ({ name, ...TRACKS.get(name) });

/** What the robot's file says. The default robot's figures are left out, since any file takes those for what it lacks. */
export function robotJsonOf({ base, robot }: Pick<Project, 'base' | 'robot'>): Json {
  return { name: base, ...(base !== 'default' && ROBOTS.get(base)), ...robot, formatVersion: ROBOT_FORMAT_VERSION };
}

export const programOf = ({ hex }: { hex: string }) => readIntelHex(strToU8(hex));

/** Throws `InputError` unless each part that differs from `before` can be read. */
export function checkProject(project: Project, before?: Project): void {
  const { track, base, robot, config, program } = project;
  const floor = track === before?.track ? undefined : readTrackJson(track, 'track').floor;
  if (floor && track.floor !== before?.track.floor) unpackPicture(floor.png);
  if (config !== before?.config) resolveSettings([readConfigJson(config, 'settings')]);
  if (robot !== before?.robot || base !== before.base) wiringOf(readRobotJson(robotJsonOf(project), base), config);
  if (program && program.hex !== before?.program?.hex) programOf(program);
}

/** Where the robot's file lists no part, the settings say where it is. */
export function wiringOf(robot: Robot, config: object): Wiring {
  return completeWiring(robot.parts, resolveSettings([readConfigJson(config, 'settings')]).effective);
}

export function readProject(json: unknown): Project {
  const { track, base, robot, config, program } = validate(projectSchema, json);
  const project = { track, base, robot, config, program };
  checkProject(project);
  return project;
}

export function writeProject({ track, base, robot, config, program }: Project, indent = 1): string {
  return `${JSON.stringify({ formatVersion: PROJECT_FORMAT_VERSION, project: SIGNATURE, track, base, robot, config, program }, null, indent)}\n`;
}

/** What follows the `#`. A picture's route is kept, as a painted line. */
export function writeLink(project: Project): string {
  const text = writeProject({ ...project, track: { ...project.track, floor: undefined }, program: undefined }, 0);
  return toBase64(deflateSync(strToU8(text)))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');
}

export function readLink(link: string): Project {
  return inContext('the link', () => {
    refuseLarger(link.length, LINK_LIMIT_BYTES);
    let bytes: Uint8Array;
    try {
      // With a buffer of its own, a link cannot unpack into more than that.
      bytes = inflateSync(fromBase64(link.replaceAll('-', '+').replaceAll('_', '/')), {
        out: new Uint8Array(LINK_LIMIT_BYTES + 1),
      });
    } catch {
      throw new InputError('it is damaged or cut short. Ask for it again.');
    }
    refuseLarger(bytes.length, LINK_LIMIT_BYTES);
    return readProject(parseJson(strFromU8(bytes)));
  });
}
