import { printable } from '../../sim/input-error.js';
import { hexByte, plural, present, range } from '../../sim/numbers.js';
import {
  describeLearning,
  describePlace,
  describeRemedy,
  lapFigures,
  markFaultLines,
  remedyLines,
  type FlashSummary,
  type Remedy,
  type RunResult,
} from '../../sim/run/result.js';
import type { Scenario } from '../../sim/run/scenario.js';
import { drivenSpeeds, type Settings } from '../../sim/settings/resolve.js';
import { Track } from '../../sim/track/track.js';
import { FLASH_BYTES, SRAM_BYTES } from '../../src/hal.js';
import { field, table, type Style } from './style.js';

const PLOT_ROWS = 5;
const LAPS_SHOWN = 20;
const FAULTS_SHOWN = 6;

export function describeFirmware({ variant, effective }: Settings): string {
  return `${variant}, debug ${effective.DEBUG_LEVEL}${['', ' (analysis profile)', ' (speed profile)'][effective.DEBUG_LEVEL]}`;
}

export function describeGains({ effective: values }: Settings): string {
  return `Kp ${values.K_PROPORTIONAL_DEFAULT}  Ki ${values.K_INTEGRAL_DEFAULT}  Kd ${values.K_DERIVATIVE_DEFAULT}  alpha ${values.FILTER_COEFFICIENT_DEFAULT}`;
}

/** `program` is the name of a compiled program, if one ran in place of the port. */
export function runSummary(
  style: Style,
  scenario: Scenario,
  result: RunResult,
  notes: string[],
  program?: string,
): string[] {
  const { settings, robot } = scenario;
  const { length } = new Track(scenario.track);
  const { mean, max } = result.loopMicros;
  const { left, right } = result.motorRmsAmps;
  const { cruise, turn } = drivenSpeeds(settings);
  return present([
    field(style, 'Track', `${scenario.track.name}, ${length.toFixed(2)} m, ${scenario.track.lineColor} line`),
    ...notes.map((note) => field(style, '', style.dim(note))),
    field(style, 'Robot', `${robot.name}, ${robot.batteryVolts} V, grip ${robot.tyreGrip}, seed ${scenario.seed}`),
    field(style, 'Firmware', program ?? describeFirmware(settings)),
    !program && field(style, 'Gains', `${describeGains(settings)}; speeds: cruise ${cruise}, turn ${turn}`),
    '',
    ...verdictLines(style, result),
    ...(result.failure && (!program || result.failure.remedy) ? remedyText(style, result.failure.remedy ?? null) : []),
    ...lapLines(style, result),
    ...errorPlot(style, result.errorProfileMm, length),
    '',
    max > 0 && field(style, 'Loop', `mean ${(mean / 1000).toFixed(2)} ms, longest ${(max / 1000).toFixed(2)} ms`),
    field(style, 'Current', `left ${left.toFixed(2)} A, right ${right.toFixed(2)} A RMS`),
    result.learning && field(style, 'Learning', describeLearning(result.learning)),
    ...(result.flash ? flashLines(style, result.flash) : []),
    result.chip &&
      field(
        style,
        'Chip',
        `flash ${result.chip.flashBytes} of ${FLASH_BYTES} bytes; variables ${result.chip.ramBytes} and deepest stack ${result.chip.stackBytes} of ${SRAM_BYTES}`,
      ),
    ...markLines(style, result),
  ]);
}

function verdictLines(
  style: Style,
  { outcome, failure, laps, lapsPlanned, simulatedSeconds, stopDistanceMm }: RunResult,
): string[] {
  if (!failure) {
    const stop = stopDistanceMm === null ? '' : `, stopped ${stopDistanceMm} mm past the finish`;
    return [
      `${style.bold(style.green(outcome))}: ${plural(laps.length, 'lap')} in ${simulatedSeconds.toFixed(2)} s${stop}`,
    ];
  }
  const where = `${describePlace(failure)} (x ${failure.xM.toFixed(2)} m, y ${failure.yM.toFixed(2)} m)`;
  return [
    `${style.bold(style.red(outcome))}: ${where}; ${laps.length} of ${plural(lapsPlanned, 'lap')} done`,
    failure.reason,
  ];
}

function remedyText(style: Style, remedy: Remedy | null): string[] {
  return [
    field(style, 'Remedy', describeRemedy(remedy)),
    ...(remedy ? remedyLines(remedy).map((line) => field(style, '', style.bold(printable(line)))) : []),
  ];
}

function lapLines(style: Style, { laps }: RunResult): string[] {
  if (laps.length === 0) return [];
  const best = Math.min(...laps.map((lap) => lap.seconds));
  const rows = laps.map((lap, index) => [
    index + 1,
    ...lapFigures(lap),
    lap.seconds === best && laps.length > 1 ? style.green('best') : '',
  ]);
  const shown = rows.filter((row, index) => index < LAPS_SHOWN || row[4] !== '' || index === rows.length - 1);
  const hidden = shown.length < rows.length ? [`  (${rows.length - shown.length} more laps are in --json)`] : [];
  return ['', ...table(style, ['Lap', 'Time (s)', 'Max error (mm)', 'RMS error (mm)', ''], shown), ...hidden];
}

function errorPlot(style: Style, profile: (number | null)[], lengthM: number): string[] {
  if (profile.every((error) => error === null)) return [];
  const top = Math.max(1, Math.ceil(Math.max(...profile.map((error) => error ?? 0))));
  const fills = style.isColorSupported ? ' ▁▂▃▄▅▆▇█' : ' .:#';
  const rows = range(PLOT_ROWS).map((row) => {
    const fillOf = (error: number | null) =>
      Math.max(0, Math.min(1, ((error ?? 0) / top) * PLOT_ROWS - (PLOT_ROWS - 1 - row)));
    const bars = profile.map((error) => fills[Math.round(fillOf(error) * (fills.length - 1))]).join('');
    return `${style.dim(`${(row === 0 ? String(top) : '').padStart(5)} |`)}${style.cyan(bars.trimEnd())}`;
  });
  const axis = [
    `    0 +${'-'.repeat(profile.length)}`,
    `       0${`${lengthM.toFixed(2)} m`.padStart(profile.length - 1)}`,
  ];
  return ['', style.dim('Largest error (mm) over the lap'), ...rows, ...axis.map(style.dim)];
}

function flashLines(
  style: Style,
  { samples, dropped, pages, pagesAvailable, controlByte, ram }: FlashSummary,
): string[] {
  const parts = Object.entries(ram.logger).map(([name, bytes]) => `${name} ${bytes}`);
  return [
    field(
      style,
      'Flash log',
      `${samples} samples in ${pages} of ${pagesAvailable} pages, ${dropped} dropped, control byte ${hexByte(controlByte)}`,
    ),
    field(style, 'Log RAM', `${ram.loggerBytes} of ${ram.chipBytes} bytes: ${parts.join(', ')}`),
  ];
}

function markLines(style: Style, result: RunResult): string[] {
  const { marksRejected } = result;
  const lines = markFaultLines(result, FAULTS_SHOWN, 'in --json');
  if (marksRejected > 0) lines.push(`The mark filter threw out ${plural(marksRejected, 'false mark')}.`);
  return lines.map((line, index) => field(style, index === 0 ? 'Marks' : '', line));
}
