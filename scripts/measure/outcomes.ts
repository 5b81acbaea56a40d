/** Follows the walk-through's own commands, with a hidden robot for the floor, and only what a person could observe. */
import type { Command } from 'commander';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { median, percent, RADIANS_PER_DEGREE, range, round } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import { LARGEST_SEED } from '../../sim/run/scenario.js';
import { describeFinished, RELIABLE_RATE } from '../../sim/tune/result.js';
import { ConditionDealer, scoreOf, TrialRunner, type Score } from '../../sim/tune/trials.js';
import { wholeFrom } from '../flags/parsers.js';
import { loadLayers } from '../flags/settings.js';
import { loadRobot, loadScenario } from '../flags/world.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { hiddenFigures, onStopwatch } from './hidden-robot.js';
import { CLI, inCheckout } from './workloads.js';

interface OutcomesFlags extends OutputFlags {
  robots: number;
  seed: number;
  track?: string;
  keep?: string;
  tilt?: boolean;
}

interface Outcome {
  lineColor: string;
  hidden: Record<string, number>;
  /** Whether the first sketch had to be exported again, slower. */
  slowed: boolean;
  timedSeconds: number;
  tunedSeconds: number;
  gain: number;
  onVariedDays: Score;
  /** The fixed variant's own gains and speeds, on the same floor. */
  stock: Score;
}

const [EXAMPLE_PICTURE, EXAMPLE_ROBOT] = ['docs/example/photo.jpg', 'docs/example/measured.json'];
/** A person's error, as a standard deviation. */
const TILT_DEGREES = 1.5;
const FLOOR_RUNS = 99;
const LEAST_MEDIAN_GAIN = 0.1;

export function define(command: Command): void {
  addOutputFlags(command.description('Follow the walk-through with hidden robots, and see whether each ends faster.'))
    .option('--robots <count>', 'robots to hide', wholeFrom(1, 1000), 20)
    .option('--seed <number>', 'seeds the robots', wholeFrom(0, LARGEST_SEED), 1)
    .option('--track <name|file>', "in place of the walk-through's picture")
    .option('--tilt', 'also measure the grip, on a tilted board')
    .option('--keep <folder>', "leave each robot's files there")
    .action(async (flags: OutcomesFlags) => {
      const random = new Random(flags.seed);
      const outcomes: Outcome[] = [];
      for (const index of range(flags.robots)) {
        const work = (scratch: string) =>
          follow(path.resolve(flags.keep ?? scratch, String(index)), index, random, flags);
        outcomes.push(await withScratchFolder(work));
      }
      const gains = outcomes.map(({ gain }) => gain);
      const overStock = outcomes.map(({ tunedSeconds, stock }) => 1 - tunedSeconds / (stock.lapSeconds ?? Infinity));
      const leastFinished = Math.min(...outcomes.map(({ onVariedDays }) => onVariedDays.finishRate));
      const rows = outcomes.map(
        ({ lineColor, hidden, slowed, timedSeconds, tunedSeconds, gain, onVariedDays, stock }) => [
          lineColor,
          Math.round(hidden.motorFreeSpeedRpm),
          hidden.tyreGrip.toFixed(2),
          `${slowed ? 'slowed ' : ''}${timedSeconds.toFixed(2)}`,
          tunedSeconds.toFixed(2),
          percent(gain),
          describeFinished(onVariedDays.finished),
          stock.lapSeconds?.toFixed(2) ?? 'no lap',
          describeFinished(stock.finished),
        ],
      );
      new Output(flags).answer(
        { outcomes },
        (style) => [
          ...table(
            style,
            ['Line', 'rpm', 'Grip', 'Timed (s)', 'Tuned (s)', 'Faster by', 'Finished', 'Stock (s)', 'Finished'],
            rows,
            'l',
          ),
          `Faster by ${percent(Math.min(...gains))} to ${percent(Math.max(...gains))}, median ${percent(median(gains))}. The least finished ${percent(leastFinished)}.`,
          `Against the stock settings: faster on ${overStock.filter((gain) => gain > 0).length} of ${outcomes.length}, by ${percent(Math.min(...overStock))} to ${percent(Math.max(...overStock))}, median ${percent(median(overStock))}.`,
        ],
        Math.min(...gains) >= 0 && median(gains) >= LEAST_MEDIAN_GAIN && leastFinished >= RELIABLE_RATE,
      );
    });
}

