import type { Signal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import { InputError } from '../../input-error.js';
import { MM_PER_M, RADIANS_PER_DEGREE, round, wrap } from '../../numbers.js';
import { directionTo, offsetPoint, segmentFromSpec, totalLength, type Point } from '../../track/geometry.js';
import { boxOf } from '../../track/import/polyline.js';
import { measureBends, outlineOf, routeOf, type Bend, type Outline } from '../../track/outline.js';
import type { Violation } from '../../track/rules.js';
import { GOAL_BEFORE_START_M, TRACK_FORMAT_VERSION, type TrackSpec } from '../../track/spec.js';
import { linePath, markPath } from '../../track/svg-writer.js';
import { Track } from '../../track/track.js';
import { NumberField } from '../fields.js';
import { Card } from '../parts.js';
import { Studio } from '../studio.js';
import { Board, type Handle } from './board.js';

const [SNAP_MM, GRID_MM, MARGIN_MM, USUAL_RADIUS_MM] = [10, 100, 300, 200];
/** With more points than this, the handles that add one would hide the line. */
const MOST_WITH_ADDERS = 40;

const FIRST_DRAWING: Outline = {
  bends: [
    [2000, 0],
    [2000, 1200],
    [0, 1200],
    [0, 0],
  ].map(([x, y]) => ({ x, y, radiusMm: 300 })),
  isOpen: false,
  start: { x: 1000, y: 0 },
};

export function startDrawing(studio: Studio): void {
  draw(studio, FIRST_DRAWING, { name: 'my track', lineColor: studio.track.value.lineColor, modeMarksMm: [], gaps: [] });
}

/** Marks and gaps keep their distances, as far as the line still reaches. A goal keeps its distance from the start. */
function draw(
  studio: Studio,
  outline: Outline,
  spec: Omit<TrackSpec, 'segments' | 'lineWidthMm'> = studio.track.value,
): void {
  const { segments } = routeOf(outline);
  const lengthMm = totalLength(segments.map(segmentFromSpec)) * MM_PER_M;
  const track = {
    ...spec,
    formatVersion: TRACK_FORMAT_VERSION,
    segments,
    floor: undefined,
    goalMarkMm: spec.goalMarkMm && round(lengthMm - GOAL_BEFORE_START_M * MM_PER_M, 1),
    modeMarksMm: spec.modeMarksMm.filter((atMm) => atMm < lengthMm),
    gaps: spec.gaps.filter(({ atMm, lengthMm: gapMm }) => atMm + gapMm < lengthMm),
  };
  studio.outlines.set(track, outline);
  studio.change({ track });
}

/** The outline that the track was drawn with, or else one that gives it. */
function useOutline(studio: Studio, track: Track): Outline {
  return useMemo(() => studio.outlines.get(studio.trackJson.value) ?? outlineOf(track), [track]);
}

interface EditorProps {
  studio: Studio;
  track: Track;
  /** The point that is being worked on; null only shows the track. */
  selected: Signal<number | null>;
}

export function TrackBoard({ studio, track, selected, violations }: EditorProps & { violations: Violation[] }) {
  const outline = useOutline(studio, track);
  const { bends, isOpen } = outline;
  const { start } = routeOf(outline);
  const { low, high } = boxOf(bends);
  const box = {
    x: low.x - MARGIN_MM,
    y: -high.y - MARGIN_MM,
    width: high.x - low.x + 2 * MARGIN_MM,
    height: high.y - low.y + 2 * MARGIN_MM,
  };
  const snapped = ({ x, y }: Point) => ({
    x: SNAP_MM * Math.round(x / SNAP_MM),
    y: SNAP_MM * Math.round(-y / SNAP_MM),
  });
  const mover = (all: Bend[], index: number) => {
    selected.value = index;
    return (to: Point) =>
      studio.attempt(() => draw(studio, { ...outline, bends: all.with(index, { ...all[index], ...snapped(to) }) }));
  };
  const points = bends.map((bend, index): Handle => ({
    at: { x: bend.x, y: -bend.y },
    label: `Point ${index + 1}`,
    text: String(index + 1),
    kind: index === selected.value ? 'selected' : '',
    grab: () => mover(bends, index),
    remove: () => removeBend(studio, outline, index),
  }));
  const adders = bends
    .slice(0, bends.length > MOST_WITH_ADDERS ? 0 : isOpen ? -1 : undefined)
    .map((bend, index): Handle => {
      const next = bends[(index + 1) % bends.length];
      const added = { x: (bend.x + next.x) / 2, y: (bend.y + next.y) / 2, radiusMm: USUAL_RADIUS_MM };
      const more = bends.toSpliced(index + 1, 0, added);
      const grab = () => (studio.attempt(() => draw(studio, { ...outline, bends: more })), mover(more, index + 1));
      return {
        at: { x: added.x, y: -added.y },
        label: `Add a point after ${index + 1}`,
        text: '+',
        kind: 'adder',
        grab,
      };
    });
  const isEditing = selected.value !== null;
  const size = Math.max(box.width, box.height);
  return (
    <Board
      box={box}
      label="The track from above"
      handles={isEditing ? [...adders, ...points] : []}
      step={SNAP_MM}
      onDragging={(isDragging) => studio.live.setDragging(isDragging)}
    >
      <g class={`floor ${track.spec.lineColor}`}>
        <pattern id="grid" width={GRID_MM} height={GRID_MM} patternUnits="userSpaceOnUse">
          <path class="grid" d={`M0 ${GRID_MM}V0H${GRID_MM}`} stroke-width={size / 600} />
        </pattern>
        {['ground', 'ruled'].map((kind) => (
          <rect class={kind} x={box.x - size} y={box.y - size} width={3 * size} height={3 * size} />
        ))}
        {isEditing && (
          <path class="guide" d={`M${bends.map(({ x, y }) => `${x} ${-y}`).join('L')}${isOpen ? '' : 'Z'}`} />
        )}
        <g transform={`translate(${start.x} ${-start.y}) rotate(${-start.heading / RADIANS_PER_DEGREE})`}>
          <Paint track={track} />
          <path class="arrow" d="M1 -3.2l2.4 1l-2.4 1z" transform={`scale(${Math.max(20, size / 150)})`} />
          {violations.map(({ xM, yM }, index) => (
            <g
              class="breach"
              transform={`translate(${xM * MM_PER_M} ${-yM * MM_PER_M}) rotate(${start.heading / RADIANS_PER_DEGREE}) scale(${size / 70})`}
            >
              <circle r="1.3" />
              <text x="1.6" y={index % 2 ? 2 : -1}>
                {String.fromCharCode(65 + index)}
              </text>
            </g>
          ))}
        </g>
      </g>
    </Board>
  );
}

export function Paint({ track }: { track: Track }) {
  return (
    <>
      <path class="line" stroke-width={track.spec.lineWidthMm} d={linePath(track.paintedPieces())} />
      <path class="marks" d={track.marks.map(markPath).join('')} />
    </>
  );
}

function removeBend(studio: Studio, outline: Outline, index: number): void {
  const least = outline.isOpen ? 2 : 3;
  if (outline.bends.length <= least) return studio.say('caution', `This track needs at least ${least} points.`);
  studio.attempt(() => draw(studio, { ...outline, bends: outline.bends.toSpliced(index, 1) }));
}

/** The exact figures of the point that is being worked on. */
export function BendFields({ studio, track, selected }: EditorProps) {
  const outline = useOutline(studio, track);
  const { bends, isOpen } = outline;
  const index = Math.min(selected.value ?? 0, bends.length - 1);
  const [bend, previous] = [bends[index], bends[wrap(index - 1, bends.length)]];
  const { straightMm, turn, radiusMm } = measureBends(outline)[index];
  const set = (change: Partial<Bend>) => draw(studio, { ...outline, bends: bends.with(index, { ...bend, ...change }) });
  const notNegative = (mm: number) => {
    if (mm < 0) throw new InputError('Give 0 or more.');
    return mm;
  };
  /** Moving the point changes its turn, and so how much of the side its arc takes. That soon settles. */
  const setStraight = (wantedMm: number) => {
    let moved = bend;
    for (let tries = 0; tries < 20; tries++) {
      const shortMm = wantedMm - measureBends({ ...outline, bends: bends.with(index, moved) })[index].straightMm;
      moved = { ...moved, ...offsetPoint({ ...moved, heading: directionTo(previous, bend) }, shortMm, 0) };
    }
    set(moved);
  };
  const startHere = () => {
    const start = { x: (previous.x + bend.x) / 2, y: (previous.y + bend.y) / 2 };
    studio.attempt(() => draw(studio, { isOpen, start, bends: [...bends.slice(index), ...bends.slice(0, index)] }));
    selected.value = 0;
  };
  const degrees = round(turn / RADIANS_PER_DEGREE, 1);
  const tighter = radiusMm < bend.radiusMm - 1 ? ` There is room for only ${Math.round(radiusMm)} mm.` : '';
  return (
    <Card
      title={`Point ${index + 1}`}
      tools={<button onClick={() => removeBend(studio, outline, index)}>Delete</button>}
    >
      <div class="fields" key={index}>
        <NumberField label="X" unit="mm" value={round(bend.x, 1)} onChange={(x) => set({ x })} />
        <NumberField label="Y" unit="mm" value={round(bend.y, 1)} onChange={(y) => set({ y })} />
        <NumberField
          label="Radius"
          unit="mm"
          value={bend.radiusMm}
          onChange={(mm) => set({ radiusMm: notNegative(mm) })}
          hint={`0 is a sharp corner.${tighter}`}
        />
        {!(isOpen && index === 0) && (
          <NumberField
            label="Straight before"
            unit="mm"
            value={round(straightMm, 1)}
            onChange={(mm) => setStraight(notNegative(mm))}
          />
        )}
      </div>
      <div class="card-head">
        <span>
          It turns {Math.abs(degrees)}°{degrees === 0 ? '' : degrees > 0 ? ' left' : ' right'}.
        </span>
        {!isOpen && <button onClick={startHere}>Start before it</button>}
      </div>
    </Card>
  );
}
