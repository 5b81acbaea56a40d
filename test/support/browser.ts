import AxeBuilder from '@axe-core/playwright';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../scripts/measure/browser.js';
import { workspace } from './cli.js';

export const PHONE = { viewport: { width: 360, height: 740 }, colorScheme: 'dark' };

/** Returns what runs a command that writes page.html, and opens that. Any console message, script error or request fails the test. */
export async function pageOpener(flag) {
  const browser = await launchBrowser();
  afterAll(() => browser.close());
  return async (words, { files = {}, prepare = undefined, ...contextOptions } = {}) => {
    const space = workspace(files);
    space.run([...words, flag, 'page.html']);
    const context = await browser.newContext({ viewport: { width: 1300, height: 900 }, ...contextOptions });
    const page = await context.newPage();
    const url = pathToFileURL(space.at('page.html')).href;
    const problems = [];
    page.setDefaultTimeout(60_000);
    page.on('console', (message) => problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on(
      'request',
      (request) =>
        !request.url().startsWith(url) && !/^(blob|data):/.test(request.url()) && problems.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(problems).toEqual([]);
    });
    await prepare?.(page);
    await page.goto(url);
    // One job may lead to the next, so the page must be seen idle for a while.
    const settle = () =>
      page.evaluate(async () => {
        for (
          let calm = 0;
          calm < 10;
          calm = document.querySelector('[aria-busy=true], progress') || !document.querySelector('main') ? 0 : calm + 1
        )
          await new Promise((resolve) => setTimeout(resolve, 20));
      });
    await settle();
    const press = (name) => page.getByRole('button', { name, exact: true }).click().then(settle);
    return {
      ...space,
      page,
      url,
      settle,
      press,
      tile: (label, part = 'strong') => page.textContent(`[data-tile="${label}"] ${part}`),
      /** Presses a button, and keeps the file that it gives in the workspace. */
      async saved(button) {
        const [download] = await Promise.all([page.waitForEvent('download'), press(button)]);
        await download.saveAs(space.at(download.suggestedFilename()));
        return fs.readFileSync(space.at(download.suggestedFilename()));
      },
      async seriousFaults() {
        const { violations } = await new AxeBuilder({ page }).analyze();
        return violations
          .filter(({ impact }) => ['serious', 'critical'].includes(impact))
          .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
      },
    };
  };
}

export const meanLapOf = (run) =>
  `${(run.json().laps.reduce((total, lap) => total + lap.seconds, 0) / run.json().laps.length).toFixed(3)} s`;
