import { Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { remesh } from '../../../../src/api/remesh.ts';
import { writeAsset } from '../../../../src/engine/atlas-engine.ts';
import { decodeImage } from '../../../../src/io/image/decode.ts';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { io, png, validationErrors, vaseGlb } from '../../../support/assets.ts';
import { centresOf } from '../../../support/judge.ts';
import { objText } from '../../../support/mesh-files.ts';
import { grid, pointsOf, sphere, voxels } from '../../../support/meshes.ts';
import { normalsOf } from '../inspect.ts';

const encoded = (text: string) => new TextEncoder().encode(text);
const glbOf = async (mesh) => (await writeAsset(mesh, 'out.glb', {})).files[0].bytes;
const cornerNormal = ({ normals, indices, normalIndices = indices }, corner) =>
  new Vector3().fromArray(normals, 3 * normalIndices[corner]);

/** What a glTF viewer would show at the middle of each triangle: its place, colour and shading normal. */
async function shown(glb: Uint8Array) {
  const [primitive] = (await io.readBinary(glb)).getRoot().listMeshes()[0].listPrimitives();
  const material = primitive.getMaterial();
  const [colors, normals] = await Promise.all(
    [material.getBaseColorTexture(), material.getNormalTexture()].map(
      (texture) => texture && decodeImage(texture.getImage(), 'baked'),
    ),
  );
  const indices = primitive.getIndices().getArray();
  return Array.from({ length: indices.length / 3 }, (_, t) => {
    const mean = (name: string): number[] => {
      const corners = [0, 1, 2].map((k) => primitive.getAttribute(name).getElement(indices[3 * t + k], []));
      return corners[0].map((value, k) => (value + corners[1][k] + corners[2][k]) / 3);
    };
    const [u, v] = mean('TEXCOORD_0');
    const texel = ({ data, width }) =>
      [0, 1, 2].map((k) => data[4 * (Math.floor(v * width) * width + Math.floor(u * width)) + k] / 255);
    const [normal, tangent] = [
      new Vector3(...mean('NORMAL')).normalize(),
      new Vector3(...mean('TANGENT')).normalize(),
    ];
    const across = normal.clone().cross(tangent).multiplyScalar(mean('TANGENT')[3]);
    const [x, y, z] = texel(normals).map((value) => 2 * value - 1);
    const shading = normal
      .clone()
      .multiplyScalar(z)
      .addScaledVector(tangent, x)
      .addScaledVector(across, y)
      .normalize();
    return { position: mean('POSITION'), color: colors && texel(colors), normal, shading };
  });
}

describe('normals', () => {
  it('are those of the faces on a box', async () => {
    const { mesh } = await remesh(voxels([2, 2, 1]), { vertices: 200 });
    const faces = normalsOf(mesh);
    expect(
      [...mesh.indices].filter((_, h) => cornerNormal(mesh, h).distanceTo(faces[Math.floor(h / 3)]) > 1e-9),
    ).toEqual([]);
  });

  it('are one a vertex and radial on a sphere', async () => {
    const { mesh } = await remesh(sphere(12), { vertices: 200 });
    expect(mesh.normalIndices).toBeUndefined();
    for (const [v, point] of pointsOf(mesh).entries())
      expect(new Vector3(...point).angleTo(new Vector3().fromArray(mesh.normals, 3 * v))).toBeLessThan(0.08);
  });
});

/** A square: red where x is under 0.3, and elsewhere a texture with green rising along y. */
async function twoMaterials() {
  const square = grid(10);
  const lines = objText(square).trim().split('\n');
  const [vertices, faces] = ['v', 'f'].map((tag) => lines.filter((line) => line.startsWith(`${tag} `)));
  const text = [
    'mtllib a.mtl',
    ...vertices,
    ...pointsOf(square).map(([x, y]) => `vt ${x} ${y}`),
    ...centresOf(square).map(
      ([x], f) => `usemtl ${x < 0.3 ? 'red' : 'ramp'}\n${faces[f].replace(/\d+/g, '$&/$&')}`,
    ),
  ].join('\n');
  const files = {
    'a.mtl': encoded('newmtl red\nKd 1 0 0\nnewmtl ramp\nKd 1 1 1\nmap_Kd -clamp on ramp.png\n'),
    'ramp.png': png(64, (_, y) => [0, 1 - y, 1, 1]),
  };
  return readMesh(encoded(text), 'a.obj', { asset: true, readResource: (name) => files[name] });
}

describe('materials', () => {
  it('meet along the same line as before', async () => {
    const { mesh } = await remesh(await twoMaterials(), { vertices: 333 });
    const names = [...mesh.asset.faceMaterials].map((m) => mesh.asset.materials[m].name);
    const sides = [...mesh.indices].map(
      (v, h) => (mesh.positions[3 * v] - 0.3) * (names[Math.floor(h / 3)] === 'red' ? -1 : 1),
    );
    expect(Math.min(...sides)).toBeCloseTo(0, 12);
  });

  it('keep their textures in a valid GLB', async () => {
    const glb = await vaseGlb();
    const { mesh } = await remesh(await readMesh(glb, 'vase.glb', { asset: true }), { vertices: 400 });
    const written = await glbOf(mesh);
    expect(await validationErrors(written)).toEqual([]);
    const images = async (bytes) =>
      (await io.readBinary(bytes))
        .getRoot()
        .listTextures()
        .map((texture) => Buffer.from(texture.getImage()).toString('hex'))
        .sort();
    expect(await images(written)).toEqual(await images(glb));
  });

  it('lose their textures on a grid, with a warning', async () => {
    const { report } = await remesh(await twoMaterials(), { grid: [6, 6] });
    expect(report.warnings.join()).toMatch(/left out the textures "ramp.png".*unwrap/);
  });
});

describe('unwrap', () => {
  const unwrap = { size: 256, padding: 2 };

  it.each([{ vertices: 60 }, { grid: [7, 7] }])(
    'bakes textures and material colours for %j',
    async (size) => {
      const glb = await glbOf((await remesh(await twoMaterials(), { ...size, unwrap })).mesh);
      expect(await validationErrors(glb)).toEqual([]);
      for (const {
        position: [x, y],
        color,
      } of await shown(glb))
        if (Math.abs(x - 0.3) > 0.01)
          expect(color).toEqual((x < 0.3 ? [1, 0, 0] : [0, y, 1]).map((value) => expect.closeTo(value, 1)));
    },
  );

  it('bakes vertex colours, and the normals of ripples that the new mesh is too coarse for', async () => {
    const before = grid(70, 70, { height: (x, y) => 0.008 * Math.sin(30 * x) + 0.008 * Math.sin(24 * y) });
    const colorOf = ([x, y]) => [x, y, 0.5];
    const { mesh } = await remesh(
      { ...before, colors: pointsOf(before).flatMap(colorOf) },
      { vertices: 40, unwrap },
    );
    expect(mesh.colors).toBeUndefined();
    const glb = await glbOf(mesh);
    expect(await validationErrors(glb)).toEqual([]);
    const points = await shown(glb);
    const miss = (key: 'normal' | 'shading') =>
      Math.max(
        ...points.map((point) =>
          point[key].angleTo(
            new Vector3(
              -0.24 * Math.cos(30 * point.position[0]),
              -0.192 * Math.cos(24 * point.position[1]),
              1,
            ),
          ),
        ),
      );
    expect(miss('normal')).toBeGreaterThan(0.2);
    expect(miss('shading')).toBeLessThan(0.06);
    for (const { position, color } of points)
      expect(color).toEqual(colorOf(position).map((value) => expect.closeTo(value, 1)));
  });

  it("carries a glTF's own normal map and other textures into a valid GLB", async () => {
    const before = await readMesh(await vaseGlb(), 'vase.glb', { asset: true });
    const glb = await glbOf((await remesh(before, { vertices: 200, unwrap })).mesh);
    expect(await validationErrors(glb)).toEqual([]);
    const slots = ({ asset }) =>
      [...new Set(asset.materials.flatMap(({ textures }) => textures.map(({ slot }) => slot)))].sort();
    expect(slots(await readMesh(glb, 'out.glb', { asset: true }))).toEqual(slots(before));
  });
});
