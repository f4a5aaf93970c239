import { describe, expect, test } from 'vitest';
import { remesh, unwrap, writeAsset } from '../../../../src/index.ts';
import { encodeImage } from '../../../../src/io/image/encode.ts';
import {
  fixture,
  io,
  jsonOf,
  pixelsOf,
  png,
  squareObj,
  uvAt,
  vaseGlb,
  waves,
} from '../../../support/assets.ts';
import { failureOf } from '../../../support/failure.ts';
import { grid, pointsOf } from '../../../support/meshes.ts';
import { glbOf, modelOf, unwrapped } from '../../io/gltf/models.ts';
import { quads } from '../../io/gltf/quads.ts';

const grey = (level) => [level, level, level];
const baseOf = ({ material }) => pixelsOf(material.getBaseColorTexture().getImage());
const square = (paint, side = 256) => squareObj('map_Kd a.png', { 'a.png': png(side, paint) });
const glb = (name) => ({ [name]: fixture(name) });

/** The red level at the point x, y of a flat model, read bilinearly. */
function reader(made) {
  const { width, at } = baseOf(made);
  return (place) => {
    const [x, y] = uvAt(made.primitives[0], place).map((value) => value * width - 0.5);
    const taps = [0, 1].flatMap((i) => [0, 1].map((j) => [Math.floor(x) + i, Math.floor(y) + j]));
    const weight = ([i, j]) => (1 - Math.abs(x - i)) * (1 - Math.abs(y - j));
    return taps.reduce((sum, tap) => sum + weight(tap) * at(tap.map((i) => (i + 0.5) / width))[0], 0);
  };
}
const PLACES = Array.from({ length: 2000 }, (_, i) => [(i * 0.618034) % 1, (i + 0.5) / 2000]);

describe('the fit', () => {
  test('reads back nearer to a fine wave than the means of the texels would, and knows its error', async () => {
    const wave = (x) => 0.5 + 0.1 * Math.sin(2 * Math.PI * 12 * x);
    const made = await unwrapped(square((x) => grey(wave(x))));
    const read = reader(made);
    const squares = PLACES.reduce((sum, place) => sum + (read(place) - 255 * wave(place[0])) ** 2, 0);
    const psnr = 10 * Math.log10((255 ** 2 * PLACES.length) / squares);
    // The mean of a texel, and then the read, each take off a factor of sinc at its frequency, and the read two.
    const angle = (Math.PI * 12) / 60;
    const lost = 0.1 * (1 - (Math.sin(angle) / angle) ** 3);
    expect(psnr).toBeGreaterThan(-10 * Math.log10(lost ** 2 / 2) + 3);
    expect(made.textures).toEqual([
      { name: 'baseColor', format: 'png', size: 64, psnr: expect.closeTo(psnr, 0) },
    ]);
  });

  test('does not ring at an edge', async () => {
    const { data } = baseOf(await unwrapped(square((x, y) => grey(x + 0.3 * y < 0.6 ? 0.2 : 0.8))));
    const levels = [...new Set(data)];
    expect([Math.min(...levels), Math.max(...levels)]).toEqual([51, 204]);
  });

  test('takes nothing from beside an old island', async () => {
    const image = png(1024, (x, y) => grey(Math.max(x, y) < 0.512 ? 0.2 : 1));
    const made = await unwrapped(await quads([{ image, uvs: [0, 0, 0.509, 0.509] }]), {
      size: 16,
      padding: 1,
    });
    expect(Math.max(...PLACES.map(reader(made)))).toBeLessThan(56);
  });

  test('keeps the line of a face that is thinner than a texel', async () => {
    const read = reader(await unwrapped(glb('thin-faces.glb'), { size: 256 }));
    // The line slants, and narrows by a fifth.
    const depths = Array.from({ length: 200 }, (_, i) => {
      const y = (i + 10) / 220;
      const across = Array.from({ length: 41 }, (_, j) => read([0.126 + 0.145 * y + (j - 20) / 500, y]));
      return across.reduce((sum, level) => sum + across[0] - level, 0) / (1 - 0.2 * y);
    });
    const mean = depths.reduce((a, b) => a + b) / depths.length;
    expect(Math.min(...depths)).toBeGreaterThan(0.6 * Math.max(mean, 1));
  });

  test('leaves no seam between the bands of a large texture', async () => {
    const plane = grid(1);
    const mesh = { ...plane, colors: pointsOf(plane).flatMap(([, y]) => grey(y)) };
    const uvs = Float64Array.from(pointsOf(plane).flatMap(([x, y]) => [0.004 * x, y]));
    const map = { uvs, uvIndices: plane.indices, report: { size: 3000 } };
    const { files, textures } = await writeAsset(mesh, 'a.obj', { map, bakeColors: true });
    expect(files).toHaveLength(3);
    expect(textures[0].psnr).toBeGreaterThan(55);
  });

  test('keeps nearest-texel filtering, and an MTL names its loss', async () => {
    const made = await unwrapped(glb('pixel-art.glb'));
    expect(jsonOf(made.glb).samplers).toMatchObject([{ magFilter: 9728, minFilter: 9728 }]);
    expect((await writeAsset(made.mesh, 'a.obj', { map: made.map })).warnings.join()).toMatch(
      /nearest-texel/,
    );
  });
});

