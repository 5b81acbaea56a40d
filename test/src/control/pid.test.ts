import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defaultConstants } from '../../../src/config.js';
import { Pid } from '../../../src/control/pid.js';
import { quirksOf } from '../../../src/quirks.js';

const pidOf =
  (variant, Kind = Pid) =>
  ({ kp, ki, kd, alpha }) => {
    const quirks = quirksOf(variant);
    const gains = {
      K_PROPORTIONAL_DEFAULT: kp,
      K_INTEGRAL_DEFAULT: ki,
      K_DERIVATIVE_DEFAULT: kd,
      FILTER_COEFFICIENT_DEFAULT: alpha,
    };
    return new Kind({ ...defaultConstants(quirks), ...gains }, quirks);
  };

const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((hundredths) => hundredths / 100);
const gains = fc.record({ kp: between(1, 50), ki: between(0, 2), kd: between(0, 3000), alpha: between(0.1, 0.9) });
const anyGain = fc.float({ noNaN: true, noDefaultInfinity: true });
const error = fc.integer({ min: -100, max: 100 });
const errors = fc.array(error, { minLength: 1, maxLength: 80 });
const speed = fc.integer({ min: 0, max: 255 });
const drive = (pid, inputs, at) => inputs.map((input) => pid.update(input, at));

/** Each takes a maker of controllers, so that the same properties can be turned on broken ones. */
const PROPERTIES = {
  'outputs stay bounded': (make) =>
    fc.property(
      fc.oneof(gains, fc.record({ kp: anyGain, ki: anyGain, kd: anyGain, alpha: between(0, 1) })),
      errors,
      speed,
      (values, inputs, at) =>
        drive(make(values), inputs, at).every(
          (correction) => Number.isInteger(correction) && Math.abs(correction) <= 255,
        ),
    ),
  'mirrored input steers the mirrored way': (make) =>
    fc.property(gains, errors, speed, (values, inputs, at) => {
      const mirrored = drive(
        make(values),
        inputs.map((input) => -input),
        at,
      );
      return drive(make(values), inputs, at).every((correction, loop) => correction === -mirrored[loop]);
    }),
  'the filter softens a step, and settles': (make) =>
    fc.property(gains, fc.integer({ min: 20, max: 100 }), (values, step) => {
      const pid = make(values);
      const rates = Array.from({ length: 100 }, () => (pid.update(step, 100), pid.rate));
      return (
        rates[0] > 0 &&
        rates[0] < step &&
        rates.every((rate, loop) => loop === 0 || rate <= rates[loop - 1]) &&
        rates.at(-1) === 0
      );
    }),
  'the integral does not wind up': (make) =>
    fc.property(gains, fc.integer({ min: 100, max: 5000 }), (values, loops) => {
      const pid = make({ ...values, ki: 1, kd: 0 });
      drive(pid, Array(loops).fill(100), 100);
      // However long the error lasted, the correction changes side within full scale ÷ (Ki × error) loops.
      return drive(pid, Array(14).fill(-20), 100).at(-1) < 0;
    }),
  'the correction never has the wrong sign': (make) =>
    fc.property(gains, errors, speed, (values, inputs, at) => {
      const pid = make({ ...values, ki: 0 });
      return inputs.every((input) => pid.update(input, at) * (values.kp * input + values.kd * pid.rate) >= 0);
    }),
};

test.each(Object.keys(PROPERTIES))('fixed variant: %s', (name) => {
  expect(fc.check(PROPERTIES[name](pidOf('fixed')), { numRuns: 300 }).counterexample).toBeNull();
});

test("the original's overflow is found", () => {
  expect(fc.check(PROPERTIES['the correction never has the wrong sign'](pidOf('original'))).failed).toBe(true);
});

describe('a controller broken on purpose is noticed', () => {
  const withUpdate = (change) =>
    class extends Pid {
      update(input, at) {
        return change(this, super.update(input, at));
      }
    };
  class WindsUp extends Pid {
    integrate(input) {
      this.integralTerm += this.ki * input;
    }
  }
  test.each([
    [
      'a flipped sign',
      pidOf(
        'fixed',
        withUpdate((_, correction) => -correction),
      ),
      'the correction never has the wrong sign',
    ],
    [
      'no clamp',
      pidOf(
        'fixed',
        withUpdate((pid) => Math.trunc(pid.proportionalTerm + pid.derivativeTerm)),
      ),
      'outputs stay bounded',
    ],
    ['no filter', (values) => pidOf('fixed')({ ...values, alpha: 1 }), 'the filter softens a step, and settles'],
    [
      'a bias',
      pidOf(
        'fixed',
        withUpdate((_, correction) => Math.min(255, correction + 1)),
      ),
      'mirrored input steers the mirrored way',
    ],
    ['no anti-windup', pidOf('fixed', WindsUp), 'the integral does not wind up'],
  ])('%s', (_, make, property) => {
    expect(fc.check(PROPERTIES[property](make)).failed).toBe(true);
  });
});

test('the integral rests while the other two terms together saturate the same way, and only then', () => {
  const integralAfter = (input, kd) => {
    const pid = pidOf('fixed')({ kp: 10, ki: 1, kd, alpha: 1 });
    pid.update(input, 180);
    return pid.integralTerm;
  };
  expect([integralAfter(20, 0), integralAfter(20, 5), integralAfter(-20, 5), integralAfter(20, -30)]).toEqual([
    20, 0, 0, 20,
  ]);
});
