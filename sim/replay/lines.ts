import { detectEncoding, refuseBinary } from '../text/encoding.js';
import { InputError } from '../input-error.js';

/** Opens the file from its start, each time that it is called. The first chunk is the one that is sniffed. */
export type ByteSource = () => Iterable<Uint8Array>;

/** A real row is about 60 characters. */
const LONGEST_LINE = 10_000;

/** What serial monitors put before each line: a clock, perhaps with a date, in brackets or before an arrow. */
const CLOCK = String.raw`(?:\d{4}-\d\d-\d\d[ T])?\d\d?:\d\d:\d\d(?:[.,:]\d+)?`;
const MONITOR_PREFIX = new RegExp(String.raw`^\s*(?:\[${CLOCK}\]|${CLOCK}\s*(?:->|>|→|â†’)|${CLOCK}:?(?= ))\s?`);

export function withoutMonitorPrefix(line: string): string {
  return line.replace(MONITOR_PREFIX, '');
}

/** The less text is alive at each garbage collection, the less V8 grows its heap over a long file. */
const PIECE_BYTES = 4096;

function* readText(source: ByteSource): Generator<string> {
  let decoder: TextDecoder | undefined;
  for (const chunk of source()) {
    if (!decoder) {
      decoder = new TextDecoder(detectEncoding(chunk));
      refuseBinary(new TextDecoder(decoder.encoding).decode(chunk));
    }
    for (let at = 0; at < chunk.length; at += PIECE_BYTES)
      yield decoder.decode(chunk.subarray(at, at + PIECE_BYTES), { stream: true });
  }
}

/** A text file's lines in batches, in constant memory. A file that ends with a line break ends with an empty line. */
export function* readLines(source: ByteSource): Generator<string[]> {
  let unfinished = '';
  let lineCount = 0;
  for (const piece of readText(source)) {
    const text = unfinished + piece;
    // A CR at the end of a chunk may be half of a CRLF.
    let end = text.length;
    while (text[end - 1] === '\r') end--;
    const whole = text.slice(0, end);
    const lines = whole.includes('\r') ? whole.split(/\r*\n|\r/) : whole.split('\n');
    unfinished = lines.pop() + text.slice(end);
    const absurd = [...lines, unfinished].findIndex((line) => line.length > LONGEST_LINE);
    if (absurd >= 0)
      throw new InputError(
        `line ${lineCount + absurd + 1} is over ${LONGEST_LINE} characters long. A trace has one row a line.`,
      );
    lineCount += lines.length;
    yield lines;
  }
  yield unfinished.replace(/\cZ$/, '').split('\r');
}
