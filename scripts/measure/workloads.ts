import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { InputError } from '../../sim/input-error.js';
import { MM_PER_M, range } from '../../sim/numbers.js';
import { ROBOTRACE_LINE_WIDTH_MM } from '../../sim/track/spec.js';
import { writeTrackSvg } from '../../sim/track/svg-writer.js';
import { Track } from '../../sim/track/track.js';
import { withFile } from '../io/files.js';

export interface CommandCost {
  seconds: number;
  peakMegabytes: number;
}

/** Linux starts a child's maxRSS at its parent's, so there the process's own high-water mark is read. */
const REPORT_MEMORY = `import fs from 'node:fs';
const own = () => /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1];
process.on('exit', () => fs.writeSync(3, process.platform === 'linux' ? own() : String(process.resourceUsage().maxRSS)))`;

/** The bundle is in dist/. */
export const inCheckout = (name: string) => fileURLToPath(new URL(`../${name}`, import.meta.url));
export const CLI = fileURLToPath(new URL('cli.js', import.meta.url));

/** A list repeats its flag. */
export function asFlags(values: Record<string, string | number | string[]>): string[] {
  return Object.entries(values).flatMap(([name, given]) => [given].flat().flatMap((one) => [`--${name}`, String(one)]));
}

/** What the real command prints with --json, whether its answer is good or bad. */
export function answerOf<Answer>(...words: string[]): Answer {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words, '--json'], { encoding: 'utf8' });
  if (stdout === '') throw new Error(`${words.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Runs the real command in a process of its own. */
export function costOf(...words: string[]): CommandCost {
  const startMs = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    [`--import=data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`, CLI, ...words],
    {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
    },
  );
  if (status !== 0) throw new Error(`${words.join(' ')} ended with ${status}: ${output[2]}`);
  return { seconds: (performance.now() - startMs) / 1000, peakMegabytes: Number(output[3]) / 1024 };
}

/** A serpentine of just under 60 m, as a point every 10 mm, the way that contest courses circulate. */
export function longCoursePoints(): string {
  const arc = (radiusMm: number, turnDeg: number) => ({ radiusMm, turnDeg });
  const slalom = [arc(300, 45), arc(300, -90), arc(300, 45)];
  const row = [{ straightMm: 750 }, ...slalom, { straightMm: 610 }, ...slalom, { straightMm: 750 }];
  const rowSpanMm = 2110 + 8 * 300 * Math.SQRT1_2;
  // The way back runs this far outside the serpentine's bends.
  const clearanceMm = 300;
  const segments = [
    { straightMm: rowSpanMm / 2 },
    ...range(11).flatMap((index) => [arc(200, index % 2 === 0 ? 180 : -180), ...row]),
    { straightMm: clearanceMm },
    arc(200, 90),
    { straightMm: 4000 },
    arc(200, 90),
    { straightMm: rowSpanMm / 2 + clearanceMm },
  ];
  const track = new Track({
    name: 'long',
    lineWidthMm: ROBOTRACE_LINE_WIDTH_MM,
    lineColor: 'white',
    segments,
    modeMarksMm: [],
    gaps: [],
  });
  const points = range(Math.floor(track.length * 100)).map((step) => track.poseAt(step / 100));
  return ['x_mm\ty_mm', ...points.map(({ x, y }) => `${(x * MM_PER_M).toFixed(4)}\t${(y * MM_PER_M).toFixed(4)}`)].join(
    '\n',
  );
}

/** Repeats a recorded run's sensor rows, with time running on, to any length. */
export function writeLongTrace(recorded: string, file: string, rows: number): void {
  const readings = recorded
    .split('\n')
    .flatMap((line) => (/^\d/.test(line) ? [line.split(',').slice(1, 9).join(',')] : []));
  const descriptor = fs.openSync(file, 'w');
  fs.writeFileSync(descriptor, '# laps=255\ntime_ms,s1,s2,s3,s4,s5,s6,marker_left,marker_right\n');
  for (let first = 0; first < rows; first += 10_000) {
    // The marker readings are held at black, so that the robot never stops and every row takes the whole loop.
    const rowAt = (row: number) =>
      `${Math.floor(row * 1.35)},${readings[row % readings.length].replace(/\d+,\d+$/, '900,900')}\n`;
    fs.writeFileSync(
      descriptor,
      range(10_000)
        .map((step) => rowAt(first + step))
        .join(''),
    );
  }
  fs.closeSync(descriptor);
}

export function courseFiles(folder: string): string[] {
  const names = withFile(folder, () => fs.readdirSync(folder)).filter((name) => name.endsWith('.tsv'));
  if (names.length === 0) throw new InputError(`${folder} holds no .tsv course.`);
  return names.sort().map((name) => path.join(folder, name));
}

/** Saves the track's floor as a PNG, and returns its width in millimetres. */
export async function drawPicture(track: Track, file: string, mmPerPixel: number): Promise<number> {
  const svg = writeTrackSvg(track);
  const [widthMm, heightMm] = (/width="(\d+)mm" height="(\d+)mm"/.exec(svg) ?? []).slice(1).map(Number);
  const sized = svg.replace(
    /width="\d+mm" height="\d+mm"/,
    `width="${Math.round(widthMm / mmPerPixel)}" height="${Math.round(heightMm / mmPerPixel)}"`,
  );
  await sharp(Buffer.from(sized)).removeAlpha().toFile(file);
  return widthMm;
}
