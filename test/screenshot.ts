// Makes the README's picture: npm run screenshot
import { resolve } from 'node:path';
import { Viewer } from './browser/viewer-driver.ts';
import { launchBrowser, openPage, serveViewer } from './support/browser.ts';

const site = await serveViewer();
const browser = await launchBrowser();
try {
  const options = {
    viewport: { width: 1280, height: 760 },
    deviceScaleFactor: 1.5,
    reducedMotion: 'reduce',
  } as const;
  const { page, errors } = await openPage(browser, site.url, options);
  const viewer = new Viewer(page);
  await viewer.settle();
  await viewer.type('Radius', 0.24);
  await viewer.type('Soft edge', 0.8);
  await viewer.type('Strength', 0.7);
  await viewer.drag('flat', [
    [0.5, 0.47],
    [0.5, 0.53],
  ]);
  await viewer.click('Shrink');
  await viewer.type('Strength', 0.5);
  await viewer.drag('flat', [
    [0.33, 0.25],
    [0.5, 0.22],
    [0.67, 0.25],
  ]);
  await viewer.click('Enlarge');
  // From the initial map, so that the plots show a whole run.
  await viewer.click('Reset');
  await viewer.click('Play');
  await viewer.hover('surface', [0.32, 0.56]);
  await viewer.settle();
  if (errors.length > 0) throw new Error(errors.join('\n'));
  await page.screenshot({ path: resolve(import.meta.dirname, '../docs/viewer.png') });
} finally {
  await Promise.all([browser.close(), site.close()]);
}
