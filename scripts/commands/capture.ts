import type { Command } from 'commander';
import { debounceTime, filter, fromEvent, map, merge, firstValueFrom, share, tap } from 'rxjs';
import type { SerialPort } from 'serialport';
import { InputError, printable } from '../../sim/input-error.js';
import { BAUD_RATE, Capture, CAPTURE_LIMIT_BYTES, QUIET_MS } from '../../sim/jobs/capture.js';
import { wholeFrom } from '../flags/parsers.js';
import { MEGABYTE } from '../io/files.js';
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

type Ending = 'complete' | 'interrupted' | 'disconnected' | 'full';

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
    .action((flags: CaptureFlags) => (flags.port === undefined ? list(flags) : capture(flags.port, flags)));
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

async function capture(name: string, flags: CaptureFlags): Promise<void> {
  const { out } = flags;
  if (out === undefined) throw new InputError('--port needs --out, with the file to save to.');
  const output = new Output(flags);
  const files = new OutputFiles({ out });
  const port = await (await import('../io/serial.js')).openPort(name, flags.baud);
  const captured = new Capture();
  const bar = new ProgressBar(output);
  const ending = listen(port, captured, () => bar.say(captured.describe()));
  bar.say(WAITING);
  const ended = await ending;
  bar.clear();

  const { kind, isWhole } = captured.examine();
  files.save({ out: kind === 'nothing' ? null : () => captured.bytes });
  if (port.isOpen) port.close(() => undefined);
  const warnings = [
    ...(ended === 'disconnected' ? ['The port went away, as when the cable is pulled.'] : []),
    ...(ended === 'full' ? [`The capture ended at its limit of ${CAPTURE_LIMIT_BYTES / MEGABYTE} MB.`] : []),
    ...(kind === 'log' && !isWhole ? ['The log was cut off. Its whole records can still be read.'] : []),
    ...(kind === 'text'
      ? ['This is neither a log, which needs debug 1 or 2, nor the trace that TRACE_OUTPUT=1 sends.']
      : []),
  ];
  output.answer(
    { kind, bytes: captured.bytes.length, ended, warnings },
    () =>
      kind === 'nothing'
        ? ['Nothing came, so nothing was saved. At debug 0 the sketch sends nothing, unless TRACE_OUTPUT is 1.']
        : [
            `Saved ${captured.describe()}, as ${printable(out)}. To read it:`,
            `  ${typedCommand(kind === 'log' ? 'log' : 'replay', [out])}`,
          ],
    kind !== 'nothing' && (kind !== 'log' || isWhole),
  );
}

async function listen(port: SerialPort, captured: Capture, onData: () => void): Promise<Ending> {
  const chunks$ = fromEvent<Uint8Array>(port, 'data').pipe(
    tap((chunk) => (captured.add(chunk), onData())),
    share(),
  );
  const ending = (name: Ending) => map(() => name);
  // These stay, because npm passes Ctrl-C on, and a second must not end the process before the file is saved.
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.on(signal, () => undefined);
  port.on('error', () => undefined);
  const probe = setInterval(() => port.isOpen && port.drain(), PROBE_MS);
  return firstValueFrom(
    merge(
      chunks$.pipe(
        debounceTime(QUIET_MS),
        filter(() => captured.examine().isWhole),
        ending('complete'),
      ),
      chunks$.pipe(
        filter(() => captured.isFull),
        ending('full'),
      ),
      merge(...signals.map((signal) => fromEvent(process, signal))).pipe(ending('interrupted')),
      merge(...['close', 'end', 'error'].map((event) => fromEvent(port, event))).pipe(ending('disconnected')),
    ),
  ).finally(() => clearInterval(probe));
}
