import { clamp } from '../../../src/arithmetic.js';
import { quantile, RADIANS_PER_DEGREE, range } from '../../numbers.js';
import type { Failure } from '../../run/result.js';
import { paintSurface, type Scenario } from '../../run/scenario.js';
import { ORIGIN, seenFrom, type Point, type Pose } from '../../track/geometry.js';
import type { Recording } from '../run-recorder.js';
import { button, choice, element, fill } from './dom.js';
import { indexAt } from './plots.js';
import { RAMP_GRADIENT } from './theme.js';
import { TrackPainter, type Camera, type Colouring } from './track-painter.js';

const FOLLOW_PIXELS_PER_METRE = 650;
const PAN_PIXELS = 40;

/** The track from above, with its camera and the controls for it. */
export class TrackView {
  private readonly canvas = element('canvas', {
    tabindex: 0,
    role: 'img',
    'aria-label': 'The track. Arrow keys pan; plus and minus zoom.',
  });
  private readonly legend = element('div', { class: 'ramp' });
  private readonly followButton = button('Follow', () => this.follow(!this.isFollowing), { 'aria-pressed': 'false' });
  readonly root = element('div', { class: 'track' }, this.canvas, this.legend);
  readonly tools = [
    choice('Colour the path by', { speed: 'Speed', error: 'Error' }, (colourBy) => {
      this.colourBy = colourBy;
      this.recolour();
    }),
    this.followButton,
    button('+', () => this.zoom(1.6), { 'aria-label': 'Zoom the track in' }),
    button('−', () => this.zoom(1 / 1.6), { 'aria-label': 'Zoom the track out' }),
    button('Fit', () => this.follow(false)),
  ];
  private readonly painter: TrackPainter;
  /** The box round the track, for each way that it might be turned. */
  private readonly views: { heading: number; low: Point; high: Point }[];
  /** Null shows the whole track, at any size of window. */
  private camera: Camera | null = null;
  private isFollowing = false;
  private colourBy: 'speed' | 'error' = 'speed';
  private colouring: Colouring | null = null;
  private run: { recording: Recording; ghost: Recording | null; failure: Failure | null } | null = null;
  private row = 0;
  private isDrawPending = false;

  constructor(scenario: Scenario) {
    const surface = paintSurface(scenario);
    this.painter = new TrackPainter(this.canvas, surface, scenario.robot);
    const upright = surface.floor?.corner.heading ?? 0;
    this.views = [0, 90, ...range(36).map((step) => 5 * step)].map((degrees) => {
      const heading = upright + degrees * RADIANS_PER_DEGREE;
      return { heading, ...surface.track.bounds(0.18, heading) };
    });
    new ResizeObserver(() => this.requestDraw()).observe(this.canvas);
    this.listen();
  }

  show(recording: Recording, ghost: Recording | null, failure: Failure | null): void {
    this.run = { recording, ghost, failure };
    this.recolour();
  }

  showCursor(row: number): void {
    this.row = row;
    this.requestDraw();
  }

  follow(isFollowing: boolean): void {
    this.setFollowing(isFollowing);
    this.camera = isFollowing
      ? { x: 0, y: 0, pixelsPerMetre: Math.max(FOLLOW_PIXELS_PER_METRE, this.currentCamera().pixelsPerMetre) }
      : null;
    this.requestDraw();
  }

  private setFollowing(isFollowing: boolean): void {
    this.isFollowing = isFollowing;
    this.followButton.setAttribute('aria-pressed', String(isFollowing));
  }

  private recolour(): void {
    if (!this.run) return;
    const { speedMPerS, errorMm } = this.run.recording.series;
    const isSpeed = this.colourBy === 'speed';
    const valueAt = (row: number) => (isSpeed ? speedMPerS[row] : Math.abs(errorMm[row]));
    const sample = Array.from(
      { length: 2000 },
      (_, step) => valueAt(Math.floor((step * speedMPerS.length) / 2000)) || 0,
    );
    // The standing start and the stop would otherwise take up most of the scale.
    const low = isSpeed ? Math.floor(quantile(sample, 0.05) * 10) / 10 : 0;
    const high = Math.max(low + 0.1, Math.ceil(quantile(sample, 0.995) * 10) / 10);
    this.colouring = { valueAt, low, high };
    const ramp = element('i', { style: `background: ${RAMP_GRADIENT}` });
    fill(
      this.legend,
      `${isSpeed ? 'Speed' : 'Error'} ${low.toFixed(1)}`,
      ramp,
      `${high.toFixed(1)} ${isSpeed ? 'm/s' : 'mm'}`,
    );
    this.requestDraw();
  }

