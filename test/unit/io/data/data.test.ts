import { gzipSync } from 'node:zlib';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import {
  flatten,
  maskMesh,
  readData,
  readMesh,
  readWeights,
  remesh,
  writeMesh,
} from '../../../../src/index.ts';
import { failureOf } from '../../../support/failure.ts';
import { packed } from '../../../support/gifti.ts';
import { areasInPlane, centresOf } from '../../../support/judge.ts';
import { bytesOf, textOf } from '../../../support/mesh-files.ts';
import { diskWithHoles, facesOf, grid, pointsOf, sphere, tetrahedron } from '../../../support/meshes.ts';

const integers = (...values) => packed(values, true, true);
const named = (text) => Buffer.concat([integers(text.length + 1), Buffer.from(`${text}\0`)]);
const perVertex = (mesh, name, valueAt, labels?) => ({
  name,
  per: 'vertex',
  values: Float64Array.from(pointsOf(mesh), valueAt),
  labels,
});
const ball = sphere(8);
const CAPS = new Map([
  [1, { name: 'north', color: [1, 0, 0, 1] }],
  [2, { name: 'belt' }],
  [30, { name: '=south' }],
]);
const capAt = ([, , z]) => (z > 0.6 ? 1 : z < -0.6 ? 30 : 2);
const caps = perVertex(ball, 'caps', capAt, CAPS);

describe("FreeSurfer's data", () => {
  const four = tetrahedron();
  const vertices = integers(4, 0, 255, 1, 255 * 256, 3, 255, 2, 0);

  test.each([
    [
      'numbered',
      [
        integers(1, -2, 9),
        named('table'),
        integers(2, 5),
        named('red'),
        integers(255, 0, 0, 0, 7),
        named('green'),
        integers(0, 255, 0, 0),
      ],
      [5, 7, -1, 5],
    ],
    [
      'old',
      [
        integers(1, 2),
        named('table'),
        named('red'),
        integers(255, 0, 0, 0),
        named('green'),
        integers(0, 255, 0, 0),
      ],
      [0, 1, -1, 0],
    ],
  ])('an atlas with a table in the %s form', async (_, table, keys) => {
    const { name, values, labels } = await readData(
      Buffer.concat([vertices, ...table]),
      'label/lh.aparc.annot',
      four,
    );
    expect([name, [...values]]).toEqual(['aparc', keys]);
    expect(keys.map((key) => labels.get(key).name)).toEqual(['red', 'green', 'unknown', 'red']);
    expect(labels.get(keys[1]).color).toEqual([0, 1, 0, 1]);
  });

  const mgh = Buffer.concat([
    integers(1, 4, 1, 1, 1, 3),
    Buffer.alloc(260),
    packed([1, -2, 3, 4], false, true),
  ]);
  test.each([
    [
      'lh.V1.label',
      bytesOf('#!ascii label, from nobody\r\n2\r\n3 0.1 0.2 0.3 0.0\r\n1 0 0 0 0\r\n'),
      [0, 1, 0, 1],
    ],
    ['lh.flat.patch', Buffer.concat([integers(-1, 2), integers(-1, 0, 0, 0, 3, 0, 0, 0)]), [1, 0, 1, 0]],
    [
      'lh.sulc',
      Buffer.concat([Buffer.of(255, 255, 255), integers(4, 4, 1), packed([1, -2, 3, 4], false, true)]),
      [1, -2, 3, 4],
    ],
    ['sig.mgh', mgh, [1, -2, 3, 4]],
    ['sig.mgz', gzipSync(mgh), [1, -2, 3, 4]],
    ['list.txt', bytesOf('1\n-2\nNaN\n4\n'), [1, -2, Number.NaN, 4]],
    ['lobes.csv', bytesOf('vertex,lobe\n0,front\n1,back\n3,back\n2,front\n'), [1, 2, 1, 2]],
  ])('%s', async (name, bytes, values) => {
    expect([...(await readData(bytes, name, four)).values]).toEqual(values);
  });

  test('a file of the wrong length names both counts', async () => {
    expect(await failureOf(() => readData(mgh, 'sig.mgh', grid(2)))).toMatch(
      /sig.mgh.*4 vertex values.*9 values/,
    );
    expect(await failureOf(() => readData(bytesOf('#!ascii label\n1\n9 0 0 0 0'), 'a.label', four))).toMatch(
      /vertex 9.*4 vertices/,
    );
    expect(await failureOf(() => readData(vertices.subarray(0, 20), 'a.annot', four))).toMatch(
      /a.annot, byte 4.*cut short/,
    );
  });

  test('a surface reads back as it was written', async () => {
    const { positions, indices } = await readMesh(await writeMesh(grid(2), 'freesurfer'), 'lh.sphere');
    expect([positions, indices]).toEqual([grid(2).positions, grid(2).indices]);
  });
});

