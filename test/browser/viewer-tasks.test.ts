import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { flatten, readMesh, remesh, writeMesh } from '../../src/index.ts';
import { fixture, png, vaseObj } from '../support/assets.ts';
import {
  bump,
  disk,
  facesOf,
  grid,
  parametric,
  pointsOf,
  sphere,
  transformed,
  tube,
} from '../support/meshes.ts';
import { objOf, useViewer } from './use-viewer.ts';
import { type Place, parseObj, type Viewer } from './viewer-driver.ts';

// The four tasks, the watched run, the steps of a remesh, and the work that must not be lost.

const bench = useViewer();
const HILL = disk(500, { height: bump });
const MIDDLE: Place = [0.5, 0.5];
let viewer: Viewer;
let page: Viewer['page'];

const fixtureFile = (name: string) => ({
  name,
  buffer: readFileSync(new URL(`../fixtures/viewer/${name}`, import.meta.url)),
});
const shown = (selector: string) =>
  page.locator(`${selector}:visible`).evaluateAll((all) => all.map((each) => each.ariaLabel));
async function reload() {
  await page.reload();
  await viewer.settle();
}

beforeAll(async () => {
  ({ viewer } = bench);
  ({ page } = viewer);
  await viewer.open(await objOf('my hill.obj', HILL));
  await viewer.type('Radius', 0.3);
});

describe('the tasks', () => {
  it('open a model where it suits, say why, and share its painting and history', async () => {
    expect([await viewer.task(), await viewer.text('#task-line')]).toEqual([
      'flatten',
      'my hill.obj is an open surface, so it opened in Flatten.',
    ]);
    await viewer.stroke('surface', MIDDLE);
    const painted = await viewer.text('#shares');
    const seen = [];
    for (const task of ['Unwrap', 'Sphere', 'Remesh', 'Flatten']) {
      await viewer.click(task);
      const own = await shown(
        ':is([aria-label=Seam], [aria-label=Pin], #compare, [aria-label^="Watch"], [aria-label="Play the steps"])',
      );
      seen.push([
        await viewer.task(),
        own,
        (await shown('#exports > button'))[0],
        (await viewer.text('#command')).split(' ')[1],
      ]);
      if (task === 'Sphere') expect(await viewer.text('#no-map')).toMatch(/boundary loop; choose Flatten/);
      else expect((await viewer.text('#shares')).split('\n')[2]).toBe(painted.split('\n')[2]);
      expect(await viewer.button('Undo').isEnabled()).toBe(true);
    }
    expect(seen).toEqual([
      ['unwrap', ['Seam'], 'Export baked model', 'unwrap'],
      ['sphere', ['Pin'], 'Export sphere', 'sphere'],
      ['remesh', ['Play the steps'], 'Export new mesh', 'remesh'],
      ['flatten', ['Pin', 'Compare', 'Watch the diffusion'], 'Export mesh with UVs', 'flatten'],
    ]);
    expect(await page.locator('#no-map').isVisible()).toBe(false);
  });

  it('name the map that is shown, and give the command and the files that make it', async () => {
    await viewer.choose('Target', 'Disk');
    await viewer.choose('Compare', 'Paper');
    const names = async () => [await viewer.text('#map-name'), await viewer.control('Target').inputValue()];
    expect(await names()).toEqual(["The paper's map", 'Free outline']);
    await viewer.choose('Target', 'Disk');
    expect(await names()).toEqual(['Equalized map on a disk', 'Disk']);
    expect(await page.locator('#command').textContent()).toBe(
      "equimap flatten 'my hill.obj' -o 'my hill-uv.obj' --target disk --weights 'my hill-weights.txt'",
    );
    const { name, buffer } = await viewer.download(() =>
      viewer.button('Download the files that it reads').click(),
    );
    expect(name).toBe('my hill-weights.txt');
    const { uvs } = await flatten(HILL, {
      target: 'disk',
      weights: String(buffer).trim().split('\n').map(Number),
    });
    const exported = parseObj(
      (await viewer.download(() => viewer.button('Export mesh with UVs').click())).buffer,
    );
    for (const [i, value] of exported.uvs.flat().entries()) expect(value).toBeCloseTo(uvs[i], 6);
  });
});

