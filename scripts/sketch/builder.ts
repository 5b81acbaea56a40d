import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { sketchNameProblem } from '../../sim/export/sketch-name.js';
import { InputError, printable } from '../../sim/input-error.js';
import { MEGABYTE } from '../../sim/size-limits.js';
import { withScratchFolder, writeFiles } from '../io/folder.js';
import { callOf, shellCall, type BuildOptions, type Call } from './calls.js';
import { namedAs, PLATFORMIO_INI, type SketchSource } from './source.js';
import { findTool, thisMachine, type Tool } from './tools.js';

/** Plain data, so that each worker can have a builder of its own. */
export interface BuildPlan extends BuildOptions {
  source: SketchSource;
  /** Or the user's own command, with `{sketch}` and `{hex}` in it. */
  tool: Tool | string;
}

export interface Built {
  hex: Uint8Array;
  printed: string;
}

const BUILD_LIMIT_SECONDS = 300;
const MESSAGE_LINES = 25;
/** What the tools' own complaints come to, for someone who knows only the IDE. */
const HINTS: [RegExp, string][] = [
  [/platform.*not (found|installed)/i, ' Install "Arduino AVR Boards" in the Boards Manager of the IDE.'],
  [/fatal error: .*\.h: No such file/, ' Install that library in the IDE, or name its parent folder with --libraries.'],
];

export function toolFor({ files, main }: SketchSource): Tool {
  return findTool(thisMachine(), { hasPlatformIoIni: files.has(PLATFORMIO_INI), hasIno: main !== undefined });
}

export function buildOnce(plan: BuildPlan): Promise<Built> {
  return withScratchFolder((scratch) => new SketchBuilder(plan, scratch).build());
}

/** Builds in a copy of its own, which it keeps so that the user's tools can reuse their work. */
export class SketchBuilder {
  private readonly home: string;
  private readonly copy: string;
  private readonly isForArduino: boolean;

  constructor(
    private readonly plan: BuildPlan,
    scratch: string,
  ) {
    const { source, tool } = plan;
    this.isForArduino = typeof tool !== 'string' && tool.name !== 'PlatformIO';
    const ownName = path.parse(source.main ?? '').name;
    const name = !this.isForArduino ? source.folderName : sketchNameProblem(ownName) ? 'Sketch_' : ownName;
    this.home = fs.mkdtempSync(path.join(scratch, 'build-'));
    this.copy = path.join(this.home, 'copy', name);
    fs.mkdirSync(this.at('build'));
    writeFiles(
      this.copy,
      this.staged(source.files),
      source.executables.filter((file) => file !== source.main),
    );
    // The Arduino tools want an .ino, even where all the code is in .cpp files.
    if (this.isForArduino && !source.main) fs.writeFileSync(path.join(this.copy, `${name}.ino`), '');
  }

  /** `edits` replace files of the sketch. `context` ends the first sentence of a failure. */
  async build(edits = new Map<string, Uint8Array>(), context = ''): Promise<Built> {
    const { tool } = this.plan;
    for (const [name, bytes] of this.staged(edits)) fs.writeFileSync(path.join(this.copy, name), bytes);
    fs.rmSync(this.at('program.hex'), { force: true });
    const call =
      typeof tool === 'string'
        ? shellCall(tool, { sketch: this.copy, hex: this.at('program.hex') })
        : callOf(tool, this.plan, {
            sketch: this.copy,
            build: this.at('build'),
            coreCache: await this.coreCache(tool),
          });
    const { failure, printed } = await run(call);
    const hex = failure ? undefined : this.hexFile();
    if (hex) return { hex: fs.readFileSync(hex), printed: this.inUsersTerms(printed) };

    const by = typeof tool === 'string' ? '' : ` by ${tool.name}`;
    const nothing = typeof tool === 'string' ? 'wrote nothing to {hex}' : 'wrote no .hex file';
    const hint = HINTS.find(([pattern]) => pattern.test(printed))?.[1] ?? '';
    throw new InputError(`the build${by} ${failure ?? nothing}${context}.${hint}`, {
      cause: linesAroundError(this.inUsersTerms(printed)),
    });
  }

  private at(name: string): string {
    return path.join(this.home, name);
  }

  private staged(files: Map<string, Uint8Array>): Map<string, Uint8Array> {
    return this.isForArduino ? namedAs(files, this.plan.source.main, path.basename(this.copy)) : files;
  }

