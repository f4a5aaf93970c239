import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import type { Browser, CDPSession, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, inject, it } from 'vitest';
import { startViewServer } from '../../src/cli/commands/view-server.ts';
import { readMesh } from '../../src/io/read-mesh.ts';
import { writeMesh } from '../../src/io/writing/write-mesh.ts';
import { launchBrowser, openPage } from '../support/browser.ts';
import { bump, disk, diskWithHoles, grid, soup, sphere, type TestMesh } from '../support/meshes.ts';
import { type Place, parseObj, Viewer } from './viewer-driver.ts';

// One page and small meshes, because drawing is done in software. Each group begins by opening its own mesh.

const FIXTURE = join(import.meta.dirname, '../fixtures/viewer/version-1.equimap');
const VERSION_1 = readFileSync(FIXTURE);
const CELLS = 24;
const MIDDLE: Place = [0.5, 0.5];

/** Counts what the page draws, and the WebGL buffers and textures that it holds. */
function watchWebGl() {
  const counts = Object.assign(globalThis, { gl: { draws: 0, held: 0 } }).gl;
  const prototype = WebGL2RenderingContext.prototype as unknown as Record<
    string,
    (...args: unknown[]) => unknown
  >;
  const changes = { drawArrays: 0, createBuffer: 1, createTexture: 1, deleteBuffer: -1, deleteTexture: -1 };
  for (const [name, held] of Object.entries(changes)) {
    const original = prototype[name];
    prototype[name] = function (...args) {
      counts.held += held;
      counts.draws += held === 0 ? 1 : 0;
      return original.apply(this, args);
    };
  }
}

/** Some notices go away by themselves, so they are noted as they come. */
function watchNotices() {
  const { notices } = Object.assign(globalThis, { notices: [] as string[] });
  const noted = new WeakSet<Element>();
  new MutationObserver(() => {
    for (const notice of document.querySelectorAll('.notices .notice')) {
      if (!noted.has(notice)) notices.push(notice.textContent);
      noted.add(notice);
    }
  }).observe(document, { childList: true, subtree: true });
}

const site = inject('site');
let browser: Browser;
let page: Page;
let viewer: Viewer;
let errors: string[];
let devtools: CDPSession;

const webGlCounts = () => page.evaluate<{ draws: number; held: number }>('gl');
const text = (selector: string) => page.locator(selector).innerText();
const openMesh = async (name: string, mesh: TestMesh) =>
  viewer.open({ name, buffer: await writeMesh(mesh, 'obj') });
const painted = async () => (await viewer.weights()).flatMap((weight, face) => (weight === 1 ? [] : face));

async function faceAt(place: Place) {
  await viewer.hover('surface', [0.01, 0.5]);
  await viewer.hover('surface', place);
  await viewer.settle();
  return Number((await viewer.figures('readout')).Face.replace(',', ''));
}

/** The notices since the last call, whether or not they are still on show. */
async function dismissNotices() {
  await page.$$eval('.notices button', (buttons) => {
    for (const button of buttons) button.click();
  });
  return page.evaluate<string>("notices.splice(0).join('\\n')");
}

beforeAll(async () => {
  browser = await launchBrowser();
  ({ page, errors } = await openPage(browser, site.url, { reducedMotion: 'reduce', hasTouch: true }));
  viewer = new Viewer(page);
  devtools = await page.context().newCDPSession(page);
  await page.addInitScript(watchWebGl);
  await page.addInitScript(watchNotices);
  await openMesh('square.obj', grid(CELLS, CELLS, { quads: true }));
  await page.reload();
  await viewer.settle();
});
afterEach(async () => {
  await dismissNotices();
  expect(errors.splice(0)).toEqual([]);
});
afterAll(() => browser?.close());

