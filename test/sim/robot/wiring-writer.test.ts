import { expect, test } from 'vitest';
import { ROBOTS } from '../../../sim/catalog.js';
import { readRobotJson } from '../../../sim/robot/robot-json.js';
import { completeWiring } from '../../../sim/robot/robotzero-wiring.js';
import { lineSensorsJson, motorsJson } from '../../../sim/robot/wiring-writer.js';
import { settingsOf } from '../../support/scenarios.js';

const wiringOf = (json) => completeWiring(readRobotJson(json, 'test').parts, settingsOf().effective);

test.each([...ROBOTS.values(), { driver: 'servo', motors: { left: { signal: 5 }, right: { signal: 6 } } }])(
  'wiring that is written out reads back the same: %#',
  (json) => {
    const wiring = wiringOf(json);
    const motors = motorsJson(wiring.motors, readRobotJson(json, 'test').driver);
    expect(wiringOf({ ...json, motors, ...lineSensorsJson(json, wiring, (sensors) => sensors) })).toEqual(wiring);
  },
);

test.each([
  [{ motorFreeCurrentAmps: 2 }, 'less than motorStallCurrentAmps'],
  [{ rcWhiteMicros: 1000 }, 'less than rcBlackMicros'],
  [{ centreOfMassAheadMm: 30, skidAheadMm: 20 }, 'would tip over'],
  [{ skidFriction: 0.2 }, 'needs skidAheadMm'],
  [{ sensorPitchMm: 101 }, 'span over 500 mm'],
  [{ ranges: { tyreGrip: [1.1, 1.3] } }, 'must hold its value'],
  [{ driver: 'servo' }, 'needs "motors"'],
])('%j is no robot', (json, message) => {
  expect(() => readRobotJson(json, 'test')).toThrow(message);
});
