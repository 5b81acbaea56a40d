import { clamp } from '../../../src/arithmetic.js';
import { MM_PER_M, range } from '../../numbers.js';
import type { Recording } from '../../report/run-recorder.js';
import type { Mount, Robot } from '../../robot/robot.js';
import type { Picture } from '../../track/floor.js';
import { offsetPoint, ORIGIN, type Point, type Pose } from '../../track/geometry.js';
import { SpotRow } from '../../track/spots.js';
import type { Surface } from '../../track/surface.js';
import { linePath, markPath } from '../../track/svg-writer.js';
import { shapeOf } from '../robot/shape.js';
import { rampColour, themeColour } from '../theme.js';
import type { Viewpoint } from './camera.js';

/** A value for each row of a recording, and the range that the colours span. */
export interface Colouring {
  valueAt(row: number): number;
  low: number;
  high: number;
}

const HALO_STRIDE = 8;
const COLOUR_BANDS = 16;
const SHORTEST_STROKE_PIXELS = 2.5;
/** The floor is dark in both themes, as it is on the day. */
const DARK_FLOOR = { floor: '#11151c', line: '#566070', mark: '#e8ecf2', ink: '#f4f6fa', ghost: '#9aa4b4' };
const LIGHT_FLOOR = { floor: '#eef0f3', line: '#a3abb8', mark: '#1c222b', ink: '#1c222b', ghost: '#5b6574' };

/** Draws the floor and what is on it. */
export class TrackPainter {
  private context!: CanvasRenderingContext2D;
  private readonly line: Path2D;
  private readonly marks: Path2D;
  private readonly colours: typeof DARK_FLOOR;
  private readonly picture: HTMLCanvasElement | null;
  private camera: Viewpoint = { ...ORIGIN, pixelsPerMetre: 100 };

  constructor(private readonly surface: Surface) {
    this.line = new Path2D(linePath(surface.floor ? surface.track.pieces : surface.track.paintedPieces()));
    this.marks = new Path2D(surface.track.marks.map(markPath).join(''));
    this.colours = surface.isLineBlack ? LIGHT_FLOOR : DARK_FLOOR;
    this.picture = surface.floor && tinted(surface.floor.picture, this.colours.line);
  }

  /** Starts a frame. What follows is drawn in metres, with y up. */
  paintFloor(canvas: HTMLCanvasElement, camera: Viewpoint): void {
    const context = (this.context = canvas.getContext('2d') as CanvasRenderingContext2D);
    const { colours } = this;
    this.camera = camera;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.resetTransform();
    context.fillStyle = colours.floor;
    context.fillRect(0, 0, width, height);
    const scale = camera.pixelsPerMetre * devicePixelRatio;
    context.setTransform(scale, 0, 0, -scale, width / 2 - camera.x * scale, height / 2 + camera.y * scale);
    context.rotate(-camera.heading);
    this.paintPicture();

    context.save();
    context.scale(1 / MM_PER_M, -1 / MM_PER_M);
    context.lineCap = 'butt';
    context.lineJoin = 'round';
    // Over a picture the route is a thin dashed line, so that what was understood can be checked against it.
    context.lineWidth = this.picture ? this.pixels(MM_PER_M) : this.surface.track.spec.lineWidthMm;
    context.strokeStyle = this.picture ? themeColour('red') : colours.line;
    if (this.picture) context.setLineDash([this.pixels(5 * MM_PER_M), this.pixels(4 * MM_PER_M)]);
    context.stroke(this.line);
    context.fillStyle = colours.mark;
    context.fill(this.marks);
    context.restore();
  }

  /** Without a colouring the path is a ghost. Strokes are batched by colour, and culled, so long runs stay smooth. */
  paintPath({ series: { xM, yM } }: Recording, colouring: Colouring | null): void {
    const { context, camera } = this;
    const { canvas } = context;
    const bands = range(colouring ? COLOUR_BANDS : 1).map(() => new Path2D());
    const shortest = SHORTEST_STROKE_PIXELS / camera.pixelsPerMetre;
    const reach = Math.hypot(canvas.clientWidth, canvas.clientHeight) / 2 / camera.pixelsPerMetre + 0.05;
    const centre = offsetPoint({ ...ORIGIN, heading: camera.heading }, camera.x, camera.y);
    let [last, lastBand] = [0, -1];
    for (let row = 1; row < xM.length; row++) {
      if (Math.abs(xM[row] - xM[last]) + Math.abs(yM[row] - yM[last]) < shortest) continue;
      let band = -1;
      if (Math.abs(xM[row] - centre.x) < reach && Math.abs(yM[row] - centre.y) < reach) {
        const share = colouring ? (colouring.valueAt(row) - colouring.low) / (colouring.high - colouring.low) : 0;
        band = clamp(Math.floor(share * bands.length), 0, bands.length - 1);
        if (band !== lastBand) bands[band].moveTo(xM[last], yM[last]);
        bands[band].lineTo(xM[row], yM[row]);
      }
      last = row;
      lastBand = band;
    }
    context.lineCap = 'butt';
    context.lineJoin = 'bevel';
    context.lineWidth = this.pixels(colouring ? 2.5 : 1);
    bands.forEach((path, band) => {
      context.strokeStyle = colouring ? rampColour((band + 0.5) / bands.length) : this.colours.ghost;
      context.stroke(path);
    });
  }