describe('painting', () => {
  async function touch(type: 'touchStart' | 'touchMove' | 'touchEnd', ...places: Place[]) {
    const touchPoints = await Promise.all(
      places.map(async (place, id) => ({ id, ...(await viewer.pixel('surface', place)) })),
    );
    await devtools.send('Input.dispatchTouchEvent', { type, touchPoints });
  }

  afterEach(async () => {
    await viewer.choose('Preset', 'Area-preserving');
    await viewer.click('Fit both views');
  });

  it('leaves no hole in a stroke of two events, and does not turn the view', async () => {
    await viewer.type('Radius', 0.02);
    const ends = [await faceAt([0.28, 0.52]), await faceAt([0.72, 0.52])];
    await viewer.drag('surface', [
      [0.28, 0.52],
      [0.72, 0.52],
    ]);
    await viewer.settle();
    expect(ends[1] - ends[0]).toBeGreaterThan(CELLS / 2);
    const row = Array.from({ length: ends[1] - ends[0] + 1 }, (_, i) => ends[0] + i);
    expect(await painted()).toEqual(expect.arrayContaining(row));
    expect(await faceAt([0.28, 0.52])).toBe(ends[0]);
    await viewer.type('Radius', 0.2);
  });

  it('turns the view without painting from beside the mesh, with the right button, or with Orbit', async () => {
    const drags = [
      () =>
        viewer.drag('surface', [
          [0.02, 0.5],
          [0.12, 0.55],
        ]),
      () => viewer.drag('surface', [MIDDLE, [0.6, 0.55]], 'right'),
      () => viewer.press('o').then(() => viewer.drag('surface', [MIDDLE, [0.6, 0.55]])),
    ];
    const home = await faceAt([0.4, 0.4]);
    for (const drag of drags) {
      await drag();
      expect(await faceAt([0.4, 0.4])).not.toBe(home);
      await viewer.press('f');
    }
    await viewer.press('e');
    expect(await painted()).toEqual([]);
  });

  it('paints with one finger, and zooms without painting when a second lands', async () => {
    const home = await faceAt([0.3, 0.3]);
    await touch('touchStart', MIDDLE);
    await touch('touchStart', MIDDLE, [0.6, 0.5]);
    await touch('touchMove', [0.4, 0.5], [0.7, 0.5]);
    await touch('touchEnd');
    expect(await faceAt([0.3, 0.3])).not.toBe(home);
    expect(await painted()).toEqual([]);
    await viewer.press('f');
    await touch('touchStart', [0.3, 0.3]);
    await touch('touchMove', [0.4, 0.3]);
    await touch('touchEnd');
    await viewer.settle();
    expect(await painted()).toContain(home);
  });

  it('paints lightly under a light pen, whatever the resting hand does', async () => {
    const [underPen, underHand] = [await faceAt([0.3, 0.3]), await faceAt([0.7, 0.7])];
    const pen = {
      ...(await viewer.pixel('surface', [0.3, 0.3])),
      pointerType: 'pen',
      button: 'left',
      force: 0.2,
      clickCount: 1,
    } as const;
    await devtools.send('Input.dispatchMouseEvent', { ...pen, type: 'mousePressed' });
    await touch('touchStart', [0.7, 0.7]);
    await touch('touchMove', [0.75, 0.7]);
    await touch('touchEnd');
    await devtools.send('Input.dispatchMouseEvent', { ...pen, type: 'mouseReleased' });
    await viewer.settle();
    const weights = await viewer.weights();
    expect(weights[underPen]).toBeCloseTo(4 ** (0.6 * 0.5), 3);
    expect(weights[underHand]).toBe(1);
  });

  it('sets a value, drops a stroke on Escape, and ends on the last of several quick strokes', async () => {
    await viewer.press('v');
    await viewer.type('Value', 5);
    await viewer.hover('surface', [0.7, 0.7]);
    await page.mouse.down();
    await page.keyboard.press('Escape');
    await page.mouse.up();
    for (const x of [0.3, 0.5, 0.7]) await viewer.drag('surface', [[x, 0.3]]);
    const faces = [await faceAt([0.3, 0.3]), await faceAt([0.7, 0.3]), await faceAt([0.7, 0.7])];
    const weights = await viewer.weights();
    expect(faces.map((face) => weights[face])).toEqual([5, 5, 1]);
    const [, asked, reached] = (await page.locator('#shares td').allInnerTexts()).map(Number.parseFloat);
    const sum = (values: number[]) => values.reduce((a, b) => a + b);
    expect(Math.abs(asked - (100 * sum(weights.filter((weight) => weight > 1))) / sum(weights))).toBeLessThan(
      0.06,
    );
    expect(Math.abs(reached / asked - 1)).toBeLessThan(0.01);
    await viewer.press('e');
  });

  it('marks the same point in both views, and takes no shortcut from a text field', async () => {
    await viewer.hover('flat', [0.3, 0.3]);
    await viewer.settle();
    const face = (await viewer.figures('readout')).Face;
    const marker = await page.locator('#surface-marker').boundingBox();
    await page.mouse.move((marker?.x ?? 0) + 4.5, (marker?.y ?? 0) + 4.5);
    await viewer.settle();
    expect((await viewer.figures('readout')).Face).toBe(face);

    await viewer.control('Radius').press('w');
    expect(await viewer.button('Wireframe').getAttribute('aria-pressed')).toBe('false');
    await viewer.control('Radius').blur();
    await viewer.press('?');
    expect(await page.getByRole('dialog').innerText()).toContain('Wireframe');
    await viewer.press('Escape');
  });
});

