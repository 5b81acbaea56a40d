/** What takes a worker, and then changes the work. */
import { inContext, InputError, refusalOf } from '../input-error.js';
import { userFile, type UserFile } from '../jobs/files.js';
import { defaultBudget, tuningLayers } from '../jobs/tune.js';
import { ROBOT_FIGURES, type RobotFigure } from '../robot/figures.js';
import { buildScenario, DEFAULT_SEED, learnsCourse } from '../run/scenario.js';
import { readConfigJson } from '../settings/config-json.js';
import { refuseLarger, SIZE_LIMITS } from '../size-limits.js';
import type { Point } from '../track/geometry.js';
import { writeTrackJson } from '../track/track-json.js';
import { defaultParameters, parseParameter } from '../tune/parameters.js';
import { Studio, type Source, type Tab } from './studio.js';
import type { Preview } from './work/decoders.js';
import { JobWorker } from './work/messages.js';
import type { Recorded, Step, StudioJobs } from './work/studio-jobs.js';

const OPENED: Record<string, [Tab, string]> = {
  project: ['Drive', 'the project'],
  robot: ['Robot', 'the robot'],
  config: ['Drive', 'the settings'],
  program: ['Drive', 'the program'],
};

export async function openDropped(studio: Studio, dropped: File): Promise<void> {
  const refusal = refusalOf(() => inContext(dropped.name, () => refuseLarger(dropped.size, SIZE_LIMITS.picture)));
  if (refusal) return studio.say('bad', refusal);
  const bytes = await dropped.arrayBuffer().catch(() => null);
  if (!bytes) return studio.say('bad', `${dropped.name}: it cannot be read. If it is a folder, open a file inside it.`);
  await openBytes(studio, userFile(dropped.name, new Uint8Array(bytes)), true);
}

/** With `fitsTrace`, a trace goes straight on to fit the robot. */
export async function openBytes(studio: Studio, file: UserFile, fitsTrace: boolean): Promise<void> {
  let next: (() => Promise<void>) | undefined;
  await studio.work('reading', async (worker) => {
    const opened = await worker.call('open', file);
    if (opened.kind === 'track') {
      next = () => takeTrack(studio, { file, options: {} });
    } else if (opened.kind === 'picture') {
      studio.source.value = { file, preview: opened.preview, options: { corners: firstCorners(opened.preview) } };
      studio.tab.value = 'Track';
    } else if (opened.kind === 'routine') {
      studio.change({ robot: { ...studio.project.value.robot, routine: opened.steps } });
      studio.tab.value = 'Robot';
    } else if ('page' in opened) {
      studio.recording.value = { file, page: opened.page };
      studio.tab.value = 'Flash';
      if (opened.kind === 'trace' && fitsTrace) next = () => fitTo(studio, { file });
    } else {
      const [tab, what] = OPENED[opened.kind];
      studio.change(opened.change);
      studio.tab.value = tab;
      if (opened.kind === 'project') studio.source.value = null;
      const warnings = opened.warnings ?? [];
      studio.say(
        warnings.length > 0 ? 'caution' : 'good',
        [`Took ${what} from ${file.fileName}.`, ...warnings].join(' '),
      );
    }
  });
  await next?.();
}

/** Well inside the picture, where they are easy to see and to take hold of. */
export function firstCorners({ width, height }: Preview): Point[] {
  return [
    [1, 1],
    [9, 1],
    [9, 9],
    [1, 9],
  ].map(([across, down]) => ({ x: Math.round((across * width) / 10), y: Math.round((down * height) / 10) }));
}

export function takeTrack(studio: Studio, source: Source): Promise<void> {
  const { file, options } = source;
  return studio.work('import', async (worker, onStep) => {
    const { spec, ...found } = await worker
      .call('importTrack', { file, options, resvg: studio.assets.resvg }, onStep)
      .catch((error: Error) => {
        // A file that only lacks its scale stays open, to be given one.
        if (/--(unit|length-m)/.test(error.message))
          [studio.source.value, studio.tab.value] = [{ ...source, found: undefined }, 'Track'];
        throw error;
      });
    const { lineColor, ...track } = JSON.parse(writeTrackJson(spec));
    studio.change({ track: found.statesColor ? { ...track, lineColor } : track });
    studio.source.value = found.notes.length > 0 ? { ...source, found } : null;
    studio.tab.value = 'Track';
  });
}

/** `config` drove the recording. Once a time is explained, those are the settings known to get the robot round. */
export function fitTo(studio: Studio, recorded: Recorded, config = studio.config.value): Promise<void> {
  studio.tab.value = 'Robot';
  return studio.work('fit', async (worker, onStep) => {
    const { base, robot: own } = studio.project.value;
    const [robot, memories, isTime] = [studio.robot.value, studio.memories.value, 'lapSeconds' in recorded];
    // A trace notes its own settings, and a log its gains.
    const layers = isTime && !memories ? [readConfigJson(config, 'the settings')] : [];
    const measured = Object.keys(own).filter((key) => key in ROBOT_FIGURES && !(key in robot.ranges));
    const request = {
      recorded,
      memories,
      venue: { layers, robot, track: studio.track.value, hasConfig: isTime },
      json: studio.robotJson.value,
      isShipped: true,
      known: Object.fromEntries(measured.map((key) => [key, robot[key as RobotFigure]])),
      seed: DEFAULT_SEED,
      workerSource: studio.assets.workerSource,
    };
    const fitted = await worker.call('fit', request, onStep);
    if (studio.robot.value !== robot)
      throw new InputError('The robot was changed during the fit, so the fit was not used.');
    if (fitted.robot !== null) {
      const { ranges, timed, ...saved } = JSON.parse(fitted.robot);
      const figures = Object.keys(ranges).map((figure) => [figure, saved[figure]]);
      studio.change({ base, robot: { ...own, ...Object.fromEntries(figures), ranges, timed }, config });
    }
    studio.fitted.value = fitted;
  });
}

export function tune(studio: Studio, learns: boolean, budgetShare: number): Promise<void> {
  const job = async (worker: JobWorker<StudioJobs>, onStep: (step: Step) => void) => {
    const project = studio.project.value;
    const config =
      learns || !learnsCourse([studio.layer.value]) ? project.config : studio.configWith({ LEARNS_COURSE: 0 });
    const layers = tuningLayers([readConfigJson(config, 'the settings')], learns);
    const scenarios = [buildScenario({ layers, robot: studio.robot.value, track: studio.track.value })];
    const parameters = defaultParameters(scenarios).map(parseParameter);
    const effort = { runs: Math.round(budgetShare * defaultBudget(scenarios)) };
    const { result, config: tuned } = await worker.call(
      'tune',
      { scenarios, layers, parameters, effort, workerSource: studio.assets.workerSource },
      onStep,
    );
    if (studio.project.value !== project)
      studio.say(
        'caution',
        'This search was for the work as it was when you pressed Tune. Undo brings back your later settings.',
      );
    if (tuned !== null) studio.change({ config: JSON.parse(tuned) });
    studio.noteTuning({ result, before: project.config });
  };
  return studio.work('search', job, true);
}
