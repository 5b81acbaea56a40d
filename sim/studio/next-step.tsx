import type { ComponentChildren } from 'preact';
import { Studio, type Tab } from './studio.js';

export function showTab(studio: Studio, tab: Tab): void {
  studio.tab.value = tab;
  studio.message.value = null;
  document.getElementById(`tab-${tab}`)?.focus();
}

/** What to do on this tab, and the way on. */
export function NextStep({
  studio,
  to,
  label,
  children,
}: {
  studio: Studio;
  to?: Tab;
  label?: string;
  children: ComponentChildren;
}) {
  return (
    <div class="next">
      <p>{children}</p>
      {to && (
        <button onClick={() => showTab(studio, to)}>
          {label} <span aria-hidden="true">→</span>
        </button>
      )}
    </div>
  );
}
