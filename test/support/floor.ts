import { World } from '../../sim/physics/world.js';
import { buildCompiledScenario, paintSurface } from '../../sim/run/scenario.js';
import { partsOf } from './scenarios.js';

export const DATASHEET = { batteryVolts: 6, batteryOhms: 0, driverOhms: 0 };
export const FREE_SPEED = (1000 / 60) * Math.PI * 0.032;
export const STALL_FORCE = 0.0559 / 0.016;

export function onFloor(robot = {}, faults = {}) {
  const scenario = buildCompiledScenario(partsOf({ robot, faults }));
  const world = new World(scenario, paintSurface(scenario));
  world.isHeld = false;
  const run = (seconds, left, right = left) => {
    if (left) world.leftBridge.setInputs(...left);
    if (right) world.rightBridge.setInputs(...right);
    world.advanceTo(world.nowMicros + Math.round(seconds * 1e6));
    return world.chassis.forwardSpeed;
  };
  return { world, run, robot: scenario.robot };
}
export const forward = (duty) => [true, false, duty];
