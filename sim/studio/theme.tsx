import { useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { clamp } from '../../src/arithmetic.js';

/** Viridis, which colour-blind people can read, without its darkest end, which would vanish on the floor. */
const RAMP = [
  [65, 68, 135],
  [49, 104, 142],
  [33, 145, 140],
  [53, 183, 121],
  [144, 215, 67],
  [253, 231, 37],
];
const THEME_EVENT = 'themechange';

export function rampColour(share: number): string {
  const place = clamp(share || 0, 0, 1) * (RAMP.length - 1);
  const low = Math.min(RAMP.length - 2, Math.floor(place));
  return `rgb(${RAMP[low].map((channel, index) => Math.round(channel + (RAMP[low + 1][index] - channel) * (place - low))).join()})`;
}

/** Canvases cannot use the style sheet's variables themselves. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Changes whenever the theme does, for what must then be drawn again. */
export function useTheme(): string | undefined {
  const theme = useSignal(document.documentElement.dataset.theme);
  useEffect(() => {
    const notice = () => (theme.value = document.documentElement.dataset.theme);
    document.addEventListener(THEME_EVENT, notice);
    return () => document.removeEventListener(THEME_EVENT, notice);
  }, []);
  return theme.value;
}

function setTheme(isDark: boolean): void {
  document.documentElement.dataset.theme = isDark ? 'dark' : 'light';
  document.dispatchEvent(new Event(THEME_EVENT));
}

/** The page follows the system's theme until the button is used. */
export function followSystemTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  system.addEventListener('change', () => setTheme(system.matches));
  setTheme(system.matches);
}

export function ThemeButton() {
  const isDark = useTheme() === 'dark';
  return <button onClick={() => setTheme(!isDark)}>{isDark ? 'Light theme' : 'Dark theme'}</button>;
}

export function Ramp({ from, to }: { from: string; to: string }) {
  return (
    <div class="ramp">
      {from}
      <i
        style={{ background: `linear-gradient(to right, ${RAMP.map((channels) => `rgb(${channels.join()})`).join()})` }}
      />
      {to}
    </div>
  );
}