describe('a watched run', () => {
  const widthOnScreen = async () => {
    const pixels = await viewer.pixels(await viewer.picture('flat'));
    return pixels.filter((red, i) => i % 4 === 0 && red > 70).length;
  };

  it('keeps its scale and its paint on a disk, plays again, and gives way to a stroke', async () => {
    const [before, size] = [await viewer.uvs(), await widthOnScreen()];
    await viewer.choose('Speed', '4×');
    await viewer.click('Watch the diffusion');
    expect(await viewer.uvs()).toEqual(before);
    await viewer.control('Timeline').fill('3');
    await viewer.settle();
    expect(await viewer.text('#stage-line')).toMatch(/runs on the CPU/);
    expect((await widthOnScreen()) / size).toBeCloseTo(1, 1);
    const isPaintOutline = (red, i, pixels) => i % 4 === 0 && red > 150 && pixels[i + 1] < 50;
    expect((await viewer.pixels(await viewer.picture('flat'))).filter(isPaintOutline).length).toBeGreaterThan(
      50,
    );

    await viewer.choose('Speed', '0.25×');
    await viewer.control('Timeline').press('End');
    const firstStep = await viewer.lookOutFor('#stage', /^Flow · 1 of/);
    await viewer.button('Watch the diffusion').click();
    await firstStep();
    await viewer.stroke('flat', [0.4, 0.6]);
    expect([await viewer.text('#status'), await viewer.text('#legend')]).toEqual([
      'Converged',
      expect.stringMatching(/^Population/),
    ]);
    await viewer.choose('Speed', '4×');
    await viewer.click('Undo');
    expect(await viewer.uvs()).toEqual(before);
  });
});

describe('pins', () => {
  it('keep their place in a rectangle whose aspect changes, which the picture covers as the UVs do', async () => {
    await viewer.choose('Target', 'Rectangle');
    await viewer.click('Pin');
    await viewer.stroke('flat', [0.5, 0.3]);
    const vertex = Number(/\d+/.exec(await page.locator('#flat-view .pin').getAttribute('aria-label'))[0]);
    const [u, v] = (await viewer.uvs())[vertex];
    await viewer.type('Aspect', 2);
    expect((await viewer.uvs())[vertex]).toEqual([expect.closeTo(u, 6), expect.closeTo(v / 2, 6)]);
    expect(await viewer.text('#problems')).not.toMatch(/pin/);
    await viewer.click('Unwrap');
    await viewer.choose('Size', '256');
    await viewer.click('Flatten');
    const alphas = (await viewer.pixels((await viewer.exported('Layout (PNG)')).buffer)).filter(
      (_, i) => i % 4 === 3,
    );
    expect([120, 136, 252].map((row) => alphas[256 * row + 128])).toEqual([0, 255, 255]);
  });

  it('leave a free map in the unit square', async () => {
    await viewer.choose('Target', 'Free outline');
    const before = (await viewer.uvs()).flat();
    await viewer.type('Turn', 180);
    for (const [i, value] of (await viewer.uvs()).flat().entries())
      expect(value).toBeCloseTo(1 - before[i], 6);
    await viewer.type('Turn', 0);
    await viewer.click('Pin');
    await viewer.stroke('flat', MIDDLE);
    expect(await page.locator('#flat-view .pin').count()).toBe(1);
    const after = (await viewer.uvs()).flat();
    expect([Math.min(...after), Math.max(...after)]).toEqual([expect.closeTo(0, 9), expect.closeTo(1, 9)]);
    expect(Math.max(...after.map((value, i) => Math.abs(value - before[i])))).toBeLessThan(0.02);
    await viewer.click('Undo');
  });
});

