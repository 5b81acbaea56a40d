import { Simulation } from '../../sim/run/simulation.js';
import { scenarioOf } from './scenarios.js';

export function loggedRun(options = {}, flashImage = undefined) {
  const scenario = scenarioOf({ debug: 1, ...options });
  const simulation = new Simulation(scenario, { flashImage });
  return { scenario, simulation, result: simulation.run(), image: simulation.flash.bytes };
}
