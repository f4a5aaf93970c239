import fc from 'fast-check';
import { expect, it } from 'vitest';
import { prepareSurface } from '../../../src/mesh/prepare.ts';
import { EquimapError } from '../../../src/messages.ts';
import {
  bump,
  disk,
  facesOf,
  fromFaces,
  moebiusStrip,
  pointsOf,
  pretzel,
  seededRandom,
  sphere,
  tetrahedron,
  torus,
} from '../../support/meshes.ts';
import { remeshSurface } from '../../support/remesh.ts';
import { eulerOf, expectManifold } from './inspect.ts';

const SHAPES = [
  disk(80, { height: bump }),
  sphere(3),
  torus(10, 5),
  pretzel(2, 1),
  tetrahedron(),
  moebiusStrip(12, 2),
];

/** Shakes the vertices, moves some onto others, and drops and adds faces. */
function damaged(shape, seed: number, damage: number) {
  const random = seededRandom(seed);
  const points = pointsOf(shape).map((point) => point.map((x) => x + damage * (random() - 0.5)));
  const any = () => Math.floor(random() * points.length);
  const faces = facesOf(shape).filter((_, face) => face === 0 || random() > damage / 2);
  for (let i = 0; i < 10 * damage; i++) {
    const [a, b] = faces[Math.floor(random() * faces.length)];
    if (random() < 0.5) points[a] = points[b];
    else faces.push([a, b, any()]);
  }
  return fromFaces(points, faces);
}

it('keeps the topology of damaged meshes, through a map that is folded all over', () => {
  let made = 0;
  const property = fc.property(
    fc.constantFrom(...SHAPES),
    fc.nat(),
    fc.constantFrom(0, 0.05, 0.3),
    fc.integer({ min: 12, max: 400 }),
    fc.boolean(),
    (shape, seed, damage, vertices, lattice) => {
      try {
        const surface = prepareSurface(damaged(shape, seed, damage));
        const shadow = surface.positions
          .map((x, i) => x + 0.3 * surface.positions[i - (i % 3) + 2])
          .filter((_, i) => i % 3 < 2);
        const { mesh, points, report } = remeshSurface(surface, shadow, { vertices, lattice });
        expectManifold(mesh);
        expect(eulerOf(mesh)).toBe(
          eulerOf({ indices: surface.triangles.map((v) => surface.uncutVertex[v]) }),
        );
        const figures = Object.values(report).filter((value) => typeof value === 'number');
        expect([...mesh.positions, ...points, ...figures].every(Number.isFinite)).toBe(true);
        expect(Math.abs(mesh.positions.length / 3 / vertices - 1)).toBeLessThanOrEqual(0.02);
        made++;
      } catch (error) {
        if (!(error instanceof EquimapError)) throw error;
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 120, endOnFailure: true });
  expect(made).toBeGreaterThan(100);
});
