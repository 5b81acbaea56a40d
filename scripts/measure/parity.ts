import type { Command } from 'commander';
import { AvrBoard, type Memories } from '../../sim/board/avr/avr-board.js';
import { sketchFiles } from '../../sim/export/sketch.js';
import { mean, percent, range } from '../../sim/numbers.js';
import type { RunResult } from '../../sim/run/result.js';
import { paintSurface } from '../../sim/run/scenario.js';
import { Simulation, type SimulationOptions } from '../../sim/run/simulation.js';
import { resolveSettings, type Settings } from '../../sim/settings/resolve.js';
import { loadMemories } from '../flags/compiled.js';
import { wholeFrom } from '../flags/parsers.js';
import { addSettingsFlags, loadLayers, type SettingsFlags } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { readSketchSources } from '../io/sketch-sources.js';
import { buildOnce, toolFor } from '../sketch/builder.js';
import { table } from '../text/style.js';
import { inCheckout } from './workloads.js';

interface ParityFlags extends SettingsFlags, OutputFlags {
  seeds: number;
  oldBootloader?: boolean;
}

const MOST_LOOP_DIFFERENCE = 0.03;
const MOST_LAP_DIFFERENCE = 0.02;
const PORT_SEEDS = 40;
/** Two seconds of calibration are enough, and the other ten would be most of the chip's work. */
const QUICK_SET_UP = ['CALIBRATION_SAMPLES=100', 'CALIBRATION_DELAY=14', 'SETUP_DELAY=10'];

export function define(command: Command): void {
  addOutputFlags(
    addSettingsFlags(
      command.description('The exported sketch on the emulated chip, against the port.').argument('<track...>'),
    ),
  )
    .option('--seeds <count>', 'laps on the chip for each track and level', wholeFrom(1, 100), 4)
    .option('--old-bootloader', 'log to EEPROM, as a chip without Optiboot 8 does')
    .action(compare);
}

async function compare(tracks: string[], flags: ParityFlags): Promise<void> {
  const rows: { track: string; debug: string; loopMicros: number; loop: number; lap: number; finished: number }[] = [];
  for (const debug of flags.debug ? [flags.debug] : ['0', '1', '2']) {
    const set = [...QUICK_SET_UP, 'DEBUG_LAPS_MODE1=1', 'DEBUG_LAPS_MODE2=1', ...(flags.set ?? [])];
    const layers = await loadLayers({ ...flags, debug, set });
    const memories = await buildSketch(resolveSettings(layers), !flags.oldBootloader);
    for (const track of tracks) {
      const { scenario } = await loadScenario({ track: [track] }, layers);
      const surface = paintSurface(scenario);
      const runs = (seeds: number, createBoard?: SimulationOptions['createBoard']) =>
        range(seeds)
          .map((index) => new Simulation({ ...scenario, seed: index + 1 }, { surface, createBoard }).run())
          .filter(({ failure }) => !failure);
      const [port, chip] = [
        runs(PORT_SEEDS),
        runs(flags.seeds, (world, onSerial) => new AvrBoard(world, scenario, memories, onSerial)),
      ];
      const difference = (read: (run: RunResult) => number) => mean(chip.map(read)) / mean(port.map(read)) - 1;
      const loopOf = (run: RunResult) => run.loopMicros.mean;
      rows.push({
        track: scenario.track.name,
        debug,
        loopMicros: Math.round(mean(chip.map(loopOf))),
        loop: difference(loopOf),
        lap: difference((run) => run.laps[0].seconds),
        finished: chip.length,
      });
    }
  }
  new Output(flags).answer(
    { rows },
    (style) =>
      table(
        style,
        ['Track', 'Debug', 'Loop on the chip (µs)', 'Against the port', 'Lap against the port', 'Finished'],
        rows.map((row) => [
          row.track,
          row.debug,
          row.loopMicros,
          percent(row.loop),
          percent(row.lap),
          `${row.finished} of ${flags.seeds}`,
        ]),
        'l',
      ),
    rows.every(({ loop, lap }) => Math.abs(loop) <= MOST_LOOP_DIFFERENCE && Math.abs(lap) <= MOST_LAP_DIFFERENCE),
  );
}

async function buildSketch(settings: Settings, withBootSection: boolean): Promise<Memories> {
  const files = sketchFiles(readSketchSources(), 'Sketch', settings);
  const source = { folderName: 'Sketch', files, executables: [], main: 'Sketch.ino' };
  const { hex } = await buildOnce({ source, tool: toolFor(source), clockHz: 16e6, libraries: [], flags: [] });
  const bootloader = withBootSection ? inCheckout('test/fixtures/sketches/boot-section.hex') : undefined;
  return loadMemories('the sketch', hex, { bootloader });
}
