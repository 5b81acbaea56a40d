/** Each mistake is made in a robot's file, a track or a sketch by hand here, and not by the code that is to undo it. */
import fs from 'node:fs';
import path from 'node:path';
import { ROBOTS, TRACKS } from '../../sim/catalog.js';
import type { Random } from '../../sim/random.js';
import { packPicture } from '../../sim/track/floor.js';
import { buildOnce, toolFor } from '../sketch/builder.js';
import { readSketch } from '../sketch/source.js';
import { inCheckout } from './workloads.js';

type Json = Record<string, unknown>;
type Motor = Record<string, string>;
interface RobotJson extends Json {
  motors: { left: Motor; right: Motor };
  lineSensors: Json & { pins: (string | { pin: string })[] };
  routine: { do: string; seconds?: number }[];
}

export interface Mistake {
  kind: string;
  robot: Json;
  track: object;
  /** The flags that name the program, which may first be built in this folder. */
  program(folder: string): Promise<string[]>;
  flags: string[];
  /** Matches "cause: reason" if that is the true one. */
  truth: RegExp;
}

const CASES = 'test/fixtures/cases/sketches';
const HEX_FILES: Record<string, string> = {
  qtr8: 'docs/example/qtr8.hex',
  ...Object.fromEntries(
    ['l298n-kit', 'zumo', '3pi', 'ukmarsbot'].map((name) => [name, `test/fixtures/sketches/${name}.hex`]),
  ),
};
const straight = (straightMm: number) => ({ straightMm });

