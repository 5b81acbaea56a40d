import type { Command } from 'commander';
import { TRACKS } from '../../sim/catalog.js';
import { drive } from '../../sim/jobs/drive.js';
import { range, round } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import type { Cause } from '../../sim/run/result.js';
import { LARGEST_SEED, paintSurface, type Scenario } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { wholeFrom } from '../flags/parsers.js';
import { loadLayers } from '../flags/settings.js';
import { loadScenario, type WorldFlags } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';

const FRESH_SEEDS = 10;
const LEAST_CURED = 0.9;

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Make varied runs fail, and try each remedy on fresh seeds.')
      .argument('[tracks...]', 'besides the shipped ones'),
  )
    .option('--failures <count>', 'how many', wholeFrom(1, 10_000), 200)
    .option('--seed <number>', 'seeds the set', wholeFrom(0, LARGEST_SEED), 1)
    .action(async (tracks: string[], flags: OutputFlags & { failures: number; seed: number }) => {
      const random = new Random(flags.seed);
      const cases: { flags: WorldFlags; cause: Cause; remedy: string | null; finished: number; seconds: number }[] = [];
      while (cases.length < flags.failures) {
        const world = troubleFlags(random, [...TRACKS.keys(), ...tracks]);
        const layers = await loadLayers(world);
        const { scenario } = await loadScenario(world, layers);
        if (!new Simulation(scenario).run().failure) continue;
        const startMs = performance.now();
        const parts = { ...scenario, layers, finishSide: world.finishSide };
        const { result, cured } = await drive({ scenario, parts }, { onProgress: () => undefined });
        const seconds = round((performance.now() - startMs) / 1000, 2);
        const { cause = 'unknown', remedy = null } = result.failure ?? {};
        cases.push({
          flags: world,
          cause,
          remedy: remedy && remedy.flags.join(' '),
          finished: cured ? freshFinishes(cured) : 0,
          seconds,
        });
      }
      const isCured = ({ finished }: (typeof cases)[number]) => finished >= 0.9 * FRESH_SEEDS;
      const rows = [...new Set(cases.map(({ cause }) => cause)), undefined].map((cause) => {
        const some = cases.filter((one) => cause === undefined || one.cause === cause);
        return [
          cause ?? 'All',
          some.length,
          some.filter(({ remedy }) => remedy).length,
          some.filter(isCured).length,
          Math.max(...some.map(({ seconds }) => seconds)),
        ];
      });
      new Output(flags).answer(
        { cases },
        (style) => table(style, ['Cause', 'Failures', 'Remedies', 'Finish 9 in 10', 'Longest (s)'], rows, 'l'),
        cases.filter(isCured).length >= LEAST_CURED * cases.length,
      );
    });
}

function freshFinishes(cured: Scenario): number {
  const surface = paintSurface(cured);
  return range(FRESH_SEEDS).filter(
    (index) => !new Simulation({ ...cured, seed: cured.seed + 1000 + index }, { surface }).run().failure,
  ).length;
}

/** A track, a robot and a debug level, with one or two things amiss. */
function troubleFlags(random: Random, tracks: string[]): WorldFlags {
  const whole = (low: number, high: number) => Math.round(random.between(low, high));
  const gain = (low: number, high: number) => (low * (high / low) ** random.between(0, 1)).toFixed(2);
  const troubles: (() => WorldFlags)[] = [
    () => ({ grip: round(random.between(0.25, 0.7), 2) }),
    () => ({ battery: round(random.between(8, 12), 1) }),
    () => ({ robot: '10to1', battery: round(random.between(6, 8.4), 1) }),
    () => ({ kp: gain(0.05, 60), kd: gain(1, 3000) }),
    () => ({ kp: `-${gain(1, 10)}` }),
    () => ({ ki: gain(0.05, 2) }),
    () => ({ alpha: gain(0.02, 0.3) }),
    () => ({ set: [`BASE_FAST=${whole(200, 255)}`, `TURN_SPEED=${whole(160, 200)}`] }),
    () => ({ set: [`MARKER_DETECTION_THRESHOLD=${random.pick([whole(5, 60), whole(880, 1000)])}`] }),
    () => ({ set: [`SENSOR_THRESHOLD=${whole(180, 400)}`] }),
    () => ({
      set: [
        random.pick([
          `STOP_DELAY=${whole(900, 3000)}`,
          'FINISH_MARKS_PER_LAP=2',
          'LINE_IS_BLACK=1',
          'CALIBRATION_SAMPLES=3',
        ]),
      ],
    }),
    () => ({ lineWidth: whole(8, 14) }),
    () => ({ ambient: round(random.between(0.2, 0.8), 2) }),
    () => ({ noise: whole(20, 80) }),
    () => ({
      weakMotor: { [random.pick(['leftMotorStrength', 'rightMotorStrength'])]: round(random.between(0.3, 0.7), 2) },
    }),
    () => ({ deadSensor: [`s${whole(1, 6)}`] }),
    () => ({ firmware: 'original' }),
    () => ({ finishSide: 'left' }),
  ];
  const [first, second] = [random.pick(troubles)(), random.between(0, 1) < 0.3 ? random.pick(troubles)() : {}];
  return {
    track: [random.pick(tracks)],
    debug: random.pick(['0', '0', '1', '2']),
    seed: whole(1, 1e6),
    ...first,
    ...second,
  };
}
