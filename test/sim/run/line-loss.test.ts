/** Each rule for what a robot was seen to do, on a made-up last second in a 200 mm bend. */
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { explainLineLoss } from '../../../sim/run/line-loss.js';
import { diagnosePlace } from '../../../sim/run/place.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { packPicture } from '../../../sim/track/floor.js';
import { drawn } from '../../support/drawn.js';
import { arc, scenarioOf, straight } from '../../support/scenarios.js';

const simulationOn = (segments, more = {}) => new Simulation(scenarioOf({ track: { open: true, segments, ...more } }));
const { truth, surface } = simulationOn([straight(1000), arc(200, 180), straight(1000)]);
Object.assign(truth.array, { x: 1.5, y: 0.2 });

/** It runs wide to the right, and its array leaves the line 1.3 m in, at 1 s. `change` is given the time still to go. */
function seen(change, maySteerAway = true, endM = 1.3) {
  const moments = range(211).map((step) => {
    const seconds = step / 200;
    const usual = {
      seconds,
      progress: endM - 1 + seconds,
      offset: step > 200 ? -0.05 : step > 190 ? -0.02 : 0,
      speed: 1,
      sideways: 0,
      steering: 0.3,
      saturated: false,
    };
    return { ...usual, ...(step <= 200 && change(1 - seconds)) };
  });
  const { cause, reason, seconds, distanceM } = explainLineLoss(truth, surface, moments, [], maySteerAway);
  expect([seconds, distanceM]).toEqual([1, endM]);
  return `${cause}: ${reason}`;
}

const swinging = (periodSeconds) => (left) => ({ offset: -0.02 * Math.cos((2 * Math.PI * left) / periodSeconds) });

test.each([
  [() => ({}), /^weak-steering: .* in a 200 mm bend at 1.00 m\/s, .* 15% of/],
  [() => ({ steering: -0.3 }), /^wrong-way-steering/],
  [() => ({ steering: -0.2 }), /^unknown/],
  [() => ({ steering: -0.3, speed: 1.5 }), /^unknown/],
  [() => ({ steering: 1.2, saturated: true }), /^motors-saturated/],
  [() => ({ steering: 0.8, saturated: true }), /^weak-steering: .* 40% of/],
  [() => ({ steering: 1.2, saturated: true, speed: 1.5 }), /^skid: .* at 1.50 m\/s; they hold at most 1.40 m\/s/],
  [() => ({ sideways: 0.17 }), /^weak-steering/],
  [() => ({ sideways: 0.08, speed: 0.2 }), /^weak-steering/],
  [
    (left) => (left < 0.15 ? { sideways: -0.19, speed: 0.9 } : { speed: left < 0.25 ? 1.3 : 0.7 }),
    /^skid: .* at 1.30 m\/s, as the motors pushed/,
  ],
  [(left) => ({ sideways: left > 0.15 ? 0.3 : 0 }), /^weak-steering/],
  [swinging(0.32), /^oscillation: .* 5 times/],
  [swinging(0.6), /^weak-steering/],
  [(left) => ({ ...swinging(0.6)(left), steering: -0.3 }), /^oscillation: .* 3 times/],
  [(left) => ({ steering: left < 0.1 ? 0 : 0.4 }), /^weak-steering: .* 15% of/],
])('motion %#', (change, diagnosis) => expect(seen(change)).toMatch(diagnosis));

test("settings that are known to be sound are not blamed for steering away, and another program's straight tells nothing", () => {
  expect([seen(() => ({ steering: -0.3 }), false), seen(() => ({}), true, 0.9)]).toEqual([
    expect.stringMatching(/^weak-steering/),
    expect.stringMatching(/^unknown: .* on a straight/),
  ]);
});

test.each([
  [[straight(1000), { cornerDeg: -100 }, straight(1000)], {}, /^A 100° corner/, [0.97, 1.1]],
  [[straight(2000)], { gaps: [{ atMm: 1000, lengthMm: 150 }] }, /^A 150 mm gap/, [0.98, 1.24]],
  [[straight(1200), arc(200, 270), straight(600)], {}, /^A junction/, [0.98, 1.1]],
])('place %# is blamed from just before it to 100 mm after', (segments, more, reason, [from, to]) => {
  const reasonAt = (at) => diagnosePlace(simulationOn(segments, more).surface, at)?.reason ?? 'none';
  expect([from - 0.03, from, to, to + 0.03].map(reasonAt)).toEqual([
    'none',
    expect.stringMatching(reason),
    expect.stringMatching(reason),
    'none',
  ]);
});

