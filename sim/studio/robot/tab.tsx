import { useSignal } from '@preact/signals';
import { PRESETS, ROBOTS } from '../../catalog.js';
import { isFromTimes } from '../../fit/result.js';
import { InputError } from '../../input-error.js';
import { fitTo } from '../actions.js';
import { NumberField, SelectField, TextField } from '../fields.js';
import { downloadSketch, sketchOf } from '../flash/tab.js';
import { NextStep } from '../next-step.js';
import { Card, Columns, download, Hint } from '../parts.js';
import { FitReport, FitVerdict } from '../reports/fit.js';
import { Studio } from '../studio.js';
import { RobotDrawing } from './drawing.js';
import { FigureFields } from './figures.js';
import { PinFields } from './pins.js';
import { RoutineFields } from './routine.js';

const FIRST_SKETCH = 'First';

export function RobotTab({ studio }: { studio: Studio }) {
  const { base, robot: own } = studio.project.value;
  const robot = studio.robot.value;
  const fitted = studio.fitted.value;
  const side = (
    <>
      <Card
        title="To scale"
        tools={
          <button onClick={() => download('robot.json', `${JSON.stringify(studio.robotJson.value, null, 2)}\n`)}>
            Save robot
          </button>
        }
      >
        <RobotDrawing robot={robot} lineWidthMm={studio.track.value.lineWidthMm} />
        <div class="fields">
          <TextField label="Name" value={robot.name} onChange={(name) => studio.change({ robot: { ...own, name } })} />
          <SelectField
            label="Start from"
            options={[...ROBOTS.keys()]}
            value={base}
            onChange={(chosen) => studio.change({ base: chosen, robot: {} })}
          />
        </div>
        <Hint>{ROBOTS.get(base)?.description}.</Hint>
      </Card>
    </>
  );
  return (
    <>
      <NextStep studio={studio} to="Drive" label="Watch it lap">
        {robot.timed
          ? `This robot is fitted to your lap of ${robot.timed.seconds} s.`
          : 'Type what you can measure. Then time one real lap, so that the robot here goes as fast as yours.'}
      </NextStep>
      <Columns side={side} hasControls>
        <FigureFields studio={studio} />
        <TimedLap studio={studio} />
        {fitted && (isFromTimes(fitted.result) ? <FitVerdict {...fitted} /> : <FitReport {...fitted} />)}
        <PinFields studio={studio} />
        <RoutineFields studio={studio} />
      </Columns>
    </>
  );
}

function TimedLap({ studio }: { studio: Studio }) {
  const isOwn = studio.program.value !== undefined;
  const driven = useSignal(Object.keys(studio.config.value).length > 0 ? 'present' : 'first');
  const seconds = useSignal<number | undefined>(undefined);
  const firstLap = PRESETS.get('first-lap') as object;
  const setSeconds = (typed: number) => {
    if (typed <= 0) throw new InputError('Give a time above 0.');
    seconds.value = typed;
  };
  const fitToTime = () =>
    seconds.value === undefined
      ? studio.say('bad', 'Type the time of one lap first.')
      : fitTo(
          studio,
          { lapSeconds: seconds.value },
          driven.value === 'first' && !isOwn ? firstLap : studio.config.value,
        );
  const tools = !isOwn && (
    <button
      onClick={() => studio.attempt(() => downloadSketch(FIRST_SKETCH, sketchOf(studio, FIRST_SKETCH, firstLap)))}
    >
      Get the first-lap sketch
    </button>
  );
  return (
    <Card title="Time a lap" tools={tools}>
      <p>
        {isOwn
          ? 'Time one lap of your program on this track.'
          : 'Check the pins below, upload the gentle first-lap sketch as the Flash tab describes, and time one lap from mark to mark. Opening a trace fits more than the speed.'}
      </p>
      <div class="search">
        {!isOwn && (
          <SelectField
            label="Driven with"
            options={{ first: 'The first-lap sketch', present: 'The present settings' }}
            value={driven.value}
            onChange={(chosen) => (driven.value = chosen)}
          />
        )}
        <NumberField label="Lap time" unit="s" value={seconds.value} onChange={setSeconds} />
        <button class="primary large" disabled={studio.job.value !== null} onClick={fitToTime}>
          Fit
        </button>
      </div>
    </Card>
  );
}
