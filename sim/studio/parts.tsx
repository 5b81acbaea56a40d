/** What every page is made of. Text only ever enters as text, so names from users' files cannot become markup. */
import type { ComponentChildren } from 'preact';

export type Tone = 'good' | 'bad' | 'caution';

interface Parent {
  children?: ComponentChildren;
}

export function Card({ title, tools, children }: Parent & { title: string; tools?: ComponentChildren }) {
  return (
    <section class="card">
      <div class="card-head">
        <h2>{title}</h2>
        <div class="tools">{tools}</div>
      </div>
      {children}
    </section>
  );
}

export function Tile({
  label,
  value,
  tone,
  children,
}: Parent & { label: string; value: string | number; tone?: Tone }) {
  return (
    <div class={`tile ${tone ?? ''}`} data-tile={label}>
      <span>{label}</span>
      <strong>{value}</strong>
      <small>{children}</small>
    </div>
  );
}

export function Notice({ tone, children }: Parent & { tone: Tone }) {
  return <div class={`notice ${tone}`}>{children}</div>;
}

export function Warnings({ of }: { of: readonly string[] }) {
  return (
    <>
      {of.map((warning) => (
        <Notice tone="caution">{warning}</Notice>
      ))}
    </>
  );
}

export function Hint({ children }: Parent) {
  return <p class="hint">{children}</p>;
}

export function Table({
  heading,
  rows,
  isText,
}: {
  heading: readonly string[];
  rows: ComponentChildren[][];
  isText?: boolean;
}) {
  return (
    <div class={isText ? 'scroll text' : 'scroll'} tabIndex={0}>
      <table>
        <thead>
          <tr>{heading.map((name) => (name ? <th scope="col">{name}</th> : <td />))}</tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** With `hasControls`, the side stays in sight, and on a phone its first card comes straight after the main one's. */
export function Columns({ side, hasControls, children }: Parent & { side: ComponentChildren; hasControls?: boolean }) {
  return (
    <div class={hasControls ? 'columns with-controls' : 'columns'}>
      <div class="stack">{children}</div>
      <div class="stack">{side}</div>
    </div>
  );
}

export function Progress({ share, label, onStop }: { share: number; label: string; onStop?: () => void }) {
  return (
    <div class="progress">
      <progress value={Number.isNaN(share) ? undefined : share} aria-label="Progress" />
      <span>{label}</span>
      {onStop && <button onClick={onStop}>Stop</button>}
    </div>
  );
}

export const inSeconds = (seconds: number) => `${seconds.toFixed(3)} s`;

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement('a'), { download: name, href }).click();
}

/** Returns what to tell the user. */
export function copy(text: string): Promise<string> {
  return navigator.clipboard.writeText(text).then(
    () => 'Copied.',
    () => `The browser will not copy for this page. Select this and copy it: ${text}`,
  );
}

/** 1, -1 or 0. */
export const keyAxis = ({ key }: KeyboardEvent, less: string, more: string) =>
  Number(key === more) - Number(key === less);
