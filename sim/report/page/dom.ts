/** Page parts. Text only ever enters as text nodes, so names from users' files cannot become markup. */

export type Child = Node | string | number | null | false | undefined;
export type Tone = 'good' | 'bad' | 'caution';

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, String(value));
  fill(created, ...children);
  return created;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(
    ...children.flatMap((child) => (child || child === 0 ? (child instanceof Node ? child : String(child)) : [])),
  );
}

export function button(
  label: string,
  onClick: (self: HTMLButtonElement) => void,
  attributes: Record<string, string> = {},
): HTMLButtonElement {
  const created = element('button', { type: 'button', ...attributes }, label);
  created.addEventListener('click', () => onClick(created));
  return created;
}

/** A row of buttons, of which one is pressed. */
export function choice<Value extends string>(
  label: string,
  options: Record<Value, string>,
  onChange: (value: Value) => void,
): HTMLElement {
  const buttons = (Object.keys(options) as Value[]).map((value, index) =>
    button(
      options[value],
      (self) => {
        for (const other of buttons) other.setAttribute('aria-pressed', String(other === self));
        onChange(value);
      },
      { 'aria-pressed': String(index === 0) },
    ),
  );
  return element('div', { class: 'choice', role: 'group', 'aria-label': label }, ...buttons);
}

export function card(title: string, tools: Child[], ...children: Child[]): HTMLElement {
  const head = element(
    'div',
    { class: 'card-head' },
    element('h2', {}, title),
    element('div', { class: 'tools' }, ...tools),
  );
  return element('section', { class: 'card' }, head, ...children);
}

export function tile(label: string, value: Child, note: Child = null, tone: Tone | '' = ''): HTMLElement {
  return element(
    'div',
    { class: `tile ${tone}`, 'data-tile': label },
    element('span', {}, label),
    element('strong', {}, value),
    element('small', {}, note),
  );
}

export function tiles(...children: Child[]): HTMLElement {
  return element('div', { class: 'tiles' }, ...children);
}

export function notice(tone: Tone, ...children: Child[]): HTMLElement {
  return element('p', { class: `notice ${tone}` }, ...children);
}

export function warningNotices(warnings: readonly string[]): HTMLElement[] {
  return warnings.map((warning) => notice('caution', warning));
}

export function table(heading: string[], rows: Child[][]): HTMLElement {
  const head = element('thead', {}, element('tr', {}, ...heading.map((name) => element('th', { scope: 'col' }, name))));
  const body = element(
    'tbody',
    {},
    ...rows.map((row) => element('tr', {}, ...row.map((cell) => element('td', {}, cell)))),
  );
  return element('div', { class: 'scroll', tabindex: 0 }, element('table', {}, head, body));
}

export function columns(main: Child[], side: Child[]): HTMLElement {
  return element(
    'div',
    { class: 'columns' },
    element('div', { class: 'stack' }, ...main),
    element('div', { class: 'stack' }, ...side),
  );
}
