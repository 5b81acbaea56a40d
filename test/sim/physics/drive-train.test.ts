import { expect, test } from 'vitest';
import { mean, range } from '../../../sim/numbers.js';
import { Battery } from '../../../sim/physics/battery.js';
import { HBridge } from '../../../sim/physics/h-bridge.js';
import { Motor } from '../../../sim/physics/motor.js';
import { motorFigures, steadySpeed } from '../../../sim/robot/motor-figures.js';
import { odometryConstants } from '../../../sim/robot/odometry.js';
import { near } from '../../support/near.js';
import { partsOf } from '../../support/scenarios.js';

/** 4 ohms, 1 N an amp and 2 V for each m/s, on a wheel too heavy to gain speed. */
const FIGURES = { ohms: 4, henries: 0, newtonsPerAmp: 1, backEmfVoltsPerSpeed: 2, frictionNewtons: 0, rimMassKg: 1e9 };

function motorAt(duty, { driver = 'tb6612', speed = 0, ...figures } = {}) {
  const bridge = new HBridge({ nowMicros: 0, tickEndMicros: 1000, tickMicros: 1000 }, driver);
  bridge.setInputs(true, false, 255 * duty);
  return Object.assign(new Motor(bridge, { ...FIGURES, ...figures }, 1, 1000), { rimSpeed: speed });
}

test.each([
  // Between pulses this one shorts the motor, which then brakes.
  ['tb6612', (0.5 * 8 - 2) / 4, 0.5],
  // This one lets it coast, so 1.5 A flows for half of the time.
  ['l298n', 0.75, 1.5 * Math.SQRT1_2],
])('at half of 8 V and 1 m/s, a %s gives %f A', (driver, amps, rmsAmps) => {
  const motor = motorAt(0.5, { driver, speed: 1 });
  expect(motor.supplyAmpsAt(8)).toBeCloseTo(amps / 2);
  motor.spin({ motorVolts: 8 });
  expect([motor.amps, Math.sqrt(motor.squaredAmpsSum), motor.supplyAmps]).toEqual(
    [amps, rmsAmps, amps / 2].map((value) => near(value, 1e-6)),
  );
});

test('a winding of 8 mH takes 2 ms to reach 63% of its current', () => {
  const motor = motorAt(1, { henries: 0.008 });
  const expected = (tick) => mean(range(100).map((step) => 2 * (1 - Math.exp(-(tick + (step + 0.5) / 100) / 2))));
  for (const tick of range(3)) {
    const foreseen = motor.supplyAmpsAt(8);
    motor.spin({ motorVolts: 8 });
    expect([motor.amps, foreseen]).toEqual([near(expected(tick), 1e-4), near(expected(tick), 1e-4)]);
  }
});

test('a weak battery settles at once where its resistance and the motors divide the voltage', () => {
  const battery = new Battery(partsOf({ robot: { batteryVolts: 9, driverDropVolts: 1, batteryOhms: 6 } }).robot);
  const motors = [motorAt(1, { speed: 1 }), motorAt(1, { speed: 1 })];
  battery.prepare(...motors);
  motors.forEach((motor) => motor.spin(battery));
  battery.supply(...motors);
  // 8 V less 2 V of back-EMF, over 6 + 2 ohms, is 0.75 A.
  expect([battery.volts, battery.motorVolts, battery.lowestVolts]).toEqual(
    [4.5, 3.5, 4.5].map((volts) => near(volts, 1e-6)),
  );
});

test('what a learning robot is told follows from its datasheet', () => {
  const datasheet = {
    motorRatedVolts: 6,
    motorFreeSpeedRpm: 600 / Math.PI,
    wheelDiameterMm: 200,
    motorStallCurrentAmps: 2,
    motorFreeCurrentAmps: 0.2,
    motorStallTorqueNm: 0.18,
  };
  const rest = {
    driverOhms: 1,
    driverDropVolts: 1,
    batteryVolts: 9,
    batteryOhms: 1,
    massKg: 0.2,
    gyrationRadiusMm: 25,
    trackWidthMm: 100,
    rotorInertiaKgM2: 1e-6,
    gearRatio: 20,
    wheelInertiaKgM2: 1e-4,
  };
  const { robot } = partsOf({ robot: { ...datasheet, ...rest } });
  // The wheel runs free at 2 m/s, on 6 V less 0.6 V in the winding, and stalls at 1.8 N.
  expect(motorFigures(robot)).toMatchObject({
    ohms: 4,
    newtonsPerAmp: near(1, 1e-9),
    backEmfVoltsPerSpeed: near(2.7, 1e-9),
    rimMassKg: near(0.05, 1e-9),
  });
  expect(steadySpeed(robot, 127.5)).toBeCloseTo((0.5 * (8 - 0.2) - 0.8) / 2.7);
  expect(odometryConstants(robot)).toMatchObject({
    ROBOT_TOP_SPEED_MM_S: Math.round((8000 - 400 - 800) / 2.7),
    ROBOT_FRICTION_DUTY: near(25.5, 0.5),
    ROBOT_LAG_MS: Math.round((150 * 5) / 2.7),
    ROBOT_TURN_LAG_MS: Math.round((75 * 4) / 2.7),
    SAFE_SPEED_MM_S: 850,
  });
});

test('a light rotor nears its free speed by its time constant, either way, and friction takes from that', () => {
  const speedAfter = (duty, ticks) => {
    const motor = motorAt(duty, { rimMassKg: 0.0025, newtonsPerAmp: 0.5, frictionNewtons: 0.25 });
    range(ticks).forEach(() => motor.spin({ motorVolts: 8 }));
    return motor.rimSpeed;
  };
  // 0.5 A of friction takes 2 V, which leaves 3 m/s. The time constant is 2.5 g × 4 Ω ÷ (0.5 × 2), or 10 ms.
  expect([speedAfter(1, 10), speedAfter(-1, 10)]).toEqual(
    [1, -1].map((side) => near(side * 3 * (1 - 1 / Math.E), 0.002)),
  );
});

test('a pulse counts as driving even once it is over', () => {
  const bridge = new HBridge({ nowMicros: 0, tickEndMicros: 1000, tickMicros: 1000 }, 'tb6612');
  const wasDriven = ([duty, atMicros]) => (bridge.setInputs(true, false, duty, atMicros), bridge.wasDrivenSince(300));
  expect(
    [
      [0, 50],
      [9, 100],
      [0, 200],
      [0, 400],
      [9, 500],
      [0, 600],
    ].map(wasDriven),
  ).toEqual([false, true, false, false, true, true]);
});

test('a driver that coasts needs its friction current only during each pulse', () => {
  const { robot } = partsOf({ robot: { driver: 'l298n', batteryOhms: 0 } });
  const { ohms, backEmfVoltsPerSpeed } = motorFigures(robot);
  const volts = robot.batteryVolts - robot.driverDropVolts;
  expect(steadySpeed(robot, 127.5)).toBeCloseTo((volts - 2 * robot.motorFreeCurrentAmps * ohms) / backEmfVoltsPerSpeed);
});
