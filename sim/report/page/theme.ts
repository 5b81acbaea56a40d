import { clamp } from '../../../src/arithmetic.js';
import { button } from './dom.js';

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

export const RAMP_GRADIENT = `linear-gradient(to right, ${RAMP.map((channels) => `rgb(${channels.join()})`).join()})`;

/** Canvases cannot use the style sheet's variables themselves. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function onThemeChange(redraw: () => void): void {
  document.addEventListener(THEME_EVENT, redraw);
}

/** The page follows the system's theme until the button is used. */
export function themeButton(): HTMLElement {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const root = document.documentElement;
  const apply = (isDark: boolean) => {
    root.dataset.theme = isDark ? 'dark' : 'light';
    toggle.textContent = isDark ? 'Light theme' : 'Dark theme';
    document.dispatchEvent(new Event(THEME_EVENT));
  };
  const toggle = button('', () => apply(root.dataset.theme !== 'dark'));
  system.addEventListener('change', () => apply(system.matches));
  apply(system.matches);
  return toggle;
}
