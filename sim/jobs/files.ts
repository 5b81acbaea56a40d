/** Users' files, wherever their bytes came from. */
import { inContext, printable } from '../input-error.js';
import { readRobotJson, ROBOT_FIGURES } from '../robot/robot-json.js';
import type { Robot } from '../robot/robot.js';
import { readConfigJson } from '../settings/config-json.js';
import type { SettingsLayer } from '../settings/resolve.js';
import { decodeText } from '../text/encoding.js';
import { isJson, parseJson } from '../text/json.js';
import { LONGEST_NAME } from '../text/name.js';

export interface UserFile {
  bytes: Uint8Array;
  /** As a message names it. */
  fileName: string;
  /** For a track or a robot that does not name itself. */
  name: string;
}

export interface RobotFile {
  /** What the file says, and the same with numbers for any quantities. */
  json: Record<string, unknown>;
  plainJson: Record<string, unknown>;
  robot: Robot;
}

export function userFile(fileName: string, bytes: Uint8Array): UserFile {
  const stem = fileName.replace(/^.*[/\\]/s, '').replace(/(?<=.)\.[^.]*$/s, '');
  return { bytes, fileName, name: printable(stem).slice(0, LONGEST_NAME) };
}

export async function readRobotFile({ bytes, fileName, name }: UserFile): Promise<RobotFile> {
  const json = inContext(fileName, () => parseJson(decodeText(bytes))) as Record<string, unknown>;
  const hasUnits =
    json instanceof Object &&
    Object.entries(json).some(([key, value]) => key in ROBOT_FIGURES && typeof value === 'string');
  const convert = hasUnits && (await import('../robot/quantities.js')).convertQuantities;
  const plainJson = inContext(fileName, () => (convert ? { ...convert(json) } : json));
  return { json, plainJson, robot: inContext(fileName, () => readRobotJson(plainJson, name)) };
}

/** JSON, or a config.h as it would build at this debug level. */
export async function readConfigFile({ bytes, fileName }: UserFile, debugLevel?: number): Promise<SettingsLayer> {
  const text = inContext(fileName, () => decodeText(bytes));
  if (isJson(fileName, text)) return inContext(fileName, () => readConfigJson(parseJson(text), fileName));
  const { readConfigHeader } = await import('../settings/header/read.js');
  return inContext(fileName, () => readConfigHeader(text, fileName, debugLevel));
}
