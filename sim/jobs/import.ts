import { inContext, InputError } from '../input-error.js';
import { MEGABYTE, SIZE_LIMITS } from '../size-limits.js';
import { decodeText } from '../text/encoding.js';
import { isJson, parseJson } from '../text/json.js';
import { unpackPicture } from '../track/floor.js';
import { isPicture, refuseForeign } from '../track/foreign.js';
import type { Imported, ImportOptions } from '../track/import/drawing.js';
import { importDrawing } from '../track/import/import.js';
import type { DecodedPicture, Progress } from '../track/import/picture/picture.js';
import { readTrackTable } from '../track/import/table-reader.js';
import { applyTrackOptions, type TrackOptions } from '../track/options.js';
import type { TrackSpec } from '../track/spec.js';
import { readTrackJson } from '../track/track-json.js';
import type { UserFile } from './files.js';

/** What Node and a browser each do their own way. */
export interface Decoders {
  decodePicture(bytes: Uint8Array): Promise<DecodedPicture>;
  /** Makes resvg ready. */
  loadResvg(): Promise<void>;
}

/** A track that does not state its line's colour gets `usualColor`. */
export async function importTrack(
  file: UserFile,
  options: ImportOptions & TrackOptions & { usualColor?: TrackSpec['lineColor'] },
  decoders: Decoders,
  onProgress: Progress,
): Promise<Imported> {
  const imported = await inContext(file.fileName, () => read(file, options, decoders, onProgress));
  const lineColor = options.lineColor ?? (imported.statesColor ? undefined : options.usualColor);
  // Checked again, so that nothing is run or saved that a track file could not hold.
  const spec = inContext(file.fileName, () =>
    readTrackJson(applyTrackOptions(imported.spec, { ...options, lineColor }), file.name),
  );
  return { ...imported, spec };
}

/** The readers of pictures and of SVG are slow to load, so each waits until it is needed. */
async function read(
  { bytes, fileName, name }: UserFile,
  options: ImportOptions,
  decoders: Decoders,
  onProgress: Progress,
): Promise<Imported> {
  refuseForeign(bytes);
  if (isPicture(bytes)) {
    onProgress(0.05, 'decoding the picture');
    const { importPicture } = await import('../track/import/picture/picture.js');
    const { pixelsIn, refuseOversized } = await import('../track/import/picture/size-limit.js');
    refuseOversized(pixelsIn(bytes));
    return importPicture(await decoders.decodePicture(bytes), name, options, onProgress);
  }
  if (bytes.length > SIZE_LIMITS.track)
    throw new InputError(`larger than the ${SIZE_LIMITS.track / MEGABYTE} MB limit for a track that is not a picture.`);
  const text = decodeText(bytes);
  const isSvg = text.trimStart().startsWith('<');
  const isTrackFile = !isSvg && (isJson(fileName, text) || /^\s*\[\s*\{/.test(text));
  const warnings = Object.entries({
    corners: options.corners,
    'size-mm': options.sizeMm,
    ...(!isSvg && { dpi: options.dpi, 'picture-width-mm': options.pictureWidthMm, route: options.route }),
    ...(isTrackFile && { 'length-m': options.lengthM, open: options.open }),
  }).flatMap(([flag, value]) => (value ? `--${flag} has no effect on ${name}.` : []));
  if (isTrackFile) {
    const json = parseJson(text);
    const spec = readTrackJson(json, name);
    if (spec.floor) unpackPicture(spec.floor.png);
    return { spec, notes: [], warnings, statesColor: 'lineColor' in (json as object) };
  }
  if (isSvg) await decoders.loadResvg();
  const imported = isSvg
    ? (await import('../track/import/svg-reader.js')).importSvg(text, name, options)
    : importDrawing(readTrackTable(text, options.unit), name, options);
  return { ...imported, warnings: [...warnings, ...imported.warnings] };
}
