import { resolve } from 'node:path';
import { Viewer } from '../browser/viewer-driver.ts';
import { png, vaseObj } from '../support/assets.ts';
import { launchBrowser, openPage, serveViewer } from '../support/browser.ts';

const pathOf = (name: string): string => resolve(import.meta.dirname, `../../docs/pictures/${name}.png`);

/** Blue and white ware: bands, and a frieze of rosettes. */
function glaze(x: number, y: number): number[] {
  const [across, up] = [((8 * x) % 1) - 0.5, 5 * (y - 0.48)];
  const isPetal =
    Math.hypot(across, up) < 0.26 + 0.15 * Math.cos(8 * Math.atan2(up, across)) &&
    Math.hypot(across, up) > 0.07;
  const isBand = [0.1, 0.32, 0.35, 0.61, 0.64].some((height) => Math.abs(y - height) < 0.008);
  const isWave = Math.abs(y - 0.74 - 0.03 * Math.sin(24 * Math.PI * x)) < 0.012;
  return isPetal || isBand || isWave ? [0.1, 0.25, 0.65] : [1, 1, 1];
}

async function paintFace(viewer: Viewer): Promise<void> {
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
}

export async function viewerPictures(): Promise<void> {
  const [site, browser] = await Promise.all([serveViewer(), launchBrowser()]);
  try {
    const { page, errors } = await openPage(browser, site.url, {
      viewport: { width: 1280, height: 780 },
      deviceScaleFactor: 1.25,
      reducedMotion: 'reduce',
    });
    const viewer = new Viewer(page);
    const views = async (name: string): Promise<void> => {
      await page.mouse.move(0, 0);
      await page
        .addStyleTag({ content: '.notices, .view-bar, .hint { display: none }' })
        .then(async (style) => {
          await viewer.settle();
          await page.locator('#views').screenshot({ path: pathOf(name) });
          await style.evaluate((element) => element.remove());
        });
    };
    await viewer.settle();
    await paintFace(viewer);
    await viewer.hover('surface', [0.32, 0.56]);
    await viewer.settle();
    await page.screenshot({ path: pathOf('viewer') });
    await viewer.choose('Target', 'Rectangle');
    await views('rectangle');
    await viewer.choose('Target', 'Free outline');
    await viewer.choose('Preset', 'Nose ×1.5');
    await viewer.click('Watch the diffusion');
    await viewer.control('Timeline').fill('10');
    await views('diffusion');

    await viewer.choose('Sample', 'Starfish');
    await viewer.choose('Colour', 'Mean curvature');
    await views('sphere');

    await viewer.choose('Colour', 'Shading');
    const files = { ...vaseObj(), 'glaze.png': png(1024, glaze) };
    await viewer.open(...Object.entries(files).map(([name, buffer]) => ({ name, buffer })));
    await viewer.click('Unwrap');
    await viewer.type('Radius', 0.5);
    await viewer.drag('surface', [[0.5, 0.5]]);
    await views('unwrap');
    if (errors.length > 0) throw new Error(errors.join('\n'));
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}