export function seededMistake(random: Random): Mistake {
  const name = random.pick(Object.keys(HEX_FILES));
  const robot = structuredClone(ROBOTS.get(name)) as unknown as RobotJson;
  const { motors, lineSensors } = robot;
  const bend = { radiusMm: Math.round(random.between(400, 600)), turnDeg: random.pick([180, -180]) };
  const oval = { segments: [straight(500), bend, straight(1000), bend, straight(500)] };
  const inFile = (truth: RegExp, keys: Json, track: object = oval) => ({ truth, robot: { ...robot, ...keys }, track });
  const onTrack = (truth: RegExp, track: object) => inFile(truth, {}, { open: true, ...track });
  const reversed = ({ forward, reverse, forwardWhen, ...rest }: Motor) =>
    forwardWhen
      ? { ...rest, forwardWhen: forwardWhen === 'high' ? 'low' : 'high' }
      : { ...rest, forward: reverse, reverse: forward };
  const inSketch = (truth: RegExp, sketch: string, defines: string[], keys: Json = {}, track: object = oval) => {
    const own =
      sketch === 'kit'
        ? ROBOTS.get('l298n-kit')
        : JSON.parse(fs.readFileSync(inCheckout(`${CASES}/${sketch}/robot.json`), 'utf8'));
    return { truth, robot: { ...own, ...keys }, track, program: (folder: string) => built(sketch, defines, folder) };
  };
  const side = random.pick(['left', 'right'] as const);
  const pins = lineSensors.pins.map((sensor) => (typeof sensor === 'string' ? sensor : sensor.pin)).toReversed();
  const kitMotors = (ROBOTS.get('l298n-kit') as unknown as RobotJson).motors;

  const kinds: Record<string, () => Omit<Mistake, 'kind' | 'flags' | 'program'> & Partial<Mistake>> = {
    // These two are mirror images, which no run can tell apart, so naming both counts as true.
    'motors swapped': () => inFile(/left and right swapped\./, { motors: { left: motors.right, right: motors.left } }),
    'sensors in the other order': () =>
      inFile(/in the other order/, {
        lineSensors: {
          ...lineSensors,
          pins: lineSensors.pins.map((sensor, index) =>
            typeof sensor === 'string' ? pins[index] : { ...sensor, pin: pins[index] },
          ),
        },
      }),
    'a motor reversed': () =>
      inFile(new RegExp(`with the ${side} motor reversed`), { motors: { ...motors, [side]: reversed(motors[side]) } }),
    'both motors reversed': () =>
      inFile(/with both motors reversed/, { motors: { left: reversed(motors.left), right: reversed(motors.right) } }),
    'the other polarity': () => {
      const { whiteReading, blackReading } = robot;
      const flipped = { ...lineSensors, highOn: lineSensors.highOn === 'white' ? 'black' : 'white' };
      return inFile(
        /polarity is the opposite/,
        lineSensors.type === 'rc'
          ? {}
          : {
              lineSensors: flipped,
              ...(whiteReading !== undefined && {
                whiteReading: 1023 - Number(whiteReading),
                blackReading: 1023 - Number(blackReading),
              }),
            },
      );
    },
    'the other line colour': () =>
      inFile(/other colour|written for a \w+ line/, { lineColor: robot.lineColor === 'black' ? 'white' : 'black' }),
    'too short a wait': () =>
      inFile(/routine is too quick/, {
        routine: robot.routine.map((step) =>
          step.do === 'wait' ? { ...step, seconds: (step.seconds ?? 0) / 10 } : step,
        ),
      }),
    'motors too fast': () => {
      const scaled = (figure: string, usual: number) => Number(robot[figure] ?? usual) * random.between(2.5, 4);
      const keys = {
        motorFreeSpeedRpm: scaled('motorFreeSpeedRpm', 1000),
        motorStallTorqueNm: scaled('motorStallTorqueNm', 0.0559),
      };
      return inFile(/^skid|slower motors/, keys);
    },
    corner: () =>
      onTrack(/^corner/, {
        segments: [straight(700), { cornerDeg: random.pick([1, -1]) * random.between(90, 150) }, straight(600)],
      }),
    gap: () =>
      onTrack(/^gap/, {
        segments: [straight(600), bend, straight(300)],
        gaps: [{ atMm: random.between(500, 800), lengthMm: random.between(300, 600) }],
      }),
    'inverted paint': () => onTrack(/^inversion/, invertedStretch(random.between(500, 900))),
    junction: () =>
      inSketch(
        /^junction/,
        'junction',
        [],
        {},
        random.pick([TRACKS.get('contest'), TRACKS.get('figure-eight')]) as object,
      ),
    'no hardware PWM': () => {
      const pin = random.pick([2, 4, 12]);
      return inSketch(new RegExp(`^wiring: D${pin} has no hardware PWM`), 'kit', [`-DLPWM=${pin}`, '-DSPEED=110'], {
        motors: { ...kitMotors, left: { ...kitMotors.left, pwm: `D${pin}` } },
      });
    },
    'not an output, or never high': () =>
      random.pick([
        () => inSketch(/are not outputs/, 'kit', ['-DNODDR']),
        () => inSketch(/never go high/, 'kit', ['-DHALF']),
      ])(),
    'waiting on a pin': () => inSketch(/waiting on D2/, random.pick(['sonar', 'soft-serial']), []),
    'blank EEPROM': () => inSketch(/^setting: .*EEPROM that was never written/, 'blank-eeprom', []),
  };
  const kind = random.pick(Object.keys(kinds));
  const flags = ['--seed', String(Math.floor(random.between(1, 1e6)))];
  return { kind, flags, program: async () => ['--hex', inCheckout(HEX_FILES[name])], ...kinds[kind]() };
}

async function built(sketch: string, flags: string[], folder: string): Promise<string[]> {
  const source = readSketch(inCheckout(`${CASES}/${sketch}`));
  const { hex } = await buildOnce({ source, tool: toolFor(source), clockHz: 16e6, libraries: [], flags });
  fs.writeFileSync(path.join(folder, 'a.hex'), hex);
  return ['--hex', 'a.hex'];
}

/** A straight of 2 m, on which the line and the floor change colours for 600 mm. */
function invertedStretch(fromMm: number): object {
  const [mmPerPixel, width, height] = [2, 1000, 300];
  const pixels = new Uint8Array(width * height).map((_, at) => {
    const [xMm, yMm] = [(at % width) * mmPerPixel, (Math.floor(at / width) + 0.5 - height / 2) * mmPerPixel];
    return Math.abs(yMm) < 9.5 !== (xMm > fromMm && xMm < fromMm + 600) ? 255 : 0;
  });
  const floor = {
    mmPerPixel,
    startXPx: 0,
    startYPx: height / 2,
    startHeadingDeg: 0,
    png: packPicture({ width, height, pixels }),
  };
  return { segments: [straight(width * mmPerPixel)], floor };
}
