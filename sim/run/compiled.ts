import type { Memories } from '../board/avr/avr-board.js';
import type { CreateBoard } from './simulation.js';

/** avr8js is slow to load, so it waits until there is a compiled program to run. */
export async function loadBoardMaker(): Promise<(memories: Memories) => CreateBoard> {
  const { AvrBoard } = await import('../board/avr/avr-board.js');
  return (memories) => (world, onSerial, scenario) => new AvrBoard(world, scenario, memories, onSerial);
}

export async function boardFor(memories: Memories): Promise<CreateBoard> {
  return (await loadBoardMaker())(memories);
}
