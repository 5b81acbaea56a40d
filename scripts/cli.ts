#!/usr/bin/env node
import { runProgram } from './io/program.js';

await runProgram('robotzero-sim', 'The RobotZero line-follower firmware, bit for bit, in a physics simulator.', {
  studio: () => import('./commands/studio.js'),
  sim: () => import('./commands/sim.js'),
  tune: () => import('./commands/tune.js'),
  sweep: () => import('./commands/sweep.js'),
  stability: () => import('./commands/stability.js'),
  fit: () => import('./commands/fit.js'),
  replay: () => import('./commands/replay.js'),
  capture: () => import('./commands/capture.js'),
  log: () => import('./commands/log.js'),
  download: () => import('./commands/download.js'),
  track: () => import('./commands/track.js'),
  firmware: () => import('./commands/firmware.js'),
  config: () => import('./commands/config.js'),
});
