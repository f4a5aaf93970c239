import { expect, inject, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage } from '../support/browser.ts';

async function openBenchmark(webgpu: boolean) {
  const browser = await launchBrowser({ webgpu });
  onTestFinished(() => browser.close());
  const { page, errors } = await openPage(browser, `${inject('site').url}benchmark.html`);
  await page.locator('#run:enabled').waitFor();
  const start = async (triangles: string) => {
    await page.getByLabel('Up to').selectOption({ label: triangles });
    await page.getByRole('button', { name: 'Run' }).click();
  };
  const runSmallest = async () => {
    await start('2,592');
    await page.getByText('Done.').waitFor();
    return page.locator('#rows td').allInnerTexts();
  };
  return { page, errors, start, runSmallest };
}

const TIMING = /^([\d.]+) (m?s)\s+\d+ steps, IQR ([\d.]+)$/;

function parseTiming(text: string) {
  const [, time, unit, iqr] = TIMING.exec(text);
  return { seconds: Number(time) / (unit === 'ms' ? 1000 : 1), iqr: Number(iqr) };
}

test('names a software adapter as one, and compares it with the CPU', async () => {
  const { page, errors, runSmallest } = await openBenchmark(true);
  expect(await page.locator('#adapter').innerText()).toMatch(/swiftshader.*\(software\)/i);
  expect(await page.getByText('say nothing about a real GPU').isVisible()).toBe(true);
  const cells = await runSmallest();
  const [cholesky, cg, gpu] = cells.slice(0, 3).map(parseTiming);
  expect(Math.abs(cg.iqr - cholesky.iqr)).toBeLessThan(0.005);
  expect(Math.abs(gpu.iqr - cholesky.iqr)).toBeLessThan(0.005);
  const [, factor, way] = /^([\d.]+)× (faster|slower)$/.exec(cells[3]);
  const cpuSeconds = gpu.seconds * Number(factor) ** (way === 'faster' ? 1 : -1);
  expect(await page.locator('#uses td').allInnerTexts()).toEqual(
    Array(4).fill(expect.stringMatching(TIMING)),
  );
  await page.reload();
  await page.getByText(/Automatic uses the (CPU: the GPU was not|GPU from)/).waitFor();
  // All three figures are rounded.
  expect(Math.abs(cpuSeconds - cholesky.seconds)).toBeLessThan(0.001 + 0.06 * cholesky.seconds);
  expect(errors).toEqual([]);
});

test('with no adapter it says so and times the CPU; a run can be stopped and started again', async () => {
  const { page, errors, start, runSmallest } = await openBenchmark(false);
  expect(await page.locator('#adapter').innerText()).toBe('none');
  await start('663,552');
  await page.getByRole('button', { name: 'Stop' }).click();
  await page.getByText('Stopped.').waitFor();
  expect(await runSmallest()).toEqual([
    expect.stringMatching(TIMING),
    expect.stringMatching(TIMING),
    '–',
    '–',
  ]);
  await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
  expect(errors).toEqual([]);
});
