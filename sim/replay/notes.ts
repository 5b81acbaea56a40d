/** The `# key=value` lines of a trace: its version, the calibration, and the settings that it was recorded with. */
import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import { PROFILE_NAMES } from '../../src/control/profiles.js';
import type { Calibration } from '../../src/drivers/sensors.js';
import { InputError, quoted } from '../input-error.js';
import { settingsAsLayer, type Settings, type SettingsLayer } from '../settings/resolve.js';
import { isConstantName, parseValue } from '../settings/values.js';

const TRACE_FORMAT_VERSION = 1;
/** The robot's own binary form. Its notes give the values in force, and not the constants beneath a profile. */
const BINARY_TRACE_VERSION = 2;

export function writeNotes(settings: Settings, { minimum, maximum }: Calibration): string {
  const { variant, laps, constants, profiles = {} } = settingsAsLayer(settings, '');
  const notes = {
    trace_version: TRACE_FORMAT_VERSION,
    calibration_min: minimum.join(' '),
    calibration_max: maximum.join(' '),
    firmware: variant,
    laps,
    ...constants,
    ...Object.fromEntries(
      Object.entries(profiles).flatMap(([id, values]) =>
        Object.entries(values).map(([name, value]) => [`${id}.${name}`, value]),
      ),
    ),
  };
  return Object.entries(notes)
    .map(([key, value]) => `# ${key}=${value}\n`)
    .join('');
}

export class TraceNotes {
  readonly settings: SettingsLayer = { source: 'trace', constants: {} };
  /** In the trace's own scale and polarity. */
  calibrationMin: number[] | null = null;
  calibrationMax: number[] | null = null;

  /** Takes any comment; one that is not a note is ignored. */
  read(comment: string): void {
    // A spreadsheet that saves the file again quotes the line, or pads it with separators.
    const [, key, padded] = /^\W*([\w.]+)\s*=(.*)$/.exec(comment) ?? [];
    if (!key) return;
    const value = padded.replace(/[",;|]/g, ' ').trim();
    const { settings } = this;
    const [id, entry] = key.split('.');
    const profileName = PROFILE_NAMES.find((name) => name === entry);
    const number = padded.replace(/^[\s"]+|[\s",;|]+$/g, '').replace(',', '.');
    if (/^calibration_min$/i.test(key)) this.calibrationMin = sixValues(key, value, this.calibrationMin);
    else if (/^calibration_max$/i.test(key)) this.calibrationMax = sixValues(key, value, this.calibrationMax);
    else if (key === 'trace_version' && Number(value) === BINARY_TRACE_VERSION) settings.overridesProfile = true;
    else if (key === 'trace_version' && Number(value) !== TRACE_FORMAT_VERSION) {
      throw new InputError(`the trace is format version ${quoted(value)}; it needs a newer robotzero-sim.`);
    } else if (key === 'firmware' && (value === 'fixed' || value === 'original')) settings.variant = value;
    else if (key === 'laps' && /^\d+$/.test(value)) settings.laps = parseValue('DEBUG_LAPS_MODE1', value);
    else if (isConstantName(key)) settings.constants[key] = parseValue(key, number);
    else if ((id === 'analysis' || id === 'speed') && profileName) {
      ((settings.profiles ??= {})[id] ??= {})[profileName] = parseValue(profileName, number);
    }
  }

  /** Null if the trace gives none. `toReading` converts from the trace's scale. */
  calibration(toReading: (value: number) => number): Calibration | null {
    const { calibrationMin, calibrationMax } = this;
    if (!calibrationMin && !calibrationMax) return null;
    if (!calibrationMin || !calibrationMax)
      throw new InputError('calibration_min and calibration_max go together; only one is given.');
    const isInverted = toReading(0) > 0;
    const [minimum, maximum] = (isInverted ? [calibrationMax, calibrationMin] : [calibrationMin, calibrationMax]).map(
      (values) => values.map(toReading),
    );
    if (![...minimum, ...maximum].every((reading) => reading >= 0 && reading <= ADC_MAX)) {
      throw new InputError(`the calibration is outside 0 to ${ADC_MAX}. For another scale, add --full-scale.`);
    }
    return { minimum: Int16Array.from(minimum), maximum: Int16Array.from(maximum) };
  }
}

function sixValues(key: string, text: string, earlier: number[] | null): number[] {
  const values = text.split(/\s+/).map(Number);
  if (values.length !== LINE_SENSOR_COUNT || !values.every(Number.isFinite)) {
    throw new InputError(`${key} needs six numbers, not ${quoted(text)}.`);
  }
  if (earlier && earlier.join() !== values.join())
    throw new InputError(`a second, different ${key}: the file holds two runs. Split it.`);
  return values;
}