describe('watching', () => {
  beforeAll(() => openMesh('hill.obj', disk(500, { height: bump })));

  it('resets to the initial map, steps, scrubs and plays to the end', async () => {
    await viewer.choose('Preset', 'Equal per face');
    await viewer.control('Timeline').fill('0');
    await viewer.settle();
    expect(await text('#stage')).toMatch(/^Previous map · 0 of/);
    await viewer.click('Reset');
    expect(await text('#stage')).toMatch(/^Initial map · 0 of/);
    await viewer.click('Step forward');
    expect(await text('#stage')).toMatch(/^Flow · 1 of/);
    await viewer.press('Space');
    expect(await text('#stage')).toMatch(/^Refinement · (\d+) of \1$/);
    const { flatAreas } = parseObj((await viewer.exported('Mesh with UVs (OBJ)')).buffer);
    const sorted = flatAreas.toSorted((a, b) => a - b);
    expect(sorted[Math.floor(0.95 * sorted.length)] / sorted[Math.floor(0.05 * sorted.length)]).toBeLessThan(
      1.08,
    );
  });

  it('shows every iteration of a run, in order', async () => {
    await page.emulateMedia({ reducedMotion: 'no-preference' });
    const steps = await page.evaluateHandle(() => {
      const seen = new Set<number>();
      const figures = document.getElementById('figures') as HTMLElement;
      const note = () => seen.add(Number(/Steps(\d+)/.exec(figures.textContent)?.[1]));
      new MutationObserver(note).observe(figures, { childList: true });
      return seen;
    });
    await viewer.click('Reset');
    await steps.evaluate((seen) => seen.clear());
    await viewer.click('Play');
    await page.emulateMedia({ reducedMotion: 'reduce' });
    const last = Number((await viewer.figures('figures')).Steps);
    expect(last).toBeGreaterThan(2);
    expect(await steps.evaluate((seen) => [...seen])).toEqual(Array.from({ length: last }, (_, i) => i + 1));
  });

  it('switches between the five maps', async () => {
    await viewer.choose('Preset', 'Area-preserving');
    const figures: Record<string, Record<string, string>> = {};
    for (const map of ['Initial', 'Paper', 'Diffusion', 'Conformal', 'Refined']) {
      await viewer.choose('Compare', map);
      expect(await text('#command')).toMatch(
        { Paper: /--method paper/, Diffusion: /--method diffusion/ }[map] ?? /^(?!.*--method)/,
      );
      figures[map] = await viewer.figures('figures');
    }
    for (const map of ['Paper', 'Diffusion', 'Refined']) {
      expect(Number(figures[map].IQR)).toBeLessThan(Number(figures.Initial.IQR));
      expect(Number(figures[map].Stretch)).toBeGreaterThan(Number(figures.Conformal.Stretch));
    }
  });

  it('draws something else for each colouring, layer and the morph', async () => {
    await viewer.click('Reset');
    const seen = new Set<string>();
    // The middle of the view, clear of the legend and the buttons.
    const look = async (side: 'surface' | 'flat') => {
      const clip = { ...(await viewer.pixel(side, [0.05, 0.3])), width: 400, height: 160 };
      seen.add((await page.screenshot({ clip })).toString('base64'));
    };
    for (const coloring of ['Density error', 'Stretch', 'Mean curvature', 'Shading']) {
      await viewer.choose('Colour', coloring);
      await look('flat');
    }
    for (const layer of ['Sea', 'Wireframe', 'Velocity arrows']) {
      await viewer.click(layer);
      await look('flat');
      await viewer.click(layer);
    }
    for (const morph of ['0.5', '1', '0']) {
      await page.locator('#morph').fill(morph);
      await viewer.settle();
      await look('surface');
    }
    expect(seen.size).toBe(10);
    await viewer.choose('Colour', 'Population');
    await viewer.click('Play');
  });

  it('draws nothing while nothing changes', async () => {
    await viewer.settle();
    const { draws } = await webGlCounts();
    for (let frame = 0; frame < 10; frame++) await viewer.settle();
    expect(draws).toBeGreaterThan(0);
    expect((await webGlCounts()).draws).toBe(draws);
  });

  it('remeshes to a count, shows before and after, and explains a count that is too small', async () => {
    await viewer.click('Remesh');
    await viewer.type('Vertices', 1);
    expect(await text('#problems')).toMatch(/vertices/i);
    await viewer.type('Vertices', 300);
    expect((await viewer.figures('figures')).Size).toMatch(/^(29[4-9]|30[0-6]) vertices/);
    expect(await text('#problems')).toBe('');
    const after = await viewer.picture('surface');
    await viewer.click('1 Equalize');
    expect((await viewer.picture('surface')).equals(after)).toBe(false);
    await viewer.click('Finished mesh');
  });

  it('remeshes through a conformal map, which starves the hilltop', async () => {
    const onTop = async () =>
      parseObj((await viewer.exported('Remesh (OBJ)')).buffer).positions.filter(([, , z]) => z > 0.3).length;
    await viewer.advanced();
    await viewer.control('Lattice only').check();
    const equalized = await onTop();
    await viewer.choose('Method', 'Conformal');
    expect(await onTop()).toBeLessThan(0.75 * equalized);
    await viewer.choose('Method', 'Refined');
  });

  it('frees buffers, textures and workers when a mesh is replaced', async () => {
    const held: number[] = [];
    for (const seed of [2, 3]) {
      await openMesh('again.obj', disk(300, { seed, height: bump }));
      held.push((await webGlCounts()).held);
      for (const key of ['a', 'd', 'a', 'd', '4', '1']) await viewer.press(key);
    }
    expect(held[1]).toBe(held[0]);
    await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(1);
  });

  it('falls back to the CPU when there is no GPU, and says why', async () => {
    await viewer.choose('Back end', 'GPU (WebGPU)');
    expect(await text('#problems')).toMatch(/WebGPU.*CPU|CPU.*WebGPU/);
    expect((await viewer.figures('figures'))['Back end']).toBe('CPU');
    await viewer.choose('Back end', 'Automatic');
  });
});

