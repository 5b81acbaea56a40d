import { Subject } from 'rxjs';
import { BAUD_RATE, capture } from '../../jobs/capture.js';
import { userFile } from '../../jobs/files.js';
import { openBytes } from '../actions.js';
import { Card } from '../parts.js';
import { Studio } from '../studio.js';

/** As much of Web Serial as is used here. */
interface WebSerial {
  requestPort(): Promise<{
    open(options: { baudRate: number; bufferSize: number }): Promise<void>;
    close(): Promise<void>;
    readable: ReadableStream<Uint8Array>;
  }>;
}

/** Five seconds of a trace, in case the page is busy. */
const BUFFER_BYTES = 65536;

export function SerialReader({ studio }: { studio: Studio }) {
  const { serial } = navigator as { serial?: WebSerial };
  return (
    <Card title="Read the robot">
      {serial ? (
        <>
          <p>
            Close the IDE's serial monitor, and connect. Then press the robot's button to have its log sent, or drive to
            record a trace.
          </p>
          <div class="tools">
            <button disabled={studio.job.value !== null} onClick={() => listen(studio, serial)}>
              Connect
            </button>
          </div>
        </>
      ) : (
        <p>
          This browser cannot read a serial port. Chrome and Edge on a computer can. You can still open a log or a trace
          that was saved.
        </p>
      )}
    </Card>
  );
}

async function listen(studio: Studio, serial: WebSerial): Promise<void> {
  // It is refused only when the user closes the list without choosing.
  const port = await serial.requestPort().catch(() => null);
  if (!port) return;
  try {
    await port.open({ baudRate: BAUD_RATE, bufferSize: BUFFER_BYTES });
  } catch {
    return studio.say('bad', "The port is busy, or gone. Close the IDE's serial monitor, and check the cable.");
  }
  const line = {
    chunks$: new Subject<Uint8Array>(),
    interrupted$: new Subject<void>(),
    disconnected$: new Subject<void>(),
  };
  const show = (label: string) =>
    (studio.job.value = { name: 'capture', share: NaN, label, stop: () => line.interrupted$.next() });
  const capturing = capture(line, show);
  show("Listening. Press the robot's button.");
  const done = new AbortController();
  const sink = new WritableStream({ write: (chunk) => line.chunks$.next(chunk) });
  const reading = port.readable
    .pipeTo(sink, { signal: done.signal })
    .catch(() => undefined)
    .then(() => line.disconnected$.next());
  const { kind, bytes, summary, warnings } = await capturing;
  done.abort();
  await reading.then(() => port.close()).catch(() => undefined);
  studio.job.value = null;
  if (kind === 'log' || kind === 'trace') await openBytes(studio, userFile(`${kind}.bin`, bytes), false);
  if (!studio.message.value && (kind === 'nothing' || warnings.length > 0))
    studio.say('caution', [kind === 'nothing' ? summary : `Got ${summary}.`, ...warnings].join(' '));
}
