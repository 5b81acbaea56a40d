/** Users' files, wherever their bytes came from. */
import { inContext, printable } from '../input-error.js';
import { ROBOT_FIGURES } from '../robot/figures.js';
import { readRobotJson } from '../robot/robot-json.js';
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

export function readRobotFile({ bytes, fileName, name }: UserFile): Promise<RobotFile> {
  return inContext(fileName, async () => {
    const json = parseJson(decodeText(bytes)) as Record<string, unknown>;
    const hasUnits =
      json instanceof Object &&
      Object.entries(json).some(([key, value]) => key in ROBOT_FIGURES && typeof value === 'string');
    const plainJson = hasUnits ? { ...(await import('../robot/quantities.js')).convertQuantities(json) } : json;
    return { json, plainJson, robot: readRobotJson(plainJson, name) };
  });
}

/** JSON, or a config.h as it would build at this debug level. */
export function readConfigFile({ bytes, fileName }: UserFile, debugLevel?: number): Promise<SettingsLayer> {
  return inContext(fileName, async () => {
    const text = decodeText(bytes);
    if (isJson(fileName, text)) return readConfigJson(parseJson(text), fileName);
    return (await import('../settings/header/read.js')).readConfigHeader(text, fileName, debugLevel);
  });
}
