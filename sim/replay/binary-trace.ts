/** The compact trace that TRACE_OUTPUT sends, turned into the text that every other trace is. */
import { crc16 } from '../../src/logging/page.js';
import { FrameOffset, TRACE_FRAME_BYTES } from '../../src/logging/trace-output.js';
import { plural, range, wrap } from '../numbers.js';
import { SENSOR_NAMES } from '../robot/robotzero-wiring.js';
import type { ByteSource } from './lines.js';

const HEADER = `time_ms,${SENSOR_NAMES.join(',')},position\n`;
const FRAMES_THAT_PROVE_IT = 4;
const CLOCK_PERIOD_MS = 0x10000;
const LONGEST_TEXT = 4096;

function isFrame(bytes: Uint8Array, at: number): boolean {
  if (at + TRACE_FRAME_BYTES > bytes.length) return false;
  const crcAt = at + FrameOffset.Crc;
  return crc16(bytes, at, crcAt) === (bytes[crcAt] | (bytes[crcAt + 1] << 8));
}

export function hasFrames(bytes: Uint8Array): boolean {
  return bytes.some((_, at) =>
    range(FRAMES_THAT_PROVE_IT).every((frame) => isFrame(bytes, at + frame * TRACE_FRAME_BYTES)),
  );
}

/** Any other source is passed through. */
export function asText(source: ByteSource): ByteSource {
  const [head = new Uint8Array()] = source();
  return hasFrames(head) ? () => decodeFrames(source) : source;
}

/** A CRC passes by chance once in 65,536 tries, so a frame counts only next to another. Anything else is text or damage. */
function* decodeFrames(source: ByteSource): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let waiting = new Uint8Array();
  let [between, followsFrame, timeMs] = ['', false, -1];

  const decode = (isLast: boolean) => {
    let text = '';
    let at = 0;
    while (at < waiting.length - (isLast ? 0 : 2 * TRACE_FRAME_BYTES)) {
      followsFrame = isFrame(waiting, at) && (followsFrame || isFrame(waiting, at + TRACE_FRAME_BYTES));
      if (!followsFrame) {
        between = between.slice(-LONGEST_TEXT) + String.fromCharCode(waiting[at++]);
        continue;
      }
      const frame = new DataView(waiting.buffer, at, TRACE_FRAME_BYTES);
      text += linesOf(between) + (timeMs < 0 ? HEADER : '');
      between = '';
      // Only the clock's low 16 bits are sent. Starting a period in keeps the first row clear of power-on.
      timeMs =
        timeMs < 0
          ? CLOCK_PERIOD_MS + frame.getUint16(0, true)
          : timeMs + wrap(frame.getUint16(0, true) - timeMs, CLOCK_PERIOD_MS);
      const topBits = frame.getUint16(FrameOffset.TopBits, true);
      const readings = SENSOR_NAMES.map(
        (_, sensor) => frame.getUint8(FrameOffset.Readings + sensor) | (((topBits >> (14 - 2 * sensor)) & 3) << 8),
      );
      text += `${timeMs},${readings.join(',')},${frame.getInt8(FrameOffset.Position)}\n`;
      at += TRACE_FRAME_BYTES;
    }
    waiting = waiting.slice(at);
    return encoder.encode(isLast ? text + linesOf(between) : text);
  };

  for (const chunk of source()) {
    const joined = new Uint8Array(waiting.length + chunk.length);
    joined.set(waiting);
    joined.set(chunk, waiting.length);
    waiting = joined;
    yield decode(false);
  }
  yield decode(true);
}

/** Keeps the notes, drops the firmware's messages, and leaves one line, which will be skipped and counted, for damage. */
function linesOf(between: string): string {
  if (between === '') return '';
  const notes = between.match(/# [\w.]+=[ -~]*\n/g) ?? [];
  const damage = between.replace(/# [\w.]+=[ -~]*\n|[ -~]{8,}\r\n/g, '').length;
  return notes.join('') + (damage > 0 ? `${plural(damage, 'damaged byte')}\n` : '');
}
