import { percent } from '../../sim/numbers.js';
import type { Settings } from '../../sim/settings/resolve.js';
import { SEARCHED, type Assessment, type Stability } from '../../sim/stability/analysis.js';
import type { Gains } from '../../sim/stability/model.js';
import { STANDARD_KNOCK } from '../../sim/stability/recovery.js';
import { describeFirmware, describeGains } from './run.js';
import { field, table, type Style } from './style.js';

const LABELS: Record<keyof Gains, string> = { kp: 'Kp', ki: 'Ki', kd: 'Kd', alpha: 'alpha' };
const GAINS = Object.keys(LABELS) as (keyof Gains)[];
const LIGHT_DAMPING = 0.2;

export function stabilitySummary(style: Style, settings: Settings, stability: Stability): string[] {
  const { model, gains, onChip, simulated } = stability;
  const rangeRows = GAINS.map((name) => [
    LABELS[name],
    gains[name],
    describeRange(name, stability),
    describeRange(name, onChip),
  ]);
  const poleRows = stability.poles
    .filter(({ radius }) => radius > 0.01)
    .map(({ re, im, radius, hertz, damping }) => [
      im === 0 ? re.toFixed(3) : `${re.toFixed(3)} ± ${im.toFixed(3)}i`,
      radius.toFixed(3),
      hertz,
      damping.toFixed(2),
    ]);
  const outcome = simulated.lostLine
    ? 'lost the line'
    : `${simulated.settled ? 'settled' : 'kept swinging'} within ${simulated.residualMm} mm, at full correction in ${percent(simulated.saturatedShare)} of loops`;
  return [
    field(style, 'Firmware', describeFirmware(settings)),
    field(style, 'Gains', describeGains(settings)),
    field(
      style,
      'Model',
      `a straight at ${model.speedMPerS} m/s; loop ${model.loopMicros} µs, delay ${model.delayMicros} µs; the derivative ${model.keepsFraction ? 'keeps' : 'drops'} its fraction`,
    ),
    '',
    ...advice(style, stability),
    '',
    ...table(style, ['Gain', 'Now', 'Stable range, linear', 'Stable range, on the chip'], rangeRows, 'lrll'),
    '',
    ...table(style, ['Pole', 'Radius', 'Hz', 'Damping'], poleRows),
    '',
    field(style, 'Linear', describeAssessment(stability)),
    field(style, 'On chip', `${describeAssessment(onChip)}, with Kd acting as ${onChip.effectiveKd}`),
    field(style, 'Simulator', `knocked ${STANDARD_KNOCK.offsetMm} mm off the line, the robot ${outcome}`),
  ];
}

function describeAssessment({ stable, spectralRadius, damping }: Assessment): string {
  return `${stable ? 'stable' : 'unstable'}: spectral radius ${spectralRadius.toFixed(4)}, least damping ${damping.toFixed(2)}`;
}

function describeRange(name: keyof Gains, { ranges }: Assessment): string {
  const range = ranges[name];
  if (!range) return 'none';
  return name !== 'alpha' && range[1] === SEARCHED[name][1] ? `${range[0]} and up` : `${range[0]} to ${range[1]}`;
}

function advice(style: Style, stability: Stability): string[] {
  const { verdict, gains, onChip, poles, damping } = stability;
  if (verdict === 'settles') {
    const wobble = `It wobbles at ${poles.find((pole) => pole.damping === damping)?.hertz} Hz first; move Kd toward the middle of its range, or lower Kp.`;
    return [
      style.bold(style.green('Stable: a knock off the line dies away.')),
      ...(damping < LIGHT_DAMPING ? [wobble] : []),
    ];
  }
  if (verdict === 'chatters') {
    const quiet = stability.ranges.kd ? ` For smooth steering, try Kd from ${describeRange('kd', stability)}.` : '';
    return [
      style.bold(style.yellow('Holds the line, but chatters.')),
      `With exact arithmetic, Kd ${gains.kd} would shake the robot at ${poles[0].hertz} Hz. The chip's ${stability.model.keepsFraction ? '' : 'integer derivative and its '}motor`,
      `limits turn that into short full-power kicks, which cost speed and grip.${quiet}`,
    ];
  }
  const { hertz } = onChip.poles[0];
  const fixes = GAINS.filter((name) => onChip.ranges[name]).map(
    (name) => `${LABELS[name]} from ${describeRange(name, stability.ranges[name] ? stability : onChip)}`,
  );
  return [
    style.bold(
      style.red(
        hertz > 0
          ? `Unstable: the robot weaves at ${hertz} Hz, wider and wider.`
          : 'Unstable: nothing brings the robot back to the line.',
      ),
    ),
    fixes.length > 0
      ? `Any one of these would cure it: ${fixes.join('; ')}.`
      : 'No one gain cures it. Start again from Kp 2 and Kd 60, with no Ki.',
  ];
}
