import type { Command } from 'commander';
import { bufferCount } from 'rxjs';
import { inContext, InputError } from '../../sim/input-error.js';
import { drive, type Driving } from '../../sim/jobs/drive.js';
import { holdsUnsentLog } from '../../sim/log/download.js';
import { recordTrace } from '../../sim/replay/trace-writer.js';
import { RunRecorder } from '../../sim/report/run-recorder.js';
import { packSeries } from '../../sim/report/series.js';
import type { Scenario } from '../../sim/run/scenario.js';
import { decodeText } from '../../sim/text/encoding.js';
import {
  addCompiledFlags,
  compiledInputsOf,
  compiledScenarioBuilder,
  isCompiled,
  loadEeprom,
  loadProgram,
  type CompiledFlags,
} from '../flags/compiled.js';
import { givenFlags } from '../flags/given.js';
import { loadImage } from '../flags/image.js';
import { loadLayers } from '../flags/settings.js';
import { addWorldFlags, inputFilesOf, loadRobotFile, loadScenario } from '../flags/world.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { interruption } from '../io/program.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { readSketchSources } from '../io/sketch-sources.js';
import { Spool } from '../io/spool.js';
import { typedCommand, usersShell } from '../io/typed-command.js';
import { runSummary } from '../text/run.js';

interface SimFlags extends CompiledFlags, OutputFlags {
  flash?: string;
  eeprom?: string;
  record?: string;
  serial?: string;
  report?: string;
}

/** A compiled program's page must carry its recording, so that is thinned to keep the page near 1 MB. */
const COMPILED_PAGE_ROWS = 16_384;
const OUTPUT_FLAGS = ['--record', '--flash', '--eeprom', '--serial', '--report', '--json', '--log-level'];

export function define(command: Command): void {
  addOutputFlags(addCompiledFlags(addWorldFlags(command.description('Run the firmware on a simulated track.'))))
    .option('--eeprom <file.bin>', 'the EEPROM after the run')
    .option('--report <file.html>', 'a page with the track, plots and live gains')
    .option('--record <file.csv>', 'a trace of every control loop, for replay')
    .option('--serial <file>', 'what the robot printed')
    .option('--flash <file.bin>', 'the flash image after the run, for log')
    .option('--flash-in <file.bin>', 'power on with this image in flash')
    .addHelpText(
      'after',
      `\nExamples:\n${[
        '--track oval --debug 1',
        '--track contest --kp 4 --kd 90 --report run.html',
        '--config config.h --firmware original',
      ]
        .map((flags) => `  ${typedCommand('sim')} ${flags}\n`)
        .join('')}\nExit code: 0 if the robot finished, 1 if it failed, 2 for bad input.`,
    )
    .action(simulate);
}

async function simulate(flags: SimFlags, command: Command): Promise<void> {
  const output = new Output(flags);
  const { record, flash, eeprom, serial, report } = flags;
  const compiled = isCompiled(flags, { hasPortEeprom: true });
  if (compiled && record)
    throw new InputError('--record looks inside the ported firmware, so it does not go with --hex or --sketch.');
  // Saving the EEPROM over the file that it came from is how it carries over from run to run.
  const inputs = [...inputFilesOf(flags), ...compiledInputsOf(flags)].filter(
    (name) => name !== flags.eepromIn || name !== eeprom,
  );
  const files = new OutputFiles({ record, flash, eeprom, serial, report }, inputs);
  const layers = await loadLayers(flags);
  const { robot, plainJson } = await loadRobotFile(flags.robot ?? 'default');
  const loaded = await loadScenario(flags, layers, compiled ? compiledScenarioBuilder(flags) : undefined, robot);
  const { scenario } = loaded;
  for (const note of loaded.notes) output.log('info', note);
  if (!compiled) warnOfEmptyFiles(flags, scenario);
  const loadedProgram = compiled ? await loadProgram(flags, robot, output) : undefined;

  const [trace, printed] = [new Spool(), new Spool()];
  let recorder: RunRecorder | undefined;
  const driving: Driving = {
    scenario,
    parts: { ...scenario, layers, finishSide: flags.finishSide },
    flashImage: compiled ? undefined : loadPowerOnImage(flags, scenario),
    eepromImage: compiled ? undefined : await loadEeprom(flags.eepromIn),
    program: loadedProgram && { ...loadedProgram, robotJson: plainJson, hasOwnRoutine: flags.routine !== undefined },
    watch(simulation) {
      if (record) recordTrace(simulation, (text) => trace.append(text));
      if (serial)
        simulation.serial$.pipe(bufferCount(4096)).subscribe((bytes) => printed.append(Uint8Array.from(bytes)));
      if (compiled && report) recorder = new RunRecorder(simulation, COMPILED_PAGE_ROWS);
    },
  };
  const bar = new ProgressBar(output);
  const startMs = performance.now();
  const { result, simulation, cured } = await drive(driving, {
    onProgress: ({ share, label }) => bar.update(share, label),
    // Until the job asks for this, Ctrl-C ends the process as usual.
    get signal() {
      return interruption();
    },
  }).finally(() => bar.clear());
  output.log('debug', 'The run ended.', { outcome: result.outcome, wallMs: Math.round(performance.now() - startMs) });

  const program = loadedProgram?.name;
  const { flash: flashAfter, eeprom: eepromAfter } = simulation.board.memories;
  files.save({
    record: () => trace,
    serial: () => printed,
    flash: () => flashAfter,
    eeprom: () => eepromAfter,
    report: () => {
      const recording = recorder?.recording();
      return reportHtml({
        kind: 'run',
        title: program ? `${program} on ${scenario.track.name}` : scenario.track.name,
        scenario,
        result,
        command: typedCommand('sim'),
        shell: usersShell(),
        flags: givenFlags(command, OUTPUT_FLAGS),
        cured: cured && !compiled ? { ...cured, track: null } : undefined,
        sketchHeader: compiled ? undefined : decodeText(readSketchSources().get('config.h') ?? new Uint8Array()),
        recording: recording && { ...recording, series: packSeries(recording.series) },
      });
    },
  });
  const answer = { ...result, trackNotes: loaded.notes, builtWith: loadedProgram?.builtWith };
  output.answer(
    answer,
    (style) =>
      runSummary(
        style,
        scenario,
        result,
        loaded.notes,
        loadedProgram?.builtWith ? `${program}, built with ${loadedProgram.builtWith}` : program,
      ),
    result.outcome === 'finished',
  );
}

function warnOfEmptyFiles({ flash, serial }: SimFlags, { settings }: Scenario): void {
  if (settings.effective.DEBUG_LEVEL > 0) return;
  if (flash)
    settings.warnings.push('Debug 0 has no logger, so the flash image holds no log of this run. Use --debug 1 or 2.');
  if (serial) settings.warnings.push('Debug 0 prints nothing, so the serial file is empty. Use --debug 1 or 2.');
}

function loadPowerOnImage({ flashIn }: SimFlags, scenario: Scenario): Uint8Array | undefined {
  if (flashIn === undefined) return undefined;
  const image = loadImage(flashIn);
  return inContext(flashIn, () => {
    if (scenario.settings.effective.DEBUG_LEVEL === 0 || !holdsUnsentLog(image, scenario)) return image;
    throw new InputError(
      'it holds a finished log, so the button would send that and not start a run. Use `download` first.',
    );
  });
}