  private hexFile(): string | undefined {
    const { tool } = this.plan;
    if (typeof tool === 'string') return [this.at('program.hex')].find(fs.existsSync);
    if (this.isForArduino) return [this.at(`build/${path.basename(this.copy)}.ino.hex`)].find(fs.existsSync);
    const builds = path.join(this.copy, '.pio', 'build');
    const hexOf = (environment: string) => path.join(builds, environment, 'firmware.hex');
    const built = (fs.existsSync(builds) ? fs.readdirSync(builds) : []).filter((name) => fs.existsSync(hexOf(name)));
    if (built.length <= 1) return built.map(hexOf)[0];
    throw new InputError(
      `${PLATFORMIO_INI} builds ${built.join(', ')}. Choose one with default_envs, under [platformio].`,
    );
  }

  private inUsersTerms(printed: string): string {
    const { folderName, main = '' } = this.plan.source;
    const named = this.isForArduino
      ? printed.replaceAll(path.join(this.copy, `${path.basename(this.copy)}.ino`), () => path.join(folderName, main))
      : printed;
    return [this.copy, this.at(path.join('build', 'sketch'))].reduce(
      (text, folder) => text.replaceAll(folder, () => folderName),
      named,
    );
  }

  /**
   * The core takes longer than any sketch. arduino-builder reuses it whatever the clock and the flags are, so each
   * clock has a cache, which an empty sketch fills, and which comes into place whole.
   */
  private async coreCache(tool: Tool): Promise<string> {
    if (tool.name !== 'arduino-builder') return '';
    const { clockHz, board } = this.plan;
    const key = createHash('sha256')
      .update(JSON.stringify([tool, clockHz, board]))
      .digest('hex')
      .slice(0, 16);
    const root = process.env.XDG_CACHE_HOME ?? process.env.LOCALAPPDATA ?? path.join(os.homedir(), '.cache');
    const [shared, own] = [path.join(root, 'robotzero-sim', `core-${key}`), this.at('core')];
    const ready = [own, shared].find(fs.existsSync);
    if (ready) return ready;

    const folders = { sketch: this.at('Empty'), build: this.at('empty-build'), coreCache: own };
    for (const folder of Object.values(folders)) fs.mkdirSync(folder);
    fs.writeFileSync(path.join(folders.sketch, 'Empty.ino'), 'void setup() {}\nvoid loop() {}\n');
    const { failure } = await run(callOf(tool, { clockHz, board, libraries: [], flags: [] }, folders));
    if (!failure) share(own, shared);
    return own;
  }
}

/** Another build may get there first, or the disk may be read-only. Neither matters to this one. */
function share(own: string, shared: string): void {
  let staging: string | undefined;
  try {
    fs.mkdirSync(path.dirname(shared), { recursive: true });
    staging = fs.mkdtempSync(`${shared}-`);
    fs.cpSync(own, staging, { recursive: true });
    fs.renameSync(staging, shared);
  } catch {
    if (staging) fs.rmSync(staging, { recursive: true, force: true });
  }
}

function linesAroundError(printed: string): string[] {
  const lines = printed.trim().split(/\r?\n/).map(printable);
  const more = lines.length - MESSAGE_LINES;
  const first = Math.max(0, Math.min(more, lines.findIndex((line) => /\berror\b/i.test(line)) - 2));
  return [...lines.slice(first, first + MESSAGE_LINES), more > 0 ? `(and ${more} more lines)` : ''].filter(Boolean);
}

async function run({ program, args, env, shell }: Call): Promise<{ failure: string | null; printed: string }> {
  const { execa } = await import('execa');
  // In a process group of its own, the compiler outlives a Ctrl-C, after which the best so far is still to be scored.
  const detached = process.platform !== 'win32';
  const child = execa(program, args, { env, shell, detached, all: true, stdin: 'ignore', reject: false });
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
  }, BUILD_LIMIT_SECONDS * 1000);
  const { failed, exitCode, signal, code, all = '' } = await child.finally(() => clearTimeout(timer));
  const failure = isLate
    ? `took over the limit of ${BUILD_LIMIT_SECONDS} s`
    : `failed (${signal ?? code ?? `exit code ${exitCode}`})`;
  return { failure: failed ? failure : null, printed: all.slice(0, MEGABYTE) };
}
