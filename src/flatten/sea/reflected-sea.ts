// The paper's Algorithm 4: fill a disk about the land with a lattice, and reflect the disk in its rim.

import { planeDistance, signedArea } from '../../mesh/geometry.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import type { Boundary, BoundedMesh, Domain } from './domain.ts';
import { boundaryOf, circle, joinToLand, noRoomForSea, triangulateExterior } from './domain.ts';

/** The land's radius, and the radius at which the reflection is cut off, over the disk's. */
const LAND_RADIUS = 0.7;
const CUTOFF = 5;
/** Thin land would need a lattice many times its own size; this bounds it, in points for each land vertex. */
const MAX_LATTICE = 4;

/** A triangular lattice in the disk, keeping half a spacing from the rim and from the boundary. */
function latticePoints({ points, edges, centre }: Boundary, radius: number, spacing: number): number[] {
  const rowHeight = (spacing * Math.sqrt(3)) / 2;
  const half = Math.ceil(radius / rowHeight) + 2;
  const keyOf = (row: number, column: number): number => (row + half) * 2 * half + column + half;
  const shiftOf = (row: number): number => (row & 1) / 2;
  const onBoundary = new Set<number>();
  for (let e = 0; e < edges.length; e += 2) {
    const samples = Math.ceil((4 * planeDistance(points, edges[e], edges[e + 1])) / spacing);
    for (let i = 0; i < samples; i++) {
      const [x, y] = centre.map((middle, k) => {
        const from = points[2 * edges[e] + k];
        return from + (i / samples) * (points[2 * edges[e + 1] + k] - from) - middle;
      });
      const row = Math.round(y / rowHeight);
      onBoundary.add(keyOf(row, Math.round(x / spacing - shiftOf(row))));
    }
  }
  const lattice: number[] = [];
  for (let row = -half; row < half; row++) {
    for (let column = -half; column < half; column++) {
      const [x, y] = [(column + shiftOf(row)) * spacing, row * rowHeight];
      if (Math.hypot(x, y) > radius - spacing / 2 || onBoundary.has(keyOf(row, column))) continue;
      lattice.push(centre[0] + x, centre[1] + y);
    }
  }
  return lattice;
}

function meanEdgeLength(points: Float64Array, triangles: Uint32Array): number {
  const lengths = Float64Array.from(triangles, (v, h) =>
    planeDistance(points, v, triangles[nextHalfEdge(h)]),
  );
  return sum(lengths) / triangles.length;
}

export function reflectedSea(landPoints: Float64Array, mesh: BoundedMesh): Domain {
  const boundary = boundaryOf(landPoints, [...mesh.outlines, ...mesh.holes]);
  const [centreX, centreY] = boundary.centre;
  const radius = boundary.radius / LAND_RADIUS;
  const finest = radius * Math.sqrt(Math.PI / ((MAX_LATTICE * landPoints.length) / 2));
  const spacing = Math.min(radius / 8, Math.max(finest, meanEdgeLength(landPoints, mesh.triangles)));
  const rim = circle(boundary.centre, radius, Math.ceil((2 * Math.PI * radius) / spacing));
  const exterior = triangulateExterior(boundary, latticePoints(boundary, radius, spacing), rim);
  if (!exterior) throw noRoomForSea();
  const disk = joinToLand({ points: landPoints, triangles: mesh.triangles }, boundary, exterior);

  const firstOnRim = (disk.points.length - rim.length) / 2;
  const reflections = new Float64Array(disk.points.length);
  const isKept = new Uint8Array(disk.points.length / 2);
  for (let v = 0; v < isKept.length; v++) {
    const [x, y] = [disk.points[2 * v] - centreX, disk.points[2 * v + 1] - centreY];
    const factor = radius ** 2 / (x * x + y * y);
    reflections.set([centreX + factor * x, centreY + factor * y], 2 * v);
    isKept[v] = factor <= CUTOFF ** 2 ? 1 : 0;
  }
  const points = Array.from(disk.points);
  const triangles = Array.from(disk.triangles);
  const images = Int32Array.from(isKept, (_, v) => (v >= firstOnRim ? v : -1));
  for (let h = 0; h < disk.triangles.length; h += 3) {
    // Reflection reverses orientation. A sliver whose circumcircle holds the centre stays reversed, and is left out.
    const corners = [disk.triangles[h], disk.triangles[h + 2], disk.triangles[h + 1]] as const;
    if (!corners.every((v) => isKept[v]) || !(signedArea(reflections, ...corners) > 0)) continue;
    for (const v of corners) {
      if (images[v] < 0) images[v] = points.push(reflections[2 * v], reflections[2 * v + 1]) / 2 - 1;
      triangles.push(images[v]);
    }
  }
  return {
    ...disk,
    points: Float64Array.from(points),
    triangles: Uint32Array.from(triangles),
    firstFixed: points.length / 2,
    holeOf: new Int32Array(triangles.length / 3 - disk.landTriangles).fill(-1),
  };
}