describe('a remesh', () => {
  it('takes "1,000" for a thousand, and goes through its steps', async () => {
    await viewer.click('Remesh');
    await viewer.type('Vertices', '1,000');
    expect((await viewer.figures('figures')).Size).toMatch(/^1,000 vertices/);
    await viewer.type('Vertices', 200);
    await page.mouse.move(0, 0);
    const pictures = { surface: [], flat: [] };
    for (const step of ['1 Equalize', '2 Sample', '3 Carry back', 'Finished mesh']) {
      await viewer.click(step);
      for (const side of ['surface', 'flat'] as const)
        pictures[side].push((await viewer.picture(side)).toString('base64'));
    }
    const pattern = (all: string[]) => all.map((each) => all.indexOf(each));
    expect([pattern(pictures.surface), pattern(pictures.flat)]).toEqual([
      [0, 0, 2, 3],
      [0, 1, 1, 3],
    ]);

    await page.emulateMedia({ reducedMotion: 'no-preference' });
    const seen = await page.evaluateHandle(() => {
      const log = { steps: new Set(), morphs: new Set() };
      const [stage, morph] = [
        document.getElementById('stage'),
        document.querySelector<HTMLInputElement>('#morph'),
      ];
      const note = () => {
        log.steps.add(stage.textContent);
        log.morphs.add(morph.value);
        if (log.steps.size < 4 || stage.textContent !== 'Finished mesh') requestAnimationFrame(note);
      };
      requestAnimationFrame(note);
      return log;
    });
    await viewer.click('Play the steps');
    await page.emulateMedia({ reducedMotion: 'reduce' });
    expect(await seen.evaluate(({ steps }) => [...steps].slice(1))).toEqual([
      'Step 1 of 3 · Equalize',
      'Step 2 of 3 · Sample',
      'Step 3 of 3 · Carry back',
    ]);
    expect(await seen.evaluate(({ morphs }) => morphs.has('1') && morphs.has('0'))).toBe(true);
  });

  it('marks a sample on both sides', async () => {
    await viewer.hover('flat', [0.45, 0.55]);
    await viewer.settle();
    const { Sample } = await viewer.figures('readout');
    const { x, y, width } = await page.locator('#surface-marker.sample').boundingBox();
    const onMap = await page.locator('#flat-marker.sample').boundingBox();
    await page.mouse.move(x + width / 2 + 2, y + width / 2);
    await viewer.settle();
    expect(await viewer.figures('readout')).toMatchObject({ Sample: expect.stringMatching(`^${Sample}$`) });
    expect(await page.locator('#flat-marker.sample').boundingBox()).toEqual(onMap);
  });

  it("stands beside the conformal map's, which turns with it and leaves the settings alone", async () => {
    const command = await viewer.text('#command');
    await viewer.click('Conformal');
    const figures = await viewer.figures('figures');
    expect(Number.parseFloat(figures['By the conformal map'])).toBeGreaterThan(
      Number.parseFloat(figures['Detail lost']),
    );
    const [before, ours] = [await viewer.picture('flat'), await viewer.picture('surface')];
    await viewer.stroke('flat', MIDDLE, [0.6, 0.55]);
    expect((await viewer.picture('flat')).equals(before)).toBe(false);
    expect((await viewer.picture('surface')).equals(ours)).toBe(false);
    await viewer.click('Map');
    expect(await viewer.text('#command')).toBe(command);
  });

  it('is sized by a share, by triangles or by an edge length, keeps its boundary, and is written as STL and OFF', async () => {
    const size = async () => (await viewer.figures('figures')).Size.match(/\d+/g).map(Number);
    await viewer.type('Vertices', '50%');
    expect((await size())[0] / (HILL.positions.length / 3)).toBeCloseTo(0.5, 1);
    await viewer.type('Vertices', 'many');
    expect([await viewer.text('.notices'), await viewer.control('Vertices').inputValue()]).toEqual([
      expect.stringMatching(/cannot be "many"/),
      '50%',
    ]);
    await viewer.choose('Decided by', 'A count of triangles');
    await viewer.type('Triangles', 300);
    expect(Math.abs((await size())[1] - 300)).toBeLessThanOrEqual(6);
    await viewer.control('Keep boundary').check();
    const read = async (format: string) => {
      const { name, buffer } = await viewer.exported(`Remesh (${format})`);
      return readMesh(buffer, name);
    };
    const rim = (mesh) =>
      pointsOf(mesh)
        .filter(([x, y]) => Math.hypot(x, y) > 1 - 1e-9)
        .map((point) => String(point.map((x) => x.toFixed(6))))
        .sort();
    expect(rim(await read('OFF'))).toEqual(rim(HILL));
    await viewer.control('Keep boundary').uncheck();
    await viewer.choose('Decided by', 'An edge length');
    await viewer.type('Edge length', '0,2');
    expect(await viewer.text('#command')).toMatch(/--edge-length 0\.2/);
    const mesh = await read('STL');
    const points = pointsOf(mesh);
    const lengths = facesOf(mesh).map(([a, b]) => Math.hypot(...points[a].map((x, k) => x - points[b][k])));
    expect(lengths.sort((a, b) => a - b)[lengths.length >> 1]).toBeCloseTo(0.2, 1);
  });

  it('counts quads as quads, and enlarges them when they are too small to see', async () => {
    await viewer.choose('Decided by', 'A grid of quads');
    await viewer.type('Columns', 8);
    expect((await viewer.figures('figures')).Size).toBe('45 vertices, 32 quads');
    expect(await page.locator('#flat-view .loupe:visible').count()).toBe(0);
    await viewer.type('Columns', 100);
    expect(await page.locator('#flat-view .loupe:visible').getAttribute('data-zoom')).toMatch(/^×\d$/);
  });
});

