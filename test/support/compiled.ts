import MemoryMap from 'nrf-intel-hex';
import { AvrBoard } from '../../sim/board/avr/avr-board.js';
import { readHexMemory, readIntelHex, withBootloader } from '../../sim/board/intel-hex.js';
import { readRoutineJson } from '../../sim/robot/routine-json.js';
import { buildCompiledScenario } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { partsOf } from './scenarios.js';

export const programOf = (hex, bootloader = undefined) =>
  bootloader ? withBootloader(readIntelHex(hex), readHexMemory(bootloader, 'flash')) : readIntelHex(hex);

/** Runs a program to the end, or only for `seconds`. `steps` replace the robot's routine. */
export function compiledRun(
  hex,
  { steps = undefined, buttonPressed = undefined, seconds = undefined, ...options } = {},
) {
  const scenario = buildCompiledScenario(partsOf(options), steps && readRoutineJson({ steps, buttonPressed }));
  const simulation = new Simulation(scenario, {
    createBoard: (world, onSerial) =>
      new AvrBoard(
        world,
        scenario,
        { program: programOf(hex, options.bootloader), eeprom: options.eeprom, fuses: options.fuses },
        onSerial,
      ),
  });
  let serial = '';
  simulation.serial$.subscribe((byte) => (serial += String.fromCharCode(byte)));
  while (simulation.world.nowMicros < seconds * 1e6 && !simulation.isOver) simulation.advance(Math.min(0.05, seconds));
  const result = seconds ? undefined : simulation.run();
  return { simulation, result, serial };
}

export const hexFrom = (blocks) => Buffer.from(new MemoryMap(blocks).asHexString());
export const words = (...opcodes) => new Uint8Array(Uint16Array.from(opcodes).buffer);

export const boardOf = (hex) => (world, onSerial, scenario) =>
  new AvrBoard(world, scenario, { program: programOf(hex) }, onSerial);
