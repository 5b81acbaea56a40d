import { MM_PER_M, round } from '../../numbers.js';
import type { Robot } from '../../robot/robot.js';
import { boxOf } from '../../track/import/polyline.js';
import { shapeOf } from './shape.js';

const MARGIN_MM = 34;

/** The robot from above, to scale, on a line of the track's width. It faces up the page. */
export function RobotDrawing({ robot, lineWidthMm }: { robot: Robot; lineWidthMm: number }) {
  const { outline, wheels, arms, mounts } = shapeOf(robot);
  const onPage = ([ahead, left]: readonly number[]) => ({ x: -left * MM_PER_M, y: -ahead * MM_PER_M });
  const through = (points: number[][]) =>
    points
      .map(onPage)
      .map(({ x, y }) => `${x},${y}`)
      .join(' ');
  const spots = mounts.map(({ ahead, left }) => onPage([ahead, left]));
  const { low, high } = boxOf([
    ...outline.map(onPage),
    ...spots,
    { x: robot.trackWidthMm / 2, y: robot.wheelDiameterMm / 2 },
  ]);
  const scale = Math.max(1, (2 * high.x) / 150, (high.y - low.y) / 150);
  const margin = MARGIN_MM * scale;
  const [half, top, bottom] = [high.x + margin, low.y - margin / 2, high.y + margin * 0.7];
  const [belowY, besideX, wheelX] = [high.y + margin / 4, high.x + margin / 3, robot.trackWidthMm / 2];
  const tick = 2 * scale;
  return (
    <svg
      class="drawing"
      role="img"
      aria-label="The robot from above, to scale"
      viewBox={`${-half} ${top} ${2 * half} ${bottom - top}`}
      font-size={7.5 * scale}
    >
      <rect class="tape" x={-lineWidthMm / 2} y={top} width={lineWidthMm} height={bottom - top} />
      <polygon class="body" points={through(outline)} />
      {arms.map((arm) => (
        <polyline class="body" points={through(arm)} />
      ))}
      {wheels.map(([ahead, left, length, width]) => (
        <rect
          class="wheel"
          rx="2"
          {...onPage([ahead + length, left + width])}
          width={width * MM_PER_M}
          height={length * MM_PER_M}
        />
      ))}
      {spots.map(({ x, y }) => (
        <circle class="spot" cx={x} cy={y} r={robot.sensorSpotMm / 2} />
      ))}
      <path
        class="dimension"
        d={`M${-wheelX} ${belowY - tick}v${2 * tick}m0 ${-tick}H${wheelX}m0 ${-tick}v${2 * tick}M${besideX - tick} 0h${2 * tick}m${-tick} 0V${-robot.arrayAheadMm}m${-tick} 0h${2 * tick}`}
      />
      <text x={wheelX / 2 + lineWidthMm / 4} y={belowY + 10 * scale} text-anchor="middle">
        {round(robot.trackWidthMm, 1)} mm
      </text>
      <text
        transform={`translate(${besideX + 10 * scale} ${-robot.arrayAheadMm / 2}) rotate(-90)`}
        text-anchor="middle"
      >
        {round(robot.arrayAheadMm, 1)} mm
      </text>
    </svg>
  );
}
