/** Makes known mistakes with compiled programs, and counts how often `sim` names the true one. */
import type { Command } from 'commander';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { percent, range, round } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import type { Failure, RunResult } from '../../sim/run/result.js';
import { LARGEST_SEED } from '../../sim/run/scenario.js';
import { wholeFrom } from '../flags/parsers.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { seededMistake, type Mistake } from './seeded-mistakes.js';
import { asFlags, CLI } from './workloads.js';

interface Judged {
  kind: string;
  robot: string;
  verdict: 'true' | 'false' | 'not known';
  seconds: number;
  failure: Failure;
}

const [LEAST_TRUE, MOST_FALSE] = [0.95, 0.01];

export function define(command: Command): void {
  addOutputFlags(
    command.description('Seed mistakes across the shipped robots and their sketches, and judge each cause.'),
  )
    .option('--mistakes <count>', 'how many, of those that make a run fail', wholeFrom(1, 10_000), 200)
    .option('--seed <number>', 'seeds the set', wholeFrom(0, LARGEST_SEED), 1)
    .action((flags: OutputFlags & { mistakes: number; seed: number }) =>
      withScratchFolder(async (folder) => {
        const random = new Random(flags.seed);
        const judged: Judged[] = [];
        for (let index = 0; judged.length < flags.mistakes;) {
          const queue = range(flags.mistakes - judged.length).map(() => ({
            index: index++,
            mistake: seededMistake(random),
          }));
          const work = async () => {
            for (let next = queue.shift(); next; next = queue.shift())
              judged.push(...(await judge(next.mistake, path.join(folder, String(next.index)))));
          };
          await Promise.all(range(os.availableParallelism()).map(work));
        }
        const count = (verdict: Judged['verdict'], some = judged) =>
          some.filter((one) => one.verdict === verdict).length;
        const rows = [...[...new Set(judged.map(({ kind }) => kind))].sort(), undefined].map((kind) => {
          const some = judged.filter((one) => kind === undefined || one.kind === kind);
          const counts = (['true', 'false', 'not known'] as const).map((verdict) => count(verdict, some));
          return [kind ?? 'All', some.length, ...counts, Math.max(...some.map(({ seconds }) => seconds))];
        });
        const [trueShare, falseShare] = [count('true'), count('false')].map((some) => some / judged.length);
        new Output(flags).answer(
          { judged },
          (style) => [
            ...table(style, ['Mistake', 'Runs', 'True', 'False', 'Not known', 'Longest (s)'], rows, 'l'),
            `${percent(trueShare)} got the true cause, and ${percent(falseShare)} a false one.`,
            ...judged.flatMap(({ kind, robot, verdict, failure }) =>
              verdict === 'true' ? [] : `${verdict}: ${kind} on ${robot}: ${failure.cause}. ${failure.reason}`,
            ),
          ],
          trueShare >= LEAST_TRUE && falseShare <= MOST_FALSE,
        );
      }),
    );
}

/** Nothing, if the run finished in spite of the mistake. */
async function judge({ kind, robot, track, program, flags, truth }: Mistake, folder: string): Promise<Judged[]> {
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, 'robot.json'), JSON.stringify(robot));
  fs.writeFileSync(path.join(folder, 'track.json'), JSON.stringify(track));
  const files = asFlags({ robot: 'robot.json', track: 'track.json' });
  const words = [CLI, 'sim', ...(await program(folder)), ...files, '--no-stop', '--json', ...flags];
  const startMs = performance.now();
  const { failure } = await new Promise<RunResult>((resolve, reject) =>
    execFile(process.execPath, words, { cwd: folder }, (error, stdout) =>
      stdout ? resolve(JSON.parse(stdout)) : reject(error),
    ),
  );
  if (!failure) return [];
  const verdict =
    failure.cause === 'unknown' ? 'not known' : truth.test(`${failure.cause}: ${failure.reason}`) ? 'true' : 'false';
  return [
    { kind, robot: String(robot.name), verdict, seconds: round((performance.now() - startMs) / 1000, 1), failure },
  ];
}
