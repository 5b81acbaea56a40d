import { unzipSync } from 'fflate';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { writeFiles } from '../../scripts/io/folder.js';
import { meanLapOf, pageOpener, PHONE } from '../support/browser.js';
import { fixture, ROOT, workspace } from '../support/cli.js';
import { trackOf } from '../support/scenarios.js';

const openPage = await pageOpener('--out');
const TABS = ['Track', 'Robot', 'Drive', 'Tune', 'Flash'];

async function openStudio(options = {}) {
  const opened = await openPage(['studio'], options);
  const { page, settle, at } = opened;
  const field = (label) => page.getByLabel(label, { exact: true });
  return {
    ...opened,
    field,
    show: (name) => page.getByRole('tab', { name, exact: true }).click().then(settle),
    drop: (file) =>
      field('Open a file')
        .setInputFiles(file.includes('/') ? file : at(file))
        .then(settle),
    choose: (label, option) => field(label).selectOption(option).then(settle),
    type: (label, text) =>
      field(label)
        .fill(String(text))
        .then(() => field(label).press('Enter'))
        .then(settle),
    lap: () => page.textContent('header b'),
    message: () => page.textContent('.activity .notice span'),
    async drag(handle, to) {
      await handle.hover();
      await page.mouse.down();
      const box = await page.locator('.board').first().boundingBox();
      await page.mouse.move(box.x + to[0] * box.width, box.y + to[1] * box.height, { steps: 4 });
      await page.mouse.up();
      await settle();
    },
  };
}

test('from a photograph and a stopwatch to a sketch that builds, and laps faster on the true floor', async () => {
  // The floor that the photograph shows, and a robot that is not the assumed one.
  const mat = {
    lineColor: 'black',
    lineWidthMm: 20,
    segments: [
      { straightMm: 500 },
      { radiusMm: 450, turnDeg: 180 },
      { straightMm: 1000 },
      { radiusMm: 450, turnDeg: 180 },
      { straightMm: 500 },
    ],
  };
  const files = {
    'mat.json': JSON.stringify(mat),
    'true.json': JSON.stringify({ motorFreeSpeedRpm: 830, tyreGrip: 0.9, blackReading: 750 }),
  };
  const { page, run, at, drop, drag, type, press, show, saved, tile } = await openStudio({ files });
  const onFloor = (zip) => {
    const entries = Object.entries(unzipSync(zip)).filter(([name]) => !name.endsWith('/'));
    writeFiles(at('sketches'), new Map(entries));
    const result = run(
      `sim --sketch sketches/${entries[0][0].split('/')[0]} --track mat.json --robot true.json --json`,
    ).json();
    expect(result.outcome).toBe('finished');
    return result.laps[0].seconds;
  };

  await drop(fixture('cases/pictures/photo.jpg'));
  for (const [index, [x, y]] of [
    [260, 150],
    [950, 130],
    [1140, 690],
    [70, 720],
  ].entries())
    await drag(page.locator('.corner').nth(index), [x / 1200, y / 800]);
  await type('Width (mm)', 2400);
  await type('Height (mm)', 1600);
  await press('Find the line');
  expect(await page.textContent('main')).toMatch(/4\.8\d m, a loop/);

  await show('Robot');
  const timed = onFloor(await saved('Get the first-lap sketch'));
  await type('Lap time (s)', timed.toFixed(1).replace('.', ','));
  await press('Fit');
  expect(Number(await page.locator('.fitted input').inputValue()) / 830).toBeCloseTo(1, 1);

  await show('Tune');
  await press('Quick');
  await press('Tune');
  expect(parseFloat(await tile('Before')) / timed).toBeCloseTo(1, 1);
  await page.waitForSelector('text=Solid: the new settings');
  await show('Flash');
  expect(onFloor(await saved('Download sketch'))).toBeLessThan(0.8 * timed);
});

test("it opens lapping, is under 6 MB, and gives the command line's figures", async () => {
  const { page, run, at, lap, tile, type, show, press, saved, choose, field, settle } = await openStudio();
  expect(fs.statSync(at('page.html')).size).toBeLessThan(6e6);
  await page.waitForFunction(() => parseFloat(document.querySelector('.clock').textContent) > 0.3);
  expect(await lap()).toBe(meanLapOf(run('sim --track contest --json')));

  await show('Track');
  await choose('Or a shipped one', 'oval');
  await show('Tune');
  await press('Quick');
  await press('Tune');
  expect(await tile('After')).toBe(`${run('tune --budget 600 --json').json().best.lapSeconds.toFixed(3)} s`);

  await show('Robot');
  await type('Mass (g)', 240);
  await page.getByText('Each pin').click();
  await choose('Motor left PWM', 'D10');
  expect(await field('Motor right PWM').inputValue()).toBe('D3');
  await saved('Save robot');
  await show('Track');
  await saved('Save track');
  await show('Drive');
  await field('Kd').fill('90');
  await settle();
  await saved('Save settings');
  expect(await lap()).toBe(meanLapOf(run('sim --track track.json --robot robot.json --config settings.json --json')));
});

