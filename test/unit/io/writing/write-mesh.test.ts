import { WebIO } from '@gltf-transform/core';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { describe, expect, it } from 'vitest';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { writeMesh } from '../../../../src/io/writing/write-mesh.ts';
import { failureOf } from '../../../support/failure.ts';
import { bytesOf, plyBytes, stlBytes, textOf } from '../../../support/mesh-files.ts';
import { bump, disk, fromFaces, grid, pointsOf, transformed } from '../../../support/meshes.ts';

const fromAbove = (mesh) => ({
  uvs: Float64Array.from(pointsOf(mesh).flatMap((point) => point.slice(0, 2))),
  uvIndices: mesh.indices,
});
const atCorners = (values, size, indices) =>
  [...indices].flatMap((i) => [...values.slice(size * i, size * (i + 1))]);
const near = (values, digits = 6) => [...values].map((value) => expect.closeTo(value, digits));

// Two triangles, cut apart along their common edge in the map.
const square = fromFaces(
  [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0.5],
    [0, 1, 0],
  ],
  [
    [0, 1, 2],
    [0, 2, 3],
  ],
);
const cut = {
  uvs: Float64Array.of(0, 0, 1, 0, 1, 1, 2, 1, 2, 0, 3, 1),
  uvIndices: Uint32Array.of(0, 1, 2, 4, 5, 3),
};

async function readGlb(bytes) {
  const [node] = (await new WebIO().readBinary(bytes)).getRoot().listNodes();
  const [primitive] = node.getMesh().listPrimitives();
  const attribute = (name) => primitive.getAttribute(name)?.getArray();
  return { origin: node.getTranslation(), indices: primitive.getIndices().getArray(), attribute };
}

describe('OBJ', () => {
  it('keeps everything but the old UVs, and turns reversed faces round', async () => {
    const latin1 = (lines) => Buffer.from(`${lines.join('\n')}\n`, 'latin1');
    const vertices = [
      'v 0 0 0 1 0 0',
      'v 1 0 0 0 1 0',
      'v 1 1 0 0 0 1',
      'v 0 1 0 1 1 1',
      'v 2 0 0 0.5 0.5 0.5',
    ];
    const input = latin1([
      'mtllib my things.mtl',
      'o wall',
      ...vertices,
      'vt 9 9',
      'vn 0 0 1',
      'vn 0 0 -1',
      'g front',
      'usemtl Gr\xfcn #2 ',
      's 1',
      'f 1/1/1 2/1/1 3/1/1 4/1/1',
      'g side',
      'f 2/1/2 3/1/1 5/1',
      'l -1/1 1/1',
    ]);
    const mesh = await readMesh(input, 'a.obj');
    const map = { ...fromAbove(mesh), reversedFaces: Uint32Array.of(1) };
    const uvs = ['vt 0 0', 'vt 1 0', 'vt 1 1', 'vt 0 1', 'vt 2 0'];
    const output = latin1([
      'mtllib my things.mtl',
      ...vertices,
      ...uvs,
      'vn 0 0 1',
      'vn 0 0 -1',
      'o wall',
      'g front',
      'usemtl Gr\xfcn #2',
      's 1',
      'f 1/1/1 2/2/1 3/3/1 4/4/1',
      'g side',
      'f 2/2/2 5/5 3/3/1',
      'l 5 1',
    ]);
    expect(Buffer.from(await writeMesh(mesh, 'obj', { map })).toString('latin1')).toBe(
      output.toString('latin1'),
    );
  });

  it.each([1e-12, 1, 1e15])('loses no digit at scale %d, over several chunks', async (scale) => {
    const mesh = transformed(disk(5000, { height: bump }), (x, y, z) => [
      scale * (x + 1e6),
      scale * y,
      scale * z,
    ]);
    const map = fromAbove(mesh);
    const { positions, indices, uvs } = await readMesh(await writeMesh(mesh, 'obj', { map }), 'a.obj');
    for (const [read, given] of [
      [positions, mesh.positions],
      [indices, mesh.indices],
      [uvs, map.uvs],
    ]) {
      expect(read?.length).toBe(given.length);
      expect(given.findIndex((value, i) => value !== read[i])).toBe(-1);
    }
  });

  it('shows a seam only in vt, as three reads it', async () => {
    const text = textOf(await writeMesh(square, 'obj', { map: cut }));
    expect(text.match(/^v /gm)).toHaveLength(4);
    const { attributes } = new OBJLoader().parse(text).children[0].geometry;
    expect([...attributes.uv.array]).toEqual(atCorners(cut.uvs, 2, cut.uvIndices));
  });

  it("joins an STL's loose triangles", async () => {
    const loose = await readMesh(stlBytes(square), 'a.stl');
    const map = { ...fromAbove(loose), uvIndices: Uint32Array.of(0, 1, 2, 0, 2, 5) };
    const joined = await readMesh(await writeMesh(loose, 'obj', { map }), 'a.obj');
    expect(joined).toMatchObject({ ...square, ...fromAbove(square) });
  });
});

