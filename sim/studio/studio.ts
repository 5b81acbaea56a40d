/** The studio's one store. Tabs read its signals, and change the work only through `change`. */
import { batch, computed, effect, signal } from '@preact/signals';
import type { Constants } from '../../src/constants.js';
import type { Variant } from '../../src/quirks.js';
import { InputError, refusalOf } from '../input-error.js';
import type { UserFile } from '../jobs/files.js';
import type { Fitted } from '../jobs/fit.js';
import type { LogPage, ReplayPage } from '../report/html.js';
import type { Adjustments } from '../report/knobs.js';
import { readRobotJson } from '../robot/robot-json.js';
import { withFigures } from '../robot/robot.js';
import {
  buildCompiledScenario,
  buildScenario,
  learnsCourse,
  withRacingLap,
  type ScenarioParts,
} from '../run/scenario.js';
import { readConfigJson } from '../settings/config-json.js';
import { configJsonOf } from '../settings/config-writer.js';
import { resolveSettings } from '../settings/resolve.js';
import type { Imported, ImportOptions } from '../track/import/drawing.js';
import type { Outline } from '../track/outline.js';
import { readTrackJson } from '../track/track-json.js';
import type { TuneResult } from '../tune/result.js';
import { LiveRun } from './drive/live-run.js';
import type { Tone } from './parts.js';
import { checkProject, firstProject, programOf, robotJsonOf, type Project } from './project.js';
import type { Preview } from './work/decoders.js';
import { JobWorker, urlOf } from './work/messages.js';
import type { Step, StudioJobs } from './work/studio-jobs.js';

export const TABS = ['Track', 'Robot', 'Drive', 'Tune', 'Flash'] as const;
export type Tab = (typeof TABS)[number];

export interface StudioAssets {
  workerSource: string;
  resvg: string;
  /** The files of src/sketch. */
  sketch: Record<string, string>;
}

/** The file that the track is being taken from, and what has been said of it. */
export interface Source {
  file: UserFile;
  options: ImportOptions;
  preview?: Preview;
  found?: Omit<Imported, 'spec'>;
}

export interface Tuning {
  result: TuneResult;
  /** The settings as they were. */
  before: object;
}

const MOST_UNDOS = 100;

export class Studio {
  readonly project = signal(firstProject());
  readonly tab = signal<Tab>('Drive');
  readonly message = signal<{ tone: Tone; text: string } | null>(null);
  /** One long job runs at a time. */
  readonly job = signal<(Step & { name: string; stop(): void }) | null>(null);
  readonly source = signal<Source | null>(null);
  readonly recording = signal<{ file: UserFile; page: LogPage | ReplayPage } | null>(null);
  readonly fitted = signal<Fitted | null>(null);
  /** A battery or a floor to try, which is not the robot's own. */
  readonly day = signal<Pick<Adjustments, 'battery' | 'grip'>>({});
  readonly past = signal<Project[]>([]);
  readonly future = signal<Project[]>([]);
  /** The points that each drawn track was drawn with, for as long as undo can reach it. */
  readonly outlines = new WeakMap<object, Outline>();
  readonly live: LiveRun;

  private readonly part = <Key extends keyof Project>(key: Key) => computed(() => this.project.value[key]);
  readonly trackJson = this.part('track');
  readonly config = this.part('config');
  readonly program = this.part('program');
  private readonly base = this.part('base');
  private readonly ownRobot = this.part('robot');
  readonly robotJson = computed(() => robotJsonOf({ base: this.base.value, robot: this.ownRobot.value }));
  readonly robot = computed(() => readRobotJson(this.robotJson.value, this.base.value));
  private readonly usualColor = computed(() => this.robot.value.lineColor);
  /** As on the command line, a track that states no colour gets the one that the robot's program looks for. */
  readonly track = computed(() => readTrackJson(this.trackJson.value, 'track', this.usualColor.value));
  readonly layer = computed(() => readConfigJson(this.config.value, 'the settings'));
  readonly settings = computed(() => resolveSettings([this.layer.value]));
  readonly memories = computed(() => this.program.value && { program: programOf(this.program.value) });

  private readonly tuning = signal<(Tuning & { after: Project }) | null>(null);
  /** The last search, for as long as the work is as it left it. */
  readonly currentTuning = computed(() => (this.tuning.value?.after === this.project.value ? this.tuning.value : null));

