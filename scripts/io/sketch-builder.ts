import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { InputError, printable } from '../../sim/input-error.js';
import type { Values } from '../../sim/tune/parameters.js';
import { SketchValues } from '../../sim/tune/sketch-values.js';
import { MEGABYTE } from './files.js';
import { writeFiles } from './folder.js';

export interface SketchBuild {
  /** With `{sketch}` and `{hex}` in it. */
  command: string;
  /** The Arduino tools need the copy's folder to have the original's name. */
  folderName: string;
  files: Map<string, Uint8Array>;
  executables: string[];
  names: string[];
  scratch: string;
}

const BUILD_LIMIT_SECONDS = 300;
const MESSAGE_LINES = 25;

/** Builds in a copy of its own, which it keeps so that the user's tools can reuse their work. All builders share their programs. */
export class SketchBuilder {
  private readonly sketch: SketchValues;
  private readonly home: string;
  private readonly copy: string;
  private latest: Promise<unknown> = Promise.resolve();

  constructor(private readonly build: SketchBuild) {
    this.sketch = new SketchValues(build.files, build.names);
    this.home = fs.mkdtempSync(path.join(build.scratch, 'build-'));
    this.copy = path.join(this.home, build.folderName);
    writeFiles(this.copy, build.files, build.executables);
  }

  /** The name of the Intel HEX file with these values in it. */
  hexWith(values: Values): Promise<string> {
    const built = this.latest.then(() => this.make(values));
    this.latest = built.catch(() => undefined);
    return built;
  }

  private async make(values: Values): Promise<string> {
    const kept = path.join(
      this.build.scratch,
      `${createHash('sha256').update(JSON.stringify(values)).digest('hex')}.hex`,
    );
    if (fs.existsSync(kept)) return kept;
    for (const [name, bytes] of this.sketch.edited(values)) fs.writeFileSync(path.join(this.copy, name), bytes);
    const hex = path.join(this.home, 'program.hex');
    const { failure, printed } = await runShell(this.build.command, { sketch: this.copy, hex });
    if (!failure && fs.existsSync(hex)) {
      fs.renameSync(hex, kept);
      return kept;
    }
    const lines = printed
      .replaceAll(this.home + path.sep, '')
      .trim()
      .split('\n')
      .map(printable);
    const first = Math.max(
      0,
      Math.min(lines.length - MESSAGE_LINES, lines.findIndex((line) => /\berror\b/i.test(line)) - 2),
    );
    const more = lines.length - MESSAGE_LINES;
    const listed = Object.entries(values)
      .filter(([, value]) => !Number.isNaN(value))
      .map(([name, value]) => `${name}=${value}`);
    throw new InputError(`the build ${failure ?? 'wrote nothing to {hex}'}, with ${listed.join(', ')}.`, {
      cause: [...lines.slice(first, first + MESSAGE_LINES), more > 0 ? `(and ${more} more lines)` : ''].filter(Boolean),
    });
  }
}

/** The paths travel as variables, so the shell never reads them as code, whether or not the user put quotes round them. */
export function withVariables(command: string): string {
  let quote = '';
  return command.replace(/\\.|["']|\{(sketch|hex)\}/g, (token, name?: string) => {
    if (name && process.platform === 'win32') return quote === '"' ? `%ROBOTZERO_${name}%` : `"%ROBOTZERO_${name}%"`;
    if (name) return `${quote}"$ROBOTZERO_${name}"${quote}`;
    if (token.length === 1 && (quote === '' || quote === token)) quote = quote ? '' : token;
    return token;
  });
}

function runShell(
  command: string,
  paths: { sketch: string; hex: string },
): Promise<{ failure: string | null; printed: string }> {
  // In a process group of its own, the compiler outlives a Ctrl-C, after which the best so far is still to be scored.
  const detached = process.platform !== 'win32';
  const env = { ...process.env, ROBOTZERO_sketch: paths.sketch, ROBOTZERO_hex: paths.hex };
  const child = spawn(withVariables(command), { shell: true, detached, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let printed = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (printed = (printed + text).slice(0, MEGABYTE)));
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
      resolve({ failure: `took over the limit of ${BUILD_LIMIT_SECONDS} s`, printed });
    }, BUILD_LIMIT_SECONDS * 1000);
    child.on('error', reject).on('close', (code, signal) => {
      clearTimeout(timer);
      resolve({ failure: code === 0 ? null : `failed (${signal ?? `exit code ${code}`})`, printed });
    });
  });
}
