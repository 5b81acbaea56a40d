import type { Command } from 'commander';
import path from 'node:path';
import { describeButton, describeStops } from '../../sim/export/sketch.js';
import { printable } from '../../sim/input-error.js';
import { exportSketch } from '../../sim/jobs/export.js';
import { plural, present } from '../../sim/numbers.js';
import { addSettingsFlags, loadLayers, type SettingsFlags } from '../flags/settings.js';
import { addTrackFlags, loadTrack, type TrackFlags } from '../flags/track.js';
import { loadRobot } from '../flags/world.js';
import { saveFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { readSketchSources } from '../io/sketch-sources.js';
import { describeFirmware, describeGains } from '../text/run.js';
import { field } from '../text/style.js';

interface FirmwareFlags extends SettingsFlags, TrackFlags, OutputFlags {
  out: string;
  force?: boolean;
  robot?: string;
  track?: string;
}

export function define(command: Command): void {
  const exporter = command
    .description('Write the fixed firmware as an Arduino sketch.')
    .command('export')
    .description('Write a folder that opens in the Arduino IDE, with these settings in its config.h.')
    .requiredOption('--out <folder>', 'the sketch folder, which also names the sketch')
    .option('--force', 'replace files that you have edited')
    .option('--robot <name|file>', 'take the pins from this robot')
    .option('--track <name|file>', "set it up for this track's colour and marks");
  addOutputFlags(addTrackFlags(addSettingsFlags(exporter))).action(writeSketch);
}

async function writeSketch(flags: FirmwareFlags): Promise<void> {
  const layers = await loadLayers(flags);
  const robot = await loadRobot(flags.robot ?? 'default');
  const hasTrack = flags.track ?? flags.lineColor ?? flags.goalMark;
  const track = hasTrack ? (await loadTrack(flags.track ?? 'oval', flags, robot.lineColor)).spec : undefined;
  const name = path.basename(path.resolve(flags.out));
  const { files, settings, size, warnings } = exportSketch({
    sources: readSketchSources(),
    name,
    layers,
    robot,
    track,
  });
  saveFolder(flags.out, files, flags.force);
  const { LINE_IS_BLACK, FINISH_MARKS_PER_LAP, PIN_START_BUTTON } = settings.effective;
  new Output(flags).answer({ folder: flags.out, files: [...files.keys()], ...size, warnings }, (style) =>
    present([
      `Wrote ${printable(flags.out)}. Open it in the Arduino IDE, choose the Nano, and upload.`,
      '',
      field(style, 'Firmware', `${describeFirmware(settings)}, ${plural(settings.config.plannedLaps, 'lap')}`),
      field(style, 'Gains', describeGains(settings)),
      field(
        style,
        'Course',
        `${LINE_IS_BLACK ? 'black' : 'white'} line, ${FINISH_MARKS_PER_LAP === 1 ? 'one finish mark' : 'start and goal marks'} on the right`,
      ),
      field(style, 'Button', describeButton(PIN_START_BUTTON)),
      field(style, 'Stops', describeStops(settings)),
      field(
        style,
        'Size',
        `about ${size.flashBytes} bytes of flash, and ${size.ramBytes} of RAM, which leaves ${size.spareRamBytes} for the stack`,
      ),
      size.logPages > 0 &&
        field(
          style,
          'Log',
          `the header and laps, in EEPROM; or about ${plural(size.logPages, 'page')} of flash on an unlocked chip with Optiboot 8`,
        ),
      '',
      'No physical robot has run this sketch yet. Try it first with the wheels off the floor.',
    ]),
  );
}
