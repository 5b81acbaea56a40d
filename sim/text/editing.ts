import { detectEncoding, refuseBinary } from './encoding.js';

export interface EditableText {
  text: string;
  save(edited: string): Uint8Array;
}

/**
 * Opens a text file so that saving it gives back every byte that was not edited, whatever its encoding.
 * Each code unit becomes one character, undecoded, so edits must be ASCII.
 */
export function openForEditing(bytes: Uint8Array): EditableText {
  const encoding = detectEncoding(bytes);
  const unitBytes = encoding.startsWith('utf-16') ? 2 : 1;
  const [low, high] = encoding === 'utf-16be' ? [1, 0] : [0, 1];
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const start = hasUtf8Mark ? 3 : 0;
  const end = bytes.length - ((bytes.length - start) % unitBytes);
  refuseBinary(new TextDecoder(encoding).decode(bytes));
  let text = '';
  for (let at = start; at < end; at += unitBytes) {
    text += String.fromCharCode(unitBytes === 1 ? bytes[at] : bytes[at + low] | (bytes[at + high] << 8));
  }
  // The second byte of a Shift JIS character must not pass for ASCII. Bit 8 hides it, and is dropped on saving.
  const hideSecondByte = (pair: string) => pair[0] + String.fromCharCode(pair.charCodeAt(1) | 0x100);
  return {
    text: encoding === 'shift_jis' ? text.replace(/[\x81-\x9f\xe0-\xfc][^]/g, hideSecondByte) : text,
    save(edited) {
      const saved = new Uint8Array(start + edited.length * unitBytes + bytes.length - end);
      saved.set(bytes.subarray(0, start));
      for (let index = 0; index < edited.length; index++) {
        saved[start + index * unitBytes + low] = edited.charCodeAt(index);
        if (unitBytes === 2) saved[start + index * unitBytes + high] = edited.charCodeAt(index) >> 8;
      }
      saved.set(bytes.subarray(end), start + edited.length * unitBytes);
      return saved;
    },
  };
}
