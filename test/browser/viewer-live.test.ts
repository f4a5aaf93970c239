import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { png } from '../support/assets.ts';
import { centresOf } from '../support/judge.ts';
import { bump, disk, grid, transformed } from '../support/meshes.ts';
import { objOf, useViewer } from './use-viewer.ts';
import { type Place, parseObj, Viewer } from './viewer-driver.ts';

// The map under the brush, what is kept of it, and what the page says of it.

const bench = useViewer();
const HILL = disk(700, { height: bump });
const MIDDLE: Place = [0.5, 0.5];
let viewer: Viewer;
let page: Viewer['page'];

beforeAll(async () => {
  ({ viewer } = bench);
  ({ page } = viewer);
  await viewer.open(await objOf('hill.obj', HILL));
  await viewer.type('Radius', 0.3);
});

const reached = async () => Number.parseFloat((await page.locator('#shares td').allInnerTexts())[2]);
describe('under the brush', () => {
  it('the map follows without a fold, holds the painted point still, and settles when it is lifted', async () => {
    const place: Place = [0.3, 0.4];
    const [face, before] = [await viewer.faceAt('flat', place), await viewer.picture('flat')];
    const seen = await page.evaluateHandle(() => {
      const flips: string[] = [];
      const note = () =>
        document.getElementById('stage').textContent === 'Sketch' &&
        flips.push(/Flips(\d+)/.exec(document.getElementById('figures').textContent)[1]);
      new MutationObserver(note).observe(document.getElementById('figures'), { childList: true });
      return flips;
    });
    await page.mouse.down();
    await page.waitForFunction((flips) => flips.length >= 20, seen);
    const [onSurface, asked] = (await page.locator('#shares td').allInnerTexts()).map(Number.parseFloat);
    expect(await viewer.text('#status')).toBe('Painting');
    expect((await reached()) - onSurface).toBeGreaterThan(0.8 * (asked - onSurface));
    expect((await viewer.picture('flat')).equals(before)).toBe(false);
    const [pointer, marker] = [
      await viewer.pixel('flat', place),
      await page.locator('#flat-marker').boundingBox(),
    ];
    expect(Math.hypot(marker.x + 4.5 - pointer.x, marker.y + 4.5 - pointer.y)).toBeLessThan(1.5);
    await viewer.hover('flat', [0.3001, 0.4]);
    expect((await viewer.figures('readout')).Face).toBe(String(face));
    await page.mouse.up();
    await viewer.settle();
    expect(new Set(await seen.jsonValue())).toEqual(new Set(['0']));
    expect(await viewer.text('#status')).toBe('Converged');
    expect((await reached()) / asked).toBeCloseTo(1, 1);
  });

  it('a key pressed before the stroke is through still counts', async () => {
    const before = await viewer.weights();
    await viewer.hover('surface', MIDDLE);
    await page.mouse.down();
    await page.keyboard.press('ControlOrMeta+z');
    await page.mouse.up();
    await viewer.settle();
    expect(await viewer.weights()).toEqual(before);
    expect(await viewer.button('Redo').isEnabled()).toBe(true);
  });

  it('a stroke takes the keys back from a field', async () => {
    const before = await viewer.weights();
    await viewer.control('Radius').focus();
    await viewer.stroke('surface', MIDDLE);
    await viewer.press('ControlOrMeta+z');
    expect(await viewer.weights()).toEqual(before);
  });
});