async function follow(folder: string, index: number, random: Random, { track, tilt }: OutcomesFlags): Promise<Outcome> {
  const at = (name: string) => path.join(folder, name);
  const lineColor = index % 2 === 0 ? 'black' : 'white';
  const hidden = hiddenFigures(await loadRobot('default'), random);
  const measured = JSON.parse(fs.readFileSync(inCheckout(EXAMPLE_ROBOT), 'utf8'));
  fs.mkdirSync(at(path.dirname(EXAMPLE_ROBOT)), { recursive: true });
  fs.writeFileSync(at('hidden.json'), JSON.stringify({ ...measured, ...hidden }));
  fs.writeFileSync(at(EXAMPLE_ROBOT), JSON.stringify({ ...measured, massKg: round(hidden.massKg, 3) }));
  const picture = sharp(inCheckout(EXAMPLE_PICTURE));
  await picture.negate(lineColor === 'white' && { alpha: false }).toFile(at(EXAMPLE_PICTURE));

  const page = fs.readFileSync(inCheckout('docs/walk-through.md'), 'utf8');
  const [importing, exporting, ...rest] = [...page.matchAll(/^npm run (\w+) -- (.*)/gm)].map(
    ([, name, flags]) => `${name} ${flags}`,
  );
  const type = (command: string) => {
    const words = [...command.matchAll(/"([^"]*)"|\S+/g)].map(([word, inQuotes]) => inQuotes ?? word);
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words], { cwd: folder, encoding: 'utf8' });
    if (status !== 0) throw new Error(`${command} ended with ${status}: ${stdout}${stderr}`);
  };
  const onFloor = async (sketch: string, isVaried: boolean, runs = FLOOR_RUNS) => {
    const flags = { track: [at('mat.json')], robot: at('hidden.json'), config: at(`${sketch}/config.h`) };
    const { scenario } = await loadScenario(flags, await loadLayers(flags));
    const days = new ConditionDealer(1, index).deal(runs);
    const conditions = isVaried ? days : days.map((day) => ({ ...day, battery: 1, grip: 1 }));
    return scoreOf(new TrialRunner([scenario]).run({ values: {}, conditions }));
  };

  type(
    track
      ? `track import "${fs.existsSync(track) ? path.resolve(track) : track}" --line-color ${lineColor} --out mat.json`
      : importing,
  );
  type(exporting);
  let timed = await onFloor('First', false, 1);
  const slowed = timed.lapSeconds === null;
  if (slowed) {
    type(`${exporting} ${/leaves the line[^`]*`([^`]+)`/.exec(page)?.[1]}`);
    timed = await onFloor('First', false, 1);
  }
  const timedSeconds = timed.lapSeconds ?? NaN;
  const typed = onStopwatch(timedSeconds, random);
  const grip = Math.tan(Math.atan(hidden.tyreGrip) + TILT_DEGREES * RADIANS_PER_DEGREE * random.normal()).toFixed(2);
  for (const command of rest) type(command.replace(/(?<=config\.h=)[\d.]+/, typed + (tilt ? ` --grip ${grip}` : '')));
  type(`firmware export --track mat.json --set AUTO_MARKER_THRESHOLD=1 --out Stock`);
  const tunedSeconds = (await onFloor('Tuned', false)).lapSeconds ?? Infinity;
  const gain = round(1 - tunedSeconds / timedSeconds, 3);
  return {
    lineColor,
    hidden,
    slowed,
    timedSeconds,
    tunedSeconds,
    gain,
    onVariedDays: await onFloor('Tuned', true),
    stock: await onFloor('Stock', false),
  };
}
