/** A form's controls. A change that is refused leaves the work as it was, and its reason stands at the control. */
import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import { InputError, refusalOf } from '../input-error.js';

interface FieldProps<Value> {
  label: string;
  value: Value;
  /** Throws `InputError` to refuse it. */
  onChange(value: Value): void;
  hint?: ComponentChildren;
}

/** The control shows the user's own text for as long as that is refused. */
function useField(value: string, commit: (text: string) => void) {
  const id = useId();
  const refused = useSignal<{ text: string; reason: string } | null>(null);
  const typing = useSignal<string | null>(null);
  useEffect(() => void (refused.value = null), [value]);
  const reason = refused.value?.reason;
  return {
    reason,
    control: {
      id,
      value: typing.value ?? refused.value?.text ?? value,
      'aria-invalid': reason !== undefined,
      'aria-describedby': `${id}-note`,
      onInput: ({ currentTarget }: { currentTarget: { value: string } }) => (typing.value = currentTarget.value),
      onChange({ currentTarget: { value: text } }: { currentTarget: { value: string } }) {
        const refusal = refusalOf(() => commit(text));
        typing.value = null;
        refused.value = refusal === null ? null : { text, reason: refusal };
      },
    },
  };
}

function Field(props: {
  id: string;
  label: string;
  reason?: string;
  hint?: ComponentChildren;
  kind?: string;
  children: ComponentChildren;
}) {
  const { id, label, reason, hint, kind = '', children } = props;
  return (
    <div class={`field ${kind}`}>
      <label for={id}>{label}</label>
      {children}
      <small id={`${id}-note`} role={reason ? 'alert' : undefined} class={reason ? 'error' : ''}>
        {reason ?? hint}
      </small>
    </div>
  );
}

export function TextField({ label, value, onChange, hint }: FieldProps<string>) {
  const { control, reason } = useField(value, onChange);
  return (
    <Field {...{ label, reason, hint }} id={control.id}>
      <input type="text" {...control} />
    </Field>
  );
}

/** A decimal comma is as good as a point. An empty field is refused, unless `onClear` says what it means. */
export function NumberField(
  props: Omit<FieldProps<number>, 'value'> & { value?: number; unit?: string; kind?: string; onClear?(): void },
) {
  const { label, value, unit, onChange, onClear, hint, kind } = props;
  const { control, reason } = useField(value === undefined ? '' : String(Number(value.toPrecision(6))), (text) => {
    if (text.trim() === '' && onClear) return onClear();
    // 1,200 is a thousand to some and a little over one to others.
    if (/^\s*[1-9]\d{0,2},\d{3}\s*$/.test(text)) throw new InputError('Write it without the comma, or with a point.');
    const number = /\d/.test(text) ? Number(text.replace(',', '.')) : NaN;
    if (!Number.isFinite(number)) throw new InputError(`Give a number${unit ? `, in ${unit}` : ''}.`);
    onChange(number);
  });
  return (
    <Field {...{ reason, hint, kind }} label={unit ? `${label} (${unit})` : label} id={control.id}>
      <input type="text" inputMode="decimal" {...control} />
    </Field>
  );
}

export function SelectField<Value extends string>(
  props: FieldProps<Value> & { options: readonly Value[] | Partial<Record<Value, string>> },
) {
  const { label, value, options, onChange, hint } = props;
  const { control, reason } = useField(value, (text) => onChange(text as Value));
  const entries = Array.isArray(options) ? options.map((name) => [name, name]) : Object.entries(options);
  return (
    <Field {...{ label, reason, hint }} id={control.id}>
      <select {...control}>
        {entries.map(([name, text]) => (
          <option value={name}>{text}</option>
        ))}
      </select>
    </Field>
  );
}

export function CheckField({ label, value, onChange, hint }: FieldProps<boolean>) {
  const id = useId();
  const reason = useSignal<string | null>(null);
  return (
    <Field {...{ id, label, hint }} reason={reason.value ?? undefined} kind="check">
      <input
        id={id}
        type="checkbox"
        checked={value}
        aria-describedby={`${id}-note`}
        onChange={({ currentTarget }) => {
          reason.value = refusalOf(() => onChange(currentTarget.checked));
          if (reason.value) currentTarget.checked = value;
        }}
      />
    </Field>
  );
}

/** A row of buttons, of which one is pressed. */
export function Choice<Value extends string>(props: FieldProps<Value> & { options: Partial<Record<Value, string>> }) {
  return (
    <div class="choice" role="group" aria-label={props.label}>
      {(Object.keys(props.options) as Value[]).map((value) => (
        <button aria-pressed={value === props.value} onClick={() => props.onChange(value)}>
          {props.options[value]}
        </button>
      ))}
    </div>
  );
}
