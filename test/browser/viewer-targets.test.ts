import { unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeMesh } from '../../src/io/writing/write-mesh.ts';
import { io, png, squareObj, validationErrors, vaseObj } from '../support/assets.ts';
import { bump, disk, grid, sphere, torus, transformed, tube } from '../support/meshes.ts';
import { objOf, useViewer } from './use-viewer.ts';
import { type Place, parseObj, type Viewer } from './viewer-driver.ts';

// Unwraps, fixed outlines, pins and the sphere, judged from exported files.

const bench = useViewer();
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
let viewer: Viewer;
let page: Viewer['page'];

beforeAll(() => {
  ({ viewer } = bench);
  ({ page } = viewer);
});

async function dragHandle(side, label: string, to: Place) {
  const { x, y } = await page.locator(`#${side}-view [aria-label^="${label}"]`).boundingBox();
  await page.mouse.move(x + 9, y + 9);
  await page.mouse.down();
  await viewer.hover(side, to);
  await page.mouse.up();
  await viewer.settle();
}

describe('an unwrap', () => {
  const baked = async () => {
    const files = unzipSync((await viewer.exported('Baked model (OBJ)')).buffer);
    return { names: Object.keys(files), ...parseObj(Buffer.from(files['vase-uv.obj'])) };
  };

  beforeAll(async () => {
    const files = { ...vaseObj(), 'glaze.png': png(4, () => [0, 1, 0, 1]) };
    await viewer.open(...Object.entries(files).map(([name, buffer]) => ({ name, buffer })));
    await viewer.choose('Size', '512');
  });

  it("shows the model's own texture on both sides", async () => {
    const [red, green] = await viewer.colorAt('surface', [0.5, 0.5]);
    expect(green - red).toBeGreaterThan(80);
    const isGreen = (_, i, pixels) => i % 4 === 1 && pixels[i] - pixels[i - 1] > 80;
    const pixels = await viewer.pixels(await viewer.picture('flat'));
    expect(pixels.filter(isGreen).length).toBeGreaterThan(0.2 * (pixels.length / 4));
    await viewer.control('Own colours').uncheck();
    await viewer.settle();
    expect((await viewer.pixels(await viewer.picture('flat'))).filter(isGreen)).toHaveLength(0);
    await viewer.control('Own colours').check();
  });

  it('gives a weighted material its texels, and exports the model baked', async () => {
    await viewer.choose('Preset', 'Material clay ×2');
    const { names, areas, flatAreas, uvs } = await baked();
    expect(names).toEqual(['vase-uv.obj', 'vase-uv.mtl', expect.stringMatching(/\.png$/)]);
    const density = (from, to) => total(flatAreas.slice(from, to)) / total(areas.slice(from, to));
    expect(Math.abs(density(0, 96) / density(96, undefined) / 2 - 1)).toBeLessThan(0.1);
    expect(uvs.flat().every((value) => value >= 0 && value <= 1)).toBe(true);
    const { buffer } = await viewer.exported('Baked model (GLB)');
    expect(await validationErrors(buffer)).toEqual([]);
    expect((await io.readBinary(buffer)).getRoot().listTextures()[0].getSize()).toEqual([512, 512]);
  });

  it('exports an unlit layout that covers just what the UVs cover', async () => {
    const { buffer } = await viewer.exported('Layout (PNG)');
    expect([buffer.readUInt32BE(16), buffer.readUInt32BE(20)]).toEqual([512, 512]);
    const [pixels, { flatAreas, flatCentres }] = [await viewer.pixels(buffer), await baked()];
    const alphas = pixels.filter((_, i) => i % 4 === 3);
    expect(total([...alphas]) / 255 / 512 ** 2).toBeCloseTo(total(flatAreas), 2);
    const alphaAt = ([u, v]) => alphas[512 * Math.floor(512 * (1 - v)) + Math.floor(512 * u)];
    expect(flatCentres.filter((uv) => alphaAt(uv) === 0)).toEqual([]);
    expect(
      pixels.filter((green, i) => i % 4 === 1 && green > 230 && pixels[i - 1] < 5).length,
    ).toBeGreaterThan(20_000);
  });

  it('takes weights from a greyscale image, through the UVs that the model came with', async () => {
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      viewer.control('Preset').selectOption({ label: 'From a greyscale image…' }),
    ]);
    const buffer = Buffer.from(png(64, (_, y) => (y < 0.5 ? [1, 1, 1, 1] : [0, 0, 0, 1])));
    await chooser.setFiles({ name: 'grey.png', mimeType: '', buffer });
    await page.locator('#shares').getByText('Shrunk').waitFor();
    await viewer.settle();
    const weights = await viewer.weights();
    expect([weights[0], weights.at(-1)]).toEqual([0.25, 4]);
  });

  it('follows the detail of a texture, shows those weights, and stands the baked model beside the old', async () => {
    const striped = (x, y) => (y < 0.5 ? [0.5, 0.5, 0.5, 1] : [Math.floor(32 * x) % 2, 0.5, 0.5, 1]);
    const files = { ...squareObj('map_Kd stripes.png'), 'stripes.png': png(64, striped) };
    const mesh = grid(8, 8);
    const obj = await writeMesh({ ...mesh, uvs: mesh.positions.filter((_, i) => i % 3 < 2) }, 'obj');
    const [model, library] = ['obj', 'mtl'].map((ending) =>
      Object.keys(files).find((name) => name.endsWith(ending)),
    );
    files[model] = `mtllib ${library}\n${/usemtl.*/.exec(files[model])[0]}\n${Buffer.from(obj)}`;
    await viewer.open(...Object.entries(files).map(([name, buffer]) => ({ name, buffer })));
    await viewer.choose('Size', 'auto');
    await viewer.control('Follow detail').check();
    await viewer.choose('Format', 'JPEG');
    expect(await viewer.text('#command')).toMatch(/--preset detail\s+--texture-format jpeg$/);
    expect(await viewer.text('#legend')).toMatch(/^Detail × paint/);
    const written = unzipSync((await viewer.exported('Baked model (OBJ)')).buffer);
    expect(Object.keys(written)[2]).toMatch(/\.jpg$/);
    const { flatAreas, centres } = parseObj(Buffer.from(Object.values(written)[0]));
    const shares = [0, 1].map((half) =>
      total(flatAreas.filter((_, face) => Math.floor(2 * centres[face][1]) === half)),
    );
    expect(Math.max(...shares) / Math.min(...shares)).toBeGreaterThan(2);
    await viewer.click('Baked');
    expect(await viewer.figures('figures')).toMatchObject({
      Size: '256 × 256',
      Likeness: expect.stringMatching(/dB, as JPEG/),
    });
    expect(await page.locator('.loupe:visible').count()).toBe(2);
    const [old, baked] = [
      await viewer.colorAt('surface', [0.4, 0.35]),
      await viewer.colorAt('flat', [0.4, 0.35]),
    ];
    expect(Math.abs(old[1] - baked[1])).toBeLessThan(8);
    expect(baked[1]).toBeGreaterThan(80);
    await viewer.click('Layout');
    await viewer.choose('Format', 'Their own');
    await viewer.choose('Size', '512');
  });

  it('cuts where edges are clicked, clears them again, and keeps both in a project', async () => {
    await viewer.open(await objOf('sheet.obj', grid(10, 10, { quads: true })));
    const cutEdges = async () => Number((await viewer.figures('mesh-figures'))['Edges cut as seams'] ?? 0);
    const uvCount = async () => (await viewer.uvs('Baked model (OBJ)')).length;
    await viewer.click('Unwrap');
    await viewer.choose('Seams', 'As few as will do');
    await viewer.click('Seam');
    const { width, height } = await page.locator('#surface').boundingBox();
    const along = (share: number): Place => [
      0.502,
      0.5 + (share * Math.min(width - 48, height - 100)) / height,
    ];
    await viewer.stroke('surface', along(-0.45));
    await page.keyboard.down('Shift');
    await viewer.stroke('surface', along(0.45));
    await page.keyboard.up('Shift');
    expect([await cutEdges(), await uvCount()]).toEqual([10, 121 + 11]);
    await viewer.stroke('surface', along(0.45));
    expect(await cutEdges()).toBe(9);
    const project = await viewer.download(() => viewer.button('Save').click());
    await page.getByRole('button', { name: 'Forget my seams' }).click();
    await viewer.settle();
    expect(await cutEdges()).toBe(0);
    await viewer.open(project);
    await viewer.advanced();
    await viewer.type('Padding', 6);
    expect(await cutEdges()).toBe(9);
  });
});