describe('seams', () => {
  const PROFILE = [
    [0.001, -1],
    [0.5, -1],
    [1, -1],
    [1, 0],
    [1, 1],
    [0.5, 1],
    [0.001, 1],
  ];
  const marks = async () => {
    const project = unzipSync((await viewer.download(() => viewer.button('Save').click())).buffer);
    const { markedEdges, clearedEdges } = JSON.parse(String(Buffer.from(project['project.json']))).marks;
    return [markedEdges.length / 2, clearedEdges.length / 2];
  };
  const cutEdges = async () => Number((await viewer.figures('mesh-figures'))['Edges cut as seams']);

  it('are marked a rim at a time, also where the unwrap had cut, and round a filled region', async () => {
    const can = parametric(
      12,
      6,
      (u, v) => {
        const [radius, y] = PROFILE[Math.round(6 * v)];
        return [radius * Math.sin(2 * Math.PI * u), y, radius * Math.cos(2 * Math.PI * u)];
      },
      { wrapU: true, quads: true },
    );
    await viewer.open(await objOf('can.obj', can));
    expect(await viewer.text('#task-line')).toBe('can.obj has hard edges, so it opened in Unwrap.');
    await viewer.click('Loop');
    const onRim: Place = [0.55, 0.27];
    await viewer.stroke('surface', onRim);
    expect(await marks()).toEqual([12, 0]);
    await viewer.stroke('surface', onRim);
    await viewer.click('Seam');
    const automatic = await cutEdges();
    await viewer.stroke('surface', onRim);
    expect(await marks()).toEqual([1, 0]);
    expect(await cutEdges()).toBeGreaterThanOrEqual(automatic);
    await page.keyboard.down('Alt');
    await viewer.stroke('surface', onRim);
    await page.keyboard.up('Alt');
    expect(await marks()).toEqual([0, 1]);

    await viewer.click('Fill');
    await viewer.choose('Stops at', 'Creases');
    await viewer.stroke('surface', [0.5, 0.6]);
    await viewer.click('Cut round');
    await viewer.stroke('surface', [0.5, 0.6]);
    expect(await marks()).toEqual([24, 0]);
  });
});

