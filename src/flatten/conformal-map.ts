// The free-boundary conformal map of Desbrun, Meyer and Alliez (2002), for comparison with the density-equalizing ones.

import { signedAreas, spaceDistance } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { nextHalfEdge } from '../mesh/topology.ts';
import { unsolvable } from '../messages.ts';
import { Cholesky } from '../sparse/cholesky.ts';
import { analyse, meshPattern } from '../sparse/pattern.ts';
import { greatest } from '../support/arrays.ts';
import { type Land, landOf } from './land.ts';
import { frontView, placeFinished, scalesTo, upright } from './start/placement.ts';
import { oppositeCotangent } from './triangle-shapes.ts';

/** Two outline vertices far apart, which fix a piece's place, turn and size. */
function pinsOf(positions: Float64Array, outline: Uint32Array): [number, number] {
  const farthestFrom = (from: number): number => {
    const others = [...outline].filter((v) => v !== from);
    return greatest(others, (v) => spaceDistance(positions, from, v));
  };
  const first = farthestFrom(outline[0]);
  return [first, farthestFrom(first)];
}

/** Minimizes Dirichlet energy minus area. */
function solveConformal({ positions, triangles, shapes, outlines }: Land): Float64Array {
  const pattern = meshPattern(triangles, positions.length / 3);
  const { starts, columns, mirror, halfEdgeSlots } = pattern;
  const solver = new Cholesky(analyse(pattern), 2);
  const { values } = solver;
  const add = (slot: number, real: number, imaginary: number): void => {
    values[4 * slot] += real;
    values[4 * slot + 1] += imaginary;
    values[4 * slot + 2] -= imaginary;
    values[4 * slot + 3] += real;
  };
  for (let h = 0; h < triangles.length; h++) {
    const cotangent = oppositeCotangent(shapes, h);
    add(halfEdgeSlots[h], -cotangent, -1);
    add(mirror[halfEdgeSlots[h]], -cotangent, 1);
    add(starts[triangles[h]], cotangent, 0);
    add(starts[triangles[nextHalfEdge(h)]], cotangent, 0);
  }
  const points = new Float64Array(2 * pattern.size);
  const pinAt = (pin: number, x: number): void => {
    for (let slot = starts[pin] + 1; slot < starts[pin + 1]; slot++) {
      points[2 * columns[slot]] -= x * values[4 * mirror[slot]];
      points[2 * columns[slot] + 1] -= x * values[4 * mirror[slot] + 2];
      for (const cleared of [slot, mirror[slot]]) values.fill(0, 4 * cleared, 4 * cleared + 4);
    }
    values.set([1, 0, 0, 1], 4 * starts[pin]);
    points.set([x, 0], 2 * pin);
  };
  for (const outline of outlines) pinsOf(positions, outline).forEach(pinAt);
  if (!solver.factor()) throw unsolvable('the mesh has triangles too thin for a conformal map');
  solver.solve(points);
  solver.release();
  return points;
}

/** A free-boundary conformal map, upright and at the surface's area. Unlike the others it may overlap itself. */
export function conformalMap(surface: Surface): Float64Array {
  const land = landOf(surface);
  const view = frontView(land, 'by piece');
  const points = solveConformal(land);
  const scales = scalesTo(land, signedAreas(points, land.triangles).map(Math.abs), land.shapes.areas);
  return placeFinished({ land, view }, upright(points, view, scales));
}
