import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { decode } from 'fast-png';
import gifenc from 'gifenc';
import { type Place, Viewer } from '../browser/viewer-driver.ts';
import { launchBrowser, openPage, serveViewer } from '../support/browser.ts';

const pathOf = (name: string): string => resolve(import.meta.dirname, `../../docs/pictures/${name}`);
const NOSE: Place[] = [0.44, 0.46, 0.48, 0.5, 0.52].map((y, i) => [0.553 + 0.004 * i, y]);

async function withViewer(options, draw: (viewer: Viewer) => Promise<void>): Promise<void> {
  const [site, browser] = await Promise.all([serveViewer(), launchBrowser()]);
  try {
    const { page, errors } = await openPage(browser, site.url, { reducedMotion: 'reduce', ...options });
    const viewer = new Viewer(page);
    await viewer.settle();
    await page.addStyleTag({ content: '.notices, .hint { display: none !important }' });
    for (const [setting, value] of Object.entries({ Radius: 0.2, 'Soft edge': 0.8, Strength: 0.95 }))
      await viewer.type(setting, value);
    await draw(viewer);
    if (errors.length > 0) throw new Error(errors.join('\n'));
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}

export const viewerPictures = (): Promise<void> =>
  withViewer({ viewport: { width: 1280, height: 800 } }, async (viewer) => {
    const { page } = viewer;
    const take = async (name: string, selector = '#views'): Promise<void> => {
      await page.mouse.move(0, 0);
      await viewer.settle();
      await page.locator(selector).screenshot({ path: pathOf(`${name}.png`) });
    };
    await viewer.stroke('surface', ...NOSE);
    await viewer.click('Watch the diffusion');
    await take('viewer', 'body');
    await viewer.control('Timeline').fill('9');
    await take('diffusion');

    await viewer.click('Remesh');
    await viewer.type('Vertices', 1200);
    await viewer.click('2 Sample');
    await take('viewer-lattice');
    await viewer.click('3 Carry back');
    await viewer.click('Conformal');
    await take('viewer-conformal');

    await viewer.click('Flatten');
    await viewer.choose('Target', 'Rectangle');
    await take('rectangle');
    await viewer.choose('Sample', 'Starfish');
    await viewer.choose('Colour', 'Mean curvature');
    await take('sphere');
    await viewer.choose('Sample', 'Vase');
    await viewer.type('Radius', 0.35);
    await viewer.stroke('surface', [0.5, 0.5]);
    await take('viewer-unwrap');
  });

/** One palette for all frames, and a clear pixel wherever nothing has changed, keep the file small. */
function gifOf(frames: { png: Buffer; delay: number }[]): Uint8Array {
  const images = frames.map(({ png }) => decode(png));
  const [{ width, height, channels }] = images;
  const rgba = images.map(({ data }) =>
    new Uint8Array(4 * width * height).map((_, i) => (i % 4 < 3 ? data[channels * (i >> 2) + (i % 4)] : 255)),
  );
  // The quantizer tells only 32 greys apart, which would band the shading.
  const shades = Array.from({ length: 55 }, (_, i) =>
    [242, 239, 238].map((full) => Math.round(full * (0.4 + i / 84))).map((level) => Math.min(255, level)),
  );
  const palette = [
    ...shades,
    ...gifenc.quantize(new Uint8Array(Buffer.concat(rgba.filter((_, i) => i % 6 === 0))), 200),
  ];
  const nearest = new Map<number, number>();
  const indexOf = (color: number): number => {
    if (!nearest.has(color))
      nearest.set(
        color,
        gifenc.nearestColorIndex(palette, [color & 255, (color >> 8) & 255, (color >> 16) & 255]),
      );
    return nearest.get(color);
  };
  const [gif, clear] = [gifenc.GIFEncoder(), palette.length];
  let shown: Uint8Array | undefined;
  for (const [i, pixels] of rgba.entries()) {
    const indices = Uint8Array.from(new Uint32Array(pixels.buffer), indexOf);
    gif.writeFrame(
      indices.map((index, at) => (index === shown?.[at] ? clear : index)),
      width,
      height,
      {
        ...(i === 0 && { palette: [...palette, [0, 0, 0]] }),
        delay: frames[i].delay,
        transparent: true,
        transparentIndex: clear,
        dispose: 1,
      },
    );
    shown = indices;
  }
  gif.finish();
  return gif.bytes();
}

/** The README's opening: a stroke on the nose, and then its diffusion. */
export const animationPictures = (): Promise<void> =>
  withViewer({ viewport: { width: 1120, height: 730 } }, async (viewer) => {
    const { page } = viewer;
    await viewer.choose('Texture', 'None');
    await page.addStyleTag({ content: '.readout, .view-bar > :not(h2) { display: none !important }' });
    const frames = [];
    const take = async (delay: number) =>
      frames.push({ png: await page.locator('#views').screenshot(), delay });
    await take(700);
    await viewer.hover('surface', NOSE[0]);
    await take(400);
    await page.mouse.down();
    for (const place of NOSE) {
      await viewer.hover('surface', place);
      await page.getByText('Sketch', { exact: true }).waitFor();
      await take(180);
    }
    await page.mouse.up();
    await page.mouse.move(0, 0);
    await viewer.settle();
    await take(1100);
    await viewer.choose('Speed', '4×');
    await viewer.click('Watch the diffusion');
    const last = Number(await viewer.control('Timeline').getAttribute('max'));
    for (let step = 0; step <= last; step++) {
      await viewer.control('Timeline').fill(String(step));
      await viewer.settle();
      await take(step === 0 ? 900 : step === last ? 1800 : step > last - 4 ? 250 : 110);
    }
    await writeFile(pathOf('diffusion.gif'), gifOf(frames));
  });
