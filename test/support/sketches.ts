import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { readFolder, writeFiles } from '../../scripts/io/folder.js';
import { sketchFiles } from '../../sim/export/sketch.js';
import { fixture, ROOT } from './cli.js';

const CLOCKS_HZ = { '3pi': 20e6, multiplexed: 8e6 };
const EXAMPLES = { follower: 'docs/example/follower', qtr8: 'docs/example/qtr8/qtr8' };
const STRICT = ['-Wall', '-Wextra', '-Werror'];

/** Builds a sketch or a folder, and returns the hex file's bytes and what the script printed. */
export function build(sketch, flags = [], clockHz = 16e6) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-build-'));
  try {
    const out = path.join(folder, 'out.hex');
    const printed = execFileSync('bash', [path.join(ROOT, 'scripts/build/sketch.sh'), sketch, out, ...flags], {
      env: { ...process.env, F_CPU: String(clockHz), ARDUINO_LIBRARIES: fixture('cases/sketches/libraries') },
      encoding: 'utf8',
    });
    return { hex: fs.readFileSync(out), printed };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const built = new Map();

/** The committed hex, so that `npm test` needs no compiler. SKETCHES=build compiles it afresh, and =save commits that. */
export function hexOf(name) {
  const stem = name in EXAMPLES ? path.join(ROOT, EXAMPLES[name]) : fixture(`sketches/${name}`);
  const file = name === 'qtr8' ? path.join(ROOT, 'docs/example/qtr8.hex') : `${stem}.hex`;
  if (!process.env.SKETCHES) return fs.readFileSync(file);
  if (!built.has(name)) built.set(name, build(`${stem}.ino`, STRICT, CLOCKS_HZ[name]).hex);
  if (process.env.SKETCHES === 'save') fs.writeFileSync(file, built.get(name));
  return built.get(name);
}

export const BOOT_SECTION = fs.readFileSync(fixture('sketches/boot-section.hex'));

/** The exported sketch with these settings, built. `main` replaces its own .ino. */
export function buildExported(settings, { main = undefined } = {}) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-export-'));
  const folder = path.join(scratch, 'Robot');
  const files = sketchFiles(readFolder(path.join(ROOT, 'src/sketch')), 'Robot', settings);
  writeFiles(folder, main ? files.set('Robot.ino', fs.readFileSync(main)) : files);
  try {
    return build(folder, STRICT);
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

/** Settings that shorten the exported sketch's set-up, and the routines that start it and have it send its log. */
export const QUICK = {
  CALIBRATION_SAMPLES: 100,
  CALIBRATION_DELAY: 14,
  SETUP_DELAY: 10,
  DEBUG_LAPS_MODE1: 1,
  DEBUG_LAPS_MODE2: 2,
};
export const START = [
  { do: 'wait', seconds: 0.1 },
  { do: 'press' },
  { do: 'sweep', seconds: 3, untilLedOff: true },
  { do: 'place' },
  { do: 'press' },
];
export const SEND = [{ do: 'wait', seconds: 0.1 }, { do: 'press' }, { do: 'wait', seconds: 9 }];
