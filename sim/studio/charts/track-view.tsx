import { effect, useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { indexAt, quantile, range } from '../../numbers.js';
import type { Recording } from '../../report/run-recorder.js';
import type { Failure } from '../../run/result.js';
import { paintSurface, type Scenario } from '../../run/scenario.js';
import type { Pose } from '../../track/geometry.js';
import { Choice } from '../fields.js';
import { Card, keyAxis } from '../parts.js';
import { Ramp, useTheme } from '../theme.js';
import { Camera } from './camera.js';
import { Playback, Player } from './player.js';
import { TrackPainter, type Colouring } from './track-painter.js';

interface TrackViewProps {
  title: string;
  scenario: Scenario;
  recording: Recording;
  /** Another run, drawn faintly at the same moment. */
  ghost?: Recording;
  failure?: Failure | null;
  playback: Playback;
  children?: ComponentChildren;
}

const [PAN_PIXELS, ZOOM_STEP] = [40, 1.6];
const COLOUR_SAMPLES = 2000;

/** The track from above, with a run on it, its camera and its player. */
export function TrackView({ title, scenario, recording, ghost, failure, playback, children }: TrackViewProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const colourBy = useSignal<'speed' | 'error'>('speed');
  const resized = useSignal(0);
  const theme = useTheme();
  const { painter, camera } = useMemo(() => {
    const surface = paintSurface(scenario);
    return { painter: new TrackPainter(surface), camera: new Camera(surface) };
  }, [scenario.track, scenario.finishSide]);
  const isSpeed = colourBy.value === 'speed';
  const colouring = useMemo(() => colouringOf(recording, isSpeed), [recording, isSpeed]);

  useEffect(() => {
    const observer = new ResizeObserver(() => resized.value++);
    observer.observe(canvas.current as Element);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(
    () =>
      effect(() => {
        const element = canvas.current as HTMLCanvasElement;
        const pose = poseAt(recording, playback.seconds.value);
        const ghostPose = ghost && poseAt(ghost, playback.seconds.value);
        painter.paintFloor(element, camera.viewpoint(element.clientWidth, element.clientHeight, pose));
        if (ghost) painter.paintPath(ghost, null);
        if (ghostPose) painter.paintRobot(scenario.robot, ghostPose, true);
        painter.paintBelief(recording);
        painter.paintPath(recording, colouring);
        if (failure) painter.paintFailure({ x: failure.xM, y: failure.yM });
        if (pose) painter.paintRobot(scenario.robot, pose, false);
        painter.paintScaleBar();
      }),
    [painter, recording, ghost, failure, colouring, theme, resized.value],
  );

  const onKeyDown = (event: KeyboardEvent) => {
    const [right, down] = [keyAxis(event, 'ArrowLeft', 'ArrowRight'), keyAxis(event, 'ArrowUp', 'ArrowDown')];
    const closer = keyAxis(event, '-', '+') || keyAxis(event, '_', '=');
    if (closer && !event.ctrlKey && !event.metaKey) camera.zoom(ZOOM_STEP ** closer);
    else if (right || down) camera.pan(PAN_PIXELS * right, PAN_PIXELS * down);
    else return;
    event.preventDefault();
  };
  const onWheel = (event: WheelEvent) => {
    // A wheel that merely passes over the track goes on scrolling the page.
    if (document.activeElement !== event.currentTarget && !event.ctrlKey) return;
    const { clientWidth, clientHeight } = event.currentTarget as Element;
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY / 400), event.offsetX - clientWidth / 2, event.offsetY - clientHeight / 2);
  };
  const tools = (
    <>
      <Choice
        label="Colour the path by"
        options={{ speed: 'Speed', error: 'Error' }}
        value={colourBy.value}
        onChange={(choice) => (colourBy.value = choice)}
      />
      <button aria-pressed={camera.isFollowing.value} onClick={() => camera.follow(!camera.isFollowing.value)}>
        Follow
      </button>
      <button aria-label="Zoom the track in" onClick={() => camera.zoom(ZOOM_STEP)}>
        +
      </button>
      <button aria-label="Zoom the track out" onClick={() => camera.zoom(1 / ZOOM_STEP)}>
        −
      </button>
      <button aria-label="Show the whole track" onClick={() => camera.follow(false)}>
        All
      </button>
    </>
  );
  const duration = Math.max(
    ...[recording, ghost].map((run) => run?.series.seconds.at(-1) ?? 0).slice(0, failure ? 1 : 2),
  );
  return (
    <Card title={title} tools={tools}>
      <div class="track">
        <canvas
          ref={canvas}
          tabIndex={0}
          role="img"
          aria-label="The track. Arrow keys pan; plus and minus zoom."
          onKeyDown={onKeyDown}
          onWheel={onWheel}
          onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
          onPointerMove={({ buttons, movementX, movementY }) => buttons === 1 && camera.pan(-movementX, -movementY)}
        />
        <Ramp
          from={`${isSpeed ? 'Speed' : 'Error'} ${colouring.low.toFixed(1)}`}
          to={`${colouring.high.toFixed(1)} ${isSpeed ? 'm/s' : 'mm'}`}
        />
      </div>
      <Player playback={playback} duration={duration} repeats={!failure} />
      {children}
    </Card>
  );
}

function colouringOf({ series: { speedMPerS, errorMm } }: Recording, isSpeed: boolean): Colouring {
  const valueAt = (row: number) => (isSpeed ? speedMPerS[row] : Math.abs(errorMm[row]));
  const sample = range(COLOUR_SAMPLES).map(
    (step) => valueAt(Math.floor((step * speedMPerS.length) / COLOUR_SAMPLES)) || 0,
  );
  // The standing start and the stop would otherwise take up most of the scale.
  const low = isSpeed ? Math.floor(quantile(sample, 0.05) * 10) / 10 : 0;
  return { valueAt, low, high: Math.max(low + 0.1, Math.ceil(quantile(sample, 0.995) * 10) / 10) };
}

function poseAt({ series }: Recording, seconds: number): Pose | null {
  const row = indexAt(series.seconds, seconds);
  return series.seconds.length > 0 ? { x: series.xM[row], y: series.yM[row], heading: series.headingRad[row] } : null;
}
