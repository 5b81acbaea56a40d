import fs from 'node:fs';
import { Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { capture } from '../../../sim/jobs/capture.js';
import { SIZE_LIMITS } from '../../../sim/size-limits.js';
import { fixture } from '../../support/cli.js';

const eeprom = fs.readFileSync(fixture('formats-v2-export/eeprom.bin'));
const LOG = eeprom.subarray(0, eeprom.readUInt16LE(1021));
const TRACE = fs.readFileSync(fixture('formats-v2/trace.bin'));

/** Sends these in small pieces, stays quiet for two seconds, and then ends the line in that way. */
async function captured(bytes, ending) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const line = { chunks$: new Subject(), interrupted$: new Subject(), disconnected$: new Subject() };
  const capturing = capture(line, () => undefined);
  for (let at = 0; at < bytes.length; at += 16) line.chunks$.next(bytes.subarray(at, at + 16));
  await vi.advanceTimersByTimeAsync(2000);
  line[ending].next();
  return capturing;
}

test.each([
  [LOG, 'interrupted$', { kind: 'log', isWhole: true, ended: 'complete', warnings: [] }],
  [TRACE, 'interrupted$', { kind: 'trace', ended: 'complete', summary: expect.stringContaining('loops of a trace') }],
  [
    LOG.subarray(0, -9),
    'disconnected$',
    {
      kind: 'log',
      isWhole: false,
      ended: 'disconnected',
      warnings: [expect.stringContaining('went away'), expect.stringContaining('cut off')],
    },
  ],
  [
    Buffer.from('Starting setup\r\n'),
    'interrupted$',
    { kind: 'text', ended: 'interrupted', summary: '16 bytes; the robot said "Starting setup"' },
  ],
  [Buffer.alloc(0), 'interrupted$', { kind: 'nothing', summary: expect.stringContaining('Nothing came') }],
])(
  'a capture ends by itself only when what came is whole, and keeps every byte: %#',
  async (bytes, ending, expected) => {
    expect(await captured(bytes, ending)).toMatchObject({ ...expected, bytes: new Uint8Array(bytes) });
  },
);

test('a trace is counted from where it began, and a port that never stops is cut off at the limit', async () => {
  const { summary } = await captured(
    Buffer.concat([Buffer.alloc(3000, 'text\n'), TRACE.subarray(-200 * 15)]),
    'interrupted$',
  );
  expect(Number(/about (\d+) loops/.exec(summary)[1])).toEqual(expect.closeTo(198, -0.8));
  const line = { chunks$: new Subject(), interrupted$: new Subject(), disconnected$: new Subject() };
  const capturing = capture(line, () => undefined);
  for (const chunk of [TRACE, new Uint8Array(SIZE_LIMITS.log)]) line.chunks$.next(chunk);
  const { bytes, warnings } = await capturing;
  expect([bytes.length, warnings]).toEqual([SIZE_LIMITS.log, [expect.stringMatching(/its limit of \d\d? MB/)]]);
});
