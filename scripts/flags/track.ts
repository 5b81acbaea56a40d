import fs from 'node:fs';
import { createRequire } from 'node:module';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { TRACKS } from '../../sim/catalog.js';
import { inContext, InputError } from '../../sim/input-error.js';
import { decodeText } from '../../sim/text/encoding.js';
import { parseJson } from '../../sim/text/json.js';
import { unpackPicture } from '../../sim/track/floor.js';
import { isPicture, refuseForeign } from '../../sim/track/foreign.js';
import type { Point } from '../../sim/track/geometry.js';
import { METRES_PER_UNIT, type Imported, type ImportOptions } from '../../sim/track/import/drawing.js';
import { importDrawing } from '../../sim/track/import/import.js';
import type { importSvg } from '../../sim/track/import/svg-reader.js';
import { readTrackTable } from '../../sim/track/import/table-reader.js';
import { applyTrackOptions, type TrackOptions } from '../../sim/track/options.js';
import { LINE_WIDTH_LIMITS_MM, LONGEST_TRACK_M, SHORTEST_TRACK_M, type TrackSpec } from '../../sim/track/spec.js';
import { readTrackJson } from '../../sim/track/track-json.js';
import { MEGABYTE } from '../io/files.js';
import { Output } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';
import { isJson, readNamedBytes } from './named.js';
import { numberFrom } from './parsers.js';

const TEXT_LIMIT_BYTES = 20 * MEGABYTE;
const PICTURE_LIMIT_BYTES = 200 * MEGABYTE;
const MOST_WAYPOINTS = 200;

export interface TrackFlags extends Omit<TrackOptions, 'lineWidthMm'>, ImportOptions {
  lineWidth?: number;
}

function waypoints(text: string): Point[] {
  const pairs = text
    .replace(/\s*,\s*/g, ',')
    .trim()
    .split(/[\s;]+/)
    .map((pair) => /^(-?[\d.]+),(-?[\d.]+)$/.exec(pair));
  const points = pairs.map((pair) => ({ x: Number(pair?.[1]), y: Number(pair?.[2]) }));
  if (points.some(({ x, y }) => Number.isNaN(x + y)))
    throw new InvalidArgumentError('Give points as "x,y x,y …", in pixels from the top left.');
  if (points.length > MOST_WAYPOINTS) throw new InvalidArgumentError(`The limit is ${MOST_WAYPOINTS} waypoints.`);
  return points;
}

export function addTrackFlags(command: Command): Command {
  return command
    .optionsGroup('Track:')
    .addOption(
      new Option('--unit <unit>', 'the unit of an imported file, where it does not say').choices(
        Object.keys(METRES_PER_UNIT),
      ),
    )
    .addOption(
      new Option('--dpi <number>', "a picture's pixels to the inch")
        .argParser(numberFrom(0.1, 10000))
        .conflicts(['pictureWidthMm', 'lengthM']),
    )
    .addOption(
      new Option('--picture-width-mm <mm>', 'how wide the whole picture or drawing is on the floor')
        .argParser(numberFrom(10, 1e5))
        .conflicts('lengthM'),
    )
    .option(
      '--length-m <m>',
      'how long the route is; it scales any imported file',
      numberFrom(SHORTEST_TRACK_M, LONGEST_TRACK_M),
    )
    .option('--route <"x,y x,y …">', "waypoints in a picture's pixels, from the start and in driving order", waypoints)
    .option('--open', 'leave an imported list of points open, and do not join its ends')
    .option('--reverse', 'drive the other way round')
    .option('--goal-mark', 'add a separate goal mark, 1 m before the start')
    .option('--curvature-marks', 'add a left-hand mark at each change of curvature')
    .option('--line-width <mm>', "the line's width", numberFrom(...LINE_WIDTH_LIMITS_MM))
    .addOption(
      new Option('--line-color <color>', "the line's colour; the floor is the opposite").choices(['white', 'black']),
    );
}

/** A track that does not state its line's colour gets `usualColor`. */
export async function loadTrack(
  choice: string,
  flags: TrackFlags,
  usualColor?: TrackSpec['lineColor'],
): Promise<Imported> {
  const { bytes, name } = readNamedBytes('track', choice, TRACKS, PICTURE_LIMIT_BYTES);
  const imported = await importTrack(choice, bytes, name, flags).catch((error: unknown) =>
    inContext(choice, () => {
      throw error;
    }),
  );
  const options = {
    ...flags,
    lineWidthMm: flags.lineWidth,
    lineColor: flags.lineColor ?? (imported.statesColor ? undefined : usualColor),
  };
  // Checked again, so that nothing is run or saved that a track file could not hold.
  return { ...imported, spec: inContext(choice, () => readTrackJson(applyTrackOptions(imported.spec, options), name)) };
}

/** The readers of pictures and of SVG are slow to load, so each waits until it is needed. */
async function importTrack(choice: string, bytes: Uint8Array, name: string, flags: TrackFlags): Promise<Imported> {
  refuseForeign(bytes);
  if (isPicture(bytes)) {
    const bar = new ProgressBar(new Output({ logLevel: 'silent', ...flags }));
    bar.update(0.05, 'decoding the picture');
    const [{ decodePicture }, { importPicture }] = await Promise.all([
      import('../io/picture.js'),
      import('../../sim/track/import/picture.js'),
    ]);
    return decodePicture(bytes)
      .then((picture) => importPicture(picture, name, flags, (share, label) => bar.update(share, label)))
      .finally(() => bar.clear());
  }
  if (bytes.length > TEXT_LIMIT_BYTES)
    throw new InputError(`larger than the ${TEXT_LIMIT_BYTES / MEGABYTE} MB limit for a track that is not a picture.`);
  const text = decodeText(bytes);
  if (text.trimStart().startsWith('<')) return (await loadSvgReader())(text, name, flags);

  const isTrackFile = isJson(choice, text) || /^\s*\[\s*\{/.test(text);
  const unused = Object.entries({
    dpi: flags.dpi,
    'picture-width-mm': flags.pictureWidthMm,
    route: flags.route,
    'length-m': isTrackFile && flags.lengthM,
    open: isTrackFile && flags.open,
  });
  const warnings = unused.filter(([, value]) => value).map(([flag]) => `--${flag} has no effect on ${name}.`);
  if (!isTrackFile) {
    const imported = importDrawing(readTrackTable(text, flags.unit), name, flags);
    return { ...imported, warnings: [...warnings, ...imported.warnings] };
  }
  const json = parseJson(text);
  const spec = readTrackJson(json, name);
  if (spec.floor) unpackPicture(spec.floor.png);
  return { spec, notes: [], warnings, statesColor: 'lineColor' in (json as object) };
}

let resvgLoaded: Promise<void> | undefined;

async function loadSvgReader(): Promise<typeof importSvg> {
  const { initWasm } = await import('@resvg/resvg-wasm');
  await (resvgLoaded ??= initWasm(
    fs.readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm')),
  ));
  return (await import('../../sim/track/import/svg-reader.js')).importSvg;
}
