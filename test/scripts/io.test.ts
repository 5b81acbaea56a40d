import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { readFile } from '../../scripts/io/files.js';
import { readFolder, writeFiles } from '../../scripts/io/folder.js';
import { OutputFiles } from '../../scripts/io/output-files.js';
import { Output } from '../../scripts/io/output.js';
import { decodePicture } from '../../scripts/io/picture.js';
import { ProgressBar } from '../../scripts/io/progress.js';
import { rereadable, Spool } from '../../scripts/io/spool.js';
import { typedCommand } from '../../scripts/io/typed-command.js';
import { range } from '../../sim/numbers.js';
import { workspace } from '../support/cli.js';

describe('progress', () => {
  /** Each step is the time in seconds and the share that is done. */
  function shown(isTTY, steps, logLevel = 'warn') {
    const [written, wasTTY] = [[], process.stderr.isTTY];
    let nowMs = 7000;
    const spies = [
      vi.spyOn(performance, 'now').mockImplementation(() => nowMs),
      vi.spyOn(process.stderr, 'write').mockImplementation((text) => written.push(text) > 0),
    ];
    process.stderr.isTTY = isTTY;
    try {
      const bar = new ProgressBar(new Output({ logLevel }));
      for (const [seconds, share] of steps) {
        nowMs = 7000 + 1000 * seconds;
        bar.update(share, 'job');
      }
      bar.clear();
    } finally {
      for (const spy of spies) spy.mockRestore();
      process.stderr.isTTY = wasTTY;
    }
    return written;
  }

  test('a terminal gets a bar with the time that is left, and is cleared', () => {
    const steps = [
      [1, 0],
      [2, 0.25],
      [2.05, 0.5],
    ];
    expect(shown(true, steps)).toEqual(['\r[######------------------]  25%  ETA 6 s  job\x1b[K', '\r\x1b[K']);
    expect(shown(true, steps, 'error')).toEqual([]);
  });

  test('a pipe gets a line every five seconds, and a stage that starts over gets an estimate of its own', () => {
    const steps = [
      [0.2, 0.01],
      [1, 0.1],
      [5, 0.5],
      [6, 0.6],
      [7, 0.01],
      [9, 0.1],
      [11, 0.25],
    ];
    expect(shown(false, steps).map((line) => Object.values(JSON.parse(line)).join(' '))).toEqual([
      'info job 10 9',
      'info job 60 4',
      'info job 25 12',
    ]);
  });
});

test('an installed copy is typed by its own name', () => {
  expect(['linux', 'win32'].map((platform) => typedCommand('sim', [], { platform, env: {} }))).toEqual([
    'robotzero-sim sim',
    'robotzero-sim.cmd sim',
  ]);
});

test('what is larger than a chunk comes back whole from a spool and from a file, each time', () => {
  const lines = range(40_000).map((line) => `${line}\n`);
  const joined = (chunks) => Array.from(chunks, (chunk) => Buffer.from(chunk).toString()).join('');
  const spool = new Spool();
  for (const line of lines) spool.append(line);
  const source = rereadable(workspace({ 'a.txt': lines.join('') }).at('a.txt'));
  expect([spool.chunks(), source(), source()].map((chunks) => joined(chunks) === lines.join(''))).toEqual([
    true,
    true,
    true,
  ]);
});

test('a file over its limit is refused', () => {
  const name = workspace({ a: 'x'.repeat(2 ** 20 + 1) }).at('a');
  expect(() => readFile(name, 2 ** 20, () => 0)).toThrow('larger than the 1 MB limit');
});

test("a sketch's folder is read to any depth, without version control's files, up to its limit", () => {
  const { folder, at } = workspace({ 'a.ino': '' });
  writeFiles(folder, new Map(['src/lib/b.h', '.git/HEAD'].map((name) => [name, Uint8Array.of(1)])));
  expect([...readFolder(folder).keys()].map((name) => name.replaceAll('\\', '/'))).toEqual(['a.ino', 'src/lib/b.h']);
  fs.truncateSync(at('a.ino'), 51 * 2 ** 20);
  expect(() => readFolder(folder)).toThrow('50 MB and 5000 files');
});

test('if one file cannot be made, no other is replaced, and a new folder is taken away', () => {
  const { at, read, list } = workspace({ a: 'old' });
  const failing = () => JSON.parse('{');
  expect(() => new OutputFiles({ a: at('a'), b: at('b') }).save({ a: () => 'new', b: failing })).toThrow();
  expect(() =>
    writeFiles(
      at('new'),
      new Map([
        ['x', Uint8Array.of(1)],
        ['x/y', Uint8Array.of(1)],
      ]),
    ),
  ).toThrow();
  expect([list(), read('a')]).toEqual([['a'], 'old']);
});

test.skipIf(process.platform === 'win32')('a link is written through, and counts as the file that it names', () => {
  const { at, read } = workspace({ real: 'old' });
  fs.symlinkSync(at('real'), at('link'));
  expect(() => new OutputFiles({ out: at('link') }, [at('real')])).toThrow('would overwrite an input');
  new OutputFiles({ out: at('link') }).save({ out: () => 'new' });
  expect([read('real'), fs.lstatSync(at('link')).isSymbolicLink()]).toEqual(['new', true]);
});

test('a large picture is shrunk to 16 megapixels, and still knows its own width', async () => {
  const file = await sharp({ create: { width: 8000, height: 4500, channels: 3, background: '#fff' } })
    .jpeg()
    .toBuffer();
  expect(await decodePicture(file)).toMatchObject({ planes: { 0: { width: 5333, height: 3000 } }, fileWidth: 8000 });
});

test.skipIf(process.platform === 'win32')('a pipe is written into, and not replaced by a file', () => {
  const pipe = workspace().at('pipe');
  execFileSync('mkfifo', [pipe]);
  const [reader, bytes] = [fs.openSync(pipe, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK), Buffer.alloc(3)];
  new OutputFiles({ out: pipe }).save({ out: () => 'new' });
  fs.readSync(reader, bytes);
  fs.closeSync(reader);
  expect([String(bytes), fs.statSync(pipe).isFIFO()]).toEqual(['new', true]);
});