describe('watching', () => {
  it('says only of the last step that it has converged', async () => {
    await viewer.click('Reset');
    expect([await viewer.text('#status'), (await viewer.figures('figures')).Steps]).toEqual(['Paused', '0']);
    expect(await viewer.text('#stage-line')).toMatch(/areas are still wrong/);
    await viewer.choose('Compare', 'Diffusion');
    expect(await viewer.text('#status')).toBe('Flow ended');
    await viewer.choose('Compare', 'Refined');
    expect(await viewer.text('#status')).toBe('Converged');
    for (const hinted of [
      '#figures div:has-text("IQR")',
      '#figures div:has-text("Stretch")',
      '[aria-label=Sea]',
      '[data-part=compare]',
    ])
      expect((await page.locator(hinted).getAttribute('title')).length).toBeGreaterThan(40);
  });

  it('glides between iterations, for longer at a lower speed', async () => {
    await page.emulateMedia({ reducedMotion: 'no-preference' });
    await viewer.choose('Speed', '0.25×');
    await viewer.click('Reset');
    await viewer.hover('surface', [0.35, 0.5]);
    const places = await page.evaluateHandle(() => {
      const [seen, marker] = [new Map<string, Set<string>>(), document.getElementById('flat-marker')];
      const note = () => {
        const step = document.getElementById('stage').textContent;
        seen.set(step, (seen.get(step) ?? new Set()).add(marker.style.translate));
      };
      new MutationObserver(note).observe(marker, { attributes: true });
      return seen;
    });
    await viewer.press('Space');
    expect(
      await places.evaluate((seen) => Math.max(...[...seen.values()].map(({ size }) => size))),
    ).toBeGreaterThan(2);
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await viewer.choose('Speed', '1×');
  });

  it("runs the paper's diffusion in small steps over land and sea, and exports the run and its figures", async () => {
    await viewer.choose('Compare', 'Paper');
    await viewer.watchPaused();
    const [header, ...steps] = String((await viewer.exported('Figures of each step (CSV)')).buffer)
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const errors = steps.map((step) => Number(step[header.indexOf('error')]));
    expect(steps.length).toBeGreaterThan(30);
    expect(errors[1] / errors[0]).toBeGreaterThan(0.85);
    expect(errors.at(-1) / errors[0]).toBeLessThan(0.5);
    await viewer.control('Timeline').press('End');
    await viewer.settle();
    const { Steps, Flips } = await viewer.figures('figures');
    expect([Steps, Flips]).toEqual([steps.at(-1)[0], steps.at(-1)[header.indexOf('flips')]]);
    expect(await viewer.text('#stage')).toBe(`Result · ${Steps} of ${Steps}`);
    const seaColor = async () => String(await viewer.colorAt('flat', [0.2, 0.16]));
    const emptySea = await seaColor();
    await viewer.control('Timeline').fill('22');
    await viewer.settle();
    expect(await viewer.text('#legend')).toMatch(/^Diffusing density/);
    expect(await seaColor()).not.toEqual(emptySea);
    await viewer.choose('Compare', 'Refined');

    const { buffer } = await viewer.exported('The run (GIF)');
    const ends = await page.evaluate(
      async (bytes) => {
        const decoder = new ImageDecoder({ data: Uint8Array.from(bytes), type: 'image/gif' });
        await Promise.all([decoder.tracks.ready, decoder.completed]);
        const { frameCount } = decoder.tracks.selectedTrack;
        const sums = [];
        for (const frameIndex of [0, frameCount - 1]) {
          const context = new OffscreenCanvas(480, 480).getContext('2d');
          const { image } = await decoder.decode({ frameIndex });
          context.drawImage(image, 0, 0);
          // Or the browser logs an error whenever it collects the frame.
          image.close();
          sums.push(
            context.getImageData(0, 0, 480, 480).data.filter((value, i) => i % 4 === 0 && value > 100).length,
          );
        }
        decoder.close();
        return { frameCount, sums };
      },
      [...buffer],
    );
    expect(ends.frameCount).toBeGreaterThan(20);
    expect(Math.min(...ends.sums)).toBeGreaterThan(0.3 * 480 ** 2);
    expect(ends.sums[0]).not.toBe(ends.sums[1]);
  });

  it("gives each face's figures as the exported map has them", async () => {
    const { areas, flatAreas } = parseObj((await viewer.exported('Mesh with UVs (OBJ)')).buffer);
    const rows = String((await viewer.exported('Figures of each face (CSV)')).buffer)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
    expect(rows.map(([, weight]) => weight)).toEqual(await viewer.weights());
    for (const [face, , area, , inMap] of rows) {
      expect(area / areas[face]).toBeCloseTo(1, 9);
      expect(inMap / flatAreas[face] / (rows[0][4] / flatAreas[0])).toBeCloseTo(1, 6);
    }
  });
});

