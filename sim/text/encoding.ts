import { InputError } from '../input-error.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'shift_jis' | 'windows-1252';

/** Enough of a file to judge its encoding by. */
export const SNIFF_BYTES = 65536;
/** A serial capture may start with a little boot noise; a binary file is about an eighth control bytes, or more. */
const BINARY_CONTROL_SHARE = 0.06;

/** `head` may be cut anywhere. Other legacy code pages differ only outside ASCII, where no number or keyword lives. */
export function detectEncoding(head: Uint8Array): Encoding {
  if (head[0] === 0xff && head[1] === 0xfe) {
    if (head[2] === 0 && head[3] === 0) throw new InputError('this is UTF-32 text. Save it as UTF-8.');
    return 'utf-16le';
  }
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const sample = head.subarray(0, 1024);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.max(...zeros) > sample.length * 0.4 && Math.min(...zeros) < sample.length * 0.05) {
    return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  }
  if ((head[0] === 0xef && head[1] === 0xbb) || strictly('utf-8', head) !== null) return 'utf-8';
  // Robotrace is a Japanese contest, and Shift JIS is the one legacy encoding whose characters can end in a backslash.
  return /[\u3040-\u30ff\u4e00-\u9fff]{2}/.test(strictly('shift_jis', head) ?? '') ? 'shift_jis' : 'windows-1252';
}

function strictly(encoding: Encoding, head: Uint8Array): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(head, { stream: true });
  } catch {
    return null;
  }
}

export function refuseBinary(text: string): void {
  const sample = text.slice(0, SNIFF_BYTES);
  const controls = sample.length - sample.replace(/[^\P{Cc}\t\r\n\f]/gu, '').length;
  if (controls > Math.max(2, sample.length * BINARY_CONTROL_SHARE)) {
    throw new InputError('this is a binary file, not text. From a spreadsheet, save as CSV.');
  }
}

/** A whole text file, however it was saved, without its byte-order mark and with `\n` line ends. */
export function decodeText(bytes: Uint8Array): string {
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  refuseBinary(text);
  // Some DOS-era tools end a file with Ctrl-Z.
  return text.replace(/\r+\n|\r/g, '\n').replace(/^\ufeff+|\cZ\s*$/g, '');
}

export function lineNumberAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|\r|\n/).length;
}
