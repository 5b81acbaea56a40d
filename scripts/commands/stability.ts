import type { Command } from 'commander';
import { loadLayers } from '../flags/settings.js';
import { addWorldFlags, loadScenario, type WorldFlags } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';

export function define(command: Command): void {
  addOutputFlags(addWorldFlags(command.description('Poles, damping and the stable range of each gain, on a straight.')))
    .addHelpText(
      'after',
      '\nExit code: 0 if the robot holds the line, 1 if it is unstable on the chip, 2 for bad input.',
    )
    .action(async (flags: WorldFlags & OutputFlags) => {
      const { scenario } = await loadScenario(flags, await loadLayers(flags));
      // These load mathjs, which `--help` should not wait for.
      const { analyseStability } = await import('../../sim/stability/analysis.js');
      const { stabilitySummary } = await import('../text/stability.js');
      const stability = analyseStability(scenario);
      new Output(flags).answer(
        stability,
        (style) => stabilitySummary(style, scenario.settings, stability),
        stability.verdict !== 'unstable',
      );
    });
}