describe('what is kept', () => {
  it('undo and redo bring back the very map, and so do a reload and a project', async () => {
    const first = await viewer.uvs();
    for (const x of [0.35, 0.45, 0.55, 0.65]) await viewer.stroke('surface', [x, 0.6]);
    const last = await viewer.uvs();
    expect(last).not.toEqual(first);
    for (let i = 0; i < 4; i++) await viewer.click('Undo');
    expect(await viewer.uvs()).toEqual(first);
    for (let i = 0; i < 4; i++) await viewer.click('Redo');
    expect(await viewer.uvs()).toEqual(last);
    await viewer.type('Strength', 0.35);
    await page.reload();
    await viewer.settle();
    // A map that is solved again would have steps.
    expect(await viewer.text('#stage')).toBe('Result');
    expect(await viewer.uvs()).toEqual(last);
    expect(await viewer.control('Strength').inputValue()).toBe('0.35');

    const project = await viewer.download(() => viewer.button('Save').click());
    expect(JSON.parse(strFromU8(unzipSync(project.buffer)['project.json'])).version).toBe(3);
    await viewer.stroke('surface', [0.5, 0.4]);
    await viewer.open(project);
    expect(await viewer.text('#stage')).toBe('Result');
    expect(await viewer.uvs()).toEqual(last);
  });

  it('two tabs on one mesh lose neither painting', async () => {
    const other = new Viewer(await page.context().newPage());
    await other.page.goto(page.url());
    await other.settle();
    await other.drag('surface', [[0.4, 0.4]]);
    await other.settle();
    const theirs = await other.weights();
    await other.page.close();
    await viewer.stroke('surface', [0.6, 0.4]);
    const ours = await viewer.weights();
    expect(await viewer.text('.notices')).toMatch(/another tab/);
    await page.reload();
    await viewer.settle();
    expect(await viewer.weights()).toEqual(ours);
    await viewer.click('Undo');
    expect(await viewer.weights()).toEqual(theirs);
  });

  it('an edited image of the same name and size is the one that comes back', async () => {
    const [red, blue] = [
      [1, 0, 0, 1],
      [0, 0, 1, 1],
    ].map((color) => Buffer.concat([png(2, () => color)], 200));
    await viewer.choose('Colour', 'Shading');
    for (const buffer of [red, blue]) await viewer.open({ name: 'coat.png', buffer });
    await page.reload();
    await viewer.settle();
    const [r, , b] = await viewer.colorAt('flat', MIDDLE);
    expect(b - r).toBeGreaterThan(100);
  });

  it("the first release's storage opens whole", async () => {
    const stored = readFileSync(new URL('../fixtures/viewer/storage-1.txt', import.meta.url), 'utf8');
    await viewer.replaceStorage(stored);
    const entries = JSON.parse(stored);
    // The second time, it is what this release has written over it.
    for (let visit = 0; visit < 2; visit++) {
      await page.reload();
      await viewer.settle();
      expect(await viewer.text('#mesh-name')).toBe('holes.obj');
      expect(await viewer.weights()).toEqual(entries[`painting:${entries.source.id}`].weights.float64);
      const shown = await Promise.all(
        ['Colour', 'Texture', 'Radius', 'Outline'].map((label) => viewer.control(label).inputValue()),
      );
      expect(shown).toEqual(['Stretch', 'stripe.png', '0.300', expect.stringMatching(/^Loop 2/)]);
    }
    await viewer.choose('Texture', 'Checkerboard');
    await viewer.choose('Colour', 'Population');
  });
});

describe('tools', () => {
  it('mirrors a stroke in a plane of symmetry that is no axis plane', async () => {
    const upright = grid(24, 24, { quads: true, height: (x, y) => 0.25 * Math.cos(5 * (x - 0.5)) * y * y });
    const [cos, sin] = [Math.cos(0.4), Math.sin(0.4)];
    await viewer.open(
      await objOf(
        'slanted.obj',
        transformed(upright, (x, y, z) => [cos * x - sin * y, sin * x + cos * y, z]),
      ),
    );
    await viewer.type('Radius', 0.12);
    await viewer.click('Mirror');
    await viewer.stroke('surface', [0.35, 0.55]);
    const weights = await viewer.weights();
    const [left, right] = [-1, 1].map((side) => {
      const amounts = weights.map((weight, face) => (side * ((face % 24) - 11.5) > 0 ? Math.log(weight) : 0));
      const mean = (of) =>
        amounts.reduce((sum, amount, face) => sum + amount * of(face), 0) / amounts.reduce((a, b) => a + b);
      return [mean((face) => Math.abs((face % 24) - 11.5)), mean((face) => Math.floor(face / 24))];
    });
    expect(left[0]).toBeGreaterThan(2);
    expect(Math.hypot(left[0] - right[0], left[1] - right[1])).toBeLessThan(0.5);
    await viewer.click('Mirror');
  });

  it('fills up to a crease', async () => {
    const roof = grid(12, 12, { height: (x) => -0.5 * Math.abs(x - 0.5) });
    await viewer.open(await objOf('roof.obj', roof));
    await viewer.click('Flatten');
    await viewer.click('Fill');
    await viewer.stroke('flat', [0.35, 0.5]);
    expect(await viewer.weights()).toEqual(centresOf(roof).map(([x]) => (x < 0.5 ? 2 : 1)));
    await viewer.choose('Stops at', 'Materials');
    await viewer.stroke('flat', [0.7, 0.5]);
    expect(new Set(await viewer.weights())).toEqual(new Set([2]));
    await viewer.click('Enlarge');
  });
});

