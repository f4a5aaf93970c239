import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { reversed } from '../../../../src/cartogram/geography/polygons.ts';
import { BisectionMesh, REACH } from '../../../../src/cartogram/solve/bisection-mesh.ts';
import { NumberedMesh } from '../../../../src/cartogram/solve/numbered-mesh.ts';
import { AreaJacobian } from '../../../../src/cartogram/solve/region-newton.ts';
import { Warp } from '../../../../src/cartogram/solve/warp.ts';
import { signedAreas } from '../../../../src/mesh/geometry.ts';
import { findTwins, nextHalfEdge } from '../../../../src/mesh/topology.ts';
import { sum } from '../../../../src/support/arrays.ts';
import { shoelace } from '../../../support/maps.ts';

const RUNS = { seed: 7, numRuns: 40 };

function split(mesh: BisectionMesh, picks: number[]) {
  for (const pick of picks) {
    const { nodes } = mesh.leaves();
    mesh.split(nodes[pick % nodes.length]);
  }
  return mesh;
}

const picks = fc.array(fc.nat(), { minLength: 30, maxLength: 150 });
/** Star-shaped, so simple. Corners are on a coarse grid, so many fall on the mesh's own edges and vertices. */
const rings = fc.array(fc.integer({ min: 2, max: 8 }), { minLength: 4, maxLength: 12 }).map((radii) =>
  Float64Array.from(
    radii.flatMap((radius, i) => {
      const angle = (2 * Math.PI * i) / radii.length;
      return [Math.cos(angle), Math.sin(angle)].map((value) => Math.round(4 * radius * value) / 32);
    }),
  ),
);
const pairs = (ring: Float64Array) =>
  Array.from({ length: ring.length / 2 }, (_, i) => [ring[2 * i], ring[2 * i + 1]]);
const bent = (mesh: BisectionMesh) =>
  Float64Array.from(
    mesh.points,
    (value, i) => value + 0.2 * Math.sin(1.3 * mesh.points[i ^ 1] + (i % 2)) + 0.1 * value ** 2,
  );

describe('the background mesh', () => {
  it('tiles its square with no vertex in the middle of an edge', () => {
    fc.assert(
      fc.property(picks, (chosen) => {
        const mesh = split(new BisectionMesh(), chosen);
        const { triangles, nodes } = mesh.leaves();
        const areas = signedAreas(mesh.points, triangles);
        expect(sum(areas)).toBe(4 * REACH ** 2);
        expect([...areas]).toEqual([...nodes].map((node) => mesh.area(node)));
        findTwins(triangles, mesh.vertexCount).forEach((twin, h) => {
          const middle = [0, 1].map(
            (k) => mesh.points[2 * triangles[h] + k] + mesh.points[2 * triangles[nextHalfEdge(h)] + k],
          );
          expect(twin < 0).toBe(middle.some((twice) => Math.abs(twice) === 2 * REACH));
        });
      }),
      RUNS,
    );
  });

  it("gives a region's area, as a sum over triangles, exactly as its warped outline has it", () => {
    fc.assert(
      fc.property(picks, rings, (chosen, ring) => {
        const mesh = split(new BisectionMesh(), chosen);
        const level = new NumberedMesh(mesh, [[[ring]]]);
        const [before] = level.regionAreas(level.toSolverOrder(Float64Array.from(mesh.points)));
        expect(before).toBeCloseTo(shoelace(pairs(ring)), 12);
        const [after] = level.regionAreas(level.toSolverOrder(bent(mesh)));
        expect(after).toBeCloseTo(
          shoelace(pairs(new Warp(mesh, level.leaves, bent(mesh)).path(ring, true))),
          12,
        );
      }),
      RUNS,
    );
  });

  it('maps a border to the very same points from either side', () => {
    fc.assert(
      fc.property(picks, rings, (chosen, ring) => {
        const mesh = split(new BisectionMesh(), chosen);
        const warp = new Warp(mesh, mesh.leaves(), bent(mesh));
        expect(reversed(warp.path(reversed(ring)))).toEqual(warp.path(ring));
      }),
      RUNS,
    );
  });

  it('keeps a map, and earlier warps, when it is refined', () => {
    fc.assert(
      fc.property(picks, picks, rings, (first, second, ring) => {
        const mesh = split(new BisectionMesh(), first);
        const images = bent(mesh);
        const coarse = new Warp(mesh, mesh.leaves(), images);
        const before = coarse.path(ring, true);
        split(mesh, second);
        expect(coarse.path(ring, true)).toEqual(before);
        const fine = new Warp(mesh, mesh.leaves(), mesh.extend(images));
        expect(shoelace(pairs(fine.path(ring, true)))).toBeCloseTo(shoelace(pairs(before)), 12);
      }),
      RUNS,
    );
  });

  it('differentiates areas as finite differences do, and force is the transpose of growth', () => {
    fc.assert(
      fc.property(picks, rings, (chosen, ring) => {
        const mesh = split(new BisectionMesh(), chosen);
        const level = new NumberedMesh(mesh, [[[ring]]]);
        const points = level.toSolverOrder(bent(mesh));
        const move = points.map((_, i) => Math.sin(i * i));
        const logArea = (t: number) =>
          Math.log(level.regionAreas(points.map((value, i) => value + t * move[i]))[0]);
        const jacobian = new AreaJacobian(level, points, level.regionAreas(points));
        const [growth, force] = [new Float64Array(1), new Float64Array(points.length)];
        jacobian.growth(move, growth);
        jacobian.force(Float64Array.of(1), force);
        expect(growth[0]).toBeCloseTo((logArea(1e-6) - logArea(-1e-6)) / 2e-6, 6);
        expect(sum(force.map((value, i) => value * move[i]))).toBeCloseTo(growth[0], 10);
      }),
      RUNS,
    );
  });
});
