import { signal } from '@preact/signals';
import { clamp } from '../../../src/arithmetic.js';
import { RADIANS_PER_DEGREE, range } from '../../numbers.js';
import { ORIGIN, seenFrom, type Point } from '../../track/geometry.js';
import { Surface } from '../../track/surface.js';

/** Its place is in the turned frame: the track's, as seen with `heading` to the right. */
export interface Viewpoint extends Point {
  heading: number;
  pixelsPerMetre: number;
}

const FOLLOW_PIXELS_PER_METRE = 650;
const PIXELS_PER_METRE_LIMITS = [3, 8000] as const;
const MARGIN_M = 0.18;
/** Upright comes first, then a quarter turn, and either is kept unless another angle is this much larger. */
const CLEARLY_LARGER = 1.12;

/** What part of the track is in view. */
export class Camera {
  readonly isFollowing = signal(false);
  /** Null shows the whole track, at any size of window. */
  private readonly chosen = signal<Viewpoint | null>(null);
  /** The box round the track, for each way that it might be turned. */
  private readonly boxes: { heading: number; low: Point; high: Point }[];
  private shown: Viewpoint = { ...ORIGIN, pixelsPerMetre: 100 };

  constructor({ floor, track }: Surface) {
    const upright = floor?.corner.heading ?? 0;
    this.boxes = [0, 90, ...range(36).map((step) => 5 * step)].map((degrees) => {
      const heading = upright + degrees * RADIANS_PER_DEGREE;
      return { heading, ...track.bounds(MARGIN_M, heading) };
    });
  }

  /** For a canvas of this size, with the robot there. */
  viewpoint(width: number, height: number, robot: Point | null): Viewpoint {
    const view = this.chosen.value ?? this.whole(width, height);
    return (this.shown = {
      ...view,
      ...(robot && this.isFollowing.value && seenFrom({ ...ORIGIN, heading: view.heading }, robot)),
    });
  }

  follow(isFollowing: boolean): void {
    const pixelsPerMetre = Math.max(FOLLOW_PIXELS_PER_METRE, this.shown.pixelsPerMetre);
    this.isFollowing.value = isFollowing;
    this.chosen.value = isFollowing ? { ...this.shown, pixelsPerMetre } : null;
  }

  /** About a point given in pixels from the middle. */
  zoom(factor: number, right = 0, down = 0): void {
    const { x, y, heading, pixelsPerMetre: before } = this.shown;
    const pixelsPerMetre = clamp(before * factor, ...PIXELS_PER_METRE_LIMITS);
    const shift = 1 / before - 1 / pixelsPerMetre;
    this.chosen.value = this.shown = { x: x + right * shift, y: y - down * shift, heading, pixelsPerMetre };
  }

  pan(right: number, down: number): void {
    const { x, y, pixelsPerMetre } = this.shown;
    this.isFollowing.value = false;
    this.chosen.value = this.shown = { ...this.shown, x: x + right / pixelsPerMetre, y: y - down / pixelsPerMetre };
  }

  private whole(width: number, height: number): Viewpoint {
    const scales = this.boxes.map(
      ({ low, high }) => Math.min(width / (high.x - low.x), height / (high.y - low.y)) || 100,
    );
    const best = scales.findIndex((scale) => scale > Math.max(...scales) / CLEARLY_LARGER);
    const { heading, low, high } = this.boxes[best];
    return { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2, heading, pixelsPerMetre: scales[best] };
  }
}
