import fs from 'node:fs';
import { expect, test } from 'vitest';
import { meanLapOf, pageOpener, PHONE } from '../support/browser.js';
import { fixture, ROOT } from '../support/cli.js';
import { trackOf } from '../support/scenarios.js';

const open = await pageOpener('--report');

test("moved sliders give the command line's lap time, by the copied command and by the saved config", async () => {
  const { page, run, at, tile, settle, saved } = await open(['sim', '--track', 'oval', '--debug', '1'], {
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  expect(fs.statSync(at('page.html')).size).toBeLessThan(2e6);
  expect(await tile('Mean lap')).toBe(meanLapOf(run('sim --debug 1 --json')));

  for (const [label, value] of Object.entries({ Kd: '90', 'Cruise speed': '185', 'Battery (V)': '8' })) {
    await page.getByLabel(label, { exact: true }).fill(value);
    await settle();
  }
  expect(await tile('Mean lap', 'small')).toMatch(/^−0\.\d+ s on previous/);
  expect(await page.locator('.plot-head', { hasText: 'previous' }).count()).toBe(2);

  await page.getByText('Copy command').click();
  const command = await page.evaluate(() => navigator.clipboard.readText());
  expect(command).toBe('robotzero-sim sim --track oval --debug 1 --kd 90 --set BASE_FAST=185 --battery 8');
  expect(await tile('Mean lap')).toBe(meanLapOf(run(`${command.replace('robotzero-sim ', '')} --json`)));

  await saved('Save config');
  expect(await tile('Mean lap')).toBe(meanLapOf(run('sim --config tuned.json --battery 8 --json')));
  await saved('Save config.h');
  // A header is for flashing, so it also has the safety stops, which take a few microseconds a loop.
  const safely = '--set LOST_LINE_STOP_MS=500 --set STOP_ON_BUTTON=1';
  expect(meanLapOf(run('sim --config config.h --json'))).toBe(
    meanLapOf(run(`sim --config tuned.json ${safely} --json`)),
  );
});

test('the track and the plots share one cursor, and the keyboard moves it', async () => {
  const { page } = await open(['sim']);
  const state = async () => {
    await page.evaluate(() => new Promise(requestAnimationFrame));
    return Promise.all([
      page.textContent('.clock'),
      page.locator('.playhead').last().getAttribute('style'),
      page.$eval('.track canvas', (canvas) => canvas.toDataURL()),
    ]);
  };
  const moves = [
    () => page.locator('.u-over').first().hover(),
    () => page.locator('.plots').press('ArrowRight'),
    () => page.getByLabel('Time', { exact: true }).press('PageUp'),
    async () => {
      const clock = await page.textContent('.clock');
      await page.getByText('Play', { exact: true }).press('Enter');
      await page.waitForFunction(
        (before) => parseFloat(document.querySelector('.clock').textContent) > parseFloat(before) + 0.2,
        clock,
      );
      await page.getByText('Pause').press('Enter');
    },
  ];
  for (const move of moves) {
    const before = await state();
    await move();
    (await state()).forEach((part, index) => expect(part).not.toBe(before[index]));
  }
  const clock = await page.textContent('.clock');
  for (const name of ['Distance', 'Error', 'Follow', 'Zoom the plots in', 'Dark theme'])
    await page.getByRole('button', { name, exact: true }).press('Enter');
  expect([await page.textContent('.clock'), await page.getAttribute('html', 'data-theme')]).toEqual([clock, 'dark']);
});

test('a failed run opens at its failure, with the cause, and a button applies its remedy', async () => {
  const { page, run, tile, settle } = await open(['sim', '--robot', '10to1']);
  const { failure } = run('sim --robot 10to1 --json').json();
  expect([await tile('Outcome'), await page.textContent('.clock')]).toEqual([
    'lost-line',
    `${failure.seconds.toFixed(2)} s`,
  ]);
  expect(await page.textContent('.notice.bad')).toContain(failure.reason);
  await page.getByText('Apply the remedy').click();
  await settle();
  const command = `sim --robot 10to1 ${failure.remedy.flags.join(' ')}`;
  expect([await page.textContent('.command'), await tile('Mean lap')]).toEqual([
    `robotzero-sim ${command}`,
    meanLapOf(run(`${command} --json`)),
  ]);
});

test('a run that never drove still makes a page', async () => {
  const { tile } = await open(['sim', '--kp', '0', '--kd', '0', '--set', 'BASE_FAST=0', '--set', 'TURN_SPEED=0']);
  expect(await tile('Outcome')).toBe('timeout');
});

test('names stay text, and nothing overflows a phone', async () => {
  const name = '</script><img src=x onerror=alert(1)>'.repeat(3);
  const files = { 't.json': JSON.stringify({ ...trackOf('oval'), name }), 'r.json': JSON.stringify({ name }) };
  const { page } = await open(['sim', '--track', 't.json', '--robot', 'r.json'], {
    files,
    viewport: { width: 360, height: 740 },
  });
  expect([await page.textContent('h1'), await page.locator('img').count()]).toEqual([name, 0]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("a constant's long name gives way, so that no digit of its values is cut off", async () => {
  const { page } = await open(['tune', '--budget', '120'], PHONE);
  // As with a wider font, or more digits.
  await page.addStyleTag({ content: 'table { letter-spacing: 3px }' });
  const table = page.locator('.scroll', { hasText: 'DERIVATIVE_KEEPS_FRACTION' });
  expect(await table.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)).toBe(0);
});

test.each([
  ['log', ['log', fixture('formats-v1/flash.bin')], 3, 'run end'],
  ['replay', ['replay', fixture('chip-traces/2024-debug0.csv')], 5, 'First divergence at row 1'],
  ['tune', ['tune', '--budget', '120'], 2, 'fastest that always finished'],
  ['fit', ['fit', '--track', 'precision', '--log', fixture('formats-v1/flash.bin')], 2, 'Before'],
  ['picture', ['sim', '--track', fixture('formats-v2/track.json')], 5, 'finished'],
  ['learning robot', ['sim', '--set', 'LEARNS_COURSE=1', '--laps', '2'], 6, 'planned'],
  ['sweep', ['sweep', '--steps', '3', '--runs', '1'], 0, 'K_DERIVATIVE_DEFAULT'],
  ['compiled program', ['sim', '--hex', `${ROOT}/docs/example/follower.hex`], 4, 'deepest stack'],
])('the page of a %s draws, at phone width', async (_, words, plots, text) => {
  const { page, seriousFaults } = await open(words, PHONE);
  expect(await seriousFaults()).toEqual([]);
  expect([await page.locator('.uplot').count(), await page.textContent('main')]).toEqual([
    plots,
    expect.stringContaining(text),
  ]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
