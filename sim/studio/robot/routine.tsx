import { plural } from '../../numbers.js';
import { BLIND_ROUTINE, NO_ROUTINE, type RoutineStep } from '../../robot/routine.js';
import { CheckField, NumberField, SelectField, TextField } from '../fields.js';
import { Card } from '../parts.js';
import { Studio } from '../studio.js';

const NEW_STEPS: Record<RoutineStep['do'], RoutineStep> = {
  wait: { do: 'wait', seconds: 1 },
  press: { do: 'press', seconds: 0.25 },
  sweep: { do: 'sweep', seconds: 5, untilLedOff: false },
  place: { do: 'place' },
  type: { do: 'type', text: 'go' },
};
const STEP_NAMES = {
  wait: 'Wait',
  press: 'Press button',
  sweep: 'Sweep the line',
  place: 'Put it down',
  type: 'Type to it',
};

/** What the operator does to start the user's own program. */
export function RoutineFields({ studio }: { studio: Studio }) {
  const { routine, parts } = studio.robot.value;
  const { steps } = routine ?? (parts.buttons?.length === 0 ? NO_ROUTINE : BLIND_ROUTINE);
  const set = (changed: RoutineStep[]) => studio.change({ robot: { ...studio.project.value.robot, routine: changed } });
  return (
    <Card title="Starting your own program">
      <details open={studio.program.value !== undefined}>
        <summary>What you do after switching on: {plural(steps.length, 'step')}</summary>
        {steps.map((step, index) => {
          const change = (part: object) => set(steps.with(index, { ...step, ...part }));
          return (
            <div class="fields step">
              <SelectField
                label={`Step ${index + 1}`}
                options={STEP_NAMES}
                value={step.do}
                onChange={(kind) => set(steps.with(index, NEW_STEPS[kind]))}
              />
              {'seconds' in step && (
                <NumberField label="For" unit="s" value={step.seconds} onChange={(seconds) => change({ seconds })} />
              )}
              {step.do === 'type' && <TextField label="Text" value={step.text} onChange={(text) => change({ text })} />}
              {step.do === 'sweep' && (
                <CheckField
                  label="Or until the LED goes out"
                  value={step.untilLedOff}
                  onChange={(untilLedOff) => change({ untilLedOff })}
                />
              )}
              <button aria-label={`Remove step ${index + 1}`} onClick={() => set(steps.toSpliced(index, 1))}>
                ✕
              </button>
            </div>
          );
        })}
        <button onClick={() => studio.attempt(() => set([...steps, NEW_STEPS.wait]))}>Add a step</button>
      </details>
    </Card>
  );
}
