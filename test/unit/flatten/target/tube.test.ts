import { expect, test } from 'vitest';
import { flatten, flattenSteps } from '../../../../src/api/flatten.ts';
import { remesh } from '../../../../src/api/remesh.ts';
import { drain } from '../../../../src/support/drain.ts';
import { areasInSpace, faultsOf, judge } from '../../../support/judge.ts';
import {
  disk,
  keepFaces,
  merged,
  parametric,
  pointsOf,
  sphere,
  torus,
  transformed,
  tube,
} from '../../../support/meshes.ts';

const TURN = 2 * Math.PI;
const TUBE = { target: 'tube' };
/** About the y axis. Its rows of edges wind round by `twist` turns. */
const lathe = (columns, rows, radiusAt, { twist = 0, quads = false } = {}) =>
  parametric(
    columns,
    rows,
    (u, v) => [
      radiusAt(v) * Math.cos(TURN * (u - twist * v)),
      9 * v,
      -radiusAt(v) * Math.sin(TURN * (u - twist * v)),
    ],
    { wrapU: true, quads },
  );
const bulged = lathe(24, 40, (v) => 1 + 0.6 * Math.exp(-30 * (v - 0.4) ** 2), { twist: 0.6 });
const branched = keepFaces(
  tube(4, { around: 32, capped: false }),
  ([x, y, z]) => z > 0.6 + x && z < 3.4 + 2 * x * y && Math.hypot(x - 0.5, y, z - 2) > 0.25,
);

/** For each vertex on the seam, how far its second UV is from its first. */
function gapsOf({ indices }, { uvs, uvIndices }) {
  const originals = new Map(Array.from(uvIndices, (entry, corner) => [entry, indices[corner]]));
  return [...originals]
    .filter(([entry, v]) => entry !== v)
    .map(([entry, v]) => [0, 1].map((k) => Math.abs(uvs[2 * entry + k] - uvs[2 * v + k])));
}

test.each([
  ['a can of one row of quads', lathe(12, 1, () => 1, { quads: true }), 12],
  ['a prism', lathe(3, 2, () => 1), 3],
])('%s unrolls exactly, and upright', async (_, mesh, sides) => {
  const map = await flatten(mesh, TUBE);
  for (const [v, [, y]] of pointsOf(mesh).entries()) expect(map.uvs[2 * v + 1]).toBeCloseTo(y / 9, 3);
  for (const [across] of gapsOf(mesh, map))
    expect(across).toBeCloseTo((2 * sides * Math.sin(Math.PI / sides)) / 9, 3);
  expect((await flatten(mesh, { ...TUBE, outerVertex: mesh.positions.length / 3 - 1 })).uvs[1]).toBeCloseTo(
    1,
    3,
  );
});

test.each([
  ['a bulge', bulged, undefined],
  ['a bulge', bulged, 0.8],
  ['ragged ends and a branch', branched, undefined],
  ['ragged ends and a branch', branched, 1],
])('with %s, the sides match and no step folds', async (_, mesh, aspect) => {
  const weights = areasInSpace(mesh).map((_, face) => 1 + face / mesh.indices.length);
  const map = await drain(flattenSteps(mesh, { ...TUBE, aspect, weights }), (iteration) =>
    expect(faultsOf(iteration)).toEqual({ flips: 0, crossings: 0 }),
  );
  expect(map.report).toMatchObject({ converged: true, holes: mesh === branched ? 1 : 0 });
  expect(judge(mesh, map, weights).errorP99).toBeLessThanOrEqual(0.04);
  const gaps = gapsOf(mesh, map);
  expect(gaps.length).toBeGreaterThan(10);
  for (const [across, up] of gaps) {
    expect(up).toBeLessThan(1e-9);
    if (aspect) expect(across).toBeCloseTo(gaps[0][0], 9);
    // The seam does not wind as the edges do.
    if (aspect && mesh === bulged)
      expect(across / Math.max(...map.uvs.filter((_, i) => i % 2 === 0))).toBeGreaterThan(0.9);
  }
  if (!aspect) expect(map.report.stretchMedian).toBeLessThan(1.35);
});

test('a grid closes round a tube, in level rings of equal quads', async () => {
  const { mesh, missing, report } = await remesh(bulged, { ...TUBE, grid: [12, 20] });
  const points = pointsOf(mesh);
  expect([points.length, mesh.uvs.length / 2, missing.length]).toEqual([12 * 21, 13 * 21, 0]);
  expect([...mesh.indices.subarray(44, 48)]).toEqual([11, 0, 12, 23]);
  for (const [v, [, y]] of points.entries()) expect(Math.abs(y - points[v - (v % 12)][1])).toBeLessThan(0.05);
  expect(report).toMatchObject({ converged: true, folds: 0 });
  expect(report.areaCv).toBeLessThan(0.04);
});

test('the points of a grid that fall in a branch are missing, and stand on its rim', async () => {
  const { mesh, missing } = await remesh(branched, { ...TUBE, grid: [30, 30] });
  expect(missing.length / (30 * 30)).toBeCloseTo((Math.PI * 0.25 ** 2) / (Math.PI * 2.8), 1.7);
  for (const v of missing) {
    const [x, y, z] = pointsOf(mesh)[v];
    expect(Math.abs(Math.hypot(x - 0.5, y, z - 2) - 0.25)).toBeLessThan(0.07);
  }
});

const holed = (mesh, ...faces) => keepFaces(mesh, (_, face) => !faces.includes(face));
test.each([
  [disk(50), {}, /two openings, and this has one/],
  [sphere(3), {}, /two openings, and this has none/],
  [holed(torus(12, 8), 0, 100), {}, /has 1 handle/],
  [
    merged(
      bulged,
      transformed(bulged, (x, y, z) => [x + 9, y, z]),
    ),
    {},
    /has 2 pieces/,
  ],
  [bulged, { seams: 'auto' }, /one seam of its own/],
  [bulged, { method: 'diffusion' }, /only refinement/],
  [bulged, { pins: [{ vertex: 0, u: 0, v: 0 }] }, /takes no pins/],
  [bulged, { outerVertex: 500 }, /on no boundary loop/],
])('what is no tube is refused (%#)', (mesh, options, message) =>
  expect(flatten(mesh, { ...TUBE, ...options })).rejects.toThrow(message),
);

test('a third opening that might have been an end is named', async () => {
  const { report } = await flatten(holed(sphere(4), 0, 70, 140), TUBE);
  expect(report.warnings[0]).toMatch(/a third is \d+% as long/);
});
