// Modelled objects with features far smaller than the new triangles.
import { facesOf, fromFaces, merged, pointsOf, type TestMesh } from '../../support/meshes.ts';

/** Quads between rings of equally many points, with a fan closing each end. */
function lofted(rings: number[][][]): TestMesh {
  const around = rings[0].length;
  const middle = (ring) => [0, 1, 2].map((k) => ring.reduce((sum, point) => sum + point[k], 0) / around);
  const at = (ring, i) => ring * around + (i % around);
  const [last, hub] = [rings.length - 1, rings.length * around];
  const faces = rings[0].flatMap((_, i) => [
    [hub, at(0, i + 1), at(0, i)],
    [hub + 1, at(last, i), at(last, i + 1)],
    ...rings.slice(1).map((_, r) => [at(r, i), at(r, i + 1), at(r + 1, i + 1), at(r + 1, i)]),
  ]);
  return fromFaces([...rings.flat(), middle(rings[0]), middle(rings[last])], faces);
}

const circle = (count: number) =>
  Array.from({ length: count }, (_, i) => [
    Math.cos((2 * Math.PI * i) / count),
    Math.sin((2 * Math.PI * i) / count),
  ]);

/** A bar of 1 by 1 by 3 whose long edges are rounded. */
export function bevelledBar(radius = 0.04, segments = 3): TestMesh {
  const outline = [0, 1, 2, 3].flatMap((quarter) =>
    Array.from({ length: segments + 1 }, (_, i) => {
      const [angle, middle] = [i / segments, 0.5].map((share) => ((quarter + share) * Math.PI) / 2);
      return [Math.cos, Math.sin].map(
        (part) => Math.sign(part(middle)) * (0.5 - radius) + radius * part(angle),
      );
    }),
  );
  return lofted([0, 3].map((z) => outline.map(([x, y]) => [x, y, z])));
}

/** A drum, and beside it an arch of wire of radius 1.5. */
export function drumAndWire(radius = 0.01, around = 12): TestMesh {
  const arch = Array.from({ length: 17 }, (_, i) => {
    const angle = (Math.PI * i) / 16;
    return circle(around).map(([x, y]) => [
      (1.5 + radius * x) * Math.cos(angle),
      -radius * y,
      (1.5 + radius * x) * Math.sin(angle),
    ]);
  });
  return merged(lofted([0, 0.8].map((z) => circle(16).map(([x, y]) => [x, y, z]))), lofted(arch));
}

/** Half a ball of radius 1, hollowed out to a wall. */
export function thinBowl(wall = 0.01, around = 14, rows = 4): TestMesh {
  const side = (radius: number) =>
    Array.from({ length: rows }, (_, row) => {
      const angle = (Math.PI * (row + 1)) / (2 * rows);
      return circle(around).map(([x, y]) => [
        radius * Math.sin(angle) * x,
        radius * Math.sin(angle) * y,
        -radius * Math.cos(angle),
      ]);
    });
  return lofted([...side(1), ...side(1 - wall).reverse()]);
}

/** Each triangle as four. With some `rounding` the new vertices are drawn towards the tips across their edges. */
export function subdivided(mesh: TestMesh, rounding = 0): TestMesh {
  const [points, faces] = [pointsOf(mesh), facesOf(mesh)];
  const count = points.length;
  const tips = new Map(
    faces.flatMap((face) => face.map((v, k) => [v * count + face[(k + 1) % 3], face[(k + 2) % 3]])),
  );
  const middles = new Map<number, number>();
  const middle = (a: number, b: number): number => {
    const key = Math.min(a, b) * count + Math.max(a, b);
    const across = [tips.get(a * count + b), tips.get(b * count + a)];
    const [c, d] = across.includes(undefined) ? [a, b] : across;
    if (!middles.has(key)) {
      const place = points[a].map(
        (x, k) => ((1 - rounding) * (x + points[b][k]) + rounding * (points[c][k] + points[d][k])) / 2,
      );
      middles.set(key, points.push(place) - 1);
    }
    return middles.get(key);
  };
  const quarters = faces.flatMap(([a, b, c]) => {
    const [x, y, z] = [middle(a, b), middle(b, c), middle(c, a)];
    return [
      [a, x, z],
      [x, b, y],
      [z, y, c],
      [x, y, z],
    ];
  });
  return fromFaces(points, quarters);
}
