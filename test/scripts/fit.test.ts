import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';
import fs from 'node:fs';

const HIDDEN = { motorFreeSpeedRpm: 820, whiteReading: 110 };
const ASSUMED = JSON.parse(fs.readFileSync(`${ROOT}/config/robots/default.json`, 'utf8'));
/** Few unknowns keep the fits short. */
const measuredBut = (...figures) =>
  JSON.stringify(Object.fromEntries(Object.entries(ASSUMED).filter(([figure]) => !figures.includes(figure))));

test('a trace that starts late and loses rows gives back the hidden figures, within their ranges', () => {
  const { run, read, at } = workspace({
    'hidden.json': JSON.stringify(HIDDEN),
    'known.json': measuredBut('motorFreeSpeedRpm', 'whiteReading', 'tyreGrip'),
  });
  run('sim --robot hidden.json --debug 1 --laps 1 --record t.csv');
  fs.writeFileSync(
    at('t.csv'),
    read('t.csv')
      .split('\n')
      .filter((line, index) => !/^\d/.test(line) || (index > 400 && index % 50 !== 0))
      .join('\n'),
  );
  const { figures } = run('fit --trace t.csv --track oval --robot known.json --out fitted.json --json').json();
  expect(Object.keys(figures).sort()).toEqual(['motorFreeSpeedRpm', 'tyreGrip', 'whiteReading']);
  expect(figures.motorFreeSpeedRpm.value / 820).toBeCloseTo(1, 1.4);
  for (const [figure, truth] of Object.entries(HIDDEN))
    expect(figures[figure]).toMatchObject({
      determined: true,
      low: expect.toSatisfy((low) => low < truth),
      high: expect.toSatisfy((high) => high > truth),
    });
  expect(JSON.parse(read('fitted.json'))).toMatchObject({
    massKg: ASSUMED.massKg,
    ranges: { tyreGrip: [figures.tyreGrip.low, figures.tyreGrip.high] },
  });
});

test('a stopwatch time sets the speed, and leaves the rest as assumed', () => {
  const { run } = workspace({ 'calm.json': '{"K_DERIVATIVE_DEFAULT": 80}' });
  const { figures } = run('fit --lap calm.json=5.9 --track oval --out a.json --json').json();
  expect(figures.tyreGrip).toMatchObject({
    value: 1,
    determined: false,
    determinedBy: expect.stringContaining('bends'),
  });
  // The data says next to nothing of grip, so its range is still about 2.1 deviations of 25% each way.
  expect(Math.log(figures.tyreGrip.high / figures.tyreGrip.low)).toBeCloseTo(2 * 2.1 * 0.25, 0.5);
  expect(run('sim --robot a.json --config calm.json --json').json().laps[0].seconds / 5.9).toBeCloseTo(1, 1.3);
});
