import { useId } from 'preact/hooks';
import { knobsFor, type KnobKey } from '../../report/knobs.js';
import type { Scenario } from '../../run/scenario.js';

interface SlidersProps {
  scenario: Pick<Scenario, 'settings' | 'robot'>;
  onAdjust(key: KnobKey, value: number): void;
  onDragging(isDragging: boolean): void;
}

export function Sliders({ scenario, onAdjust, onDragging }: SlidersProps) {
  const id = useId();
  return (
    <>
      {knobsFor(scenario).map(({ key, label, value, low, high, step, limits, isWhole }) => (
        <div class="slider" key={key}>
          <label for={id + key}>{label}</label>
          <input
            id={id + key}
            type="range"
            min={low}
            max={high}
            step={step}
            value={value}
            onInput={({ currentTarget }) => (onDragging(true), onAdjust(key, currentTarget.valueAsNumber))}
            onChange={() => onDragging(false)}
          />
          <input
            type="number"
            aria-label={`${label}, exactly`}
            min={limits[0]}
            max={limits[1]}
            step={isWhole ? 1 : 'any'}
            required
            value={value}
            onChange={({ currentTarget }) =>
              currentTarget.reportValidity() && onAdjust(key, currentTarget.valueAsNumber)
            }
          />
        </div>
      ))}
    </>
  );
}