describe('the page', () => {
  it('turns and zooms the views, and works the menu, from the keyboard', async () => {
    for (const [side, keys] of [
      ['surface', ['Shift+ArrowLeft', '+']],
      ['flat', ['ArrowUp', '-']],
    ] as const) {
      await page.locator('#surface').focus();
      while (side === 'flat' && !(await page.locator('#flat:focus').count()))
        await page.keyboard.press('Tab');
      for (const key of keys) {
        const before = await viewer.picture(side);
        await viewer.press(key);
        expect((await viewer.picture(side)).equals(before), key).toBe(false);
      }
    }
    await viewer.press('f');
    await viewer.button('More exports').focus();
    await page.keyboard.press('Enter');
    await page.locator('.menu :focus').waitFor();
    for (const key of ['ArrowUp', 'ArrowUp', 'ArrowUp']) await page.keyboard.press(key);
    expect((await viewer.download(() => page.keyboard.press('Enter'))).name).toBe('roof-weights.txt');
  });

  it("drops one file's notices at the next, and puts no warning over a view", async () => {
    await viewer.open({ name: 'map.geojson', buffer: '{}' });
    expect(await viewer.text('.notices')).toMatch(/map\.geojson/);
    await viewer.open(await objOf('spike.obj', disk(300, { height: (x, y) => 9 * bump(x, y) })));
    expect(await viewer.text('.notices')).not.toMatch(/map\.geojson/);
    const [warning, views] = [
      await page.locator('#problems .warning').first().boundingBox(),
      await page.locator('#views').boundingBox(),
    ];
    expect(warning.x).toBeGreaterThanOrEqual(views.x + views.width);
  });

  it('says so when WebGL is lost, and draws again when it is back', async () => {
    const before = await viewer.picture('flat');
    const switcher = await page.evaluateHandle(() =>
      (document.getElementById('flat') as HTMLCanvasElement)
        .getContext('webgl2')
        .getExtension('WEBGL_lose_context'),
    );
    await switcher.evaluate((context) => context.loseContext());
    await page.getByText('The browser has taken WebGL away').waitFor();
    await switcher.evaluate((context) => context.restoreContext());
    await page.locator('#waiting').waitFor({ state: 'hidden' });
    await viewer.settle();
    expect((await viewer.picture('flat')).equals(before)).toBe(true);
  });

  it("gives a GPU fallback's reason while the run is still going", async () => {
    const statuses = await page.evaluateHandle(() => {
      const [seen, problems] = [[], document.getElementById('problems')];
      new MutationObserver(
        () =>
          /on the CPU/.test(problems.textContent) && seen.push(document.getElementById('status').textContent),
      ).observe(problems, { childList: true });
      return seen;
    });
    await viewer.choose('Back end', 'GPU (WebGPU)');
    expect((await statuses.jsonValue())[0]).toMatch(/Solving|Playing/);
    await viewer.choose('Back end', 'Automatic');
  });

  it('cuts off no tool at 390 pixels', async () => {
    await page.setViewportSize({ width: 390, height: 800 });
    await viewer.settle();
    const cutOff = await page.$$eval('.top-bar button, .stage button, .stage select', (all) =>
      all
        .filter((each) => {
          const [own, parent] = [each, each.parentElement].map((box) => box.getBoundingClientRect());
          return own.width > 0 && (own.left < 0 || own.right > Math.min(390, parent.right + 0.5));
        })
        .map(({ ariaLabel }) => ariaLabel),
    );
    expect(cutOff).toEqual([]);
  });
});