test('whole numbers are labels if their name says so, and that guess is named', async () => {
  const read = (name, options?) =>
    readData(bytesOf(`${name}\n1\n2\n2\n7\n`), 'a.csv', tetrahedron(), options);
  expect(await read('region')).toMatchObject({
    labels: expect.any(Map),
    warnings: [expect.stringMatching(/taken as labels/)],
  });
  expect([(await read('count')).labels, (await read('region', { kind: 'values' })).labels]).toEqual([
    undefined,
    undefined,
  ]);
  expect([...(await read('count', { kind: 'labels' })).labels.keys()]).toEqual([1, 2, 7]);
});

describe('a mask', () => {
  const within = (keys) => facesOf(ball).filter((face) => face.every((v) => keys.includes(caps.values[v])));

  test.each([
    [{ only: ['North', 2] }, [1, 2]],
    [{ without: ['north'] }, [2, 30]],
    [{ only: ['belt', '30'], without: ['=south'] }, [2]],
    [{ mask: perVertex(ball, 'roi', ([, , z]) => Number(z > 0.6)) }, [1]],
  ])('%j keeps every vertex, and the faces that lie wholly inside', (options, keys) => {
    const masked = maskMesh(ball, { mask: caps, ...options });
    expect([masked.positions, facesOf(masked)]).toEqual([ball.positions, within(keys)]);
  });

  test('says what is wrong with it', async () => {
    expect(await failureOf(() => maskMesh(ball, { mask: caps, only: ['east'] }))).toMatch(
      /no label "east".*"north", "belt"/,
    );
    expect(await failureOf(() => maskMesh(ball, { mask: caps, without: [1, 2, 30] }))).toMatch(
      /leaves no face/,
    );
    expect(await failureOf(() => maskMesh(grid(2), { mask: caps }))).toMatch(/386 values.*9 vertices/);
  });

  test('takes weights for the whole surface, which may be missing outside it', async () => {
    const masked = maskMesh(ball, { mask: caps, without: ['north'] });
    const heights = (mesh) => centresOf(mesh).map(([, , z]) => 2 + z);
    expect([...(await readWeights(bytesOf(heights(ball).join('\n')), 'w.txt', masked)).weights]).toEqual(
      heights(masked),
    );
    const gappy = bytesOf(Array.from(caps.values, (key) => (key === 1 ? 'NaN' : 1)).join('\n'));
    expect((await flatten(masked, await readWeights(gappy, 'w.txt', masked))).report.converged).toBe(true);
  });
});

