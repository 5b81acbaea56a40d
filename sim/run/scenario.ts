import type { ConstantName, Constants } from '../../src/constants.js';
import { inContext, InputError, quoted } from '../input-error.js';
import { present } from '../numbers.js';
import { DEFAULT_TICK_MICROS, type WorldSpec } from '../physics/world.js';
import { odometryConstants } from '../robot/odometry.js';
import { analogPinNumber, NOT_CONNECTED, pinName } from '../robot/pins.js';
import { NO_FAULTS, type Faults, type Robot } from '../robot/robot.js';
import { completeWiring, isSensorPin, pinConstants, refuseUndrivable, SENSOR_PINS } from '../robot/robotzero-wiring.js';
import { BLIND_ROUTINE, buttonIndex, NO_ROUTINE, portRoutine, type Routine } from '../robot/routine.js';
import { allSensors } from '../robot/wiring.js';
import { lastGiven, resolveSettings, withValues, type Settings, type SettingsLayer } from '../settings/resolve.js';
import { formatValue } from '../settings/values.js';
import { finishMarksPerLap, type Side, type TrackSpec } from '../track/spec.js';
import { Surface } from '../track/surface.js';
import { Track } from '../track/track.js';

/** Everything that decides a run, validated, and as plain data so that it can be sent to a worker or a page. */
export interface Scenario extends WorldSpec {
  settings: Settings;
  track: TrackSpec;
  finishSide: Side;
  lapsPlanned: number;
  /** Otherwise the laps alone decide the outcome. */
  mustStop: boolean;
  routine: Routine;
  /** Time that the port spends in each loop on something of the user's own, such as printing a trace. */
  extraLoopMicros?: number;
}

export interface ScenarioParts {
  layers: SettingsLayer[];
  robot: Robot;
  track: TrackSpec;
  faults?: Faults;
  finishSide?: Side;
  seed?: number;
  mustStop?: boolean;
}

export const DEFAULT_SEED = 1;
export const LARGEST_SEED = 2 ** 32 - 1;

/** Where the firmware looks for the finish mark, wherever the track has it. */
export function firmwareFinishSide({ config }: Settings): Side {
  return config.quirks.finishOnLeft ? 'left' : 'right';
}

export function learnsCourse(layers: SettingsLayer[]): boolean {
  return layers.findLast(({ constants }) => 'LEARNS_COURSE' in constants)?.constants.LEARNS_COURSE === 1;
}

/** A learning robot needs a second lap to race. */
export function withRacingLap(layers: SettingsLayer[]): SettingsLayer[] {
  return (lastGiven(layers, 'laps') ?? 1) > 1 ? layers : [...layers, { source: 'learning', constants: {}, laps: 2 }];
}

/** The layers beneath the user's: the fixed firmware is set up for the course, and either variant for the robot. */
export function setUpLayers({
  layers,
  robot,
  track,
}: Pick<ScenarioParts, 'layers' | 'robot'> & { track?: TrackSpec }): SettingsLayer[] {
  refuseUndrivable(robot);
  const pins = pinConstants(robot.parts);
  for (const { source, constants } of layers) {
    for (const name of Object.keys(pins) as ConstantName[]) {
      const [given, wired = NOT_CONNECTED] = [constants[name], pins[name]];
      if (given === undefined || wired === (isSensorPin(name) ? analogPinNumber(given) : given)) continue;
      throw new InputError(
        `${name} is ${formatValue(name, given)} (from ${source}), but the robot ${quoted(robot.name)} has that part on ` +
          `${wired === NOT_CONNECTED ? 'no pin' : pinName(wired)}.`,
      );
    }
  }
  const isFixed = lastGiven(layers, 'variant') !== 'original';
  const forTrack = track && {
    FINISH_MARKS_PER_LAP: finishMarksPerLap(track),
    LINE_IS_BLACK: Number(track.lineColor === 'black'),
  };
  return [
    { source: 'track', constants: (isFixed && forTrack) || {} },
    { source: 'robot', constants: { ...pins, ...(isFixed && learnsCourse(layers) && odometryConstants(robot)) } },
  ];
}

