import { useComputed, useSignal } from '@preact/signals';
import { strToU8, zipSync } from 'fflate';
import type { Constants } from '../../../src/constants.js';
import { PROFILE_NAMES } from '../../../src/control/profiles.js';
import { refuseSketchName } from '../../export/sketch-name.js';
import { describeButton, describeStops } from '../../export/sketch.js';
import { attempt } from '../../input-error.js';
import { exportSketch, type ExportedSketch } from '../../jobs/export.js';
import type { UserFile } from '../../jobs/files.js';
import { inMm, plural, present } from '../../numbers.js';
import { pinName } from '../../robot/pins.js';
import { completeWiring } from '../../robot/robotzero-wiring.js';
import { pinUses } from '../../robot/wiring.js';
import { readConfigJson } from '../../settings/config-json.js';
import type { Settings } from '../../settings/resolve.js';
import { MARK_ACROSS_M, MARK_OFFSET_M } from '../../track/spec.js';
import { fitTo } from '../actions.js';
import { CheckField, TextField } from '../fields.js';
import { NextStep } from '../next-step.js';
import { Card, Columns, download, Hint, Notice, Table, Warnings } from '../parts.js';
import { LogReport } from '../reports/log.js';
import { ReplayReport } from '../reports/replay.js';
import { Studio } from '../studio.js';
import { SerialReader } from './serial.js';

export function FlashTab({ studio }: { studio: Studio }) {
  const name = useSignal('Tuned');
  const recording = studio.recording.value;
  const { made: sketch, refusal } = useComputed(() =>
    attempt(() => sketchOf(studio, name.value, studio.config.value)),
  ).value;
  return (
    <>
      <NextStep studio={studio} to="Robot" label="Give it the time">
        Download the sketch, upload it, and time a lap. Each time that you fit the robot to a real lap, the next search
        can ask more of it.
      </NextStep>
      {recording && (
        <>
          <Card title={recording.file.fileName} tools={<RecordingTools studio={studio} file={recording.file} />} />
          {recording.page.kind === 'log' ? <LogReport {...recording.page} /> : <ReplayReport {...recording.page} />}
        </>
      )}
      {refusal && <Notice tone="bad">{refusal}</Notice>}
      {studio.program.value && (
        <Notice tone="caution">This is the RobotZero firmware, not the program that you opened.</Notice>
      )}
      <Columns side={sketch && <WiringTable studio={studio} settings={sketch.settings} />}>
        <Card title="Sketch">
          <div class="search">
            <button
              class="primary large"
              disabled={!sketch}
              onClick={() => sketch && downloadSketch(name.value, sketch)}
            >
              Download sketch
            </button>
            <TextField
              label="Name"
              value={name.value}
              onChange={(text) => (refuseSketchName(text), (name.value = text))}
            />
          </div>
          <Extras studio={studio} />
          {sketch && <Steps name={name.value} sketch={sketch} />}
        </Card>
        <Warnings
          of={present([
            studio.live.run.value?.result.failure &&
              !studio.program.value &&
              'These settings fail on the Drive tab, so expect the robot to fail too.',
            ...(sketch?.warnings ?? []),
          ])}
        />
        <SerialReader studio={studio} />
      </Columns>
    </>
  );
}

export function sketchOf(studio: Studio, name: string, config: object): ExportedSketch {
  const sources = new Map(Object.entries(studio.assets.sketch).map(([file, text]) => [file, strToU8(text)]));
  return exportSketch({
    sources,
    name,
    layers: [readConfigJson(config, 'The tuned config')],
    robot: studio.robot.value,
    track: studio.track.value,
  });
}

/** The IDE opens a sketch only from a folder of its own name. */
export function downloadSketch(name: string, { files }: ExportedSketch): void {
  download(`${name}.zip`, zipSync({ [name]: Object.fromEntries(files) }) as BlobPart);
}

function RecordingTools({ studio, file }: { studio: Studio; file: UserFile }) {
  return (
    <>
      <button class="primary" onClick={() => fitTo(studio, { file })}>
        Fit the robot to it
      </button>
      <button onClick={() => download(file.fileName, file.bytes as BlobPart)}>Save it</button>
      <button onClick={() => (studio.recording.value = null)}>Close it</button>
    </>
  );
}

function Extras({ studio }: { studio: Studio }) {
  const { effective } = studio.settings.value;
  const set = (values: Partial<Constants>) => studio.change({ config: studio.configWith(values) });
  // Each debug level has gains and speeds of its own, so the present ones are taken along.
  const driving = Object.fromEntries(
    [...PROFILE_NAMES.filter((name) => name !== 'SPEED_FAST'), 'BASE_FAST' as const].map((name) => [
      name,
      effective[name],
    ]),
  );
  return (
    <div class="search top">
      <CheckField
        label="Keep a log"
        value={effective.DEBUG_LEVEL > 0}
        onChange={(logs) => set({ ...driving, DEBUG_LEVEL: Number(logs) })}
        hint={`It drives ${plural(effective.DEBUG_LAPS_MODE1, 'lap')}, and times each.`}
      />
      <CheckField
        label="Send a trace"
        value={effective.TRACE_OUTPUT === 1}
        onChange={(sends) => set({ TRACE_OUTPUT: Number(sends) })}
        hint="Every reading, over a cable or a radio. It gives the best fit."
      />
    </div>
  );
}

function Steps({ name, sketch: { settings, size } }: { name: string; sketch: ExportedSketch }) {
  const { LINE_IS_BLACK, FINISH_MARKS_PER_LAP, LEARNS_COURSE } = settings.effective;
  return (
    <>
      <ol>
        <li>
          Unzip it, and open <b>{name}.ino</b> in the Arduino IDE.
        </li>
        <li>
          Under Tools choose the board Arduino Nano and its port, and upload. If that fails, choose the processor with
          the old bootloader.
        </li>
        <li>
          Tape {FINISH_MARKS_PER_LAP === 1 ? 'a finish mark' : 'the start and goal marks'} of {inMm(MARK_ACROSS_M)}{' '}
          across, {inMm(MARK_OFFSET_M)} to the right of the {LINE_IS_BLACK ? 'black' : 'white'} line, where the Track
          tab shows.
        </li>
        <li>Switch on, press the button, and sweep the sensors over the line until the LED goes out.</li>
        <li>Put the robot down before the mark, and press again. It stops {describeStops(settings)}.</li>
        {LEARNS_COURSE === 1 && (
          <li>
            The first run learns, slowly. When the LED blinks before a run, that run will race. Hold the button at
            power-on to forget the map.
          </li>
        )}
      </ol>
      <Hint>
        No physical robot has run this sketch yet, so try it first with the wheels off the floor. It takes about{' '}
        {size.flashBytes} bytes of flash, and {size.ramBytes} of RAM.
      </Hint>
    </>
  );
}

function WiringTable({ studio, settings: { effective } }: { studio: Studio; settings: Settings }) {
  const uses = pinUses(completeWiring(studio.robot.value.parts, effective)).sort(
    (first, second) => first.pin - second.pin,
  );
  return (
    <Card title="Wiring">
      <Table
        isText
        heading={['Pin', 'Part']}
        rows={uses.map(({ pin, part }) => [pinName(pin), part.replace(/^the /, '')])}
      />
      <Hint>Sensor s1 is the leftmost. The button goes {describeButton(effective.PIN_START_BUTTON)}.</Hint>
    </Card>
  );
}
