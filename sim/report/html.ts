import type { FitResult, Overlay } from '../fit/result.js';
import type { Log } from '../log/log.js';
import type { ReplayResult } from '../replay/result.js';
import type { RunResult } from '../run/result.js';
import type { Scenario } from '../run/scenario.js';
import { escapeMarkup } from '../text/markup.js';
import type { Shell } from '../text/shell.js';
import type { Sweep, TuneResult } from '../tune/result.js';
import type { ReplayChannel } from './replay-recorder.js';
import type { Channel, TimelineEvent } from './run-recorder.js';
import type { PackedSeries } from './series.js';

export interface RunPage {
  kind: 'run';
  title: string;
  scenario: Scenario;
  result: RunResult;
  /** The command that made the run, and its flags, each with its value if it has one. */
  command: string;
  flags: string[][];
  shell: Shell;
  /** The run that the failure's remedy gives, on the same track. */
  cured?: Omit<Scenario, 'track'> & { track: null };
  /** The exported sketch's config.h, for the page to put its values into. */
  sketchHeader?: string;
  /** Only for a compiled program. The page runs the port itself, which is smaller than its recording. */
  recording?: { series: PackedSeries<Channel>; events: TimelineEvent[] };
}

export interface LogPage {
  kind: 'log';
  title: string;
  log: Log;
}

export interface ReplayPage {
  kind: 'replay';
  title: string;
  result: ReplayResult;
  series: PackedSeries<ReplayChannel>;
}

export interface TunePage {
  kind: 'tune';
  title: string;
  result: TuneResult | null;
  sweep: Sweep | null;
}

export interface FitPage {
  kind: 'fit';
  title: string;
  result: FitResult;
  overlays: Overlay[];
}

export type Page = FitPage | RunPage | LogPage | ReplayPage | TunePage;

/** A page's own code, as the build bundles it. */
export interface PageCode {
  script: string;
  style: string;
}

/** Forbids every request, so the page cannot reach the network even by mistake. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; worker-src blob:; img-src data: blob:";

/** The page's code finds each of `data` by its name. */
export function renderPage(title: string, data: Record<string, unknown>, { script, style }: PageCode): string {
  // With no "<" in it, JSON cannot close its script element or open a comment.
  const embed = ([id, value]: [string, unknown]) =>
    `<script type="application/json" id="${id}">${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`;
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    `<title>${escapeMarkup(title)} · robotzero-sim</title>`,
    `<style>${style}</style>`,
    '<body>',
    '<noscript>This page needs JavaScript.</noscript>',
    ...Object.entries(data).map(embed),
    `<script>${script}</script>`,
    '</body>',
    '</html>\n',
  ].join('\n');
}