describe('a flat map with its vertices kept', async () => {
  const masked = maskMesh(ball, { mask: caps, without: ['north'] });
  const map = await flatten(masked, { seams: 'auto', stretch: 1.3 });
  const written = async (mesh, format, options) => {
    const warnings = [];
    const flat = await readMesh(
      await writeMesh(mesh, format, { ...options, onWarning: (text) => warnings.push(text) }),
      'a',
    );
    return { flat, warnings };
  };

  test.each(['gii', 'freesurfer'])('is what a masked mesh gets in %s', async (format) => {
    const { flat, warnings } = await written(masked, format, { map });
    const lost = facesOf(masked).length - facesOf(flat).length;
    expect(flat.positions).toHaveLength(ball.positions.length);
    expect(facesOf(masked)).toEqual(expect.arrayContaining(facesOf(flat)));
    expect(
      Math.min(...areasInPlane({ uvs: flat.positions.filter((_, i) => i % 3 < 2), uvIndices: flat.indices })),
    ).toBeGreaterThan(0);
    expect(new Set(flat.indices).size / new Set(masked.indices).size).toBeGreaterThan(0.97);
    // A cut of n edges has 2 n triangles along each side.
    expect(lost).toBeLessThanOrEqual(2.2 * map.report.repairs.seamEdges);
    expect(warnings).toEqual([expect.stringContaining(`left out ${lost} faces along the cuts`)]);
  });

  test('gives its cuts to another map', async () => {
    const { flat } = await written(masked, 'gii', { map });
    expect(facesOf(maskMesh(ball, { cutsFrom: flat }))).toEqual(facesOf(flat));
    const whole = await flatten(ball, { seams: 'auto' });
    const again = await flatten(
      maskMesh(ball, { cutsFrom: (await written(ball, 'obj', { map: whole })).flat }),
      { seams: 'keep' },
    );
    expect(again.report.repairs.seamEdges).toBe(whole.report.repairs.seamEdges);
    expect(await failureOf(() => maskMesh(ball, { cutsFrom: grid(2) }))).toMatch(/9 vertices.*386 vertices/);
  });

  test('is offered where the vertices no longer match', async () => {
    const { flat, warnings } = await written(masked, 'gii', { map, keepVertices: false });
    expect(warnings).toEqual([
      expect.stringMatching(`has ${flat.positions.length / 3} vertices and the surface 386.*keepVertices`),
    ]);
  });
});

describe('data on a new mesh', async () => {
  const linear = ([x, y, z]) => x + 2 * y - 3 * z;
  const sides = {
    name: 'side',
    per: 'face',
    values: Float64Array.from(centresOf(ball), ([x]) => Math.sign(x)),
  };
  const { mesh, data } = await remesh(ball, {
    target: 'sphere',
    vertices: 162,
    data: [perVertex(ball, 'height', linear), caps, sides],
  });

  test('are interpolated if they are values, and never blended if they are labels', () => {
    for (const [v, point] of pointsOf(mesh).entries()) {
      expect(data[0].values[v]).toBeCloseTo(linear(point), 12);
      expect([capAt([0, 0, point[2] + 0.15]), capAt([0, 0, point[2] - 0.15])]).toContain(data[1].values[v]);
    }
    for (const [face, [x]] of centresOf(mesh).entries())
      if (Math.abs(x) > 0.05) expect(data[2].values[face]).toBe(Math.sign(x));
  });

  test('are a row for each vertex in CSV, where names stay text', async () => {
    const rows = Papa.parse(textOf(await writeMesh(mesh, 'csv', { data })), {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
    }).data;
    expect(rows.map(({ vertex, height }) => [vertex, height])).toEqual(
      Array.from(data[0].values, (value, v) => [v, value]),
    );
    expect(new Set(rows.map((row) => `${row.caps} ${row['caps name']}`))).toEqual(
      new Set(['1 north', '2 belt', "30 '=south"]),
    );
  });

  test.each(['gii', 'label.gii', 'vtk', 'vtp', 'ply'])('read back from %s', async (format) => {
    const read = await readData(await writeMesh(mesh, format, { data }), `a.${format}`, mesh, {
      value: 'caps',
    });
    expect(read.values).toEqual(data[1].values);
    if (format.endsWith('gii')) expect(read.labels).toEqual(CAPS);
  });

  test('are missing where a grid falls in a hole', async () => {
    const holed = diskWithHoles(300);
    const result = await remesh(holed, { grid: [16, 16], data: [perVertex(holed, 'one', () => 1)] });
    const gaps = [...result.data[0].values.keys()].filter((v) => result.data[0].values[v] !== 1);
    expect(gaps.length).toBeGreaterThan(0);
    expect(gaps).toEqual([...result.missing]);
    expect(textOf(await writeMesh(result.mesh, 'csv')).split('\n')[1 + gaps[0]]).toMatch(/,$/);
  });
});