/** A run of the port. */
export function buildScenario(parts: ScenarioParts): Scenario {
  const settings = resolveSettings([...setUpLayers(parts), ...parts.layers]);
  const requestedLaps = lastGiven(parts.layers, 'laps');
  const lapsPlanned = settings.config.plannedLaps;
  if (requestedLaps && requestedLaps !== lapsPlanned) {
    settings.warnings.push(`--laps ${requestedLaps} is ignored: the original firmware always stops after one lap.`);
  }
  return assemble(parts, settings, portRoutine(settings.effective), lapsPlanned);
}

/** A run of a compiled program, which brings its own settings. Only pins that the robot's file leaves out are taken. */
export function buildCompiledScenario(parts: ScenarioParts, givenRoutine?: Routine): Scenario {
  const { layers, robot } = parts;
  const settings = resolveSettings(layers);
  const listed = pinConstants({ ...robot.parts, line: undefined, buttons: undefined });
  const isUsed = (name: string) =>
    name.startsWith('PIN_') &&
    !(name in listed) &&
    !(name.startsWith('PIN_LINE') ? robot.parts.line : name === 'PIN_START_BUTTON' && robot.parts.buttons);
  const unused = layers
    .flatMap((layer) => (layer.overridesProfile ? Object.keys(layer.constants) : []))
    .filter((name) => !isUsed(name));
  const channels = SENSOR_PINS.filter((name) => isUsed(name) && settings.effective[name] < 8);
  settings.warnings = present([
    unused.length > 0 &&
      `Setting ${unused.join(', ')} has no effect on a compiled program; only pins that the robot's file leaves out apply.`,
    ...channels.map((name) => {
      const channel = settings.effective[name];
      return `${name} is ${channel}, which analogRead takes as A${channel}. A sensor on D${channel} needs a robot file.`;
    }),
  ]);
  const routine = givenRoutine ?? robot.routine ?? (robot.parts.buttons?.length === 0 ? NO_ROUTINE : BLIND_ROUTINE);
  return assemble(parts, settings, routine, lastGiven(layers, 'laps') ?? 1);
}

function assemble(parts: ScenarioParts, settings: Settings, routine: Routine, lapsPlanned: number): Scenario {
  const { robot, track, faults = NO_FAULTS, seed = DEFAULT_SEED, mustStop = true } = parts;
  const wiring = inContext(`robot ${quoted(robot.name)}`, () =>
    completeWiring(robot.parts, settings.effective, routine.buttonPressed),
  );
  for (const step of routine.steps) if (step.do === 'press') buttonIndex(wiring, step.button);
  const names = allSensors(wiring).map(({ name }) => name);
  const unknown = faults.deadSensors.find((name) => !names.includes(name));
  if (unknown) throw new InputError(`--dead-sensor: the robot has no ${quoted(unknown)}, only ${names.join(', ')}.`);
  if (track.open && (lastGiven(parts.layers, 'laps') ?? 1) > 1)
    settings.warnings.push('--laps is ignored: an open track is driven once.');
  const finishSide = parts.finishSide ?? firmwareFinishSide(settings);
  return {
    settings,
    robot,
    wiring,
    track,
    lapsPlanned: track.open ? 1 : lapsPlanned,
    mustStop: mustStop && !track.open,
    faults,
    finishSide,
    seed,
    routine,
    tickMicros: DEFAULT_TICK_MICROS,
  };
}

/** The same scenario with some constants changed, as flags would change them. */
export function withConstants(scenario: Scenario, values: Partial<Constants>): Scenario {
  return { ...scenario, settings: withValues(scenario.settings, values) };
}

/** Takes milliseconds on a long course, so whoever makes many runs keeps the result. */
export function paintSurface({ track, finishSide }: Pick<Scenario, 'track' | 'finishSide'>): Surface {
  return new Surface(new Track(track, finishSide));
}
