import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser } from 'playwright-core';

/** The machine's own Chromium, from CHROMIUM or the path, kept off the network. */
export function launchBrowser(): Promise<Browser> {
  const onPath = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file)),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--no-first-run',
    ],
  });
}

/** The studio as it opens, on `contest`: from a slider's move to the frame that shows its lap, and a whole search. */
export async function timeStudio(file: string): Promise<{ sliderMs: number[]; searchSeconds: number }> {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ viewport: { width: 1300, height: 900 } });
    await page.goto(pathToFileURL(file).href);
    await page.waitForSelector('[data-tile]');
    const sliderMs = await page
      .getByLabel('Cruise speed', { exact: true })
      .evaluate(async (slider: HTMLInputElement) => {
        const lap = () => document.querySelector('[data-tile="Mean lap"] strong')?.textContent;
        const times: number[] = [];
        for (let speed = 150; speed <= 180; speed++) {
          const [before, startMs] = [lap(), performance.now()];
          slider.value = String(speed);
          slider.dispatchEvent(new Event('input'));
          while (lap() === before) await new Promise(requestAnimationFrame);
          times.push(performance.now() - startMs);
          await new Promise((resolve) => setTimeout(resolve, 100));
        }
        return times;
      });
    await page.getByRole('tab', { name: 'Tune' }).click();
    const startMs = performance.now();
    await page.getByRole('button', { name: 'Tune', exact: true }).click();
    await page.waitForSelector('[data-tile="After"]', { timeout: 0 });
    return { sliderMs, searchSeconds: (performance.now() - startMs) / 1000 };
  } finally {
    await browser.close();
  }
}
