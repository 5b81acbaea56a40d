import { workerData } from 'piscina';
import { AvrBoard } from '../../sim/board/avr/avr-board.js';
import type { Scenario } from '../../sim/run/scenario.js';
import { TrialRunner, type Job, type Trial } from '../../sim/tune/trials.js';
import { loadMemories, type CompiledFlags } from '../flags/hex.js';
import { SketchBuilder, type SketchBuild } from './sketch-builder.js';

const { scenarios, build, memoryFlags }: { scenarios: Scenario[]; build: SketchBuild; memoryFlags: CompiledFlags } =
  workerData;
const runner = new TrialRunner(scenarios);
const builder = new SketchBuilder(build);

export default async function runJob({ values, ...job }: Job): Promise<Trial[]> {
  const memories = await loadMemories(await builder.hexWith(values), memoryFlags);
  return runner.drive(scenarios, job, (world, onSerial, scenario) => new AvrBoard(world, scenario, memories, onSerial));
}