describe('meshes as they come', () => {
  it('are repaired and cut, and the page says so', async () => {
    await openMesh('<b>ball.obj', soup(sphere(4)));
    expect(await dismissNotices()).toMatch(/<b>ball\.obj was repaired \(vertices welded: \d+\)/);
    await viewer.click('Flatten');
    expect(await text('#stage-line')).toMatch(/cut along the orange seams/);
    expect(await viewer.figures('mesh-figures')).toHaveProperty('Edges cut as seams');
    const pixels = await viewer.pixels(await page.locator('canvas#flat').screenshot());
    const orange = pixels.filter((red, i) => i % 4 === 0 && red > 240 && pixels[i + 2] < 60);
    expect(orange.length).toBeGreaterThan(300);
    expect(await text('#status')).toBe('Converged');
  });

  it('take the loop that is clicked for their outline', async () => {
    await openMesh('ring.obj', diskWithHoles(400, { holes: 1, height: bump }));
    const leftmostRadius = async () => {
      const { positions, uvs } = parseObj((await viewer.exported('Mesh with UVs (OBJ)')).buffer);
      const [x, y] = positions[uvs.findIndex(([u]) => u === Math.min(...uvs.map(([each]) => each)))];
      return Math.hypot(x, y);
    };
    expect(await leftmostRadius()).toBeCloseTo(1, 6);
    await page.getByText('Pick the outline by clicking').click();
    await viewer.drag('flat', [MIDDLE]);
    await viewer.settle();
    expect(await viewer.control('Outline').inputValue()).toMatch(/^Loop 2/);
    expect(await leftmostRadius()).toBeLessThan(0.9);
  });
});

