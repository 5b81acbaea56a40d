import fs from 'node:fs';
import { DECODERS } from '../../scripts/io/decoders.js';
import { checkTrack } from '../../sim/track/rules.js';
import { importTrack } from '../../sim/jobs/import.js';
import { SpotRow } from '../../sim/track/spots.js';
import { Surface } from '../../sim/track/surface.js';
import { offsetPoint } from '../../sim/track/geometry.js';
import { Track } from '../../sim/track/track.js';

/** `file` is a name or the bytes. */
export async function imported(file, options = {}, decoders = DECODERS) {
  const bytes = typeof file === 'string' ? fs.readFileSync(file) : file;
  const result = await importTrack(
    { bytes, name: 'p', fileName: typeof file === 'string' ? file : 'p' },
    options,
    decoders,
    () => undefined,
  );
  const track = new Track(result.spec);
  return { ...checkTrack(track), ...result, track, lengthM: track.length, warning: result.warnings.join(' ') };
}

/** The share of paint that a sensor sees, every centimetre along the route and this far to its left. */
export function coversBeside(track, leftM) {
  const surface = new Surface(track);
  return Array.from({ length: Math.floor(track.length * 100) }, (_, step) => {
    const spot = Object.assign(new SpotRow(1, 125), offsetPoint(track.poseAt(step / 100), 0, leftM));
    surface.measure(spot);
    return spot.covers[0];
  });
}
