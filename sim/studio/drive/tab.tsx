import type { ConstantName } from '../../../src/constants.js';
import { PRESETS } from '../../catalog.js';
import type { KnobKey } from '../../report/knobs.js';
import { withFigures } from '../../robot/robot.js';
import type { Remedy } from '../../run/result.js';
import type { Scenario } from '../../run/scenario.js';
import { setUpValues, writeConfigJson } from '../../settings/config-writer.js';
import { CheckField, SelectField } from '../fields.js';
import { NextStep } from '../next-step.js';
import { Card, download, Hint } from '../parts.js';
import { firstProject } from '../project.js';
import { Studio } from '../studio.js';
import { Drive } from './drive.js';
import { Sliders } from './sliders.js';

const STARTS = { '': 'Choose…', stock: 'The stock values', 'first-lap': 'Gentle, for a first lap' };

export function DriveTab({ studio }: { studio: Studio }) {
  const isUntouched = studio.past.value.length === 0 && studio.track.value.name === firstProject().track.name;
  const applyRemedy = ({ robot, flags }: Remedy, cured: Scenario) =>
    studio.attempt(() => {
      const { project, live } = studio;
      const before = live.run.value?.scenario.settings.effective;
      const changed = Object.entries(cured.settings.effective).filter(
        ([name, value]) => value !== before?.[name as ConstantName],
      );
      studio.change({
        ...(robot
          ? { robot: { ...project.value.robot, ...robot } }
          : { config: studio.configWith(Object.fromEntries(changed), cured.settings.variant) }),
        ...(flags.includes('--line-color') && { track: { ...project.value.track, lineColor: cured.track.lineColor } }),
      });
      live.playback.autoplay();
    });
  return (
    <>
      {isUntouched ? (
        <NextStep studio={studio} to="Track" label="Start with your track">
          This is the real firmware, bit for bit. Move a slider to see what it does. Then give it your own track and
          robot, and take away a faster sketch.
        </NextStep>
      ) : (
        <NextStep studio={studio} to="Tune" label="Find faster settings">
          Watch your robot, and try settings by hand. To run a program of your own, open its .hex file.
        </NextStep>
      )}
      <Drive
        live={studio.live}
        controls={studio.program.value ? <OwnProgram studio={studio} /> : <LiveGains studio={studio} />}
        onRemedy={applyRemedy}
      />
    </>
  );
}

function LiveGains({ studio }: { studio: Studio }) {
  const { day, settings } = studio;
  const adjust = (key: KnobKey, value: number) => {
    if (key === 'battery' || key === 'grip') day.value = { ...day.value, [key]: value };
    else studio.attempt(() => studio.change({ config: studio.configWith({ [key]: value }) }));
  };
  const startFrom = (name: string) => {
    studio.change({ config: PRESETS.get(name) ?? {} });
    day.value = {};
  };
  const save = () => {
    const tunedOn = studio.live.run.value ? setUpValues(studio.live.run.value.scenario.settings) : {};
    download('settings.json', writeConfigJson(settings.value, { tunedOn, finished: studio.layer.value.finished }));
  };
  const robot = withFigures(studio.robot.value, { batteryVolts: day.value.battery, tyreGrip: day.value.grip });
  return (
    <Card title="Live gains" tools={<button onClick={save}>Save settings</button>}>
      <Sliders
        scenario={{ settings: settings.value, robot }}
        onAdjust={adjust}
        onDragging={(isDragging) => studio.live.setDragging(isDragging)}
      />
      <Hint>Battery and grip only try another day. They do not change your robot.</Hint>
      {settings.value.variant === 'fixed' && (
        <CheckField
          label="Learn the course on the first lap"
          value={settings.value.effective.LEARNS_COURSE === 1}
          onChange={(learns) => studio.change({ config: studio.configWith({ LEARNS_COURSE: Number(learns) }) })}
        />
      )}
      <SelectField label="Start again from" options={STARTS} value="" onChange={startFrom} />
    </Card>
  );
}

function OwnProgram({ studio }: { studio: Studio }) {
  const program = studio.program.value;
  return (
    program && (
      <Card
        title="Your program"
        tools={<button onClick={() => studio.change({ program: undefined })}>Close it</button>}
      >
        <p>{program.name} runs on an emulated ATmega328P, wired and started as the Robot tab says.</p>
        <CheckField
          label="It stops at the finish"
          value={program.stops}
          onChange={(stops) => studio.change({ program: { ...program, stops } })}
        />
        <Hint>
          Its gains are built in. Change them in the Arduino IDE, choose Sketch, Export Compiled Binary, and open the
          new file.
        </Hint>
      </Card>
    )
  );
}
