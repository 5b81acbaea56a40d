import { setUpValues, writeConfigJson } from '../../settings/config-writer.js';
import { valuesByHeaderName } from '../../settings/header/names.js';
import { editHeader, writeHeader } from '../../settings/header/write.js';
import { resolveSettings, SAFETY_LAYER, settingsAsLayer, type Settings } from '../../settings/resolve.js';
import { decodeText } from '../../text/encoding.js';
import type { RunPage } from '../html.js';
import { adjusted, commandLine, knobsFor, type Adjustments, type Knob } from '../knobs.js';
import { button, card, element } from './dom.js';

/** The sliders, and the buttons that take their values back to the command line. */
export function gainsPanel(
  page: RunPage,
  onChange: (adjustments: Adjustments, isReleased: boolean) => void,
): HTMLElement {
  const adjustments: Adjustments = {};
  const command = element('code', { class: 'command', tabindex: 0 }, commandLine(page, adjustments));
  const status = element('p', { class: 'hint', role: 'status' });
  const changed = (isReleased: boolean) => {
    command.textContent = commandLine(page, adjustments);
    status.textContent = '';
    onChange({ ...adjustments }, isReleased);
  };

  const sliders = knobsFor(page.scenario).map((knob) =>
    slider(knob, (value, isReleased) => {
      adjustments[knob.key] = value === knob.value ? undefined : value;
      changed(isReleased);
    }),
  );
  const reset = button('Reset', () => {
    for (const { knob, show } of sliders) {
      adjustments[knob.key] = undefined;
      show(knob.value);
    }
    changed(true);
  });
  const copy = button('Copy command', async () => {
    getSelection()?.selectAllChildren(command);
    try {
      await navigator.clipboard.writeText(command.textContent ?? '');
      status.textContent = 'Copied.';
    } catch {
      status.textContent = 'The browser will not copy for this page. The command is selected: press Ctrl-C.';
    }
  });
  const saveButton = (
    label: string,
    name: string,
    write: (settings: Settings) => string,
    use: (settings: Settings) => string,
  ) =>
    button(label, () => {
      const { settings } = adjusted(page.scenario, adjustments);
      element('a', { download: name, href: URL.createObjectURL(new Blob([write(settings)])) }).click();
      status.textContent = `Saved, for ${use(settings)}. Battery and grip are not firmware settings, so only the command has them.`;
    });
  const saveJson = saveButton(
    'Save config',
    'tuned.json',
    (settings) =>
      writeConfigJson(settings, {
        description: `Tuned by hand on ${page.title}`,
        tunedOn: setUpValues(page.scenario.settings),
      }),
    () => '--config',
  );
  const saveHeader = saveButton(
    'Save config.h',
    'config.h',
    (settings) =>
      settings.variant === 'fixed'
        ? decodeText(
            editHeader(
              new TextEncoder().encode(page.sketchHeader),
              valuesByHeaderName(resolveSettings([SAFETY_LAYER, settingsAsLayer(settings, '')])),
            ).bytes,
          )
        : writeHeader(settings.effective),
    ({ variant }) =>
      variant === 'fixed'
        ? 'the folder that `firmware export` writes, or --config'
        : '--config, or to copy values from',
  );
  return card(
    'Live gains',
    [reset],
    ...sliders.map(({ root }) => root),
    command,
    element('div', { class: 'tools' }, copy, saveJson, saveHeader),
    status,
  );
}

function slider(knob: Knob, onInput: (value: number, isReleased: boolean) => void) {
  const { label, low, high, step, limits } = knob;
  const range = element('input', { type: 'range', min: low, max: high, step, id: `slider-${knob.key}` });
  const box = element('input', {
    type: 'number',
    min: limits[0],
    max: limits[1],
    step: knob.isWhole ? 1 : 'any',
    'aria-label': `${label}, exactly`,
  });
  const show = (value: number) => (range.value = box.value = String(value));
  show(knob.value);
  range.addEventListener('input', () => onInput(Number(show(range.valueAsNumber)), false));
  range.addEventListener('change', () => onInput(range.valueAsNumber, true));
  box.addEventListener('change', () => {
    if (box.value !== '' && box.reportValidity()) onInput(Number(show(box.valueAsNumber)), true);
  });
  return {
    knob,
    show,
    root: element('div', { class: 'slider' }, element('label', { for: range.id }, label), range, box),
  };
}
