import { expect, test } from 'vitest';
import { benchRig, LINE } from '../support/bench-rig.js';

/** What `observe` sees of each variant, given a rig and that variant's finish side. */
function both(options, observe) {
  const of = (variant, side) => observe(benchRig({ ...options, variant }), side);
  return { original: of('original', 'left'), fixed: of('fixed', 'right') };
}

test('finish side', () => {
  const seen = both({}, ({ mark, globals }) => {
    mark('left');
    return [globals.lapCount, globals.isPrecisionMode];
  });
  expect(seen).toEqual({ original: [1, false], fixed: [0, true] });
});

test.each([
  [0, 2],
  [1, 6],
  [2, 4],
])('laps at debug %i', (debug, fixed) => {
  const marks = both({ debug }, ({ mark, globals }, side) => {
    while (!globals.isStopSequenceActive) mark(side);
    return globals.lapCount;
  });
  expect(marks).toEqual({ original: 2, fixed });
});

test('stop sequence', () => {
  const seen = both({ set: { BASE_FAST: 200 } }, ({ mark, loop, globals }, side) => {
    mark(side);
    mark(side);
    loop(20);
    const speed = globals.currentSpeed;
    loop(500);
    const stoppedByItself = globals.isRobotStopped;
    mark('left right');
    return [speed, stoppedByItself, globals.isRobotStopped];
  });
  expect(seen).toEqual({ original: [200, false, true], fixed: [120, true, true] });
});

test('the fixed variant steers until STOP_DELAY, across the wrap of millis()', () => {
  const { mark, loop, firmware } = benchRig({}, 2 ** 32 - 100);
  mark('right');
  mark('right');
  loop(145, LINE.right30);
  expect(firmware.leftMotor.power).toBeGreaterThan(firmware.rightMotor.power);
  loop(1, LINE.right30);
  expect([firmware.leftMotor.power, firmware.rightMotor.power]).toEqual([0, 0]);
});

test('profiles', () => {
  const speeds = both({ debug: 1 }, ({ loop, globals }) => {
    loop(20);
    const cruise = globals.currentSpeed;
    loop(20, LINE.right90);
    return [cruise, globals.currentSpeed];
  });
  expect(speeds).toEqual({ original: [90, 90], fixed: [140, 80] });
});

test('the default of BASE_FAST', () => {
  const speeds = both({}, ({ loop, mark, globals }, side) => {
    loop(20);
    const cruise = globals.currentSpeed;
    mark(side === 'left' ? 'right' : 'left');
    return [cruise, globals.currentSpeed];
  });
  expect(speeds).toEqual({ original: [120, 160], fixed: [180, 160] });
});

test.each([
  [20, 200],
  [90, 220],
])('a boost of %i', (BOOST_INCREMENT, fixed) => {
  const peak = both({ set: { BASE_FAST: 180, BOOST_INCREMENT } }, ({ loop, globals }) => {
    loop(5, LINE.right90);
    return Math.max(...Array.from({ length: 20 }, () => (loop(), globals.currentSpeed)));
  });
  expect(peak).toEqual({ original: 180, fixed });
});

test('correction overflow', () => {
  const correction = both({}, ({ loop, firmware }) => {
    loop();
    loop(1, LINE.right90);
    return firmware.pid.correction;
  });
  expect(correction).toEqual({ original: -255, fixed: 255 });
});

test('marker interval', () => {
  const counted = both({ set: { MARKER_READ_INTERVAL: 100 } }, ({ loop, mark, globals }, side) => {
    loop();
    mark(side);
    loop(100);
    return globals.lapCount;
  });
  expect(counted).toEqual({ original: 1, fixed: 0 });
});

test('status line', () => {
  const lines = both({ debug: 1 }, (rig) => {
    rig.loop(101);
    return [/^Base: \d+ Error: 0 Correction: 0\r$/gm, /^Marker State: 0\r$/gm].map(
      (line) => rig.serial.match(line)?.length ?? 0,
    );
  });
  expect(lines).toEqual({ original: [101, 101], fixed: [4, 0] });
});

test.each([
  ['a crossing entered askew', LINE.crossing],
  ['a swerve off the line', LINE.none],
])('mark filter: %s', (_, line) => {
  const counts = both({}, ({ loop, mark, globals }, side) => {
    loop(50);
    loop(5, line);
    loop(15);
    mark(side);
    const afterFalse = globals.lapCount;
    loop(100);
    mark(side);
    return [afterFalse, globals.lapCount];
  });
  expect(counts).toEqual({ original: [1, 2], fixed: [0, 1] });
});

test('debug 0 has no logger and prints nothing', () => {
  const rig = benchRig();
  rig.mark('left');
  expect([rig.firmware.logger, rig.serial]).toEqual([null, '']);
});

test('modes and crossings are printed', () => {
  const rig = benchRig({ debug: 2 });
  ['left', 'left', 'left right'].forEach(rig.mark);
  expect(rig.serial.split('\r\n').filter((line) => !line.startsWith('Base'))).toEqual([
    'Setup completed',
    'Slow mode activated',
    'Fast mode activated',
    'Intersection detected',
    '',
  ]);
});