  paintRobot(robot: Robot, pose: Pose, isGhost: boolean): void {
    const { context, colours } = this;
    const { outline, wheels, arms, mounts } = shapeOf(robot);
    context.save();
    context.translate(pose.x, pose.y);
    context.rotate(pose.heading);
    context.beginPath();
    for (const [ahead, left] of outline) context.lineTo(ahead, left);
    context.closePath();
    context.strokeStyle = context.fillStyle = isGhost ? colours.ghost : colours.ink;
    context.lineWidth = this.pixels(1.2);
    if (isGhost) context.setLineDash([this.pixels(3), this.pixels(3)]);
    context.stroke();
    if (!isGhost) {
      for (const wheel of wheels) context.fillRect(...wheel);
      context.globalAlpha = 0.14;
      context.fill();
      context.globalAlpha = 1;
      for (const arm of arms) this.strokeThrough(arm);
      for (const mount of mounts) this.paintSensor(robot, pose, mount);
    }
    context.restore();
  }

  /** A learning robot's map, and a halo wherever it was unsure of its place. */
  paintBelief({ series: { xM, yM, isUnsure }, map }: Recording): void {
    if (!map) return;
    const { context } = this;
    context.save();
    context.strokeStyle = themeColour('orange');
    context.globalAlpha = 0.45;
    context.lineWidth = this.pixels(12);
    context.beginPath();
    for (let row = 0; row < xM.length; row += HALO_STRIDE)
      context[isUnsure[row] ? 'lineTo' : 'moveTo'](xM[row], yM[row]);
    context.stroke();
    context.strokeStyle = themeColour('purple');
    context.globalAlpha = 1;
    context.lineWidth = this.pixels(1.5);
    context.setLineDash([this.pixels(6), this.pixels(4)]);
    this.strokeThrough(map.map(({ x, y }) => [x, y]));
    context.restore();
  }

  paintFailure({ x, y }: Point): void {
    const { context } = this;
    context.beginPath();
    context.arc(x, y, this.pixels(13), 0, 2 * Math.PI);
    context.strokeStyle = themeColour('red');
    context.lineWidth = this.pixels(2.5);
    context.stroke();
  }

  paintScaleBar(): void {
    const { context, camera } = this;
    const { canvas } = context;
    const metres =
      [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10].find((length) => length * camera.pixelsPerMetre > 50) ?? 20;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = this.colours.ink;
    context.fillRect(12, canvas.clientHeight - 12, metres * camera.pixelsPerMetre, 2);
    context.font = '11px system-ui, sans-serif';
    context.fillText(metres < 1 ? `${metres * MM_PER_M} mm` : `${metres} m`, 12, canvas.clientHeight - 17);
  }

  private paintPicture(): void {
    const { context, picture } = this;
    const { floor, track } = this.surface;
    if (!picture || !floor) return;
    const metres = (track.spec.floor?.mmPerPixel ?? 0) / MM_PER_M;
    context.save();
    context.translate(floor.corner.x, floor.corner.y);
    context.rotate(floor.corner.heading);
    context.scale(metres, -metres);
    context.drawImage(picture, 0, 0);
    context.restore();
  }

  /** A sensor is lit while it is over paint. */
  private paintSensor(robot: Robot, pose: Pose, { ahead, left }: Mount): void {
    const { context } = this;
    const spot = Object.assign(new SpotRow(1, MM_PER_M / robot.sensorSpotMm), offsetPoint(pose, ahead, left));
    this.surface.measure(spot);
    context.beginPath();
    context.arc(ahead, left, robot.sensorSpotMm / 2 / MM_PER_M, 0, 2 * Math.PI);
    context.fillStyle = spot.covers[0] > 0.5 ? '#f0a020' : this.colours.floor;
    context.fill();
    context.lineWidth = this.pixels(0.8);
    context.stroke();
  }

  private strokeThrough(points: number[][]): void {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
    this.context.stroke();
  }

  private pixels(count: number): number {
    return count / this.camera.pixelsPerMetre;
  }
}

/** The picture's paint in one colour, on nothing. */
function tinted({ width, height, pixels }: Picture, colour: string): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  const image = context.createImageData(width, height);
  for (let at = 0; at < pixels.length; at++) image.data[4 * at + 3] = pixels[at];
  context.putImageData(image, 0, 0);
  context.globalCompositeOperation = 'source-in';
  context.fillStyle = colour;
  context.fillRect(0, 0, width, height);
  return canvas;
}