describe('a fixed outline', () => {
  beforeAll(async () => viewer.open(await objOf('hill.obj', disk(400, { height: bump }))));
  const map = async () => parseObj((await viewer.exported('Mesh with UVs (OBJ)')).buffer);

  it('is filled, painted or not', async () => {
    await viewer.choose('Target', 'Disk');
    await viewer.stroke('flat', [0.5, 0.5]);
    const { uvs, flatAreas } = await map();
    expect(await viewer.text('#status')).toBe('Converged');
    expect(Math.max(...uvs.map(([u, v]) => Math.hypot(u - 0.5, v - 0.5)))).toBeCloseTo(0.5, 9);
    expect(total(flatAreas)).toBeCloseTo(Math.PI / 4, 2);
  });

  it("has a rectangle's corner where it is dragged", async () => {
    await viewer.choose('Target', 'Rectangle');
    const before = (await map()).uvs;
    await dragHandle('flat', 'Corner A', [0.35, 0.9]);
    const { uvs, flatAreas } = await map();
    const [u, v] = before[uvs.findIndex((uv) => Math.hypot(...uv) < 1e-12)];
    expect(v).toBeCloseTo(0, 9);
    expect(Math.abs(u - 0.27)).toBeLessThan(0.12);
    expect(total(flatAreas)).toBeCloseTo(1, 2);
  });

  it('is remeshed to a grid of quads, or to within a deviation, and baked', async () => {
    await viewer.click('Remesh');
    await viewer.choose('Decided by', 'A grid of quads');
    await viewer.type('Columns', 12);
    const { positions, faces } = parseObj((await viewer.exported('Remesh (OBJ)')).buffer);
    expect([positions.length, faces.length, faces[0].length]).toEqual([169, 144, 4]);
    await viewer.choose('Decided by', 'A deviation');
    await viewer.type('Deviation', 0.01);
    expect(Number.parseFloat((await viewer.figures('figures'))['Detail lost'])).toBeLessThanOrEqual(1);
    const { buffer } = await viewer.exported('Remesh, unwrapped and baked (GLB)');
    expect(await validationErrors(buffer)).toEqual([]);
    expect((await io.readBinary(buffer)).getRoot().listMaterials()[0].getNormalTexture().getSize()).toEqual([
      512, 512,
    ]);
    await viewer.click('Flatten');
  });

  it('holds a pin where it is dragged, until it is clicked away', async () => {
    const before = (await map()).uvs;
    await viewer.click('Pin');
    await viewer.stroke('flat', [0.5, 0.5]);
    const vertex = Number(/\d+/.exec(await page.locator('#flat-view .pin').getAttribute('aria-label'))[0]);
    await dragHandle('flat', 'Pin', [0.58, 0.42]);
    const { uvs, flatAreas } = await map();
    const [box, pointer] = [
      await page.locator('#flat-view .pin').boundingBox(),
      await viewer.pixel('flat', [0.58, 0.42]),
    ];
    expect(Math.hypot(box.x + 9 - pointer.x, box.y + 9 - pointer.y)).toBeLessThan(2);
    for (const k of [0, 1]) expect(uvs[vertex][k]).toBeGreaterThan(0.58);
    expect(Math.min(...flatAreas)).toBeGreaterThan(0);
    await page.locator('#flat-view .pin').click();
    await viewer.settle();
    expect((await map()).uvs).toEqual(before);
    await viewer.click('Enlarge');
  });
});