describe('a blur is named', () => {
  const ADVICE = /blurs the texture "baseColor".*use uvSet 1 .*use preset detail /;

  test('on a tiled wall', async () => {
    expect((await unwrapped(glb('tiled-wall.glb'))).warnings).toEqual([expect.stringMatching(ADVICE)]);
  });

  test('beside a huge floor, until the detail preset is used', async () => {
    const files = await quads([
      { image: png(64, (x, y) => waves(3 * x, 3 * y)) },
      { image: png(32, () => grey(0.5)), side: 60 },
    ]);
    const plain = await unwrapped(files, { size: 128 });
    expect(plain.textures[0].psnr).toBeGreaterThan(40);
    expect(plain.warnings).toEqual([expect.stringMatching(ADVICE)]);
    expect((await unwrapped(files, { size: 128, preset: 'detail' })).warnings).toEqual([]);
  });
});

describe('formats', () => {
  const typesOf = ({ root }) => root.listTextures().map((each) => [each.getName(), each.getMimeType()]);
  const inFormat = async (format, quality = 90) =>
    quads([
      { name: 'paint', image: await encodeImage(pixelsOf(png(32, waves)), { format, quality }), format },
    ]);

  test.each(['png', 'jpeg', 'webp'])('a %s comes back as one, with its name', async (format) => {
    const files = await inFormat(format);
    const made = await unwrapped(files);
    const { mesh } = await remesh(await modelOf(files), { vertices: 9, unwrap: { size: 32, padding: 1 } });
    for (const each of [made, await glbOf(mesh)]) {
      expect(typesOf(each)[0]).toEqual(['paint', `image/${format}`]);
      expect(each.material.getName()).toBe('material 0');
    }
    const names = async (options) =>
      (await writeAsset(made.mesh, 'a.obj', { map: made.map, ...options })).files.map(({ name }) => name);
    expect(await names({})).toEqual(['a.obj', 'a.mtl', 'a-baseColor.png']);
    expect((await names({ textureFormat: format }))[2]).toBe(`a-baseColor.${format.replace('jpeg', 'jpg')}`);
  });

  test('a format and a quality override that, and count in the error', async () => {
    const files = await inFormat('webp', 100);
    const [own, fine, rough] = await Promise.all(
      [{}, { textureFormat: 'jpeg' }, { textureFormat: 'jpeg', textureQuality: 20 }].map((options) =>
        unwrapped(files, {}, options),
      ),
    );
    expect(typesOf(rough)).toEqual([['paint', 'image/jpeg']]);
    expect(jsonOf(rough.glb).extensionsUsed).toBeUndefined();
    expect(rough.glb.length).toBeLessThan(fine.glb.length);
    expect(own.textures[0].psnr).toBeGreaterThan(fine.textures[0].psnr);
    expect(fine.textures[0].psnr).toBeGreaterThan(rough.textures[0].psnr + 3);
  });

  test('alpha is not lost to JPEG', async () => {
    const made = await unwrapped(
      square((x) => [1, 1, 1, x]),
      {},
      { textureFormat: 'jpeg' },
    );
    expect([made.textures[0].format, made.warnings]).toEqual(['png', [expect.stringMatching(/no alpha/)]]);
  });

  test('size auto keeps the texels and about the bytes', async () => {
    const made = await unwrapped(glb('jpeg-grows.glb'), { size: 'auto' });
    expect(made.textures).toMatchObject([{ format: 'jpeg', size: 256 }]);
    expect(made.glb.length / fixture('jpeg-grows.glb').length).toBeLessThan(2.5);
  });
});

