import { useSignal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import { TRACKS } from '../../catalog.js';
import { plural } from '../../numbers.js';
import { sizeWarnings } from '../../robot/plausibility.js';
import { applyTrackOptions } from '../../track/options.js';
import { checkTrack, type Violation } from '../../track/rules.js';
import type { TrackSpec } from '../../track/spec.js';
import { writeTrackJson } from '../../track/track-json.js';
import { Track } from '../../track/track.js';
import { CheckField, NumberField, SelectField, TextField } from '../fields.js';
import { NextStep } from '../next-step.js';
import { Card, Columns, download, Hint, Notice, Warnings } from '../parts.js';
import { shippedTrack } from '../project.js';
import { Studio } from '../studio.js';
import { BendFields, startDrawing, TrackBoard } from './editor.js';
import { Photograph, SourceFields } from './photograph.js';
import { PrintCard } from './print.js';

/** Each has a letter on the drawing. */
const BREACHES_SHOWN = 26;

export function TrackTab({ studio }: { studio: Studio }) {
  const spec = studio.track.value;
  const source = studio.source.value;
  const track = useMemo(() => new Track(spec), [spec]);
  const check = useMemo(() => checkTrack(track), [track]);
  const selected = useSignal<number | null>(null);
  const showsRules = useSignal(false);
  const isEditing = selected.value !== null;
  const violations = showsRules.value ? check.violations.slice(0, BREACHES_SHOWN) : [];
  const begin = (change: () => void, point: number | null) => {
    change();
    studio.source.value = null;
    selected.value = point;
  };
  const isAwaited = source !== null && !source.found;
  const side = (
    <>
      {source && <SourceFields studio={studio} source={source} />}
      {isEditing && <BendFields {...{ studio, track, selected }} />}
      <Card title="Take a track">
        <div class="tools">
          <button onClick={() => document.getElementById('open')?.click()}>From a photograph or file</button>
          <button onClick={() => begin(() => (startDrawing(studio), (showsRules.value = true)), 0)}>
            Draw a new one
          </button>
        </div>
        <SelectField
          label="Or a shipped one"
          value=""
          options={{ '': 'Choose…', ...Object.fromEntries([...TRACKS.keys()].map((name) => [name, name])) }}
          onChange={(name) => begin(() => studio.change({ track: shippedTrack(name) }), null)}
        />
      </Card>
      {!isAwaited && <LineFields studio={studio} spec={spec} />}
      {!isAwaited && <PrintCard studio={studio} track={track} />}
    </>
  );
  const tools = (
    <>
      <button aria-pressed={isEditing} onClick={() => (selected.value = isEditing ? null : 0)}>
        Edit
      </button>
      <button aria-pressed={showsRules.value} onClick={() => (showsRules.value = !showsRules.value)}>
        Contest rules
      </button>
      <button onClick={() => download('track.json', writeTrackJson(spec))}>Save track</button>
    </>
  );
  const { lengthM, minRadiusMm, crossings, closed } = check;
  return (
    <>
      <NextStep studio={studio} to={isAwaited ? undefined : 'Robot'} label="Describe your robot">
        {isAwaited
          ? 'Give the scale, and press Find the line.'
          : 'Photograph your track and drop the picture here, or draw it. SVG drawings and lists of points open too.'}
      </NextStep>
      <Columns side={side} hasControls>
        {source?.preview && <Photograph studio={studio} source={source} preview={source.preview} />}
        {!isAwaited && (
          <Card title={spec.name} tools={tools}>
            <TrackBoard {...{ studio, track, selected, violations }} />
            <Hint>
              {lengthM.toFixed(2)} m, {closed ? 'a loop' : 'open'},{' '}
              {minRadiusMm === null ? 'no bend' : `tightest radius ${minRadiusMm} mm`}, {plural(crossings, 'crossing')}.
              Squares are 100 mm.{' '}
              {isEditing &&
                `Drag a point to move it, or a + to add one. Arrow keys and Delete work too.${spec.floor ? ' An edit puts a painted line in place of the picture.' : ''}`}
            </Hint>
            {showsRules.value && <Breaches shown={violations} count={check.violations.length} />}
          </Card>
        )}
        <Warnings of={isAwaited ? [] : sizeWarnings(track, studio.robot.value)} />
      </Columns>
    </>
  );
}

function Breaches({ shown, count }: { shown: Violation[]; count: number }) {
  if (count === 0) return <Notice tone="good">It keeps the Robotrace rules.</Notice>;
  return (
    <Notice tone="caution">
      It breaks the Robotrace rules in {plural(count, 'place')}, which matters only for a contest.
      <ol type="A">
        {shown.map(({ message }) => (
          <li>{message}</li>
        ))}
      </ol>
    </Notice>
  );
}

function LineFields({ studio, spec }: { studio: Studio; spec: TrackSpec }) {
  /** The line stays where it is, and so keeps the points that it was drawn with. */
  const restyle = (change: Partial<TrackSpec>) => {
    const track = { ...studio.trackJson.value, ...change };
    const outline = studio.outlines.get(studio.trackJson.value);
    if (outline) studio.outlines.set(track, outline);
    studio.change({ track });
  };
  return (
    <Card
      title="Line"
      tools={
        <button
          onClick={() =>
            studio.attempt(() => studio.change({ track: { ...applyTrackOptions(spec, { reverse: true }) } }))
          }
        >
          Reverse
        </button>
      }
    >
      <div class="fields">
        <TextField label="Name" value={spec.name} onChange={(name) => restyle({ name })} />
        <SelectField
          label="Colour"
          options={{ white: 'White on black', black: 'Black on white' }}
          value={spec.lineColor}
          onChange={(lineColor) => restyle({ lineColor })}
        />
        {!spec.floor && (
          <NumberField
            label="Line width"
            unit="mm"
            value={spec.lineWidthMm}
            onChange={(lineWidthMm) => restyle({ lineWidthMm })}
          />
        )}
      </div>
      {!spec.open && (
        <CheckField
          label="A separate goal mark"
          value={spec.goalMarkMm !== undefined}
          onChange={(goalMark) =>
            restyle({ goalMarkMm: goalMark ? applyTrackOptions(spec, { goalMark }).goalMarkMm : undefined })
          }
        />
      )}
    </Card>
  );
}
