import { expect, test } from 'vitest';
import { flatten, readMesh, remesh, writeMesh } from '../../../../src/index.ts';
import { areasInPlane, faultsOf } from '../../../support/judge.ts';
import { bytesOf, glbBytes, gltfParts, plyBytes } from '../../../support/mesh-files.ts';
import { facesOf, fromFaces, grid, pointsOf, seededRandom, sphere } from '../../../support/meshes.ts';

const CORNERS = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';

async function flattened(bytes, name, format, files = {}) {
  const mesh = await readMesh(bytes, name, { asset: true, readResource: (path) => files[path] });
  const warnings = [];
  const onWarning = (text, kind) => warnings.push(`${kind}: ${text}`);
  const written = await writeMesh(mesh, format, { map: await flatten(mesh), onWarning });
  return { mesh, warnings, back: await readMesh(written, `b.${format}`) };
}

test('the back of a two-sided face keeps its winding and its normal, and is not flipped in the map', async () => {
  const leaf = `${CORNERS}vn 0 0 1\nvn 0 0 -1\nf 1//1 2//1 3//1 4//1\nf 4//2 3//2 2//2 1//2\n`;
  const { mesh, back } = await flattened(bytesOf(leaf), 'a.obj', 'obj');
  expect(back).toMatchObject({
    indices: mesh.indices,
    normals: mesh.normals,
    normalIndices: mesh.normalIndices,
  });
  expect(
    areasInPlane({ uvs: back.uvs, uvIndices: [0, 1, 2, 4, 5, 6].map((corner) => back.uvIndices[corner]) }),
  ).toEqual([expect.closeTo(0.5), expect.closeTo(0.5)]);
});

test.each([0, 0.5, 1])(
  'a two-sided ball whose inner copy comes first %s of the time stays as it is, and remeshes outward',
  async (share) => {
    const [ball, random] = [sphere(4), seededRandom(3)];
    const pairs = facesOf(ball).flatMap((face) =>
      random() < share ? [face.toReversed(), face] : [face, face.toReversed()],
    );
    const mesh = fromFaces(pointsOf(ball), pairs);
    const map = await flatten(mesh);
    expect(map.reversedFaces).toHaveLength(0);
    expect(faultsOf(map)).toEqual({ flips: 0, crossings: 0 });
    const made = (await remesh(mesh, { vertices: 100 })).mesh;
    const points = pointsOf(made);
    const volumes = facesOf(made).map((face) => {
      const [a, b, c] = face.map((v) => points[v]);
      return a.reduce(
        (total, x, k) => total + x * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
        0,
      );
    });
    expect(Math.min(...volumes)).toBeGreaterThan(0);
  },
);

test.each([1, 2])(
  'a rewound face ends with a normal that agrees with it, given normal %i',
  async (normal) => {
    const text = `${CORNERS}v 0.9 0.9 0\nvn 0 0 1\nvn 0 0 -1\nf 1//1 2//1 4//1\nf 2//${normal} 4//${normal} 5//${normal}\n`;
    const { back } = await flattened(bytesOf(text), 'a.obj', 'obj');
    expect([...back.indices.slice(3)]).toEqual([1, 4, 3]);
    expect([...back.normalIndices].map((n) => back.normals[3 * n + 2])).toEqual([1, 1, 1, 1, 1, 1]);
  },
);

test('all that a mesh does not hold of a glTF is named', async () => {
  const parts = gltfParts(grid(2));
  Object.assign(parts.json, {
    nodes: [{ mesh: 0, children: [1] }, {}],
    materials: [{ name: 'a' }, { name: 'b' }],
    images: [{ uri: 'a.png' }],
    skins: [{ joints: [1] }],
    animations: [{}],
  });
  expect((await flattened(glbBytes(parts), 'a.glb', 'glb')).warnings).toEqual([
    expect.stringMatching(/^left-out: left out 2 materials, 1 texture, 2 nodes, 1 skin, 1 animation/),
  ]);
});

test("an OBJ's textures are named where they no longer fit, and its materials where they are dropped", async () => {
  const obj = bytesOf(`mtllib a.mtl\n${CORNERS}vt 0 0\ng lid\nusemtl m\nf 1/1 2/1 3/1\n`);
  const warningsWith = async (mtl, format) =>
    (await flattened(obj, 'a.obj', format, mtl && { 'a.mtl': bytesOf(mtl) })).warnings;
  expect(await warningsWith('newmtl m\nmap_Kd -s 2 2 my wood.png', 'obj')).toEqual([
    expect.stringMatching(/"my wood.png" will no longer fit/),
  ]);
  expect(await warningsWith(undefined, 'obj')).toEqual([expect.stringMatching(/any texture/)]);
  expect(await warningsWith('newmtl m\nKd 1 0 0', 'obj')).toEqual([]);
  expect(await warningsWith('newmtl m', 'ply')).toEqual([expect.stringMatching(/1 group name, 1 material/)]);
});

test("a PLY's properties are named in any other format", async () => {
  const bytes = plyBytes(grid(1), 'ascii', [1, 2]);
  expect((await flattened(bytes, 'a.ply', 'obj')).warnings).toEqual([
    'left-out: left out the property "weight"',
  ]);
  expect((await flattened(bytes, 'a.ply', 'ply')).warnings).toEqual([]);
});

test('one bad normal does not cost a GLB the others', async () => {
  const text = `${CORNERS}vn 0 0.6 0.8\nvn nan nan nan\nf 1//1 2//1 3//2\n`;
  const { mesh, back } = await flattened(bytesOf(text), 'a.obj', 'glb');
  expect(mesh.warnings).toEqual([expect.stringMatching(/1 normal was not made of numbers/)]);
  expect([...back.normals.slice(0, 9)]).toEqual(
    [0, 0.6, 0.8, 0, 0.6, 0.8, 0, 0, 1].map((x) => expect.closeTo(x)),
  );
});
