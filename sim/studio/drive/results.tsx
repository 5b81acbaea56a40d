/** A run's result, in figures and in words. */
import { mean, plural } from '../../numbers.js';
import {
  describePlace,
  describeRemedy,
  lapFigures,
  markFaultLines,
  remedyLines,
  type Remedy,
  type RunResult,
} from '../../run/result.js';
import type { Scenario } from '../../run/scenario.js';
import { Card, Hint, inSeconds, Notice, Table, Tile, Warnings } from '../parts.js';
import { lapSecondsOf, type Run } from './live-run.js';

/** The rest are marked on the plots. */
const FAULTS_SHOWN = 2;

export function RunFigures({ result, previous }: { result: RunResult; previous?: RunResult }) {
  const { outcome, failure, laps, loopMicros, stopDistanceMm, flash, chip, learning } = result;
  const change = previous ? lapSecondsOf(result) - lapSecondsOf(previous) : NaN;
  const orDash = (text: string) => (laps.length > 0 ? text : '–');
  const { left, right } = result.motorRmsAmps;
  return (
    <div class="tiles" role="status">
      <Tile label="Outcome" value={outcome} tone={failure ? 'bad' : 'good'}>
        {failure?.cause ?? plural(laps.length, 'lap')}
      </Tile>
      <Tile
        label={learning && laps.length > 1 ? 'Racing lap' : 'Mean lap'}
        value={orDash(inSeconds(lapSecondsOf(result)))}
      >
        {Number.isNaN(change)
          ? orDash(`best ${inSeconds(Math.min(...laps.map((lap) => lap.seconds)))}`)
          : `${change < 0 ? '−' : '+'}${inSeconds(Math.abs(change))} on previous`}
      </Tile>
      <Tile label="Max error" value={orDash(`${Math.max(...laps.map((lap) => lap.maxErrorMm)).toFixed(1)} mm`)}>
        {orDash(`RMS ${mean(laps.map((lap) => lap.rmsErrorMm)).toFixed(1)} mm`)}
      </Tile>
      <Tile label="Loop time" value={`${(loopMicros.mean / 1000).toFixed(2)} ms`}>
        longest {(loopMicros.max / 1000).toFixed(2)} ms
      </Tile>
      <Tile label="Stop" value={stopDistanceMm === null ? '–' : `${stopDistanceMm} mm`}>
        past the finish
      </Tile>
      <Tile label="Motor current" value={`${Math.max(left, right).toFixed(2)} A`}>
        RMS; {left.toFixed(2)} left, {right.toFixed(2)} right
      </Tile>
      {learning && (
        <Tile label="Map" value={learning.mapM === null ? 'none' : `${learning.mapM} m`}>
          unsure for {learning.unsureM} m
        </Tile>
      )}
      {flash && (
        <Tile label="Flash log" value={plural(flash.pages, 'page')}>
          {plural(flash.samples, 'sample')}, {flash.dropped} dropped
        </Tile>
      )}
      {chip && (
        <Tile label="Program" value={`${chip.flashBytes} bytes`}>
          deepest stack {chip.stackBytes} bytes
        </Tile>
      )}
    </div>
  );
}

export function Findings({
  run: { result, cured },
  onRemedy,
}: {
  run: Run;
  onRemedy?(remedy: Remedy, cured: Scenario): void;
}) {
  const { failure, warnings } = result;
  const remedy = failure?.remedy;
  const marks = markFaultLines(result, FAULTS_SHOWN, 'marked on the plots');
  return (
    <>
      {failure && (
        <Notice tone="bad">
          <b>{describePlace(failure)}.</b> {failure.reason}
        </Notice>
      )}
      {remedy !== undefined && (
        <Notice tone={remedy ? 'good' : 'caution'}>
          {describeRemedy(remedy)} {remedy && <code>{remedyLines(remedy).join(' ')}</code>}{' '}
          {remedy && cured && onRemedy && (
            <button class="primary" onClick={() => onRemedy(remedy, cured)}>
              Apply the remedy
            </button>
          )}
        </Notice>
      )}
      <Warnings of={[...warnings, ...marks]} />
    </>
  );
}

export function Laps({ result: { laps }, onShow }: { result: RunResult; onShow(lap: number): void }) {
  const rows = laps.map((figures, lap) => [
    <button class="link" onClick={() => onShow(lap)}>
      Lap {lap + 1}
    </button>,
    ...lapFigures(figures),
  ]);
  return (
    <Card title="Laps">
      {rows.length > 0 ? (
        <Table heading={['Show', 'Time (s)', 'Max (mm)', 'RMS (mm)']} rows={rows} />
      ) : (
        <Hint>No lap was completed.</Hint>
      )}
    </Card>
  );
}
