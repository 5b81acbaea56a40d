import { serialPinWarnings, sketchFiles, type SketchFiles } from '../export/sketch.js';
import type { Robot } from '../robot/robot.js';
import { setUpLayers } from '../run/scenario.js';
import { resolveSettings, SAFETY_LAYER, type Settings, type SettingsLayer } from '../settings/resolve.js';
import { sketchSize, type SketchSize } from '../settings/sketch-size.js';
import type { TrackSpec } from '../track/spec.js';
import { unreliableConfigWarnings } from '../tune/result.js';

export interface ExportRequest {
  /** The files of src/sketch. */
  sources: SketchFiles;
  name: string;
  layers: SettingsLayer[];
  robot: Robot;
  track?: TrackSpec;
}

export interface ExportedSketch {
  files: SketchFiles;
  settings: Settings;
  size: SketchSize;
  warnings: string[];
}

export function exportSketch({ sources, name, layers, robot, track }: ExportRequest): ExportedSketch {
  const tunedOn = layers.map(({ source, tunedOn = {} }) => ({ source, constants: tunedOn }));
  const settings = resolveSettings([SAFETY_LAYER, ...tunedOn, ...setUpLayers({ layers, robot, track }), ...layers]);
  return {
    files: sketchFiles(sources, name, settings),
    settings,
    size: sketchSize(settings.effective),
    warnings: [...unreliableConfigWarnings(layers), ...settings.warnings, ...serialPinWarnings(settings)],
  };
}