describe('a second UV set', () => {
  const cornersOf = (primitive, name) =>
    Array.from(primitive.getIndices().getArray(), (v) => primitive.getAttribute(name).getElement(v, []));
  const imagesOf = (root) => root.listTextures().map((each) => Buffer.from(each.getImage()).toString('hex'));

  test.each([
    ['a rigged scene', () => vaseGlb({ rigged: true, tiled: true }), {}],
    ['a model that has one', () => fixture('occlusion-uv1.glb'), { TEXCOORD_1: 'TEXCOORD_2' }],
    ['instances', () => fixture('instances.glb'), {}],
  ])('leaves all else of %s as it was', async (_, make, moved) => {
    const given = await make();
    const made = await unwrapped({ 'a.glb': given }, {}, { uvSet: 1 });
    const old = (await io.readBinary(given)).getRoot();
    const primitives = old.listMeshes().flatMap((mesh) => mesh.listPrimitives());
    expect([imagesOf(made.root), made.primitives.length]).toEqual([imagesOf(old), primitives.length]);
    for (const [i, primitive] of primitives.entries()) {
      for (const name of primitive.listSemantics())
        expect(cornersOf(made.primitives[i], moved[name] ?? name)).toEqual(cornersOf(primitive, name));
      expect(
        cornersOf(made.primitives[i], 'TEXCOORD_1')
          .flat()
          .every((value) => value > 0 && value < 1),
      ).toBe(true);
    }
    expect(made.material.getOcclusionTextureInfo()?.getTexCoord()).toBe(moved.TEXCOORD_1 && 2);
    expect(made.warnings).toHaveLength(Object.keys(moved).length);
  });

  test('is added to an OBJ too, but only in a GLB', async () => {
    const files = square(waves, 8);
    const { mesh, map, primitives, root } = await unwrapped(files, {}, { uvSet: 1 });
    expect(imagesOf(root)).toEqual([Buffer.from(files['a.png']).toString('hex')]);
    expect(uvAt(primitives[0], [0.25, 0])).toEqual([0.25, 1]);
    expect(uvAt(primitives[0], [0, 0], 1)).toEqual(
      [map.uvs[0], 1 - map.uvs[1]].map((x) => expect.closeTo(x, 6)),
    );
    expect(await failureOf(() => writeAsset(mesh, 'a.obj', { map, uvSet: 1 }))).toMatch(/only a GLB/);
  });
});

test('vertex colours become a texture, by themselves or times the one there is', async () => {
  const plane = grid(2);
  const mesh = { ...plane, colors: pointsOf(plane).flatMap(([x]) => grey(x < 0.75 ? 0.4 : 1)) };
  const alone = await glbOf(mesh, { map: await unwrap(mesh, { size: 64 }), bakeColors: true });
  const files = await quads([{ image: png(4, () => grey(188 / 255)), color: [0.5, 1, 1, 0.5] }]);
  const times = await unwrapped(files, {}, { bakeColors: true });
  expect([reader(alone)([0.2, 0.5]), reader(times)([0.2, 0.5])].map(Math.round)).toEqual([102, 137]);
  expect(alone.primitives[0].getAttribute('COLOR_0')).toBeNull();
  expect(times.primitives[0].getAttribute('COLOR_0').getElement(0, [])).toEqual([1, 1, 1, 0.5]);
});

test('materials that end up alike are merged on request, with their primitives', async () => {
  const files = await quads(
    [0.2, 0.4, 0.6].map((level) => ({ image: png(4, () => grey(level)), isShiny: level > 0.5 })),
  );
  expect((await unwrapped(files)).primitives).toHaveLength(3);
  const made = await unwrapped(files, {}, { mergeMaterials: true });
  expect(made.root.listMaterials().map((each) => each.getName())).toEqual(['material 0', 'material 2']);
  const levels = made.primitives.map((primitive) =>
    Array.from(
      primitive.getIndices().getArray(),
      (v) => baseOf(made).at(primitive.getAttribute('TEXCOORD_0').getElement(v, []))[0],
    ),
  );
  expect(levels).toEqual([[...Array(6).fill(51), ...Array(6).fill(102)], Array(6).fill(153)]);
});

test('a remesh keeps occlusion with its strength and UV set, and an unlit material', async () => {
  const [weak, second, unlit] = await Promise.all(
    ['occlusion.gltf', 'occlusion-uv1.glb', 'unlit.glb'].map(async (name) => {
      const { mesh, report } = await remesh(await modelOf(glb(name)), { vertices: 60, unwrap: { size: 64 } });
      expect(report.warnings.join()).not.toMatch(/left out/);
      return glbOf(mesh);
    }),
  );
  expect([weak.material.getOcclusionStrength(), weak.material.getAlphaCutoff()]).toEqual([0.2, 0.9]);
  expect(second.material.getOcclusionTextureInfo().getTexCoord()).toBe(1);
  expect(second.warnings.join()).not.toMatch(/TEXCOORD_1/);
  expect(unlit.material.getExtension('KHR_materials_unlit')).toBeTruthy();
});
