import { spaceDistance } from '../../mesh/geometry.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import { GrowingArray } from '../../support/growing-array.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { cosineOfDegrees } from '../triangle-measures.ts';
import { type EditableMesh, Role } from './editable-mesh.ts';

/** An edge that bends by less than this is held well enough by its ends. */
const FLAT = cosineOfDegrees(3);
/** Hausdorff samples along an old edge are this many to a new one, and fewer where it bends gently. */
const PER_EDGE = 4;
const PER_GENTLE_EDGE = 1.5;
const GENTLE = cosineOfDegrees(20);

/** Points of the old surface, each filed under the new triangle that is nearest, which no edit may leave behind. */
export interface HausdorffSamples {
  positions: Float64Array;
  /** The old triangle of each. */
  sourceTriangles: Uint32Array;
  /** The distance of each from its new triangle. */
  gaps: Float64Array;
  /** The next of the same new triangle, or -1. The mesh holds the first. */
  next: Int32Array;
}

/** Puts one on each old vertex and each sample of a curve, and more along the edges that bend. The mesh must still have the old vertices first. */
export function placeHausdorffSamples(
  mesh: EditableMesh,
  source: ClosedSurface,
  sizes: Float64Array,
): HausdorffSamples {
  const { triangles, twins, bends } = source;
  const positions = new GrowingArray(Float64Array);
  const sourceTriangles = new GrowingArray(Uint32Array);
  const next = new GrowingArray(Uint32Array);
  const place = new Float64Array(3);
  const file = (sourceTriangle: number, t: number): void => {
    for (let k = 0; k < 3; k++) positions.push(place[k]);
    next.push(mesh.firstSample[t]);
    mesh.firstSample[t] = sourceTriangles.length;
    sourceTriangles.push(sourceTriangle);
  };
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (mesh.roles[v] === Role.free) continue;
    for (let k = 0; k < 3; k++) place[k] = mesh.positions[3 * v + k];
    file(mesh.sourceTriangles[v], (mesh.leaving[v] / 3) | 0);
  }
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] > h || bends[h] > FLAT) continue;
    const [a, b] = [triangles[h], triangles[nextHalfEdge(h)]];
    const steps = Math.round(
      ((bends[h] > GENTLE ? PER_GENTLE_EDGE : PER_EDGE) * spaceDistance(source.positions, a, b)) /
        sizes[(h / 3) | 0],
    );
    if (steps < 2) continue;
    const edge = mesh.findEdge(a, b);
    // An edge that is cut already has its samples.
    for (let i = 1; i < steps && edge >= 0; i++) {
      for (let k = 0; k < 3; k++)
        place[k] =
          source.positions[3 * a + k] +
          (i / steps) * (source.positions[3 * b + k] - source.positions[3 * a + k]);
      file((h / 3) | 0, (edge / 3) | 0);
    }
  }
  return {
    positions: positions.toArray(),
    sourceTriangles: sourceTriangles.toArray(),
    gaps: new Float64Array(sourceTriangles.length),
    next: new Int32Array(next.toArray().buffer),
  };
}
