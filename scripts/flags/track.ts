import { InvalidArgumentError, Option, type Command } from 'commander';
import { TRACKS } from '../../sim/catalog.js';
import { importTrack } from '../../sim/jobs/import.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import type { Point } from '../../sim/track/geometry.js';
import {
  METRES_PER_UNIT,
  MOST_WAYPOINTS,
  SIDE_LIMITS_MM,
  type Imported,
  type ImportOptions,
} from '../../sim/track/import/drawing.js';
import type { TrackOptions } from '../../sim/track/options.js';
import { LINE_WIDTH_LIMITS_MM, LONGEST_TRACK_M, SHORTEST_TRACK_M, type TrackSpec } from '../../sim/track/spec.js';
import { DECODERS } from '../io/decoders.js';
import { Output } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';
import { readNamed } from './named.js';
import { numberFrom } from './parsers.js';

const [LEAST_SIDE_MM, MOST_SIDE_MM] = SIDE_LIMITS_MM;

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

function sizeMm(text: string): Point {
  const [, x, y] = (/^\s*([\d.]+)\s*[x×*,]\s*([\d.]+)\s*(?:mm)?\s*$/i.exec(text) ?? []).map(Number);
  if ([x, y].every((side) => side >= LEAST_SIDE_MM && side <= MOST_SIDE_MM)) return { x, y };
  throw new InvalidArgumentError(
    `Give the width and the height, each from ${LEAST_SIDE_MM} to ${MOST_SIDE_MM} mm: 2400x1600.`,
  );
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
    .option(
      '--corners <"x,y x,y x,y x,y">',
      "a rectangle on the floor, in a photograph's pixels, clockwise from its top left",
      waypoints,
    )
    .option('--size-mm <WIDTHxHEIGHT>', "that rectangle's true size", sizeMm)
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
  const file = readNamed('track', choice, TRACKS, SIZE_LIMITS.picture);
  const bar = new ProgressBar(new Output({ logLevel: 'silent', ...flags }));
  const options = { ...flags, lineWidthMm: flags.lineWidth, usualColor };
  return importTrack(file, options, DECODERS, (share, label) => bar.update(share, label)).finally(() => bar.clear());
}
