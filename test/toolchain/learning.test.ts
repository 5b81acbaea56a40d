/** The exported sketch, learning on the emulated chip. */
import { expect, test } from 'vitest';
import { decodeLog } from '../../sim/log/decode.js';
import { Simulation } from '../../sim/run/simulation.js';
import { sketchSize } from '../../sim/settings/sketch-size.js';
import { compiledRun } from '../support/compiled.js';
import { CALM_LEARNING, scenarioOf, serpentine, settingsOf } from '../support/scenarios.js';
import { buildExported, QUICK, START } from '../support/sketches.js';

const set = { ...QUICK, ...CALM_LEARNING, DEBUG_LAPS_MODE2: 1 };

test.each([0, 2])('at debug %i one run learns 60 m and the next races it, as the port does', (debug) => {
  const settings = settingsOf({ debug, set });
  const { hex } = buildExported(settings);
  const track = serpentine(60);
  let [eeprom, eepromImage] = [undefined, undefined];
  for (const mostSeconds of [72, 45]) {
    // With a log waiting, the first press only sends that.
    const steps = debug > 0 && eeprom ? [...START.slice(0, 2), { do: 'wait', seconds: 1 }, ...START] : START;
    const { result, simulation } = compiledRun(hex, { track, steps, eeprom });
    const port = new Simulation(scenarioOf({ track, debug, set }), { eepromImage });
    const expected = port.run();
    [eeprom, eepromImage] = [simulation, port].map(({ board }) => board.memories.eeprom);
    expect(result.outcome).toBe('finished');
    expect(result.laps[0].seconds).toBeLessThan(mostSeconds);
    expect(result.laps[0].seconds / expected.laps[0].seconds).toBeCloseTo(1, 1.4);
    // This chip logs in EEPROM, and so lacks the port's stalls for flash.
    expect(result.loopMicros.mean / expected.loopMicros.mean).toBeCloseTo(1, debug > 0 ? 1 : 1.5);
    // An EEPROM write takes 3.3 ms, so a loop that waited for one would show here.
    expect(result.loopMicros.max).toBeLessThan(3300);
    expect(result.chip.stackBytes + 100).toBeLessThan(sketchSize(settings.effective).spareRamBytes);
    if (debug > 0) expect(decodeLog(eeprom).laps[0].durationMs / 1000).toBeCloseTo(result.laps[0].seconds, 1);
  }
});

test('holding the button at power-on forgets the map', () => {
  const { hex } = buildExported(settingsOf({ set }));
  const lapOf = (steps, eeprom) => compiledRun(hex, { steps, eeprom: eeprom?.slice() });
  const { eeprom } = lapOf(START).simulation.board.memories;
  const [learning, racing, forgotten] = [
    lapOf(START),
    lapOf(START, eeprom),
    lapOf([{ do: 'press' }, ...START], eeprom),
  ].map(({ result }) => result.laps[0].seconds);
  expect(racing).toBeLessThan(0.75 * learning);
  expect(forgotten).toBeCloseTo(learning, 1);
});
