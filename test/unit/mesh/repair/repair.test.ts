import { describe, expect, test } from 'vitest';
import { signedAreas } from '../../../../src/mesh/geometry.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { sum } from '../../../../src/support/arrays.ts';
import {
  bump,
  disk,
  diskWithHoles,
  facesOf,
  fromFaces,
  grid,
  keepFaces,
  merged,
  moebiusStrip,
  parametric,
  pointsOf,
  seededRandom,
  soup,
  sphere,
  transformed,
  voxels,
} from '../../../support/meshes.ts';
import { checkSurface, uncutPieces } from '../surface-checks.ts';

function repair(mesh) {
  const surface = prepareSurface(mesh);
  const pieces = checkSurface(surface);
  return {
    surface,
    pieces,
    done: Object.fromEntries(Object.entries(surface.repairs).filter(([, n]) => n > 0)),
  };
}

const withFaces = (mesh, faces, points = []) =>
  fromFaces([...pointsOf(mesh), ...points], [...facesOf(mesh), ...faces]);
const areasFromAbove = ({ positions, triangles }) =>
  signedAreas(
    positions.filter((_, i) => i % 3 < 2),
    triangles,
  );
const hill = disk(200, { height: bump });

test.each([hill, diskWithHoles()])('a clean mesh keeps its numbering and needs no repair', (mesh) => {
  const { surface, done } = repair(mesh);
  expect(done).toEqual({});
  expect(surface.triangles).toEqual(mesh.indices);
  expect(surface.positions).toEqual(mesh.positions);
});

describe('welding', () => {
  const random = seededRandom(2);
  const roll = (u, v) => [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u), v];

  test.each([
    ['as it is', (x) => x],
    ['in f32', Math.fround],
    ['with each copy rounded differently', (x) => Math.fround(x + 2e-7 * random())],
    ['in tiny units', (x) => x * 1e-30],
    ['in huge units', (x) => x * 1e30],
    ['far from the origin', (x) => x + 1e10],
  ])('joins a soup %s', (_, change) => {
    const { pieces, done } = repair(transformed(soup(hill), (...point) => point.map((x) => change(x))));
    expect(pieces).toEqual([{ triangles: hill.indices.length / 3, loops: 1, genus: 0 }]);
    expect(done).toEqual({ weldedVertices: hill.indices.length - 200 });
  });

  test('keeps the tiny triangles of a soup', () => {
    const graded = transformed(grid(8), (x, y) => [1 + x ** 7, 1 + y ** 7, 0]);
    expect(repair(soup(graded)).done).toEqual({ weldedVertices: 3 * 128 - 81 });
  });

  test('joins parts that were split along a seam', () => {
    const ball = sphere(4);
    const { surface } = repair(
      merged(
        keepFaces(ball, ([x]) => x < 0),
        keepFaces(ball, ([x]) => x > 0),
      ),
    );
    expect(uncutPieces(surface)).toEqual([{ triangles: 192, loops: 0, genus: 0 }]);
  });

  test('closes a globe that has one UV seam and a vertex for each face at its poles', () => {
    const globe = parametric(12, 6, (u, v) => {
      const [x, y] = roll(u, v).map((c) => c * Math.sin(Math.PI * v));
      return [x, y, -Math.cos(Math.PI * v)].map(Math.fround);
    });
    const uvs = grid(12, 6).positions.filter((_, i) => i % 3 < 2);
    const { surface, done } = repair({ ...globe, uvs });
    expect(uncutPieces(surface)).toEqual([{ triangles: 120, loops: 0, genus: 0 }]);
    expect(done.zeroAreaFaces).toBe(24);
  });

  test('leaves a sheet whose sides merely touch', () => {
    expect(repair(parametric(12, 3, roll)).done).toEqual({});
  });

  test('leaves lips that merely touch', () => {
    const open = keepFaces(grid(5), ([x, y]) => !(x > 0.2 && x < 0.8 && y > 0.4 && y < 0.6));
    const shut = transformed(open, (x, y) => [x, x > 0.3 && x < 0.7 && y > 0.3 && y < 0.7 ? 0.5 : y, 0]);
    expect(repair(shut)).toMatchObject({ pieces: [{ loops: 2 }], surface: { triangles: shut.indices } });
  });

  test('leaves pieces that touch in a point, or are close', () => {
    const shifted = (dx, dy) => transformed(grid(2), (x, y) => [x + dx, y + dy, 0]);
    expect(repair(merged(grid(2), shifted(1, 1), shifted(-1.0001, 0))).done).toEqual({});
  });
});

