import { Replay } from '../../sim/replay/replay.js';
import { Trace } from '../../sim/replay/trace.js';

/** Replays text or bytes, cut into chunks as a file would be, and keeps the replayed rows. */
export function replayOf(content, { layers = [], chunkBytes = 65536, ...options } = {}) {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const source = function* () {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  };
  const replay = new Replay(new Trace(source, options), layers);
  const replayed = [];
  replay.rows$.subscribe((row) => replayed.push([...row.replayed]));
  return { ...replay.run(), replayed, settings: replay.settings, calibration: replay.calibration };
}