describe('files', () => {
  it("that come after a model become its own, leave with it, and come back in the page's own ZIP", async () => {
    const files = { ...vaseObj(), 'glaze.png': png(4, () => [0, 1, 0, 1]) };
    const isGreen = async () => {
      const [red, green] = await viewer.colorAt('surface', MIDDLE);
      return green - red > 80;
    };
    for (const name of ['vase.obj', 'glaze.png', 'vase.mtl'])
      await viewer.open({ name, buffer: files[name] });
    expect([
      await viewer.task(),
      await viewer.text('#problems'),
      await viewer.control('Texture').inputValue(),
      await isGreen(),
    ]).toEqual(['unwrap', '', 'None', true]);
    const zip = await viewer.exported('Baked model (OBJ)');
    await viewer.open({ name: 'coat.png', buffer: files['glaze.png'] });
    await viewer.open(await objOf('plain.obj', disk(50)));
    expect(await isGreen()).toBe(false);
    await viewer.open(zip);
    expect([await viewer.text('#mesh-name'), await isGreen()]).toEqual(['vase-uv.obj', true]);
  });

  it('with a mesh that is used twice are painted on both, and measured as the unwrap judged them', async () => {
    const buffer = fixture('instances.glb');
    await viewer.open({ name: 'instances.glb', buffer });
    await viewer.click('Fill');
    await viewer.stroke('flat', [0.4, 0.6]);
    const weights = await viewer.weights();
    const { parts } = (await readMesh(buffer, 'instances.glb', { asset: true })).asset.gltf;
    const painted = parts.map(({ firstFace, faceCount }) =>
      String(weights.slice(firstFace, firstFace + faceCount)),
    );
    expect([new Set(painted).size, painted.length > 1, weights.includes(2)]).toEqual([1, true, true]);
    expect(await viewer.text('#status')).toBe('Converged');
    expect(Number.parseFloat((await viewer.figures('figures'))['99% within'])).toBeLessThanOrEqual(10);
    await viewer.click('Enlarge');
  });
});

