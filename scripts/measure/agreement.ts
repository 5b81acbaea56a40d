import type { Command } from 'commander';
import { percent } from '../../sim/numbers.js';
import { withConstants } from '../../sim/run/scenario.js';
import { isStable } from '../../sim/stability/analysis.js';
import { gainsOf, LinearModel } from '../../sim/stability/model.js';
import { STANDARD_KNOCK, StraightLine } from '../../sim/stability/recovery.js';
import { loadLayers } from '../flags/settings.js';
import { addWorldFlags, loadScenario, type WorldFlags } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';

const KP_GRID = [0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 14, 20, 30];
const KD_GRID = [0, 5, 10, 20, 35, 60, 100, 150, 250, 400, 600, 1000];

export function define(command: Command): void {
  addOutputFlags(addWorldFlags(command.description('How often the stability models agree with the simulator.'))).action(
    async (flags: WorldFlags & OutputFlags) => {
      const { scenario } = await loadScenario(flags, await loadLayers(flags));
      const model = new LinearModel(scenario);
      const straight = new StraightLine(scenario);
      const cells = KP_GRID.flatMap((kp) =>
        KD_GRID.map((kd) => {
          const tried = withConstants(scenario, { K_PROPORTIONAL_DEFAULT: kp, K_DERIVATIVE_DEFAULT: kd });
          const gains = gainsOf(tried.settings.effective);
          const { settled } = straight.knock(tried, STANDARD_KNOCK);
          return { kp, kd, settled, linear: isStable(model, gains), onChip: isStable(model, model.asOnChip(gains)) };
        }),
      );
      const rows = (['linear', 'onChip'] as const).map((name) => {
        const count = (stable: boolean, settled: boolean) =>
          cells.filter((cell) => cell[name] === stable && cell.settled === settled).length;
        return [
          name,
          percent((count(true, true) + count(false, false)) / cells.length),
          count(true, false),
          count(false, true),
        ];
      });
      new Output(flags).answer({ cells }, (style) => [
        `${cells.length} pairs of Kp and Kd`,
        ...table(style, ['Model', 'Agrees', 'Stable, but did not settle', 'Unstable, but settled'], rows, 'l'),
      ]);
    },
  );
}
