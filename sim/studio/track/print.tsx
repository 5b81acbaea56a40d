import { useSignal } from '@preact/signals';
import { render } from 'preact';
import { plural, range } from '../../numbers.js';
import { boxOf } from '../../track/import/polyline.js';
import {
  cutIntoSheets,
  PAPERS,
  SHEET_MARGIN_MM,
  sheetName,
  type Paper,
  type Sheet,
  type Sheets,
} from '../../track/sheets.js';
import { Track } from '../../track/track.js';
import { SelectField } from '../fields.js';
import { Card, Hint } from '../parts.js';
import { Studio } from '../studio.js';
import { Paint } from './editor.js';

const RULER_MM = 100;
/** Marks stand this far outside the part that is kept, and are this long. */
const [MARK_GAP_MM, MARK_MM] = [1, 6];

export function PrintCard({ studio, track }: { studio: Studio; track: Track }) {
  const paper = useSignal<Paper>('A4');
  const print = () =>
    studio.attempt(() => {
      render(
        <Printout track={track} paper={paper.value} {...cutIntoSheets(track, paper.value)} />,
        document.getElementById('sheets') as Element,
      );
      addEventListener('afterprint', () => render(null, document.getElementById('sheets') as Element), { once: true });
      window.print();
    });
  return (
    <Card title="Print at true size">
      <div class="search">
        <SelectField
          label="Paper"
          options={Object.keys(PAPERS) as Paper[]}
          value={paper.value}
          onChange={(chosen) => (paper.value = chosen)}
        />
        <button onClick={print}>Print</button>
      </div>
      <Hint>
        Print at 100%, and check the ruler on a sheet. Sheets with no line are left out, so lay them on a{' '}
        {track.spec.lineColor === 'white' ? 'black floor. A black line takes far less ink' : 'white floor'}.
      </Hint>
    </Card>
  );
}

type PrintProps = Sheets & { track: Track; paper: Paper };

function Printout(props: PrintProps) {
  const { track, paper, sheets, width, height } = props;
  const [paperWidth, paperHeight] = PAPERS[paper];
  const { low, high } = boxOf(sheets);
  // A hair short of the paper, or a browser may add a blank page after each.
  const page = {
    width: `${paperWidth}mm`,
    height: `${paperHeight - 1}mm`,
    viewBox: `0 0 ${paperWidth} ${paperHeight - 1}`,
  };
  return (
    <>
      <style>{`@page { size: ${paperWidth}mm ${paperHeight}mm; margin: 0 }`}</style>
      <svg {...page}>
        <defs>
          <g id="paint">
            <Paint track={track} />
          </g>
        </defs>
        <text x={SHEET_MARGIN_MM} y={SHEET_MARGIN_MM + 6} font-size="6">
          {track.spec.name}: {plural(sheets.length, 'sheet')}
        </text>
        <text x={SHEET_MARGIN_MM} y={SHEET_MARGIN_MM + 13}>
          Cut each sheet from mark to mark, and tape them edge to edge as shown.
        </text>
        <svg
          x={SHEET_MARGIN_MM}
          y={SHEET_MARGIN_MM + 20}
          width={width}
          height={height - 20}
          viewBox={`${low.x} ${low.y} ${high.x - low.x + width} ${high.y - low.y + height}`}
          class="floor black"
        >
          <use href="#paint" opacity="0.35" />
          {sheets.map((sheet) => (
            <>
              <rect class="cut" {...{ x: sheet.x, y: sheet.y, width, height }} />
              <text x={sheet.x + width / 2} y={sheet.y + height / 2} font-size={width / 3} text-anchor="middle">
                {sheetName(sheet)}
              </text>
            </>
          ))}
        </svg>
      </svg>
      {sheets.map((sheet) => (
        <svg {...page}>
          <SheetPage {...props} sheet={sheet} />
        </svg>
      ))}
    </>
  );
}

function SheetPage({ track, sheets, width, height, sheet }: PrintProps & { sheet: Sheet }) {
  const neighbour = (across: number, down: number) =>
    sheets.filter(({ column, row }) => column === sheet.column + across && row === sheet.row + down).map(sheetName);
  const marks = [0, 0.5, 1].flatMap((share) => [
    `M${share * width} ${-MARK_GAP_MM}v${-MARK_MM}M${share * width} ${height + MARK_GAP_MM}v${MARK_MM}`,
    `M${-MARK_GAP_MM} ${share * height}h${-MARK_MM}M${width + MARK_GAP_MM} ${share * height}h${MARK_MM}`,
  ]);
  const ticks = range(RULER_MM / 10 + 1).map((tick) => `M${10 * tick} 0v${tick % 5 === 0 ? -4 : -2}`);
  return (
    <g transform={`translate(${SHEET_MARGIN_MM} ${SHEET_MARGIN_MM})`}>
      <svg
        {...{ width, height }}
        viewBox={`${sheet.x} ${sheet.y} ${width} ${height}`}
        class={`floor ${track.spec.lineColor}`}
      >
        <rect class="ground" {...{ x: sheet.x, y: sheet.y, width, height }} />
        <text class="faint" x={sheet.x + 3} y={sheet.y + 6}>
          {sheetName(sheet)}
        </text>
        <use href="#paint" />
      </svg>
      <path class="cut" d={marks.join('')} />
      <g text-anchor="middle">
        <text x={width / 4} y={-3}>
          {neighbour(0, -1)}
        </text>
        <text x={width / 4} y={height + 6}>
          {neighbour(0, 1)}
        </text>
        <text x={-5} y={height / 4}>
          {neighbour(-1, 0)}
        </text>
        <text x={width + 5} y={height / 4}>
          {neighbour(1, 0)}
        </text>
      </g>
      <g transform={`translate(0 ${height + 18})`}>
        <path class="cut ruler" d={`M0 0H${RULER_MM}${ticks.join('')}`} />
        <text x={RULER_MM + 3}>{RULER_MM} mm</text>
        <text x={width} text-anchor="end" font-size="8">
          {sheetName(sheet)}
        </text>
      </g>
    </g>
  );
}
