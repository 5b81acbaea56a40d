import fs from 'node:fs';
import { expect, test } from 'vitest';
import { PRESETS } from '../../sim/catalog.js';
import { readConfigJson } from '../../sim/settings/config-json.js';
import { defaultConstants } from '../../src/config.js';
import { quirksOf } from '../../src/quirks.js';
import { fixture } from '../support/cli.js';
import { flagLayer } from '../support/scenarios.js';
import { replayOf } from '../support/traces.js';

const traceOf = (name) => fs.readFileSync(fixture(`chip-traces/${name}.csv`));

test.each([
  ['2024-debug0', '2024', 0, 3000],
  ['2024-debug1', '2024', 1, 2000],
  ['2024-debug2', '2024', 2, 2000],
  ['2025-debug0', '2025', 0, 3000],
])('the original variant gives every output of %s', (name, preset, debug, rows) => {
  const layers = [readConfigJson(PRESETS.get(preset), preset), flagLayer({ debug, variant: 'original' })];
  expect(replayOf(traceOf(name), { layers })).toMatchObject({ rows, compared: rows, mismatches: 0, skippedLines: 0 });
});

test('the 2025 preset is the config that the chip ran', () => {
  const ran = JSON.parse(fs.readFileSync(fixture('chip-traces/config-2025.json'), 'utf8'));
  expect(readConfigJson(PRESETS.get('2025'), '').constants).toEqual(ran);
});

test("the 2024 preset is the original variant's defaults", () => {
  expect(defaultConstants(quirksOf('original'))).toMatchObject(readConfigJson(PRESETS.get('2024'), '').constants);
});

test('the smallest change to a gain is noticed', () => {
  const layers = [flagLayer({ variant: 'original', set: { K_PROPORTIONAL_DEFAULT: 4.999 } })];
  expect(replayOf(traceOf('2024-debug0'), { layers }).mismatches).toBeGreaterThan(0);
});