describe('data', () => {
  const SHEET = grid(12, 12);
  const dataFile = async (name: string, of: (x: number) => number, labels?) => {
    const data = [
      { name: 'data', per: 'vertex', values: Float64Array.from(pointsOf(SHEET), ([x]) => of(x)), labels },
    ];
    return { name, buffer: await writeMesh(SHEET, name.slice(name.indexOf('.') + 1), { data }) };
  };
  const faces = async () => parseObj((await viewer.exported('Mesh with UVs (OBJ)')).buffer);

  it('are colours on both sides, signed or labelled, and leave the population alone', async () => {
    await viewer.open(await objOf('sheet.obj', SHEET), await dataFile('signed.shape.gii', (x) => x - 0.5));
    for (const side of ['surface', 'flat'] as const) {
      const [left, right] = [await viewer.colorAt(side, [0.3, 0.5]), await viewer.colorAt(side, [0.7, 0.5])];
      expect([left[2] - left[0] > 40, right[0] - right[2] > 40]).toEqual([true, true]);
    }
    expect(await viewer.button('Undo').isEnabled()).toBe(false);
    const labels = new Map([
      [0, { name: 'wall', color: [0, 1, 0, 1] }],
      [30, { name: 'field', color: [1, 0, 1, 1] }],
    ]);
    await viewer.open(await dataFile('parts.label.gii', (x) => (x < 0.2 ? 0 : 30), labels));
    expect((await viewer.colorAt('flat', MIDDLE)).slice(0, 3)).toEqual([255, 0, 255]);
    await viewer.hover('surface', MIDDLE);
    expect((await viewer.figures('readout'))['parts.label.gii']).toBe('field');
    await viewer.open({
      name: 'short.shape.gii',
      buffer: await writeMesh(grid(2), 'shape.gii', {
        data: [{ name: 'a', per: 'vertex', values: new Float64Array(9) }],
      }),
    });
    expect(await viewer.text('.notices')).toMatch(/short\.shape\.gii.* 9 .*169/s);
  });

  it('are masked by a label and by the brush, through Undo, a reload and a project, and drawn as a figure', async () => {
    await viewer.choose('Leave out', 'wall');
    const byLabel = await faces();
    expect([byLabel.positions.length, byLabel.faces.length]).toEqual([169, 2 * 12 * 9]);
    await viewer.click('Mask');
    await viewer.stroke('surface', [0.6, 0.5]);
    const [painted, project] = [await faces(), await viewer.download(() => viewer.button('Save').click())];
    expect(painted.faces.length).toBeLessThan(byLabel.faces.length - 8);
    expect(Math.min(...painted.flatAreas)).toBeGreaterThan(0);
    await reload();
    await viewer.click('Undo');
    expect((await faces()).faces).toEqual(byLabel.faces);
    await viewer.open(project);
    expect([await viewer.text('#stage'), (await faces()).uvs]).toEqual(['Result', painted.uvs]);
    const figure = String((await viewer.exported('Figure of the data (SVG)')).buffer);
    expect([/>field</.test(figure), />wall</.test(figure)]).toEqual([true, false]);
  });

  it('have a range, an underlay and outlines, and the other tasks have their options from the command', async () => {
    const command = () => page.locator('#command').textContent();
    const save = () => viewer.download(() => viewer.button('Save').click());
    async function follow(label: string, { name, buffer }) {
      const [chooser] = await Promise.all([
        page.waitForEvent('filechooser'),
        viewer.control(label).selectOption({ label: 'Choose a file…' }),
      ]);
      await chooser.setFiles({ name, mimeType: '', buffer: Buffer.from(buffer) });
      await viewer.settle();
    }
    const labels = new Map([0, 1].map((key) => [key, { name: `part ${key}` }]));
    const raised = transformed(SHEET, (x, y) => [x, y, 0.3 * bump(x - 0.3, y - 0.4)]);
    await viewer.open(
      await objOf('raised.obj', raised),
      await dataFile('halves.label.gii', (x) => Number(x > 0.7), labels),
      await dataFile('depth.shape.gii', (x) => x - 0.25),
      await dataFile('x.shape.gii', (x) => x),
    );
    await viewer.choose('Data', 'x.shape.gii');
    await viewer.type('Range', '2 to 1');
    expect(await viewer.text('.notices')).toMatch(/Range cannot be "2 to 1"/);
    await viewer.type('Range', '0, 8');
    await viewer.type('Threshold', 0.6);
    await viewer.choose('Underlay', 'depth.shape.gii');
    await viewer.choose('Outlines', 'halves.label.gii');
    expect((await viewer.colorAt('flat', [0.45, 0.5])).slice(0, 3)).toEqual([140, 140, 140]);
    expect(String((await viewer.exported('Figure of the data (SVG)')).buffer)).toMatch(/>part 1<.*>8</s);

    await follow('Cuts from', await objOf('slit.obj', { ...SHEET, indices: SHEET.indices.subarray(18) }));
    await follow('Cuts from', await objOf('other.obj', grid(2)));
    expect(await viewer.text('.notices')).toMatch(/other\.obj: the flat map has 9 vertices/);
    await reload();
    expect((await faces()).faces).toEqual(facesOf(SHEET).slice(6));
    expect(await command()).toBe(
      'equimap flatten raised.obj -o raised-figure.svg --cuts-from slit.obj --data x.shape.gii --underlay depth.shape.gii --outlines halves.label.gii --range 0,8 --threshold 0.6',
    );
    const [line, project] = [await command(), await save()];
    // Every face, with a seam along half of the middle row.
    const uvIndices = SHEET.indices.map((v, h) =>
      v >= 78 && v < 84 && h >= SHEET.indices.length / 2 ? v + 169 : v,
    );
    const uvs = [0, 0.01].flatMap((gap) => pointsOf(SHEET).flatMap(([x, y]) => [x, y + gap]));
    await follow(
      'Cuts from',
      await objOf('seamed.obj', { ...SHEET, uvs: Float64Array.from(uvs), uvIndices }),
    );
    expect((await faces()).uvs).toHaveLength(169 + 6);
    await viewer.open(project);
    expect([await command(), await viewer.text('#stage')]).toEqual([line, 'Result']);

    const egg = transformed(sphere(4), (x, y, z) => [
      1.5 * x + 0.3 * y * y,
      y + 0.3 * z * z,
      0.7 * z + 0.2 * x * y,
    ]);
    const pipe = transformed(tube(2, { around: 10, capped: false }), (x, y, z) => [
      x * (1 + z / 3) + (z * z) / 4,
      y + (x * z) / 4,
      z,
    ]);
    for (const [name, mesh, options] of [
      ['hill', disk(120, { height: bump }), { grid: [6, 4] }],
      ['pipe', pipe, { target: 'tube', grid: [8, 5] }],
      ['egg', egg, { target: 'sphere', vertices: 42 }],
    ]) {
      const first = (await remesh(mesh, options)).mesh;
      const turned = transformed(mesh, (x, y, z) => [-y, x, z]);
      await viewer.open(await objOf(`${name}.obj`, turned));
      await viewer.click('Remesh');
      if (name === 'pipe') {
        await viewer.choose('Decided by', 'A grid on a tube');
        await viewer.type('Columns', 12);
        await viewer.type('Rows', 3);
        expect((await viewer.figures('figures')).Size).toBe('48 vertices, 36 quads');
      }
      await follow('Like', await objOf('first.obj', first));
      const { positions } = parseObj((await viewer.exported('Remesh (OBJ)')).buffer);
      const gaps = pointsOf((await remesh(turned, { like: first })).mesh).map((point, v) =>
        Math.hypot(...point.map((c, k) => c - positions[v][k])),
      );
      expect(Math.max(...gaps), name).toBeLessThan(0.01);
      expect(await command()).toMatch(/--like first\.obj/);
    }
    await follow('Like', await objOf('plain.obj', disk(30)));
    expect(await viewer.text('.notices')).toMatch(/plain\.obj: .*no grid or icosahedron/);
    expect(await viewer.control('Like').inputValue()).toBe('first.obj');

    await viewer.click('Sphere');
    await viewer.click('Pin');
    await viewer.stroke('flat', MIDDLE);
    const [pin, to] = [page.locator('#flat-view .pin'), await viewer.pixel('flat', [0.6, 0.4])];
    await pin.hover();
    await page.mouse.down();
    await page.mouse.move(to.x, to.y);
    await page.mouse.up();
    await viewer.settle();
    await reload();
    const { x, y, width, height } = await pin.boundingBox();
    expect(Math.hypot(x + width / 2 - to.x, y + height / 2 - to.y)).toBeLessThan(2);
    expect(await command()).toMatch(/--pins egg-pins\.csv/);

    const vase = { ...vaseObj(), 'glaze.png': png(4, () => [0, 1, 0, 1]) };
    await viewer.open(...Object.entries(vase).map(([name, buffer]) => ({ name, buffer })));
    await viewer.type('Quality', 60);
    expect(await command()).toMatch(/--texture-quality 60/);
    await viewer.control('Second UV set').check();
    const { name, buffer } = await viewer.exported('Baked model (GLB)');
    expect((await readMesh(buffer, name, { asset: true })).asset.uvSets[1]).toBeDefined();
    expect(await command()).toMatch(/--uv-set 1/);
    await viewer.control('Second UV set').uncheck();
    await viewer.click('Enlarge');
  });
});

