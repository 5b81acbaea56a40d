import { InvalidArgumentError, Option, type Command } from 'commander';
import { ROBOTS, TRACKS } from '../../sim/catalog.js';
import { readRobotFile, type RobotFile } from '../../sim/jobs/files.js';
import { ROBOT_FIGURES, type Figures, type RobotFigure } from '../../sim/robot/figures.js';
import { sizeWarnings } from '../../sim/robot/plausibility.js';
import { NO_FAULTS, withFigures, type Faults, type Robot } from '../../sim/robot/robot.js';
import { buildScenario, DEFAULT_SEED, LARGEST_SEED, type Scenario } from '../../sim/run/scenario.js';
import type { SettingsLayer } from '../../sim/settings/resolve.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import type { Side } from '../../sim/track/spec.js';
import { Track } from '../../sim/track/track.js';
import { readNamed } from './named.js';
import { numberFrom, repeated, wholeFrom } from './parsers.js';
import { addSettingsFlags, type SettingsFlags } from './settings.js';
import { addTrackFlags, loadTrack, type TrackFlags } from './track.js';

export interface WorldFlags extends SettingsFlags, TrackFlags {
  track?: string[];
  robot?: string;
  seed?: number;
  finishSide?: Side;
  battery?: number;
  grip?: number;
  noise?: number;
  ambient?: number;
  weakMotor?: Partial<Faults>;
  deadSensor?: string[];
  stop?: boolean;
}

const DEFAULT_TRACK = 'oval';
const DEFAULT_WEAKNESS = 0.7;

const figure = (name: RobotFigure) => numberFrom(ROBOT_FIGURES[name][0], ROBOT_FIGURES[name][1]);

function weakMotor(text: string, earlier: Partial<Faults> = {}): Partial<Faults> {
  const [, side, share] = /^(left|right)(?:[=:](.*))?$/.exec(text) ?? [];
  if (!side)
    throw new InvalidArgumentError('Give left or right, with its share of full strength if you like: left=0.8.');
  return { ...earlier, [`${side}MotorStrength`]: share === undefined ? DEFAULT_WEAKNESS : numberFrom(0, 1)(share) };
}

function deadSensor(text: string, earlier: string[] = []): string[] {
  return [...earlier, /^\d+$/.test(text) ? `s${text}` : text.toLowerCase()];
}

/** Every flag that shapes a simulated run. */
export function addWorldFlags(command: Command): Command {
  command
    .optionsGroup('Run:')
    .option(
      '--track <name|file>',
      `${[...TRACKS.keys()].join(', ')}, or a JSON, point-list, SVG, PNG or JPEG file (default: ${DEFAULT_TRACK})`,
      repeated,
    )
    .option('--robot <name|file>', `${[...ROBOTS.keys()].join(', ')}, or a JSON file`)
    .option('--laps <count>', "laps to run (default: the debug level's)", wholeFrom(1, 255))
    .option('--no-stop', 'judge by the laps alone, for a program that does not stop at the finish')
    .option(
      '--seed <number>',
      `seeds the sensors' spread and noise (default: ${DEFAULT_SEED})`,
      wholeFrom(0, LARGEST_SEED),
    )
    .addOption(
      new Option('--finish-side <side>', 'where the finish mark is (default: where the firmware looks)').choices([
        'left',
        'right',
      ]),
    );
  return addTrackFlags(addSettingsFlags(command))
    .optionsGroup('A bad day:')
    .option('--battery <volts>', "the battery's voltage at rest", figure('batteryVolts'))
    .option('--grip <mu>', "the tyres' coefficient of friction", figure('tyreGrip'))
    .option('--ambient <share>', 'the share of contrast that stray light washes out, 0 to 1', numberFrom(0, 1))
    .option('--noise <counts>', 'peak sensor noise', figure('noiseCounts'))
    .option(
      '--weak-motor <side[=share]>',
      `left or right, at a share of its strength (default: ${DEFAULT_WEAKNESS})`,
      weakMotor,
    )
    .option('--dead-sensor <name>', 's1, s2 and so on, marker_left or marker_right; repeatable', deadSensor);
}

export function inputFilesOf(flags: WorldFlags): (string | undefined)[] {
  return [...(flags.track ?? []), flags.robot, flags.config];
}

/** One scenario for each `--track`, with what was done to import it. */
export async function loadScenarios(
  flags: WorldFlags,
  layers: SettingsLayer[],
  build = buildScenario,
  known?: Robot,
): Promise<{ scenario: Scenario; notes: string[] }[]> {
  const given = known ?? (await loadRobot(flags.robot ?? 'default'));
  const robot = withFigures(given, flaggedFigures(flags));
  const faults = {
    ...NO_FAULTS,
    ...flags.weakMotor,
    ambientLight: flags.ambient ?? 0,
    deadSensors: flags.deadSensor ?? [],
  };
  const tracks = await Promise.all(
    (flags.track ?? [DEFAULT_TRACK]).map((choice) => loadTrack(choice, flags, robot.lineColor)),
  );
  const { finishSide, seed } = flags;
  return tracks.map(({ spec, notes, warnings }) => {
    const scenario = build({ layers, robot, track: spec, faults, finishSide, seed, mustStop: flags.stop });
    scenario.settings.warnings.unshift(...warnings, ...sizeWarnings(new Track(spec), robot));
    return { scenario, notes };
  });
}

/** For the commands that drive one track. As with any flag, the last one given counts. */
export async function loadScenario(
  flags: WorldFlags,
  layers: SettingsLayer[],
  build = buildScenario,
  known?: Robot,
): Promise<{ scenario: Scenario; notes: string[] }> {
  return (await loadScenarios({ ...flags, track: flags.track?.slice(-1) }, layers, build, known))[0];
}

export function flaggedFigures({ battery, grip, noise }: WorldFlags): Partial<Figures> {
  return { batteryVolts: battery, tyreGrip: grip, noiseCounts: noise };
}

export async function loadRobot(choice: string): Promise<Robot> {
  return (await loadRobotFile(choice)).robot;
}

export function loadRobotFile(choice: string): Promise<RobotFile> {
  return readRobotFile(readNamed('--robot', choice, ROBOTS, SIZE_LIMITS.robot));
}