  private currentCamera(): Camera {
    if (this.camera) return this.camera;
    const { clientWidth, clientHeight } = this.canvas;
    const scales = this.views.map(
      ({ low, high }) => Math.min(clientWidth / (high.x - low.x), clientHeight / (high.y - low.y)) || 100,
    );
    // Upright comes first, then a quarter turn, and either is kept unless another is clearly larger.
    const best = scales.findIndex((scale) => scale > Math.max(...scales) / 1.12);
    const { heading, low, high } = this.views[best];
    this.painter.heading = heading;
    return { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2, pixelsPerMetre: scales[best] };
  }

  /** Zooms about a point given in pixels from the middle. */
  private zoom(factor: number, right = 0, down = 0): void {
    const { x, y, pixelsPerMetre: before } = this.currentCamera();
    const pixelsPerMetre = clamp(before * factor, 3, 8000);
    const shift = 1 / before - 1 / pixelsPerMetre;
    this.camera = { x: x + right * shift, y: y - down * shift, pixelsPerMetre };
    this.requestDraw();
  }

  private pan(right: number, down: number): void {
    const { x, y, pixelsPerMetre } = this.currentCamera();
    this.camera = { x: x + right / pixelsPerMetre, y: y - down / pixelsPerMetre, pixelsPerMetre };
    this.setFollowing(false);
    this.requestDraw();
  }

  private listen(): void {
    const { canvas } = this;
    canvas.addEventListener('pointerdown', (event) => canvas.setPointerCapture(event.pointerId));
    canvas.addEventListener('pointermove', (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) this.pan(-event.movementX, -event.movementY);
    });
    const onWheel = (event: WheelEvent) => {
      // A wheel that merely passes over the track goes on scrolling the page.
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(
        Math.exp(-event.deltaY / 400),
        event.offsetX - canvas.clientWidth / 2,
        event.offsetY - canvas.clientHeight / 2,
      );
    };
    canvas.addEventListener('wheel', onWheel, { passive: false });
    canvas.addEventListener('keydown', (event) => {
      const axis = (less: string, more: string) => Number(more.includes(event.key)) - Number(less.includes(event.key));
      const [right, down] = [axis('ArrowLeft', 'ArrowRight'), axis('ArrowUp', 'ArrowDown')];
      if (event.key.startsWith('Arrow')) this.pan(right * PAN_PIXELS, down * PAN_PIXELS);
      else if (axis('-_', '+=') && !event.ctrlKey && !event.metaKey) this.zoom(1.6 ** axis('-_', '+='));
      else return;
      event.preventDefault();
    });
  }

  private requestDraw(): void {
    if (this.isDrawPending) return;
    this.isDrawPending = true;
    requestAnimationFrame(() => {
      this.isDrawPending = false;
      this.draw();
    });
  }

  private draw(): void {
    const { painter, run } = this;
    const pose = run && run.recording.series.seconds.length > 0 ? poseOf(run.recording, this.row) : null;
    if (pose && this.camera && this.isFollowing)
      this.camera = { ...this.camera, ...seenFrom({ ...ORIGIN, heading: painter.heading }, pose) };
    painter.paintFloor(this.currentCamera());
    if (run && pose) {
      const { recording, ghost, failure } = run;
      if (ghost?.series.seconds.length) {
        painter.paintPath(ghost, null);
        painter.paintRobot(poseOf(ghost, indexAt(ghost.series.seconds, recording.series.seconds[this.row])), true);
      }
      painter.paintPath(recording, this.colouring);
      if (failure) painter.paintFailure({ x: failure.xM, y: failure.yM });
      painter.paintRobot(pose, false);
    }
    painter.paintScaleBar();
  }
}

function poseOf({ series }: Recording, row: number): Pose {
  return { x: series.xM[row], y: series.yM[row], heading: series.headingRad[row] };
}