describe('faces', () => {
  test('unused vertices are ignored', () => {
    const { surface, done } = repair(merged(fromFaces([[9, 9, 9]], []), hill));
    expect(done).toEqual({ unusedVertices: 1 });
    expect(surface.triangles).toEqual(hill.indices);
  });

  test('doubled faces of either winding share the vertices of the first', () => {
    const [a, b, c] = facesOf(hill)[7];
    const { surface, done } = repair(
      withFaces(hill, [
        [b, c, a],
        [c, b, a],
      ]),
    );
    expect(done).toEqual({ duplicateFaces: 2 });
    expect([...surface.cornerVertex.slice(-6)]).toEqual([b, c, a, c, b, a]);
    expect([...surface.backFaces]).toEqual([hill.indices.length / 3 + 1]);
  });

  test('collapsed faces and lone degenerate triangles own nothing, and get no area', () => {
    const line = [
      [5, 0, 0],
      [6, 1, 0],
      [7, 2, 0],
    ];
    const { surface, done } = repair(
      withFaces(
        hill,
        [
          [3, 3, 4],
          [5, 6, 5, 7],
          [200, 201, 202],
        ],
        line,
      ),
    );
    expect(done).toEqual({ zeroAreaFaces: 3, triangulatedPolygons: 1 });
    expect(surface.triangles).toEqual(hill.indices);
    expect([...surface.cornerVertex.slice(-10)]).toEqual([3, 3, 3, 5, 5, 5, 5, 0, 0, 0]);
  });

  test('a triangle with no area stays where the surface needs it', () => {
    const squashed = transformed(grid(3), (x, y) => (x === 1 / 3 && y === 1 / 3 ? [2 / 3, y, 0] : [x, y, 0]));
    expect(repair(squashed)).toMatchObject({
      done: { zeroAreaFaces: 2 },
      pieces: [{ triangles: 18, loops: 1 }],
    });
  });

  test('pieces in one plane get one front, and others keep their own', () => {
    const withMirrored = (z) =>
      merged(
        transformed(grid(1), (x, y) => [-1 - x, y, z]),
        disk(30),
      );
    const tilted = transformed(withMirrored(0), (x, y) => [x, 0.6 * y, 0.8 * y + 3].map(Math.fround));
    const { surface } = repair(tilted);
    expect([...surface.reversedFaces]).toEqual([0, 1]);
    expect(Math.min(...areasFromAbove(surface))).toBeGreaterThan(0);
    expect(repair(withMirrored(0.01)).done).toEqual({});
  });

  test('the smaller part is turned over, even if it comes first', () => {
    const faces = facesOf(hill).map((face, f) => (f % 5 === 0 ? face.reverse() : face));
    const { surface } = repair(fromFaces(pointsOf(hill), faces));
    expect([...surface.reversedFaces]).toEqual([...faces.keys()].filter((f) => f % 5 === 0));
    expect(Math.min(...areasFromAbove(surface))).toBeGreaterThan(0);
  });
});

