import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, inject, it } from 'vitest';
import { loadSample } from '../../src/samples/samples.ts';
import { launchBrowser, openPage } from '../support/browser.ts';
import { LIGHT_DRAWING } from './use-viewer.ts';
import { type Place, parseObj, Viewer } from './viewer-driver.ts';

// The main job from end to end, on the sample face. Results are judged from exported files alone.

const ALONG_THE_NOSE: Place[] = [
  [0.51, 0.46],
  [0.51, 0.54],
];

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const share = (values: number[], keep: (face: number) => boolean) =>
  total(values.filter((_, face) => keep(face))) / total(values);

describe.each([
  { backEnd: 'Automatic', webgpu: false, shown: /^CPU$/ },
  { backEnd: 'GPU (WebGPU)', webgpu: true, shown: /^GPU/ },
])('with the back end $backEnd, and a WebGPU adapter: $webgpu', ({ backEnd, webgpu, shown }) => {
  let browser: Browser;
  let viewer: Viewer;
  let errors: string[];
  let painting: number[];

  const flatMap = async () => parseObj((await viewer.exported('Mesh with UVs (OBJ)')).buffer);

  beforeAll(async () => {
    browser = await launchBrowser({ webgpu });
    const opened = await openPage(browser, inject('site').url, LIGHT_DRAWING);
    errors = opened.errors;
    viewer = new Viewer(opened.page);
    await viewer.settle();
    await viewer.choose('Back end', backEnd);
  });
  afterAll(() => browser?.close());

  it('flattens the face and names the back end', async () => {
    const figures = await viewer.figures('figures');
    expect(figures['Back end']).toMatch(shown);
    expect(figures.Flips).toBe('0');
    expect(Number(figures.IQR)).toBeLessThan(0.01);
    expect(await viewer.page.locator('#problems').innerText()).toBe('');
  });

  it('grows a painted nose to the share that it asks for', async () => {
    await viewer.drag('flat', ALONG_THE_NOSE);
    await viewer.settle();
    painting = await viewer.weights();
    const isPainted = (face: number) => painting[face] > 1;
    const { mesh, regions } = await loadSample('face');
    const nose = [...(regions?.nose ?? [])];
    expect(nose.filter(isPainted).length / nose.length).toBeGreaterThan(0.3);

    const map = await flatMap();
    expect(map.positions.flat()).toEqual([...mesh.positions]);
    expect(map.faces.flat()).toEqual([...mesh.indices]);
    expect(Math.min(...map.flatAreas)).toBeGreaterThan(0);
    expect(map.uvs.flat().every((value) => value >= 0 && value <= 1)).toBe(true);
    const asked = share(
      map.areas.map((area, face) => area * painting[face]),
      isPainted,
    );
    const reached = share(map.flatAreas, isPainted);
    expect(asked).toBeGreaterThan(1.4 * share(map.areas, isPainted));
    expect(Math.abs(reached / asked - 1)).toBeLessThan(0.01);

    const [, shownAsked, shownReached] = (await viewer.page.locator('#shares td').allInnerTexts()).map(
      Number.parseFloat,
    );
    expect(shownAsked).toBeCloseTo(100 * asked, 1);
    expect(shownReached).toBeCloseTo(100 * reached, 1);
    expect((await viewer.figures('figures'))['Back end']).toMatch(shown);
  });

  it('shows the diffusion under a nose that is brushed twice: no step folds, and the last is the map that it had', async () => {
    await viewer.stroke('flat', ...ALONG_THE_NOSE);
    const before = await viewer.uvs();
    await viewer.watchPaused();
    const [header, ...rows] = String((await viewer.exported('Figures of each step (CSV)')).buffer)
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const column = (name: string) => rows.map((row) => row[header.indexOf(name)]);
    expect(new Set([...column('flips'), ...column('crossings')])).toEqual(new Set(['0']));
    expect(column('stage').join(' ')).toMatch(/^initial( flow){20,}( refine)+ result$/);
    expect(column('backend')[10]).toBe(webgpu ? 'gpu' : 'cpu');
    await viewer.control('Timeline').fill('10');
    await viewer.settle();
    expect(await viewer.text('#stage-line')).toMatch(webgpu ? /on the GPU, in WGSL/ : /on the CPU/);
    await viewer.control('Timeline').press('End');
    await viewer.settle();
    const [onSurface, asked, reached] = (await viewer.page.locator('#shares td').allInnerTexts()).map(
      Number.parseFloat,
    );
    expect(asked).toBeGreaterThan(2 * onSurface);
    expect(Math.abs(reached / asked - 1)).toBeLessThan(0.01);
    expect(await viewer.uvs()).toEqual(before);
    await viewer.click('Undo');
  });

  it('logged no error and asked no other site for anything', () => {
    expect(errors).toEqual([]);
  });

  // Nothing below depends on the back end.
  if (webgpu) return;
  afterEach(() => expect(errors).toEqual([]));

  it('restores the nose on undo', async () => {
    await viewer.press('ControlOrMeta+z');
    expect(new Set(await viewer.weights())).toEqual(new Set([1]));
    const { areas, flatAreas } = await flatMap();
    const isPainted = (face: number) => painting[face] > 1;
    expect(Math.abs(share(flatAreas, isPainted) / share(areas, isPainted) - 1)).toBeLessThan(0.01);
  });

  it('puts more vertices of a remesh on the nose once it is painted again', async () => {
    const { centres } = await flatMap();
    const tip = centres.filter((_, face) => painting[face] > 2);
    const verticesAtTip = async () => {
      const { positions } = parseObj((await viewer.exported('Remesh (OBJ)')).buffer);
      expect(Math.abs(positions.length - 2000)).toBeLessThanOrEqual(40);
      return positions.filter(([x, y, z]) => tip.some((c) => Math.hypot(x - c[0], y - c[1], z - c[2]) < 0.25))
        .length;
    };
    await viewer.click('Remesh');
    const plain = await verticesAtTip();
    await viewer.click('Redo');
    expect(plain).toBeGreaterThan(20);
    expect(await verticesAtTip()).toBeGreaterThan(1.7 * plain);
    expect(Number.parseFloat((await viewer.figures('figures'))['Mean smallest angle'])).toBeGreaterThan(48);
    await viewer.click('Flatten');
  });

  it('has the same painting after a reload, and after saving and opening', async () => {
    const project = await viewer.download(() => viewer.button('Save').click());
    expect(project.name).toBe('face.equimap');
    await viewer.choose('Back end', 'CPU');
    await viewer.page.reload();
    await viewer.settle();
    expect(await viewer.weights()).toEqual(painting);
    expect(await viewer.control('Back end').inputValue()).toBe('CPU');

    // The project's mesh is a file, so nothing that the browser remembers of the sample applies to it.
    await viewer.open(project);
    expect(await viewer.page.locator('#mesh-name').innerText()).toBe('face.obj');
    expect(await viewer.weights()).toEqual(painting);
    expect(await viewer.control('Preset').innerText()).toContain('Nose ×1.5');
  });
});