describe('PLY', () => {
  it('keeps polygons, double precision and properties', async () => {
    const quads = grid(3, 1, { quads: true, height: bump });
    const mesh = await readMesh(plyBytes(quads, 'ascii', [0.1, 2, 3]), 'a.ply');
    expect(await readMesh(await writeMesh(mesh, 'ply'), 'b.ply')).toEqual(mesh);
  });

  it('holds a polygon of more than 255 corners', async () => {
    const corners = [...Array(300).keys()];
    const polygon = fromFaces(
      corners.map((i) => [Math.cos(i / 48), Math.sin(i / 48), 0]),
      [corners],
    );
    expect(await readMesh(await writeMesh(polygon, 'ply'), 'a.ply')).toMatchObject(polygon);
  });

  it.each([
    ['without seams', fromAbove(square)],
    ['with seams', cut],
  ])('gives three and ourselves the UVs %s, on the same vertices', async (_, map) => {
    const bytes = await writeMesh(square, 'ply', { map });
    const expected = atCorners(map.uvs, 2, map.uvIndices);
    const geometry = new PLYLoader().parse(bytes.buffer);
    expect([...(geometry.index ? geometry.toNonIndexed() : geometry).attributes.uv.array]).toEqual(expected);
    const again = await readMesh(bytes, 'a.ply');
    expect(again).toMatchObject(square);
    expect(atCorners(again.uvs, 2, again.uvIndices ?? again.indices)).toEqual(expected);
  });
});

describe('GLB', () => {
  it('keeps vertex numbers, adds copies for a seam, and points v down', async () => {
    const { indices, attribute } = await readGlb(await writeMesh(square, 'glb', { map: cut }));
    expect([...attribute('POSITION').slice(0, 12)]).toEqual([...square.positions]);
    expect(atCorners(attribute('POSITION'), 3, indices)).toEqual(
      atCorners(square.positions, 3, square.indices),
    );
    const down = atCorners(cut.uvs, 2, cut.uvIndices).map((value, i) => (i % 2 ? 1 - value : value));
    expect(atCorners(attribute('TEXCOORD_0'), 2, indices)).toEqual(down);
  });

  it('splits a concave quad inside itself', async () => {
    const dart = fromFaces(
      [
        [0, 0, 0],
        [2, 1, 0],
        [4, 0, 0],
        [2, 3, 0],
      ],
      [[0, 1, 2, 3]],
    );
    expect([...(await readGlb(await writeMesh(dart, 'glb'))).indices]).toEqual([0, 1, 3, 1, 2, 3]);
  });

  it('keeps colours, normals and the detail of a mesh far from the origin', async () => {
    const far = transformed(square, (x, y, z) => [x / 3 + 5e8, y, z]);
    const colors = far.positions.map((_, i) => i / 11);
    const normals = far.positions.map((_, i) => (i % 3 === 2 ? 2 : 0));
    const again = await readMesh(await writeMesh({ ...far, colors, normals }, 'glb'), 'a.glb');
    expect([...again.positions]).toEqual(near(far.positions));
    expect([...again.colors]).toEqual(near(colors, 4));
    expect(again.normals).toEqual(normals.map((value) => value / 2));
  });
});

it.each(['ply', 'glb'] as const)(
  'warns when %s would collapse the map, unless it is fitted',
  async (format) => {
    const map = { ...cut, uvs: cut.uvs.map((value) => value + 1e9) };
    const warnings: string[] = [];
    const onWarning = (warning) => warnings.push(warning);
    await writeMesh(square, format, { map, onWarning, unitSquare: true });
    expect(warnings).toEqual([]);
    await writeMesh(square, format, { map, onWarning });
    expect(warnings).toEqual([expect.stringContaining('2 faces')]);
  },
);

it.each(['obj', 'ply', 'glb'] as const)('lays the map flat in the unit square as %s', async (format) => {
  const colors = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1);
  const bytes = await writeMesh({ ...square, colors }, format, { map: cut, flat: true, unitSquare: true });
  const flat = await readMesh(bytes, `a.${format}`);
  const thirds = [0, 1, 0, 1, 1, 0, 1, 2, 0, 2, 2, 0, 2, 1, 0, 3, 2, 0];
  expect([...flat.positions]).toEqual(near(thirds.map((value) => value / 3)));
  expect(flat.indices).toEqual(cut.uvIndices);
  expect(atCorners(flat.colors, 3, flat.indices)).toEqual(near(atCorners(colors, 3, square.indices), 4));
});

it('refuses an unknown format, a map of another mesh, and flatness without a map', async () => {
  expect(await failureOf(() => writeMesh(square, 'fbx'))).toMatch(/^UNSUPPORTED_FORMAT/);
  expect(await failureOf(() => writeMesh(grid(2), 'obj', { map: cut }))).toMatch(/^INVALID_MESH/);
  expect(await failureOf(() => writeMesh(square, 'obj', { flat: true }))).toMatch(/^INVALID_OPTION/);
});

it('writes normals without UVs as v//vn', async () => {
  const text = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n';
  expect(textOf(await writeMesh(await readMesh(bytesOf(text), 'a.obj'), 'obj'))).toBe(text);
});