describe('files', () => {
  const DOME = new Array(36).fill(1).map((_, face) => ([14, 15, 20, 21].includes(face) ? 3 : face ? 1 : 0.5));

  it('opens a version-1 project that is dropped on the page', async () => {
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], 'old.equimap'));
        return transfer;
      },
      [...VERSION_1],
    );
    await page.dispatchEvent('main', 'drop', { dataTransfer });
    await viewer.settle();
    expect(await viewer.weights()).toEqual(DOME);
    expect(await viewer.control('Compare').inputValue()).toBe('diffusion');
    expect(await viewer.control('Radius').inputValue()).toBe('0.300');
  });

  it('refuses bad and newer files, and keeps the work', async () => {
    const entries = unzipSync(VERSION_1);
    const manifest = strToU8(strFromU8(entries['project.json']).replace('"version": 1', '"version": 9'));
    const files = [
      {
        name: 'new.equimap',
        buffer: zipSync({ ...entries, 'project.json': manifest }),
        says: /newer equimap/,
      },
      { name: 'torn.obj', buffer: 'v 0 0 0\nf 1 2 3\n', says: /line 2/ },
      { name: 'short.txt', buffer: '1\n2\n', says: /2 values/ },
      { name: 'blank.png', buffer: 'no image', says: /not an image/ },
    ];
    for (const { says, ...file } of files) {
      await viewer.open(file);
      const message = await dismissNotices();
      expect(message).toContain(file.name);
      expect(message).toMatch(says);
    }
    expect(await text('#mesh-name')).toBe('dome.obj');
    expect(await viewer.weights()).toEqual(DOME);
  });

  it('exports PLY and GLB that read back with their UVs, and an SVG with every triangle', async () => {
    for (const format of ['PLY', 'GLB']) {
      const { name, buffer } = await viewer.exported(`Mesh with UVs (${format})`);
      const { uvs = [], positions } = await readMesh(buffer, name);
      expect(positions).toHaveLength(3 * 49);
      expect(Math.max(...uvs) - Math.min(...uvs)).toBeCloseTo(1, 5);
    }
    const svg = String((await viewer.exported('Flat map (SVG)')).buffer);
    const outlines = await page.evaluate((source) => {
      const paths = new DOMParser().parseFromString(source, 'image/svg+xml').querySelectorAll('#faces path');
      return [...paths].map((path) => path.getAttribute('d')).join('');
    }, svg);
    expect(outlines.match(/Z/g)).toHaveLength(72);
  });

  it('exports a PNG that lands on the same faces when it is opened as the texture', async () => {
    for (const key of ['a', 'w']) await viewer.press(key);
    await viewer.choose('Colour', 'Population');
    const png = await viewer.exported('Flat map (PNG)');
    expect([png.buffer.readUInt32BE(16), png.buffer.readUInt32BE(20)]).toEqual([2048, 2048]);
    await viewer.choose('Colour', 'Shading');
    await viewer.open(png);
    // Only the face in the bottom left corner is shrunk, and so blue.
    const blueness = async (place: Place) => {
      const [red, , blue] = await viewer.colorAt('flat', place);
      return blue - red;
    };
    expect(await blueness([0.29, 0.76])).toBeGreaterThan(10);
    expect(await blueness([0.29, 0.24])).toBeLessThan(0);
    expect(await blueness(MIDDLE)).toBeLessThan(-40);
  });

  it('brings back the painting of a mesh that is opened again', async () => {
    await openMesh('other.obj', grid(3));
    await viewer.open({ name: 'dome.obj', buffer: unzipSync(VERSION_1)['mesh/dome.obj'] });
    expect(await dismissNotices()).toMatch(/earlier painting/);
    expect(await viewer.weights()).toEqual(DOME);
  });

  it('says when storage is full, and asks before an unsaved painting would be lost', async () => {
    await page.evaluate(() => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException('', 'QuotaExceededError');
      };
    });
    const weights = DOME.toReversed();
    await viewer.open({ name: 'weights.csv', buffer: `weight\r\n${weights.join('\r\n')}` });
    expect(await dismissNotices()).toMatch(/storage is full/);
    let question = '';
    page.once('dialog', (dialog) => {
      question = dialog.message();
      dialog.dismiss();
    });
    await openMesh('other.obj', grid(3));
    expect(question).toMatch(/not been saved/);
    expect(await viewer.weights()).toEqual(weights);
  });
});

