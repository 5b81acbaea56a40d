import { FLASH_BYTES } from '../../src/hal.js';
import { sectionMarker, TRANSFER_END, TRANSFER_START } from '../../src/logging/flash-reader.js';
import { byteSum, EventType, RECORD_BYTES, RECORD_KINDS, RecordKind } from '../../src/logging/records.js';
import { plural } from '../numbers.js';
import { emptyLog, type Log } from './log.js';
import { isIntact, unpackInto } from './unpack.js';

enum Move {
  None,
  Record,
  Marker,
  Skip,
  /** The section marker itself was damaged or lost. */
  LostMarker,
}

const SECTIONS = RECORD_KINDS.length;
const TRAILER_BYTES = 5;
const LONGEST_TRANSFER_BYTES = 2 * FLASH_BYTES;
const MOST_STARTS_TRIED = 8;
/** Opening a gap costs more than a stray record inside it earns, so chance matches in damaged bytes are not taken. */
const GAP_COST = 10;
const LOST_MARKER_COST = 12;

/** Null if the capture holds no transfer. Boot text may come before it and anything after. */
export function decodeTransfer(capture: Uint8Array): Log | null {
  const starts = findStarts(capture);
  for (const [index, start] of starts.entries()) {
    const next = starts.slice(index + 1).find((later) => isIntact(capture, later + 2, RecordKind.Header));
    const log = decodeFrom(capture.subarray(0, Math.min(next ?? Infinity, start + LONGEST_TRANSFER_BYTES)), start);
    if (!log) continue;
    if (next) log.warnings.push(`The capture holds another transfer at offset ${next}; this is the first.`);
    return log;
  }
  return null;
}

/** A transfer is known by two of: its `$`, its first marker, and an intact header followed by the second marker. */
function findStarts(capture: Uint8Array): number[] {
  const starts: number[] = [];
  const samplesAt = 2 + RECORD_BYTES[RecordKind.Header];
  // After a header that lost a byte, kept its length or gained one; or after no header at all.
  const firstSampleOffsets = [samplesAt, samplesAt + 1, samplesAt + 2, 3];
  for (let at = 0; at < capture.length - 1 && starts.length < MOST_STARTS_TRIED; at++) {
    const signs = Number(capture[at] === TRANSFER_START) + Number(capture[at + 1] === sectionMarker(RecordKind.Header));
    if (signs === 0) continue;
    const hasSecondMarker = capture[at + samplesAt] === sectionMarker(RecordKind.Sample);
    const hasHeader = isIntact(capture, at + 2, RecordKind.Header);
    const hasSamples = () => firstSampleOffsets.some((offset) => startsRun(capture, at + offset));
    if (signs === 2 ? hasHeader || hasSamples() : hasHeader && hasSecondMarker) starts.push(at);
  }
  return starts;
}

function startsRun(capture: Uint8Array, at: number): boolean {
  return [0, 1].every((index) => isIntact(capture, at + index * RECORD_BYTES[RecordKind.Sample], RecordKind.Sample));
}

function trailerSum(capture: Uint8Array, at: number): number | null {
  if (capture[at] !== TRANSFER_END) return null;
  const digits = String.fromCharCode(...capture.subarray(at + 1, at + TRAILER_BYTES));
  return /^[\dA-F]{4}$/.test(digits) ? parseInt(digits, 16) : null;
}

/**
 * Sections carry no counts, and a record may begin with a marker's value, so no byte can be read on its own.
 * This finds, by dynamic programming, the reading of the whole that explains the most bytes.
 */
function decodeFrom(capture: Uint8Array, start: number): Log | null {
  const body = start + 2;
  const stateOf = (at: number, section: number, inGap: boolean) =>
    ((at - body) * SECTIONS + section) * 2 + Number(inGap);
  const size = stateOf(capture.length + 1, 0, false);
  const scores = new Float64Array(size).fill(-Infinity);
  const previous = new Int32Array(size);
  const moves = new Uint8Array(size);
  scores[0] = 0;
  let best = { state: 0, at: body, score: 0, hasTrailer: false };

  for (let at = body; at <= capture.length; at++) {
    for (const section of RECORD_KINDS) {
      const isRecord = (section !== RecordKind.Header || at === body) && isIntact(capture, at, section);
      for (const inGap of [false, true]) {
        const state = stateOf(at, section, inGap);
        const offer = (next: number, gain: number, move: Move) => {
          if (!(scores[state] + gain > scores[next])) return;
          [scores[next], previous[next], moves[next]] = [scores[state] + gain, state, move];
        };
        const hasTrailer = section === RecordKind.Lap && trailerSum(capture, at) !== null;
        const score = scores[state] + (hasTrailer ? 3 * GAP_COST : 0);
        if (score > best.score) best = { state, at, score, hasTrailer };
        if (isRecord) offer(stateOf(at + RECORD_BYTES[section], section, false), RECORD_BYTES[section], Move.Record);
        if (section < RecordKind.Lap) {
          if (capture[at] === sectionMarker(section + 1)) offer(stateOf(at + 1, section + 1, false), 1, Move.Marker);
          offer(stateOf(at, section + 1, inGap), -LOST_MARKER_COST, Move.LostMarker);
        }
        if (at < capture.length) offer(stateOf(at + 1, section, true), inGap ? -0.01 : -GAP_COST, Move.Skip);
      }
    }
  }

  const path: { at: number; section: RecordKind; move: Move }[] = [];
  for (let state = best.state; state !== 0; state = previous[state]) {
    const from = previous[state] >> 1;
    path.push({ at: body + Math.floor(from / SECTIONS), section: from % SECTIONS, move: moves[state] });
  }
  const log = collect(capture, path.reverse());
  if (!log.header && log.samples.length === 0) return null;
  log.ready = best.hasTrailer;
  // The robot sends only a log that it closed; one without its last event is one that filled the flash.
  log.finished = best.hasTrailer || log.events.some(({ type }) => type === EventType.RunEnd);
  if (!best.hasTrailer) {
    log.damage.push({ offset: best.at, message: 'The transfer is cut off here.' });
  } else if (trailerSum(capture, best.at) !== (byteSum(capture, start, best.at + 1) & 0xffff)) {
    log.damage.push({
      offset: best.at + 1,
      message: 'The byte sum does not match. Capture in binary mode, not as text.',
    });
  } else if (log.samples.length + log.events.length === 0) {
    log.warnings.push('The log has only its header and laps: that is all that a robot keeps in EEPROM.');
  } else if (!log.events.some(({ type }) => type === EventType.RunEnd)) {
    log.warnings.push('The log has no "run end" event: flash probably filled up before the run ended.');
  }
  return log;
}

function collect(capture: Uint8Array, path: { at: number; section: RecordKind; move: Move }[]): Log {
  const log = emptyLog('transfer');
  let gapStart = -1;
  path.forEach(({ at, section, move }, index) => {
    if (move === Move.Record) unpackInto(log, capture, at, section);
    if (move === Move.LostMarker) log.damage.push({ offset: at, message: 'A section marker is missing.' });
    if (move !== Move.Skip) return;
    if (path[index - 1]?.move !== Move.Skip) gapStart = at;
    if (path[index + 1]?.move !== Move.Skip)
      log.damage.push({ offset: gapStart, message: `${plural(at + 1 - gapStart, 'byte')} unreadable.` });
  });
  return log;
}
