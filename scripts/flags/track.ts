import { Option, type Command } from 'commander';
import { TRACKS } from '../../sim/catalog.js';
import { inContext } from '../../sim/input-error.js';
import { parseJson } from '../../sim/text/json.js';
import { METRES_PER_UNIT, type LengthUnit } from '../../sim/track/import/drawing.js';
import { importDrawing, type Imported } from '../../sim/track/import/import.js';
import { readTrackTable } from '../../sim/track/import/table-reader.js';
import { applyTrackOptions, type TrackOptions } from '../../sim/track/options.js';
import type { TrackSpec } from '../../sim/track/spec.js';
import { LINE_WIDTH_LIMITS_MM, readTrackJson } from '../../sim/track/track-json.js';
import { MEGABYTE } from '../io/files.js';
import { isJson, readNamed } from './named.js';
import { numberFrom } from './parsers.js';

const TRACK_LIMIT_BYTES = 20 * MEGABYTE;

export interface TrackFlags extends Omit<TrackOptions, 'lineWidthMm'> {
  unit?: LengthUnit;
  lineWidth?: number;
}

export function addTrackFlags(command: Command): Command {
  return command
    .optionsGroup('Track:')
    .addOption(
      new Option('--unit <unit>', 'the unit of an imported file, where it does not say').choices(
        Object.keys(METRES_PER_UNIT),
      ),
    )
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
  const file = readNamed('track', choice, TRACKS, TRACK_LIMIT_BYTES);
  const readSvg =
    file.text.trimStart().startsWith('<') && (await import('../../sim/track/import/svg-reader.js')).readTrackSvg;
  return inContext(choice, () => {
    const { spec, notes } = isJson(choice, file.text)
      ? { spec: readTrackJson(parseJson(file.text), file.name), notes: [] }
      : importDrawing((readSvg || readTrackTable)(file.text, flags.unit), file.name, flags.unit);
    if (usualColor && !/"lineColor"/.test(file.text)) spec.lineColor = usualColor;
    // Checked again, so that nothing is run or saved that a track file could not hold.
    return {
      spec: readTrackJson(applyTrackOptions(spec, { ...flags, lineWidthMm: flags.lineWidth }), spec.name),
      notes,
    };
  });
}
