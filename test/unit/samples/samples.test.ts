import { expect, test } from 'vitest';
import { signedAreas, surfaceAreas } from '../../../src/mesh/geometry.ts';
import { prepareSurface } from '../../../src/mesh/prepare.ts';
import { loadSample } from '../../../src/samples/samples.ts';
import { sum } from '../../../src/support/arrays.ts';
import { facesOf, pointsOf } from '../../support/meshes.ts';
import { manifoldPieces } from '../mesh/surface-checks.ts';

const areasFromFront = ({ positions, indices }) =>
  signedAreas(
    positions.filter((_, i) => i % 3 < 2),
    indices,
  );

test.each([
  ['face', 898 * 16],
  ['square', 10368],
  ['hexagon', 6144],
  ['gaussian', 10368],
  ['peaks', 4108],
])('%s is a clean disk of %i triangles with positive weights', async (name, triangles) => {
  const { mesh, weights } = await loadSample(name);
  expect(manifoldPieces(mesh.indices)).toEqual([{ triangles, loops: 1, genus: 0 }]);
  expect(sum(Object.values(prepareSurface(mesh).repairs))).toBe(0);
  expect(weights).toHaveLength(triangles);
  expect(Math.min(...weights)).toBeGreaterThan(0);
});

test.each([
  ['square', 1],
  ['hexagon', 1.5 * Math.sqrt(3)],
  ['gaussian', 1],
  ['peaks', 36],
])('%s covers its domain once', async (name, area) => {
  const areas = areasFromFront((await loadSample(name)).mesh);
  expect(Math.min(...areas)).toBeGreaterThan(0);
  expect(sum(areas)).toBeCloseTo(area, 9);
});

test("the Gaussian's population is 2.2 - |x| - |y| a triangle", async () => {
  const { mesh, weights } = await loadSample('gaussian');
  const points = pointsOf(mesh);
  const areas = surfaceAreas(mesh.positions, mesh.indices);
  const ratios = facesOf(mesh).map(
    (face, f) => (weights[f] * areas[f]) / (2.2 - sum(face.map((v) => points[v][0] + points[v][1])) / 3),
  );
  expect(Math.max(...ratios) / Math.min(...ratios)).toBeCloseTo(1, 10);
});

test('the face looks along +z, with an eye on each side above the tip of its nose', async () => {
  const { mesh, regions } = await loadSample('face');
  const [points, faces] = [pointsOf(mesh), facesOf(mesh)];
  const pointsIn = (region) => [...region].flatMap((face) => faces[face].map((v) => points[v]));
  const tip = points.reduce((a, b) => (b[2] > a[2] ? b : a));
  expect(sum(areasFromFront(mesh))).toBeGreaterThan(0);
  expect(pointsIn(regions.nose)).toContain(tip);
  expect(manifoldPieces([...regions.nose].flatMap((face) => faces[face]))).toHaveLength(1);
  const eyes = pointsIn(regions.eyes);
  expect(eyes.every(([, y]) => y > tip[1])).toBe(true);
  expect(eyes.filter(([x]) => x > 0).length / eyes.length).toBeCloseTo(0.5, 1);
  expect(regions.eyes.some((face) => regions.nose.includes(face))).toBe(false);
});

test('an unknown sample is refused with the choices', async () => {
  await expect(loadSample('toString')).rejects.toThrow(/no sample "toString"; use face, square/);
});
