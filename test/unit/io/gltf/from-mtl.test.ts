import { describe, expect, test } from 'vitest';
import { remesh, writeAsset } from '../../../../src/index.ts';
import { pixelsOf, png, squareObj, uvAt, waves } from '../../../support/assets.ts';
import { glbOf, modelOf, unwrapped } from './models.ts';

const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));
const IMAGES = {
  'waves.png': png(16, waves),
  'left.png': png(16, (x) => Array(3).fill(Number(x < 0.5))),
  'leaf.png': png(16, (x) => [0, 1, 0, Number(x < 0.5)]),
  'glass.png': png(4, () => [1, 1, 1, 0.6]),
  'grey.png': png(4, () => [0.2, 0.4, 0.2]),
  'tilt.png': png(4, () => [0.8, 0.5, 0.9]),
};
const ROUTES = {
  unwrap: (files) => unwrapped(files),
  'as it is': async (files) => glbOf(await modelOf(files)),
  'remesh with unwrap': async (files) =>
    glbOf((await remesh(await modelOf(files), { vertices: 9, unwrap: { size: 64 } })).mesh),
};

describe.each(Object.keys(ROUTES))('an MTL becomes glTF: %s', (route) => {
  const convert = (mtl) => ROUTES[route](squareObj(mtl, IMAGES));
  const read = ({ primitives }, texture, x) => pixelsOf(texture.getImage()).at(uvAt(primitives[0], [x, 0.5]));

  test('Ke, Pm, Pr and d', async () => {
    const { material, warnings } = await convert('Ke 1 0.5 0\nPm 1\nPr 0.2\nd 0.5\nmap_Kd waves.png');
    expect(material.getEmissiveFactor()).toEqual(near([1, 0.214, 0]));
    expect([material.getMetallicFactor(), material.getRoughnessFactor()]).toEqual([1, 0.2]);
    expect([material.getAlphaMode(), warnings]).toEqual(['BLEND', []]);
    const texture = pixelsOf(material.getBaseColorTexture().getImage());
    expect((material.getAlpha() * texture.at([0.5, 0.5])[3]) / 255).toBeCloseTo(0.5, 2);
  });

  test.each([
    'map_Kd leaf.png',
    'map_Kd leaf.png\nmap_d leaf.png',
    'map_Kd waves.png\nmap_d left.png',
    'map_d left.png',
  ])('%j is cut out', async (mtl) => {
    const made = await convert(mtl);
    expect([made.material.getAlphaMode(), made.warnings]).toEqual(['MASK', []]);
    expect([0.25, 0.75].map((x) => read(made, made.material.getBaseColorTexture(), x)[3])).toEqual([255, 0]);
  });

  test('a half-clear texture is blended', async () => {
    expect((await convert('map_Kd glass.png')).material.getAlphaMode()).toBe('BLEND');
  });

  test('black does not put out a texture', async () => {
    const made = await convert('Kd 0 0 0\nKe 0 0 0\nmap_Kd grey.png\nmap_Ke grey.png');
    const { material } = made;
    expect([...material.getBaseColorFactor(), ...material.getEmissiveFactor()]).toEqual(
      near(Array(7).fill(1)),
    );
    expect(read(made, material.getBaseColorTexture(), 0.5)).toEqual([51, 102, 51, 255]);
  });

  test('map_Pr and map_Pm share one image', async () => {
    const made = await convert('Pm 0\nmap_Pr grey.png\nmap_Pm left.png');
    const texture = made.material.getMetallicRoughnessTexture();
    expect(made.material.getMetallicFactor()).toBe(1);
    expect([0.25, 0.75].map((x) => read(made, texture, x).slice(1, 3))).toEqual([
      [102, 255],
      [102, 0],
    ]);
  });

  test('-bm scales the slopes', async () => {
    const made = await convert('map_Bump -bm 0.1 tilt.png');
    const [x, y, z] = read(made, made.material.getNormalTexture(), 0.5).map((level) => level / 127.5 - 1);
    expect((made.material.getNormalScale() * Math.hypot(x, y)) / z).toBeCloseTo((0.1 * 0.6) / 0.8, 2);
  });
});

test('what glTF cannot take is named, and a light above 1 keeps its strength', async () => {
  const { warnings, material } = await unwrapped(
    squareObj('Ke 4 0 0\nbump left.png\nmap_Ks grey.png', IMAGES),
  );
  expect(warnings).toEqual([expect.stringMatching(/"left.png", "grey.png", which glTF cannot take/)]);
  expect(material.getExtension('KHR_materials_emissive_strength').getEmissiveStrength()).toBe(4);
});

test('the same come back from glTF to an MTL', async () => {
  const { glb } = await unwrapped(
    squareObj('Ke 1 0.5 0\nPm 1\nPr 0.2\nmap_Kd leaf.png\nnorm -bm 0.1 tilt.png', IMAGES),
  );
  const { files } = await writeAsset(await modelOf({ 'a.glb': glb }), 'b.obj');
  const lines = String(Buffer.from(files[1].bytes));
  for (const line of [/^Ke 1\.0+ 0\.500\d+ 0\.0+$/m, /^Pm 1$/m, /^Pr 0.2$/m, /^norm -bm 0.1 /m, /^map_d /m])
    expect(lines).toMatch(line);
});
