import { RunRecorder, type Recording } from '../../report/run-recorder.js';
import type { RunResult } from '../../run/result.js';
import { paintSurface, type Scenario } from '../../run/scenario.js';
import { Simulation } from '../../run/simulation.js';
import { Surface } from '../../track/surface.js';

export interface RecordedRun {
  result: RunResult;
  recording: Recording;
}

/** Every loop of three minutes' driving. */
export const MOST_ROWS = 131_072;

/** The one job that a report's worker has too. It keeps the floor that it last painted, since a slider does not change that. */
export function portJobs() {
  let painted: { key: string; surface: Surface } | undefined;
  return {
    run(scenario: Scenario): RecordedRun {
      const key = JSON.stringify([scenario.track, scenario.finishSide]);
      if (painted?.key !== key) painted = { key, surface: paintSurface(scenario) };
      const simulation = new Simulation(scenario, { surface: painted.surface });
      const recorder = new RunRecorder(simulation, MOST_ROWS);
      return { result: simulation.run(), recording: recorder.recording() };
    },
  };
}

export type PortJobs = ReturnType<typeof portJobs>;