describe('splitting', () => {
  test('a Moebius strip is opened straight across', () => {
    const { pieces, done } = repair(moebiusStrip(24, 3));
    expect(pieces).toEqual([{ triangles: 144, loops: 1, genus: 0 }]);
    expect(done).toEqual({ splitEdges: 3, splitVertices: 4 });
  });

  test('a bow tie becomes two pieces', () => {
    const { pieces, done } = repair(
      withFaces(
        grid(1),
        [[3, 4, 5]],
        [
          [2, 1, 0],
          [2, 2, 0],
        ],
      ),
    );
    expect(pieces).toHaveLength(2);
    expect(done).toEqual({ splitVertices: 1 });
  });

  test('a fin comes off and leaves the sheet whole, though it is listed first', () => {
    const sheet = grid(3);
    const { pieces, done } = repair(
      fromFaces([...pointsOf(sheet), [0.5, 0.3, 1]], [[5, 6, 16], ...facesOf(sheet)]),
    );
    expect(pieces).toMatchObject([{ triangles: 1 }, { triangles: 18, loops: 1 }]);
    expect(done).toEqual({ splitEdges: 1, splitVertices: 2 });
  });

  test('two cubes that share an edge become two closed cubes', () => {
    const { surface, done } = repair(voxels([2, 2, 1], (x, y) => x === y));
    expect(done.splitEdges).toBe(1);
    const cube = { triangles: 12, loops: 0, genus: 0 };
    expect(uncutPieces(surface)).toEqual([cube, cube]);
  });

  test('two quads that share two sides get different diagonals', () => {
    const points = [
      [-1, 0, 0],
      [0, 0, 1],
      [1, 0, 0],
      [0, 1, 0],
      [0, -1, 0],
    ];
    const { pieces, done } = repair(
      fromFaces(points, [
        [0, 1, 2, 3],
        [2, 1, 0, 4],
      ]),
    );
    expect(pieces).toEqual([{ triangles: 4, loops: 1, genus: 0 }]);
    expect(done).toEqual({ triangulatedPolygons: 2 });
  });
});

describe('polygons', () => {
  const star = (corners) =>
    Array.from({ length: corners }, (_, i) => {
      const angle = (2 * Math.PI * i) / corners;
      return [Math.cos(angle), Math.sin(angle)].map((c) => c * (i % 2 ? 0.5 : 1));
    }).flat();

  test.each([
    ['a dart', [0, 0, 2, 1, 0, 2, 1, 1], 1],
    ['a quad with a straight corner', [0, 0, 1, 0, 2, 0, 1, 1], 1],
    ['a convex hexagon', [0, 0, 2, 0, 3, 1, 2, 2, 0, 2, -1, 1], 6],
    ['a U', [0, 0, 3, 0, 3, 2, 2, 2, 2, 1, 1, 1, 1, 2, 0, 2], 5],
    ['a square with corners along its sides', [0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2], 4],
    ['a large star', star(300), 75 * Math.sin(Math.PI / 150)],
  ])('%s is covered exactly, from whichever corner it starts and however it lies', (_, flat, area) => {
    const count = flat.length / 2;
    for (let first = 0; first < Math.min(count, 8); first++) {
      const [cos, sin] = [Math.cos(first), Math.sin(first)];
      const points = Array.from({ length: count }, (_, i) => [
        flat[2 * i],
        cos * flat[2 * i + 1],
        sin * flat[2 * i + 1],
      ]);
      const { surface } = repair(fromFaces(points, [points.map((_, i) => (first + i) % count)]));
      const areas = signedAreas(flat, surface.triangles);
      expect(Math.min(...areas)).toBeGreaterThan(1e-6);
      expect(sum(areas)).toBeCloseTo(area, 10);
    }
  });

  test('a large concave polygon is covered exactly in tiny units too', () => {
    const flat = star(300);
    const points = Array.from({ length: 300 }, (_, i) => [1e-20 * flat[2 * i], 1e-20 * flat[2 * i + 1], 0]);
    const { surface } = repair(fromFaces(points, [[...points.keys()]]));
    expect(Math.min(...areasFromAbove(surface))).toBeGreaterThan(0);
  });

  test('a polygon bridged to its hole keeps the hole', () => {
    const points = [
      [0, 0],
      [3, 0],
      [3, 3],
      [0, 3],
      [1, 1],
      [1, 2],
      [2, 2],
      [2, 1],
    ].map(([x, y]) => [x, y, 0]);
    const { surface, pieces } = repair(fromFaces(points, [[0, 1, 2, 3, 0, 4, 5, 6, 7, 4]]));
    expect(pieces).toEqual([{ triangles: 8, loops: 2, genus: 0 }]);
    expect(Math.min(...areasFromAbove(surface))).toBeGreaterThan(0);
  });

  test('a triangle written as a quad is one triangle', () => {
    const { surface } = repair(fromFaces(pointsOf(grid(1)).slice(0, 3), [[0, 1, 2, 2]]));
    expect([...surface.triangles]).toEqual([0, 1, 2]);
    expect([...surface.cornerVertex]).toEqual([0, 1, 2, 2]);
  });
});
