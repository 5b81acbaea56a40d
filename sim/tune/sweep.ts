import { commonest, range } from '../numbers.js';
import { valueAt, type Parameter, type Values } from './parameters.js';
import type { Sweep, SweepCell } from './result.js';
import { ConditionDealer, scoreOf, type Evaluate } from './trials.js';

export interface SweepRequest {
  x: Parameter;
  y: Parameter;
  steps: number;
  runsPerCell: number;
  trackCount: number;
  seed: number;
  /** Held at these values throughout. */
  values?: Values;
}

/** Tries every pair of values under the same conditions. */
export async function sweep(
  request: SweepRequest,
  evaluate: Evaluate,
  onProgress?: (share: number) => void,
): Promise<Sweep> {
  const axis = (parameter: Parameter) => ({
    name: parameter.name,
    values: [...new Set(range(request.steps).map((step) => valueAt(parameter, step / (request.steps - 1))))],
  });
  const [xAxis, yAxis] = [axis(request.x), axis(request.y)];
  const conditions = new ConditionDealer(request.trackCount, request.seed).deal(request.runsPerCell);
  const cells: SweepCell[] = [];
  for (const y of yAxis.values) {
    const results = await evaluate(
      xAxis.values.map((x) => ({ values: { ...request.values, [xAxis.name]: x, [yAxis.name]: y }, conditions })),
    );
    results.forEach((trials, column) => {
      const causes = trials.flatMap(({ cause, lapSeconds }) => (lapSeconds === null ? [cause] : []));
      cells.push({ x: xAxis.values[column], y, ...scoreOf(trials), failure: commonest(causes) ?? null });
    });
    onProgress?.(cells.length / xAxis.values.length / yAxis.values.length);
  }
  return { x: xAxis, y: yAxis, cells, runs: cells.length * conditions.length };
}

export function writeSweepCsv({ x, y, cells }: Sweep): string {
  const rows = cells.map((cell) => [cell.x, cell.y, cell.lapSeconds, cell.finishRate, cell.failure].join(','));
  return `${[`${x.name},${y.name},lap_seconds,finish_rate,failure`, ...rows].join('\n')}\n`;
}
