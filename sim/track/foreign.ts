/** Files that people bring as tracks, and that must be converted first. */
import { InputError } from '../input-error.js';

const SAVE_AS_PICTURE = 'Save it as PNG or JPEG.';

const FOREIGN_FORMATS: readonly [signature: RegExp, what: string, remedy: string][] = [
  [
    /^\s*%PDF-/,
    'a PDF',
    'Convert it with `pdftocairo -svg`, or `pdftoppm -png -r 50` and --dpi 50, or save it as SVG from Inkscape.',
  ],
  [
    /^(?:\s*999\s*\n.*\n)*\s*0\s*\n\s*SECTION\b|^AutoCAD Binary DXF/,
    'a DXF drawing',
    'Open it in Inkscape, LibreCAD or your CAD program, and save it as SVG.',
  ],
  [/^AC10\d\d/, 'a DWG drawing', 'Export it from your CAD program as SVG.'],
  [/^%!PS/, 'PostScript', 'Open it in Inkscape, and save it as SVG.'],
  [/^GIF8[79]a/, 'a GIF', SAVE_AS_PICTURE],
  [/^BM.{4}\0{4}/s, 'a BMP', SAVE_AS_PICTURE],
  [/^RIFF.{4}WEBP/s, 'a WebP picture', SAVE_AS_PICTURE],
  [/^II\*\0|^MM\0\*/, 'a TIFF', SAVE_AS_PICTURE],
  [/^.{4}ftyp(?:hei|mif|avif)/s, 'an HEIC or AVIF photograph', SAVE_AS_PICTURE],
];

const headOf = (bytes: Uint8Array) => String.fromCharCode(...bytes.subarray(0, 512)).replace(/^\xef\xbb\xbf/, '');

export function refuseForeign(bytes: Uint8Array): void {
  const found = FOREIGN_FORMATS.find(([signature]) => signature.test(headOf(bytes).replaceAll('\r', '')));
  if (found) throw new InputError(`this is ${found[1]}, which cannot be read. ${found[2]}`);
}

export function isPicture(bytes: Uint8Array): boolean {
  return /^(?:\x89PNG|\xff\xd8\xff)/.test(headOf(bytes));
}