test('a search can be stopped, and one that learns is raced on its second lap', async () => {
  const { page, show, field, press, tile, lap, settle } = await openStudio();
  const before = parseFloat(await lap());
  await show('Tune');
  await field('Learn the course').check();
  await page.getByRole('button', { name: 'Tune', exact: true }).click();
  await page.waitForSelector('text=/leader/');
  await press('Stop');
  expect(await page.textContent('main')).toContain('Interrupted; this is the best so far.');
  expect(parseFloat(await tile('Without learning')) / before).toBeCloseTo(1, 1);
  await show('Drive');
  await settle();
  expect([await tile('Racing lap'), parseFloat(await tile('Map'))]).toEqual([await lap(), expect.closeTo(14.95, 0)]);
});

test('work survives a reload, a project file and a link, and each can be undone', async () => {
  const { page, url, lap, show, choose, type, saved, press, drop, settle } = await openStudio({
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const first = await lap();
  await show('Track');
  await choose('Or a shipped one', 'figure-eight');
  await show('Robot');
  await type('Wheel diameter (mm)', 30);
  const mine = await lap();
  await page.reload();
  await settle();
  expect([mine === first, await lap(), await page.locator('.measured').count()]).toEqual([false, mine, 1]);

  await saved('Save project');
  await press('Copy link');
  const link = await page.evaluate(() => navigator.clipboard.readText());
  for (const restore of [() => drop('project.json'), () => page.goto(link).then(settle)]) {
    await show('Robot');
    await choose('Start from', 'default').then(() => type('Wheel diameter (mm)', 25));
    const other = await lap();
    await restore();
    expect([await lap(), page.url()]).toEqual([mine, url]);
    await press('Undo');
    expect(await lap()).toBe(other);
  }
});

test("a bad file or link gives the command line's message, and loses nothing", async () => {
  const files = {
    'track.json': '{"segments":[{"straightMm":900}]}',
    'robot.json': '{"massKgg":1}',
    'kp.json': '{"BASE_FAST":300}',
    'cut.hex': ':100000000C94\n',
    'big.h': `#define A 1\n${' '.repeat(2 ** 20)}`,
  };
  const { page, url, run, drop, message, lap, settle, type, show } = await openStudio({ files });
  const before = await lap();
  for (const [file, flag] of Object.entries({
    'track.json': 'track',
    'robot.json': 'robot',
    'kp.json': 'config',
    'cut.hex': 'hex',
    'big.h': 'config',
  })) {
    await drop(file);
    expect(`error: ${await message()}\n`).toBe(run(`sim --${flag} ${file}`).stderr);
  }
  await page.goto(`${url}#nonsense`).then(settle);
  expect(await message()).toMatch(/^the link: /);
  await show('Robot');
  await type('Mass (g)', 'heavy');
  expect(await page.textContent('.field:has([aria-invalid=true])')).toBe('Mass (g)Give a number, in g.');
  expect([await lap(), await page.getByRole('button', { name: 'Undo' }).isDisabled()]).toEqual([before, true]);
});

test('a failure of the port or of a program is cured by one click', async () => {
  const qtr8 = JSON.parse(fs.readFileSync(`${ROOT}/config/robots/qtr8.json`, 'utf8'));
  const swapped = { ...qtr8, motors: { left: qtr8.motors.right, right: qtr8.motors.left } };
  const { page, drop, show, choose, press, tile, field, settle } = await openStudio({
    files: { 'swapped.json': JSON.stringify(swapped) },
  });
  const cure = async () => {
    await show('Drive');
    expect(await tile('Outcome')).not.toBe('finished');
    await press('Apply the remedy');
    expect(await tile('Outcome')).toBe('finished');
  };
  await show('Track');
  await choose('Or a shipped one', 'oval');
  await show('Robot');
  await choose('Start from', '10to1');
  await cure();
  await drop('swapped.json');
  await show('Drive');
  expect(await page.textContent('.notice.bad')).toContain('from its .hex file');
  await drop(`${ROOT}/docs/example/qtr8.hex`);
  await field('It stops at the finish').uncheck().then(settle);
  await cure();
});

test('a drawn track closes itself, shows its breaches, and prints at true size', async () => {
  const { page, show, press, drag, field, type, saved, run, settle } = await openStudio({
    prepare: (page) => page.addInitScript(() => (window.print = () => undefined)),
  });
  const measured = async () => (await saved('Save track'), run('track check track.json --json').json());
  await show('Track');
  await press('Draw a new one');
  // 2 m by 1.2 m, with corners of 300 mm.
  const drawn = 6.4 - 8 * 0.3 + 0.6 * Math.PI;
  expect((await measured()).lengthM).toBeCloseTo(drawn, 2);
  await drag(field('Add a point after 2'), [0.5, 0.45]);
  await type('Radius (mm)', 60);
  expect(await measured()).toMatchObject({
    closed: true,
    minRadiusMm: 60,
    violations: expect.arrayContaining([expect.objectContaining({ rule: 'radius' })]),
  });
  expect(await page.locator('.breach').count()).toBeGreaterThan(0);
  await press('Undo');
  await press('Undo');
  expect((await measured()).lengthM).toBeCloseTo(drawn, 2);

  for (const point of ['Point 1', 'Point 2']) await field(point).press('Shift+ArrowRight').then(settle);
  expect((await measured()).lengthM).toBeCloseTo(drawn + 0.2, 2);
  await type('Straight before (mm)', 700);
  expect(await field('Y (mm)').inputValue()).not.toBe('1200');

  await press('Print');
  await page.emulateMedia({ media: 'print' });
  const sheets = await page.locator('#sheets > svg').count();
  expect(
    await page
      .locator('.ruler')
      .first()
      .evaluate((ruler) => (ruler.getBoundingClientRect().width / 96) * 25.4),
  ).toBeCloseTo(100, 0);
  const pdf = (await page.pdf({ preferCSSPageSize: true })).toString('latin1');
  expect([pdf.match(/\/Type \/Page\b/g).length, sheets > 20 && sheets < 45]).toEqual([sheets, true]);
});

test('an SVG, a list of points, a header and a trace each open as what they are', async () => {
  const { page, run, drop, lap, at, choose, press } = await openStudio({
    files: { 'slow.json': '{"motorFreeSpeedRpm":850}' },
  });
  run('track import precision --svg drawn.svg');
  await drop('drawn.svg');
  expect(await lap()).toBe(meanLapOf(run('sim --track drawn.svg --json')));
  fs.writeFileSync(
    at('circle.csv'),
    Array.from({ length: 200 }, (_, step) => [Math.cos, Math.sin].map((part) => 600 * part(step / 31.83))).join('\n'),
  );
  await drop('circle.csv');
  await choose('Unit', 'mm');
  await press('Find the line');
  await drop(fixture('formats-v2-export/config.h'));
  expect(await page.textContent('header p')).toContain('on circle');
  run('track import oval --out oval.json');
  run('sim --robot slow.json --config first-lap --record trace.csv');
  await drop('oval.json');
  await drop('trace.csv');
  expect(Number(await page.getByLabel('Motor speed (rpm)').inputValue()) / 850).toBeCloseTo(1, 0.7);
});

test('a log is read through Web Serial, and a browser without it says so', async () => {
  const robot = workspace();
  robot.run(['download', fixture('formats-v1/flash.bin'), '--serial', 'sent.bin']);
  const withPort = (page) =>
    page.addInitScript(
      (bytes) => {
        const readable = new ReadableStream({
          start: (stream) =>
            [0, 500].forEach((from, part) =>
              stream.enqueue(Uint8Array.from(part ? bytes.slice(from) : bytes.slice(0, 500))),
            ),
        });
        Object.defineProperty(navigator, 'serial', {
          value: { requestPort: async () => ({ readable, open: async () => undefined, close: async () => undefined }) },
        });
      },
      [...fs.readFileSync(robot.at('sent.bin'))],
    );
  const { page, show, press, run, tile } = await openStudio({ prepare: withPort });
  await show('Flash');
  await press('Connect');
  const log = run(['log', robot.at('sent.bin'), '--json']).json();
  expect([await tile('Samples'), await page.locator('.uplot').count()]).toEqual([String(log.samples.length), 3]);

  const plain = await openStudio({ prepare: (page) => page.addInitScript(() => delete Navigator.prototype.serial) });
  await plain.show('Flash');
  expect(await plain.page.textContent('main')).toContain('This browser cannot read a serial port');
});

test.each([PHONE, {}])(
  'every tab is reached by keyboard, fits, keeps names as text, and has no serious fault: %j',
  async (options) => {
    const name = '</script><img src=x onerror=alert(1)>'.repeat(3);
    const files = {
      't.json': JSON.stringify({ ...trackOf('oval'), name }),
      'r.json': JSON.stringify({ name, massKg: 0.21 }),
    };
    const { page, drop, press, settle, seriousFaults } = await openStudio({ ...options, files });
    await drop('r.json');
    await drop('t.json');
    await press('Edit');
    await page.getByRole('tab', { selected: true }).focus();
    for (const tab of TABS) {
      expect(await page.getByRole('tab', { selected: true }).textContent()).toBe(tab);
      expect(await seriousFaults()).toEqual([]);
      expect(
        await page.evaluate(() => [document.documentElement.scrollWidth <= innerWidth, document.images.length]),
      ).toEqual([true, 0]);
      await page.keyboard.press('ArrowRight').then(settle);
    }
    expect(await page.textContent('header p')).toContain(`${name} on ${name}`);
  },
);
