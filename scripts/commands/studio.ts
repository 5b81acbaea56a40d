import type { Command } from 'commander';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { printable } from '../../sim/input-error.js';
import { withFile } from '../io/files.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { studioHtml } from '../io/report.js';

interface StudioFlags extends OutputFlags {
  out?: string;
}

export function define(command: Command): void {
  addOutputFlags(command.description('The whole job in one page: track, robot, drive, tune and flash.'))
    .option('--out <file.html>', 'only write the page, to keep or to send to someone')
    .action(async (flags: StudioFlags) => {
      const file = flags.out ?? usualPlace();
      new OutputFiles({ out: file }).save({ out: studioHtml });
      const opened = flags.out === undefined && (await openInBrowser(file));
      new Output(flags).answer({ file, opened }, () => [
        `${opened ? 'Opened' : 'Wrote'} ${printable(file)}. ${opened ? 'It' : 'Open it in a browser. It'} works offline, for anyone to whom you send it.`,
      ]);
    });
}

/** Always the same, because a browser may keep a page's work by its address. It is in the home folder, which a browser in a sandbox can read. */
function usualPlace(): string {
  const folder = path.join(os.homedir(), 'robotzero-sim-studio');
  withFile(folder, () => fs.mkdirSync(folder, { recursive: true }));
  return path.join(folder, 'studio.html');
}

/** A launcher that is still running after this long has become the browser itself. */
const LAUNCH_MS = 1500;

async function openInBrowser(file: string): Promise<boolean> {
  const { default: open } = await import('open');
  return open(file).then(
    (launcher) =>
      new Promise<boolean>((resolve) => {
        launcher.once('error', () => resolve(false)).once('exit', (code) => resolve(code === 0));
        setTimeout(() => resolve(true), LAUNCH_MS);
      }),
    () => false,
  );
}
