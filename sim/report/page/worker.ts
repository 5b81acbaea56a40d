/** The simulator itself, off the page's main thread. */
import type { RunResult } from '../../run/result.js';
import { paintSurface, type Scenario } from '../../run/scenario.js';
import { Simulation } from '../../run/simulation.js';
import type { Surface } from '../../track/surface.js';
import { RunRecorder, type Recording } from '../run-recorder.js';

export interface RecordedRun {
  result: RunResult;
  recording: Recording;
}

/** Every loop of three minutes' driving. */
const MOST_ROWS = 131_072;

function serve(): void {
  let surface: Surface | undefined;
  self.onmessage = ({ data: scenario }: MessageEvent<Scenario>) => {
    surface ??= paintSurface(scenario);
    const simulation = new Simulation(scenario, { surface });
    const recorder = new RunRecorder(simulation, MOST_ROWS);
    const run: RecordedRun = { result: simulation.run(), recording: recorder.recording() };
    self.postMessage(run, { transfer: Object.values(run.recording.series).map((values) => values.buffer) });
  };
}

serve();