describe('equimap view', () => {
  it('opens its file, and a reload keeps the work done since', async () => {
    const { server, url } = await startViewServer(site.directory, FIXTURE, 0);
    const served = await openPage(browser, url, { reducedMotion: 'reduce' });
    try {
      const other = new Viewer(served.page);
      await other.settle();
      expect(await served.page.title()).toMatch(/^dome\.obj/);
      await other.choose('Preset', 'Eyes ×2');
      await served.page.reload();
      await other.settle();
      expect((await other.weights()).flatMap((weight, face) => (weight === 2 ? face : []))).toEqual([25, 28]);
      expect(served.errors).toEqual([]);
    } finally {
      await served.page.context().close();
      server.close();
    }
  });
});

describe('the page', () => {
  it('labels every control', async () => {
    const tree = await page.locator('body').ariaSnapshot();
    expect(tree).toContain('slider "Timeline"');
    expect(tree.match(/^\s*- (button|combobox|slider|textbox|spinbutton|checkbox)(?! ").*$/gm)).toBeNull();
  });

  it('fits an upright tablet, with a canvas pixel for each of its own', async () => {
    await devtools.send('Emulation.setDeviceMetricsOverride', {
      width: 768,
      height: 1024,
      deviceScaleFactor: 2,
      mobile: false,
    });
    await page.waitForFunction(() =>
      [...document.querySelectorAll('canvas:not([hidden])')].every(
        (each) => each.width === 2 * each.clientWidth,
      ),
    );
    const cutOff = await page.$$eval(
      '.top-bar button, .stage button, .stage input, .stage select',
      (controls) =>
        controls
          .filter((control) => {
            const { right, bottom } = control.getBoundingClientRect();
            return right > innerWidth || bottom > innerHeight;
          })
          .map((control) => control.ariaLabel),
    );
    expect(cutOff).toEqual([]);
  });
});
