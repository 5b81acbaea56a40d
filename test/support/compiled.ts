import path from 'node:path';
import { AvrBoard } from '../../sim/board/avr/avr-board.js';
import { readIntelHex } from '../../sim/board/intel-hex.js';
import { readRoutineJson } from '../../sim/robot/routine-json.js';
import { BLIND_ROUTINE, NO_ROUTINE } from '../../sim/robot/routine.js';
import { forCompiledProgram } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { ROOT } from './cli.js';
import { arc, scenarioOf } from './scenarios.js';

export const EXAMPLE = path.join(ROOT, 'docs/example/follower');

/** Runs a program to the end, or only for `seconds`. */
export function compiledRun(hex, routine, options = {}, seconds = undefined) {
  const scenario = forCompiledProgram(scenarioOf(options), routine);
  const simulation = new Simulation(scenario, {
    createBoard: (world, onSerial) => new AvrBoard(world, scenario, readIntelHex(hex), onSerial),
  });
  let serial = '';
  simulation.serial$.subscribe((byte) => (serial += String.fromCharCode(byte)));
  const result = seconds ? simulation.advance(seconds) : simulation.run();
  return { simulation, result, serial };
}

export const exampleRun = (hex) => compiledRun(hex, BLIND_ROUTINE);
export const probeRun = (hex) => compiledRun(hex, NO_ROUTINE);

export function rewiredRun(hex) {
  const none = 255;
  const set = {
    PIN_START_BUTTON: 2,
    PIN_MOTOR_LEFT_FWD: 4,
    PIN_MOTOR_LEFT_REV: none,
    PIN_MOTOR_LEFT_PWM: 5,
    PIN_MOTOR_RIGHT_FWD: 7,
    PIN_MOTOR_RIGHT_REV: none,
    PIN_MOTOR_RIGHT_PWM: 6,
    PIN_LINE_LEFT_EDGE: none,
    PIN_LINE_LEFT_MID: 15,
    PIN_LINE_RIGHT_MID: 16,
    PIN_LINE_RIGHT_EDGE: none,
  };
  const routine = readRoutineJson({ buttonPressed: 'low', steps: [{ do: 'wait', seconds: 0.1 }, { do: 'press' }] });
  return compiledRun(hex, routine, { set, track: { segments: [arc(350, 360)] } });
}
