import { useMemo } from 'preact/hooks';
import { clamp } from '../../../src/arithmetic.js';
import { InputError } from '../../input-error.js';
import type { Point } from '../../track/geometry.js';
import { MOST_WAYPOINTS, SIDE_LIMITS_MM, type ImportOptions } from '../../track/import/drawing.js';
import { LONGEST_TRACK_M, SHORTEST_TRACK_M } from '../../track/spec.js';
import { firstCorners, takeTrack } from '../actions.js';
import { Choice, NumberField, SelectField } from '../fields.js';
import { Card, Hint, Warnings } from '../parts.js';
import { Studio, type Source } from '../studio.js';
import type { Preview } from '../work/decoders.js';
import { Board, type Handle } from './board.js';

const CORNER_NAMES = ['top left', 'top right', 'bottom right', 'bottom left'];

interface SourceProps {
  studio: Studio;
  source: Source;
}

const describe = (studio: Studio, options: ImportOptions) => {
  const source = studio.source.value;
  if (source) studio.source.value = { ...source, options: { ...source.options, ...options } };
};

/** The picture, with the rectangle and the waypoints that the user gives, and the route that was found. */
export function Photograph({ studio, source: { options, found }, preview }: SourceProps & { preview: Preview }) {
  const href = useMemo(() => URL.createObjectURL(preview.image), [preview]);
  const { width, height } = preview;
  const { corners = [], route = [] } = options;
  const inside = ({ x, y }: Point) => ({ x: Math.round(clamp(x, 0, width)), y: Math.round(clamp(y, 0, height)) });
  const setRoute = (points: Point[]) => describe(studio, { route: points.length > 0 ? points : undefined });
  const handles = [
    ...corners.map((at, index): Handle => ({
      at,
      label: `Corner at the ${CORNER_NAMES[index]}`,
      text: '',
      kind: 'corner',
      grab: () => (to) => describe(studio, { corners: corners.with(index, inside(to)) }),
    })),
    ...route.map((at, index): Handle => ({
      at,
      label: `Waypoint ${index + 1}`,
      text: String(index + 1),
      grab: () => (to) => setRoute(route.with(index, inside(to))),
      remove: () => setRoute(route.toSpliced(index, 1)),
    })),
  ];
  const through = (points: Point[]) => points.map(({ x, y }) => `${x},${y}`).join(' ');
  const addWaypoint = (at: Point) => route.length < MOST_WAYPOINTS && setRoute([...route, inside(at)]);
  const tools = (
    <>
      <button onClick={() => addWaypoint({ x: width / 2, y: height / 2 })}>Add a waypoint</button>
      {route.length > 0 && <button onClick={() => setRoute([])}>Clear waypoints</button>}
    </>
  );
  return (
    <Card title="Picture" tools={tools}>
      <Board
        box={{ x: 0, y: 0, width, height }}
        label="Your picture"
        handles={handles}
        step={Math.ceil(width / 1000)}
        onPoint={found || route.length > 0 ? addWaypoint : undefined}
      >
        <image href={href} width={width} height={height} />
        <polygon class="rectangle" points={through(corners)} />
        <polyline class="route" points={through(found?.routeInPicture ?? [])} />
      </Board>
      {found && (
        <Hint>
          The route that was found is red. Where it is wrong, click points along the line, from the start and in driving
          order, and find it again.
        </Hint>
      )}
    </Card>
  );
}

/** What the file does not say of itself, which is mostly its scale. */
export function SourceFields({ studio, source }: SourceProps) {
  const { file, options, preview, found } = source;
  const { corners, sizeMm = { x: NaN, y: NaN } } = options;
  const within = (value: number, [least, most]: readonly number[]) => {
    if (value < least || value > most) throw new InputError(`Give from ${least} to ${most}.`);
    return value;
  };
  const side = (label: string, axis: 'x' | 'y') => (
    <NumberField
      label={label}
      unit="mm"
      value={sizeMm[axis] || undefined}
      onChange={(mm) => describe(studio, { sizeMm: { ...sizeMm, [axis]: within(mm, SIDE_LIMITS_MM) } })}
    />
  );
  const scale = (key: 'pictureWidthMm' | 'lengthM', label: string, unit: string, limits: readonly number[]) => (
    <NumberField
      {...{ label, unit }}
      value={options[key]}
      onClear={() => describe(studio, { [key]: undefined })}
      onChange={(value) =>
        describe(studio, { pictureWidthMm: undefined, lengthM: undefined, [key]: within(value, limits) })
      }
    />
  );
  const chooseView = (view: string) =>
    describe(studio, {
      sizeMm: undefined,
      pictureWidthMm: undefined,
      lengthM: undefined,
      corners: view === 'slant' && preview ? firstCorners(preview) : undefined,
    });
  const find = () => {
    const latest = studio.source.value ?? source;
    const { corners, sizeMm } = latest.options;
    if (corners && !(sizeMm?.x && sizeMm.y)) return studio.say('bad', "Type the rectangle's width and height first.");
    if (corners && preview && JSON.stringify(corners) === JSON.stringify(firstCorners(preview)))
      return studio.say(
        'bad',
        "Drag the rings onto the rectangle's corners first. For a picture taken straight on, choose Drawing or scan.",
      );
    return takeTrack(studio, latest);
  };
  return (
    <Card title={file.fileName} tools={<button onClick={() => (studio.source.value = null)}>Close it</button>}>
      {preview && (
        <Choice
          label="Kind of picture"
          options={{ slant: 'Photograph', flat: 'Drawing or scan' }}
          value={corners ? 'slant' : 'flat'}
          onChange={chooseView}
        />
      )}
      <p>
        {corners
          ? 'Drag the four rings onto the corners of a rectangle on the floor, such as the mat, and type its size.'
          : preview
            ? 'Give one of these, for the scale.'
            : 'If the scale is missing or wrong, give it here.'}
      </p>
      <div class="fields" key={!corners}>
        {corners
          ? [side('Width', 'x'), side('Height', 'y')]
          : [
              preview || /\.svg$/i.test(file.fileName)
                ? scale('pictureWidthMm', 'Width of it all', 'mm', SIDE_LIMITS_MM)
                : null,
              scale('lengthM', 'Length of the line', 'm', [SHORTEST_TRACK_M, LONGEST_TRACK_M]),
            ]}
        {!preview && (
          <SelectField
            label="Unit"
            options={{ '': 'As it seems', mm: 'mm', cm: 'cm', m: 'm' }}
            value={options.unit ?? ''}
            onChange={(unit) => describe(studio, { unit: unit || undefined })}
          />
        )}
      </div>
      <div class="tools">
        <button class="primary large" disabled={studio.job.value !== null} onClick={find}>
          Find the line
        </button>
      </div>
      {found && <Hint>{found.notes.join(' ')}</Hint>}
      <Warnings of={found?.warnings ?? []} />
    </Card>
  );
}
