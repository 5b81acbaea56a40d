import type { Command } from 'commander';
import { TRACKS } from '../../sim/catalog.js';
import { InputError } from '../../sim/input-error.js';
import { plural } from '../../sim/numbers.js';
import { sizeWarnings } from '../../sim/robot/plausibility.js';
import { checkTrack, type TrackCheck } from '../../sim/track/rules.js';
import { writeTrackSvg } from '../../sim/track/svg-writer.js';
import { writeTrackJson } from '../../sim/track/track-json.js';
import { Track } from '../../sim/track/track.js';
import { addTrackFlags, loadTrack, type TrackFlags } from '../flags/track.js';
import { loadRobot } from '../flags/world.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { field, table, type Style } from '../text/style.js';

interface Flags extends TrackFlags, OutputFlags {
  track?: string;
  out?: string;
  svg?: string;
  rules?: boolean;
}

const VIOLATIONS_SHOWN = 20;

export function define(command: Command): void {
  command.description('List, check, import and draw tracks.');
  addOutputFlags(command.command('list').description('The tracks that ship with the simulator.')).action(list);
  const descriptions = {
    check: 'Measure a track, and hold it against the Robotrace rules. Exit code 1 if it breaks one.',
    import: 'Turn a point list, a length–curvature list, an SVG or a picture into track JSON.',
  };
  for (const [action, description] of Object.entries(descriptions)) {
    const subcommand = command
      .command(action)
      .description(description)
      .argument('[track]', 'a name, a file, or - for standard input');
    if (action === 'import') subcommand.option('--rules', 'also hold it against the Robotrace rules');
    addOutputFlags(addTrackFlags(subcommand).option('--track <name|file>', 'the same as the argument'))
      .option('--out <file.json>', `write the track as JSON${action === 'import' ? ' (default: standard output)' : ''}`)
      .option('--svg <file.svg>', 'draw it at true scale, ready to print; for a picture, the route over it')
      .action((choice: string | undefined, flags: Flags) => examine(action === 'check', choice ?? flags.track, flags));
  }
}

async function list(flags: Flags): Promise<void> {
  const tracks = await Promise.all(
    [...TRACKS].map(async ([name, { description }]) => ({
      ...checkTrack(new Track((await loadTrack(name, {})).spec)),
      description,
    })),
  );
  const rows = tracks.map((track) => [
    track.name,
    track.lengthM.toFixed(2),
    track.minRadiusMm ?? '',
    track.crossings,
    track.description,
  ]);
  new Output(flags).answer({ tracks }, (style) =>
    table(style, ['Track', 'Length (m)', 'Min radius (mm)', 'Crossings', ''], rows, 'lrrrl'),
  );
}

async function examine(isCheck: boolean, choice: string | undefined, flags: Flags): Promise<void> {
  if (choice === undefined) throw new InputError('name a track, or a file. `track list` shows the shipped ones.');
  const output = new Output(flags);
  const files = new OutputFiles({ out: flags.out, svg: flags.svg }, [choice]);
  const { spec, notes, ...imported } = await loadTrack(choice, flags);
  const track = new Track(spec);
  const warnings = [...imported.warnings, ...sizeWarnings(track, await loadRobot('default'))];
  files.save({ out: () => writeTrackJson(spec), svg: () => writeTrackSvg(track) });
  if (!isCheck && !flags.out && !flags.svg && !flags.json) {
    process.stderr.write(notes.map((note) => `${note}\n`).join(''));
    output.warn(warnings);
    return void process.stdout.write(writeTrackJson(spec));
  }
  const check = checkTrack(track);
  output.answer(
    { ...check, notes, warnings },
    (style) => [...summary(style, check, notes), ...(isCheck || flags.rules ? ['', ...ruleLines(style, check)] : [])],
    !isCheck || check.violations.length === 0,
  );
}

function summary(
  style: Style,
  { name, lengthM, minRadiusMm, crossings, lineColor, lineWidthMm, gaps, closed }: TrackCheck,
  notes: string[],
): string[] {
  return [
    field(
      style,
      'Track',
      `${name}: ${lengthM.toFixed(2)} m, ${minRadiusMm === null ? 'no bend' : `minimum radius ${minRadiusMm} mm`}, ${plural(crossings, 'crossing')}`,
    ),
    field(
      style,
      'Line',
      `${lineColor}, ${lineWidthMm} mm wide, ${closed ? 'closed' : 'open'}, with ${plural(gaps, 'gap')}`,
    ),
    ...notes.map((note, index) => field(style, index === 0 ? 'Import' : '', note)),
  ];
}

function ruleLines(style: Style, { violations }: TrackCheck): string[] {
  const rows = violations
    .slice(0, VIOLATIONS_SHOWN)
    .map(({ distanceM, xM, yM, message }) => [distanceM.toFixed(2), xM.toFixed(2), yM.toFixed(2), message]);
  return violations.length === 0
    ? [style.green('It keeps the Robotrace rules.')]
    : [
        style.red(`It breaks the Robotrace rules in ${plural(violations.length, 'place')}:`),
        ...table(style, ['At (m)', 'x (m)', 'y (m)', ''], rows, 'rrrl'),
        ...(violations.length > rows.length ? [`  (${violations.length - rows.length} more are in --json)`] : []),
      ];
}