describe('work that must not be lost', () => {
  it('is each stroke after a reload, what Undo took back, and a painting that a project replaces', async () => {
    await viewer.open(await objOf('kept.obj', disk(120, { height: bump })));
    await viewer.stroke('surface', [0.4, 0.5]);
    const [first, project] = [
      await viewer.weights(),
      await viewer.download(() => viewer.button('Save').click()),
    ];
    await viewer.stroke('surface', [0.6, 0.5]);
    const second = await viewer.weights();
    await reload();
    await viewer.click('Undo');
    expect(await viewer.weights()).toEqual(first);
    await reload();
    await viewer.click('Redo');
    // This notice goes away by itself.
    const notice = await viewer.lookOutFor('.notices', /another painting.*Undo/);
    await viewer.open(project);
    expect(await notice()).toBe(true);
    await reload();
    expect(await viewer.weights()).toEqual(first);
    await viewer.click('Undo');
    expect(await viewer.weights()).toEqual(second);
  });

  it('is a stroke that is lifted as the page reloads', async () => {
    const before = await viewer.weights();
    await page.evaluate(() => addEventListener('pointerup', () => location.reload()));
    await Promise.all([page.waitForEvent('load'), viewer.drag('surface', [[0.5, 0.35]])]);
    await viewer.settle();
    expect((await viewer.weights()).filter((weight, face) => weight > before[face]).length).toBeGreaterThan(
      3,
    );
    await viewer.click('Undo');
    expect(await viewer.weights()).toEqual(before);
  });

  const saved = (name: string) => {
    const files = unzipSync(fixtureFile(`version-2-${name}.equimap`).buffer);
    const weights = String(Buffer.from(files['weights.txt'])).trim().split('\n').map(Number);
    return { weights, map: [...new Float64Array(files['map/uvs.bin'].slice().buffer)] };
  };

  async function expectSavedRemesh() {
    const values = await Promise.all(
      ['Decided by', 'Aspect', 'Texture'].map((label) => viewer.control(label).inputValue()),
    );
    expect([await viewer.task(), ...values]).toEqual(['remesh', 'A grid of quads', '2.00', 'stripe.png']);
    expect((await viewer.figures('figures')).Size).toBe('45 vertices, 32 quads');
    await viewer.click('Flatten');
    expect([await viewer.text('#stage'), await page.locator('#flat-view .pin').count()]).toEqual([
      'Result',
      1,
    ]);
    expect({ weights: await viewer.weights(), map: (await viewer.uvs()).flat() }).toEqual(saved('remesh'));
  }

  it('is a project of version 2, in the task that it showed', async () => {
    await viewer.open(fixtureFile('version-2-sphere.equimap'));
    expect(await viewer.task()).toBe('sphere');
    expect(parseObj((await viewer.exported('Sphere (OBJ)')).buffer).positions.flat()).toEqual(
      saved('sphere').map,
    );
    await viewer.open(fixtureFile('version-2-unwrap.equimap'));
    expect([await viewer.task(), await viewer.control('Size').inputValue()]).toEqual(['unwrap', '512']);
    expect((await viewer.uvs('Baked model (OBJ)')).flat()).toEqual(saved('unwrap').map);
    expect(await marksShown()).toBe(true);
    await viewer.open(fixtureFile('version-2-remesh.equimap'));
    await expectSavedRemesh();
  });

  const marksShown = () => page.getByRole('button', { name: 'Forget my seams' }).isVisible();

  it("is the second release's storage", async () => {
    await viewer.replaceStorage(String(fixtureFile('storage-2.txt').buffer));
    await reload();
    await expectSavedRemesh();
    await viewer.open({
      name: 'egg.obj',
      buffer: unzipSync(fixtureFile('version-2-sphere.equimap').buffer)['mesh/egg.obj'],
    });
    await viewer.click('Sphere');
    expect([await viewer.text('#stage'), await viewer.weights()]).toEqual([
      'Result',
      saved('sphere').weights,
    ]);
  });
});