it('a tube is opened into a strip whose ends are its openings', async () => {
  await viewer.open(await objOf('pipe.obj', tube(4, { around: 12, capped: false })));
  await viewer.choose('Target', 'Strip of a tube');
  expect([await viewer.text('#map-name'), await viewer.text('#status')]).toEqual([
    'Equalized map of a tube',
    'Converged',
  ]);
  expect(Number((await viewer.figures('figures')).Stretch)).toBeLessThan(1.05);
});

describe('the sphere', () => {
  it('is painted on, morphed to and exported', async () => {
    await viewer.open(
      await objOf(
        'egg.obj',
        transformed(sphere(10), (x, y, z) => [x, 1.8 * y, 0.8 * z]),
      ),
    );
    expect(await viewer.task()).toBe('sphere');
    await viewer.stroke('flat', [0.5, 0.5]);
    const [, asked, reached] = (await page.locator('#shares td').allInnerTexts()).map(Number.parseFloat);
    expect(Math.abs(reached / asked - 1)).toBeLessThan(0.02);
    const [weights, { positions, centres }] = [
      await viewer.weights(),
      parseObj((await viewer.exported('Sphere (OBJ)')).buffer),
    ];
    for (const position of positions) expect(Math.hypot(...position)).toBeCloseTo(1, 12);
    expect(centres[weights.indexOf(Math.max(...weights))][2]).toBeGreaterThan(0.9);
    await viewer.click('Remesh');
    await viewer.choose('Decided by', 'An icosahedron');
    await viewer.type('Vertices', 162);
    expect(parseObj((await viewer.exported('Remesh (OBJ)')).buffer).faces).toHaveLength(320);
    await viewer.click('Sphere');
    const egg = await viewer.picture('surface');
    await viewer.press('m');
    expect((await viewer.picture('surface')).equals(egg)).toBe(false);
    const front = await viewer.faceAt('flat', [0.5, 0.5]);
    await viewer.stroke('flat', [0.02, 0.5], [0.3, 0.5]);
    expect(await viewer.faceAt('flat', [0.5, 0.5])).not.toBe(front);
  });

  it('says what a torus has, and what to choose', async () => {
    await viewer.open(await objOf('ring.obj', torus(12, 8)));
    await viewer.click('Sphere');
    expect(await viewer.text('#no-map')).toMatch(/1 handle; choose Unwrap or Flatten/);
  });

  it('has a sample, as has the unwrap', async () => {
    await viewer.click("Open this task's sample");
    expect([await viewer.text('#map-name'), await viewer.text('#status')]).toEqual(['Sphere', 'Converged']);
    await viewer.choose('Sample', 'Vase');
    expect([await viewer.task(), await viewer.text('#status')]).toEqual(['unwrap', 'Converged']);
  });
});
