import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { workerData } from 'piscina';
import { boardFor } from '../../sim/run/compiled.js';
import type { Scenario } from '../../sim/run/scenario.js';
import type { Values } from '../../sim/tune/parameters.js';
import { SketchValues } from '../../sim/tune/sketch-values.js';
import { TrialRunner, type Job, type Trial } from '../../sim/tune/trials.js';
import { loadMemories, type ChipFlags } from '../flags/compiled.js';
import { SketchBuilder, type BuildPlan } from './builder.js';

export interface SketchWork {
  scenarios: Scenario[];
  plan: BuildPlan;
  names: string[];
  chipFlags: ChipFlags;
  /** All workers keep their programs here, and share them. */
  scratch: string;
}

const { scenarios, plan, names, chipFlags, scratch }: SketchWork = workerData;
const runner = new TrialRunner(scenarios);
const sketch = new SketchValues(plan.source.files, names);
const builder = new SketchBuilder(plan, scratch);
let latestBuild: Promise<unknown> = Promise.resolve();

async function hexWith(values: Values): Promise<string> {
  const kept = path.join(scratch, `${createHash('sha256').update(JSON.stringify(values)).digest('hex')}.hex`);
  if (fs.existsSync(kept)) return kept;
  const listed = Object.entries(values).flatMap(([name, value]) => (Number.isNaN(value) ? [] : `${name}=${value}`));
  const { hex } = await builder.build(sketch.edited(values), `, with ${listed.join(', ')}`);
  const unfinished = path.join(fs.mkdtempSync(`${kept}-`), 'hex');
  fs.writeFileSync(unfinished, hex);
  fs.renameSync(unfinished, kept);
  return kept;
}

export default async function runJob({ values, ...job }: Job): Promise<Trial[]> {
  // A worker has two jobs at a time, and one copy of the sketch.
  const built = latestBuild.then(() => hexWith(values));
  latestBuild = built.catch(() => undefined);
  const memories = await loadMemories('the built sketch', fs.readFileSync(await built), chipFlags);
  return runner.drive(scenarios, job, await boardFor(memories));
}
