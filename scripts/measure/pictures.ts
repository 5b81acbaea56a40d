import path from 'node:path';
import type { Command } from 'commander';
import { Simulation } from '../../sim/run/simulation.js';
import { Track } from '../../sim/track/track.js';
import { loadLayers } from '../flags/settings.js';
import { loadTrack } from '../flags/track.js';
import { loadScenario } from '../flags/world.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { courseFiles, drawPicture } from './workloads.js';

const MOST_LENGTH_ERROR = 0.01;
const MM_PER_PIXEL = 2;

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Draw every .tsv course in a folder as a picture, in each colour, then import it and drive a lap.')
      .argument('<folder>'),
  ).action(async (folder: string, flags: OutputFlags) => {
    const layers = await loadLayers({ debug: '1', laps: 1 });
    const pictures: { name: string; lineColor: string; lengthError: number; outcome: string }[] = [];
    await withScratchFolder(async (scratch) => {
      for (const file of courseFiles(folder)) {
        for (const lineColor of ['white', 'black'] as const) {
          const drawn = new Track((await loadTrack(file, { lineColor })).spec);
          const picture = path.join(scratch, 'course.png');
          const pictureWidthMm = await drawPicture(drawn, picture, MM_PER_PIXEL);
          const { scenario } = await loadScenario({ track: [picture], pictureWidthMm }, layers);
          const lengthError = new Track(scenario.track).length / drawn.length - 1;
          pictures.push({
            name: drawn.spec.name,
            lineColor,
            lengthError,
            outcome: new Simulation(scenario).run().outcome,
          });
        }
      }
    });
    const rows = pictures.map(({ name, lineColor, lengthError, outcome }) => [
      name,
      lineColor,
      `${(100 * lengthError).toFixed(2)}%`,
      outcome,
    ]);
    new Output(flags).answer(
      { pictures },
      (style) => table(style, ['Course', 'Line', 'Length', 'Debug 1'], rows, 'llrl'),
      pictures.every(
        ({ lengthError, outcome }) => Math.abs(lengthError) <= MOST_LENGTH_ERROR && outcome === 'finished',
      ),
    );
  });
}