  readonly workerUrl: string;

  constructor(readonly assets: StudioAssets) {
    this.workerUrl = urlOf(assets.workerSource);
    this.live = new LiveRun(this.workerUrl);
  }

  restore(project: Project, tab: Tab, tuning: Tuning | null, source: Source | null): void {
    this.project.value = project;
    this.tab.value = tab;
    this.source.value = source ?? null;
    if (tuning) this.noteTuning(tuning);
  }

  noteTuning(tuning: Tuning): void {
    this.tuning.value = { result: tuning.result, before: tuning.before, after: this.project.value };
  }

  /** Throws `InputError`, and changes nothing, unless the result can be read. The changes of one drag are undone together. */
  change(change: Partial<Project>): void {
    const before = this.project.peek();
    const after = { ...before, ...change };
    checkProject(after, before);
    batch(() => {
      if (!this.live.continuesDrag) this.past.value = [...this.past.peek(), before].slice(-MOST_UNDOS);
      this.future.value = [];
      this.project.value = after;
    });
  }

  /** Undoes, or with `isForward` does again. */
  travel(isForward: boolean): void {
    const [from, to] = isForward ? [this.future, this.past] : [this.past, this.future];
    const project = from.value.at(-1);
    if (!project) return;
    batch(() => {
      to.value = [...to.value, this.project.value];
      from.value = from.value.slice(0, -1);
      this.project.value = project;
      this.fitted.value = this.message.value = null;
    });
  }

  configWith(values: Partial<Constants>, variant?: Variant): object {
    return configJsonOf(
      resolveSettings([this.layer.value, { source: 'flag', variant, constants: values, overridesProfile: true }]),
    );
  }

  say(tone: Tone, text: string): void {
    this.message.value = { tone, text };
  }

  /** For an action that has no field of its own to stand a refusal at. */
  attempt(action: () => void): void {
    const text = refusalOf(action);
    this.message.value = text === null ? null : { tone: 'bad', text };
  }

  /** Gives a job a worker of its own. Stop ends it, unless it can answer early. A refusal becomes the message. */
  async work<Answer>(
    name: string,
    job: (worker: JobWorker<StudioJobs>, onStep: (step: Step) => void) => Promise<Answer>,
    answersEarly = false,
  ): Promise<void> {
    if (this.job.value) return this.say('caution', `Wait until the ${this.job.value.name} is done, or stop it.`);
    const worker = new JobWorker<StudioJobs>(this.workerUrl);
    const end = () => (worker.end(), (this.job.value = null));
    const stop = answersEarly ? () => worker.stop() : end;
    const onStep = (step: Step) => void (this.job.value = { ...step, name, stop });
    this.message.value = null;
    onStep({ share: 0, label: 'starting' });
    await job(worker, onStep).catch((error: Error) =>
      this.say('bad', error instanceof InputError ? error.message : `The ${name} failed: ${error.message}`),
    );
    end();
  }

  /** A learning robot is shown learning, and then racing. */
  partsWith(config: object): ScenarioParts {
    const layers = [readConfigJson(config, 'the settings')];
    const learns = learnsCourse(layers) && !this.track.value.open && !layers[0].constants.DEBUG_LEVEL;
    return { layers: learns ? withRacingLap(layers) : layers, robot: this.robot.value, track: this.track.value };
  }

  /** From now on the run follows the work. */
  startDriving(): void {
    effect(() => {
      const { battery, grip } = this.day.value;
      const [program, memories, robotJson] = [this.program.value, this.memories.value, this.robotJson.value];
      const own = this.partsWith(this.config.value);
      const parts = { ...own, robot: withFigures(own.robot, { batteryVolts: battery, tyreGrip: grip }) };
      const refusal = refusalOf(() => {
        if (program && memories) {
          const scenario = buildCompiledScenario({ ...parts, layers: [], mustStop: program.stops });
          return this.live.requestCompiled({ scenario, parts, program: { memories, robotJson, hasOwnRoutine: false } });
        }
        const scenario = buildScenario(parts);
        this.live.request(scenario, (run) => (run.result.failure ? { scenario, parts } : run));
      });
      if (refusal) this.live.refuse(refusal);
    });
    this.live.playback.autoplay();
  }
}
