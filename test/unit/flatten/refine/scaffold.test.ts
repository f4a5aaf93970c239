import { expect, test } from 'vitest';
import { describeLand } from '../../../../src/flatten/land.ts';
import { remeshedScaffold, stiffenScaffold } from '../../../../src/flatten/refine/scaffold.ts';
import { gradedSea } from '../../../../src/flatten/sea/graded-sea.ts';
import { signedAreas } from '../../../../src/mesh/geometry.ts';
import { firstCollapse } from '../../../../src/optimize/line-search.ts';
import { sum } from '../../../../src/support/arrays.ts';
import { grid, keepFaces, merged, transformed } from '../../../support/meshes.ts';

function seaRound(mesh, resolution) {
  const land = describeLand({ positions: mesh.positions, triangles: mesh.indices });
  return {
    land,
    domain: gradedSea(
      mesh.positions.filter((_, i) => i % 3 !== 2),
      land,
      resolution,
    ),
  };
}

const edgesOf = (triangles) =>
  Array.from(triangles, (v, h) => `${v} ${triangles[h % 3 === 2 ? h - 2 : h + 1]}`);

test('an improved scaffold lets a long boundary turn half round, and still tiles its frame and its hole', () => {
  const strip = transformed(grid(320, 5), (x, y) => [x, y / 4, 0]);
  const holed = keepFaces(strip, (_, face) => !(face >= 2 * 320 * 2 + 100 && face < 2 * 320 * 2 + 140));
  let { land, domain } = seaRound(holed, 'bare');
  expect(land.holes).toHaveLength(1);
  domain.isBare = true;
  const areaIn = ({ points, triangles, landTriangles, holeOf }, hole) =>
    sum(signedAreas(points, triangles.subarray(3 * landTriangles)).filter((_, t) => holeOf[t] === hole));
  const [outside, inHole] = [areaIn(domain, -1), areaIn(domain, 0)];
  const made = domain;
  let [points, turned] = [domain.points, 0];
  for (let step = 0; step < 3000 && turned < Math.PI; step++) {
    const turn = (angle) =>
      points.map((value, i) =>
        i < 2 * domain.landVertices
          ? value * Math.cos(angle) + (i & 1 ? 1 : -1) * points[i ^ 1] * Math.sin(angle)
          : value,
      );
    let angle = 0.2;
    while (!signedAreas(turn(angle), domain.triangles).every((area) => area > 0)) angle /= 2;
    [points, turned] = [turn(0.9 * angle), turned + 0.9 * angle];
    const mended = remeshedScaffold(domain, points, land);
    if (!mended) continue;
    expect(mended.points.subarray(0, 2 * domain.landVertices)).toEqual(
      points.subarray(0, 2 * domain.landVertices),
    );
    [domain, points] = [mended, mended.points];
  }
  expect(turned).toBeGreaterThanOrEqual(Math.PI);
  expect(signedAreas(points, domain.triangles).every((area) => area > 0)).toBe(true);
  expect(points.subarray(2 * domain.firstFixed)).toEqual(made.points.subarray(2 * made.firstFixed));
  expect(domain.triangles.subarray(0, holed.indices.length)).toEqual(holed.indices);
  const edges = new Set(edgesOf(domain.triangles));
  expect(edges.size).toBe(domain.triangles.length);
  const unpaired = [...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')));
  expect(unpaired).toHaveLength(points.length / 2 - domain.firstFixed);
  expect(areaIn({ ...domain, points }, -1) / outside).toBeCloseTo(1, 9);
  expect(areaIn({ ...domain, points }, 0) / inHole).toBeCloseTo(1, 9);
});

test('the scaffold stiffens between boundaries that close in, and softens once they stop', () => {
  const square = transformed(grid(4), (x, y) => [x, y, 0]);
  const width = Math.max(...square.positions) - Math.min(...square.positions.filter((_, i) => i % 3 === 0));
  const { domain } = seaRound(
    merged(
      square,
      transformed(square, (x, y) => [x + 1.001 * width, y, 0]),
    ),
    'bare',
  );
  const own = square.positions.length / 3;
  // Ten times the gap.
  const closing = domain.points.map((_, i) => (i < 2 * own && i % 2 === 0 ? 0.01 * width : 0));
  expect(firstCollapse(domain.points, closing, domain.triangles)).toBeCloseTo(0.1);
  let stiffness = stiffenScaffold(domain, domain.points, closing);
  const factor = [...stiffness.keys()].filter((v) => v < domain.landVertices && stiffness[v] > 1);
  expect(factor).toHaveLength(10);
  for (const v of factor) expect(stiffness[v]).toBeCloseTo(100);
  for (let step = 0; step < 4; step++)
    stiffness = stiffenScaffold(domain, domain.points, closing.fill(0), stiffness);
  expect(Math.max(...stiffness)).toBe(1);
});