test('a gap that only the picture has is measured on it', () => {
  const pixels = Uint8Array.from(range(300 * 20), (at) =>
    Math.abs(at / 300 - 10) < 2.5 && Math.abs((at % 300) - 149.5) > 15 ? 255 : 0,
  );
  const floor = {
    mmPerPixel: 4,
    startXPx: 0,
    startYPx: 10,
    startHeadingDeg: 0,
    png: packPicture({ width: 300, height: 20, pixels }),
  };
  expect(diagnosePlace(simulationOn([straight(1200)], { floor }).surface, 0.7).reason).toMatch(/^A 1(16|2[04]) mm gap/);
});

const momentsAlong = (progresses, more = {}) =>
  progresses.map((progress, step) => ({
    seconds: step / 100,
    progress,
    offset: 0,
    speed: 1,
    sideways: 0,
    steering: 0,
    ...more,
  }));

test('a robot that spun round and found the line again left it where it had got furthest', () => {
  const there = range(51).map((step) => 0.4 + step / 100);
  expect(explainLineLoss(truth, surface, momentsAlong([...there, ...there.toReversed()]), [], true).distanceM).toBe(
    0.9,
  );
});

test('a robot that is on another stretch of line took the wrong one', () => {
  const own = simulationOn([straight(1000), arc(40, 180), straight(1000)]);
  Object.assign(own.truth.array, { x: 0.5, y: 0.08 });
  expect(explainLineLoss(own.truth, own.surface, momentsAlong([0.4, 0.5]), [], true)).toMatchObject({
    cause: 'wrong-line',
    reason: expect.stringContaining('at 1.63 m'),
  });
});

test('a crossing is blamed only if the robot reached it in good order, and nothing is blamed at the very start', () => {
  const crossed = simulationOn([straight(1200), arc(200, 270), straight(600)], { gaps: [{ atMm: 100, lengthMm: 50 }] });
  const causeAt = (progress, more) =>
    explainLineLoss(crossed.truth, crossed.surface, momentsAlong([progress], more), [], true).cause;
  expect([causeAt(1.02), causeAt(1.02, { sideways: 0.5 }), causeAt(0.15), causeAt(0.24)]).toEqual([
    'junction',
    'skid',
    'unknown',
    'gap',
  ]);
});

test('beside the line, paint on one side is a branch, and with no line under the route it is no gap', () => {
  const causeWith = (isPaint) => {
    const png = packPicture(
      drawn(300, 40, (x, y) => 255 * (Math.abs(x - 150) < 10 ? isPaint(y - 20) : Math.abs(y - 20) < 2.5)),
    );
    const floor = { mmPerPixel: 4, startXPx: 0, startYPx: 20, startHeadingDeg: 0, png };
    return diagnosePlace(simulationOn([straight(1200)], { floor }).surface, 0.622)?.cause;
  };
  expect(
    [
      (aside) => aside < 2.5,
      (aside) => aside > -2.5,
      (aside) => aside > 2.5,
      (aside) => Math.abs(aside) > 2.5,
      (aside) => Math.abs(aside) < 4.5,
    ].map(causeWith),
  ).toEqual(['junction', 'junction', undefined, 'inversion', undefined]);
});

test('a written gap has its own length among others, and the bare floor beyond an open line is none', () => {
  const gaps = [
    { atMm: 300, lengthMm: 21 },
    { atMm: 1000, lengthMm: 153 },
    { atMm: 1700, lengthMm: 33 },
  ];
  const { surface: gapped } = simulationOn([straight(2000)], { gaps });
  expect([1, 1.247, 1.7, 2.05, 0.05].map((at) => diagnosePlace(gapped, at)?.reason.slice(0, 8))).toEqual([
    'A 153 mm',
    'A 153 mm',
    'A 33 mm ',
    undefined,
    undefined,
  ]);
});
