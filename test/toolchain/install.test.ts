import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';

/** npm's own variables would point the inner npm back at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(INIT_CWD|npm_config_(local_)?prefix|npm_package_.*)$/i.test(name)),
);
const runIn = (cwd, program, ...words) => execFileSync(program, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** The working tree as a repository of its own, so that uncommitted changes are tested too. */
function repository() {
  const { folder } = workspace();
  for (const name of runIn(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (name && fs.existsSync(path.join(ROOT, name))) fs.cpSync(path.join(ROOT, name), path.join(folder, name));
  }
  runIn(folder, 'git', 'init');
  runIn(folder, 'git', 'add', '.');
  runIn(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'test');
  return folder;
}

function expectInstalls(source) {
  const { folder } = workspace({
    'package.json': '{"type": "module"}',
    'use.ts':
      "import { createRun } from 'robotzero-sim';\nexport const seconds: number = createRun({ debug: 1 }).run().laps[0].seconds;\n// @ts-expect-error\ncreateRun({ debug: 3 });",
  });
  runIn(folder, 'npm', 'install', source);
  const command = (...words) =>
    runIn(workspace().folder, path.join(folder, 'node_modules/.bin/robotzero-sim'), ...words);
  expect(command('sim', '--track', 'oval', '--debug', '1', '--report', 'run.html')).toContain('finished: 5 laps');
  expect(command('sweep', '--steps', '2', '--runs', '1')).toContain('Mean lap');
  expect(command('studio', '--out', 'studio.html')).toContain('Wrote studio.html');
  expect(fs.statSync(path.join(folder, 'node_modules/robotzero-sim/dist/studio.html')).size).toBeGreaterThan(1e6);
  const script = "import { createRun } from 'robotzero-sim'; console.log(createRun().run().outcome)";
  expect(runIn(folder, process.execPath, '--input-type=module', '--eval', script)).toBe('finished\n');
  expect(
    runIn(folder, path.join(ROOT, 'node_modules/.bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'use.ts'),
  ).toBe('');
}

test('it installs from a git URL', () => expectInstalls(`git+file://${repository()}`));

test('packed from a git URL, it installs globally', () => {
  const { folder } = workspace();
  const tarball = runIn(folder, 'npm', 'pack', '--silent', `git+file://${repository()}`).trim();
  runIn(folder, 'npm', 'install', '--global', '--prefix', folder, `./${tarball}`);
  expect(runIn(folder, path.join(folder, 'bin/robotzero-sim'), 'sim')).toContain('finished: 1 lap');
});

test('a checkout picks up an edit, takes paths from where the user is, and packs', () => {
  const folder = repository();
  runIn(folder, 'npm', 'ci');
  const constants = path.join(folder, 'src/constants.ts');
  const source = fs.readFileSync(constants, 'utf8');
  fs.writeFileSync(constants, source.replace('K_PROPORTIONAL_DEFAULT: f32(5)', 'K_PROPORTIONAL_DEFAULT: f32(4.25)'));
  expect(runIn(path.join(folder, 'docs'), 'npm', 'run', 'sim', '--', '--record', 'here.csv')).toContain('Kp 4.25');
  fs.rmSync(path.join(folder, 'docs/here.csv'));
  fs.writeFileSync(constants, source);
  expectInstalls(path.join(folder, runIn(folder, 'npm', 'pack', '--silent').trim()));
});
