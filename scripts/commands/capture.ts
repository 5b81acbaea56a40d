import type { Command } from 'commander';
import { fromEvent, merge } from 'rxjs';
import type { SerialPort } from 'serialport';
import { InputError, printable } from '../../sim/input-error.js';
import { BAUD_RATE, capture, type Captured } from '../../sim/jobs/capture.js';
import { wholeFrom } from '../flags/parsers.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';
import { typedCommand } from '../io/typed-command.js';
import { table } from '../text/style.js';

interface CaptureFlags extends OutputFlags {
  port?: string;
  out?: string;
  baud: number;
}

/** A port that has gone away does not always say so until it is asked for something. */
const PROBE_MS = 500;
const WAITING = 'Listening. Press the button to have a log sent, or drive to record a trace. Ctrl-C ends it.';

export function define(command: Command): void {
  command
    .description("Save the robot's log or trace from a serial port. With no port, list the ports.")
    .option('--port <name>', 'such as COM3 or /dev/ttyUSB0')
    .option('--out <file>', 'where to save it, for log, replay or fit')
    .option('--baud <rate>', "the port's speed", wholeFrom(300, 4_000_000), BAUD_RATE);
  addOutputFlags(command)
    .addHelpText('after', '\nExit code: 0, or 1 if nothing came or a log was cut off, or 2 for bad input.')
    .action((flags: CaptureFlags) => (flags.port === undefined ? list(flags) : save(flags.port, flags)));
}

async function list(flags: CaptureFlags): Promise<void> {
  const ports = await (await import('../io/serial.js')).listPorts();
  const rows = ports.map(({ port, description }) => [port, description]);
  new Output(flags).answer({ ports }, (style) =>
    ports.length === 0
      ? ['No serial port was found. Plug the robot in, with a cable that carries data.']
      : [
          ...table(style, ['Port', ''], rows, 'll'),
          '',
          typedCommand('capture', ['--port', ports[0].port, '--out', flags.out ?? 'run.bin']),
        ],
  );
}

async function save(name: string, flags: CaptureFlags): Promise<void> {
  const { out } = flags;
  if (out === undefined) throw new InputError('--port needs --out, with the file to save to.');
  const output = new Output(flags);
  const files = new OutputFiles({ out });
  const port = await (await import('../io/serial.js')).openPort(name, flags.baud);
  const bar = new ProgressBar(output);
  const listening = listen(port, (text) => bar.say(text));
  bar.say(WAITING);
  const { kind, bytes, ended, isWhole, summary, warnings } = await listening;
  bar.clear();
  files.save({ out: kind === 'nothing' ? null : () => bytes });
  if (port.isOpen) port.close(() => undefined);
  output.answer(
    { kind, bytes: bytes.length, ended, warnings },
    () =>
      kind === 'nothing'
        ? [summary]
        : [
            `Saved ${summary}, as ${printable(out)}. To read it:`,
            `  ${typedCommand(kind === 'log' ? 'log' : 'replay', [out])}`,
          ],
    kind !== 'nothing' && (kind !== 'log' || isWhole),
  );
}

function listen(port: SerialPort, onProgress: (text: string) => void): Promise<Captured> {
  // These stay, because npm passes Ctrl-C on, and a second must not end the process before the file is saved.
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.on(signal, () => undefined);
  port.on('error', () => undefined);
  const probe = setInterval(() => port.isOpen && port.drain(), PROBE_MS);
  const line = {
    chunks$: fromEvent<Uint8Array>(port, 'data'),
    interrupted$: merge(...signals.map((signal) => fromEvent(process, signal))),
    disconnected$: merge(...['close', 'end', 'error'].map((event) => fromEvent(port, event))),
  };
  return capture(line, onProgress).finally(() => clearInterval(probe));
}
