import type { Command } from 'commander';
import { inContext } from '../../sim/input-error.js';
import { downloadLog } from '../../sim/log/download.js';
import { hexByte } from '../../sim/numbers.js';
import { loadImage } from '../flags/image.js';
import { addSettingsFlags, loadLayers, type SettingsFlags } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { checkOutputNames, OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';

interface DownloadFlags extends SettingsFlags, OutputFlags {
  serial: string;
  flash?: string;
}

export function define(command: Command): void {
  command
    .description('Power the robot on with a saved flash image, and press the button to send its log.')
    .argument('<image>', 'from sim --flash');
  addOutputFlags(addSettingsFlags(command))
    .requiredOption('--serial <file>', 'where to save what the robot sends')
    .option('--flash <file.bin>', 'where to save the image afterwards, with its control byte cleared')
    .action(async (name: string, flags: DownloadFlags) => {
      // Saving the image over itself is what the chip does, so only the capture is kept off it.
      checkOutputNames({ serial: flags.serial }, [name]);
      const files = new OutputFiles({ serial: flags.serial, flash: flags.flash }, [flags.config]);
      const { scenario } = await loadScenario({}, await loadLayers({ debug: '1', ...flags }));
      const saved = loadImage(name);
      const { serial, image, seconds } = inContext(name, () => downloadLog(saved, scenario));
      files.save({ serial: () => serial, flash: () => image });
      const controlByte = image[scenario.settings.effective.FLASH_CONTROL_BYTE];
      new Output(flags).answer({ bytes: serial.length, seconds, controlByte }, () => [
        `The robot sent ${serial.length} bytes in ${seconds} s, and set its control byte to ${hexByte(controlByte)}.`,
      ]);
    });
}
