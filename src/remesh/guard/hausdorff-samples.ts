import { spaceDistance } from '../../mesh/geometry.ts';
import { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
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

/**
 * Puts one on each old vertex and each sample of a curve, and more along the edges that bend. The mesh must still have the
 * old vertices first. If it has been decimated, `sampled` lists the vertices that need one, with repeats.
 */
export function placeHausdorffSamples(
  mesh: EditableMesh,
  source: ClosedSurface,
  sizes: Float64Array,
  sampled?: Uint32Array,
): HausdorffSamples {
  const { triangles, twins, bends } = source;
  const positions = new GrowingArray(Float64Array);
  const sourceTriangles = new GrowingArray(Uint32Array);
  const gaps = new GrowingArray(Float64Array);
  const next = new GrowingArray(Uint32Array);
  const place = new Float64Array(3);
  const search = sampled && new NearestTriangle(mesh.positions, mesh.view().triangles);
  /** Files `place` under the new triangle of a half-edge or, if decimation has removed that, under the nearest. */
  const file = (sourceTriangle: number, h: number): void => {
    if (h < 0 && !search) return;
    if (h < 0) search?.findFrom(Math.max(0, search.triangle), place);
    const t = h < 0 && search ? search.triangle : (h / 3) | 0;
    gaps.push(h < 0 && search ? search.distance : 0);
    for (let k = 0; k < 3; k++) positions.push(place[k]);
    next.push(mesh.firstSample[t]);
    mesh.firstSample[t] = sourceTriangles.length;
    sourceTriangles.push(sourceTriangle);
  };
  const isSampled = new Uint8Array(mesh.vertexCount);
  for (const v of sampled ?? []) isSampled[v] = 1;
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (mesh.roles[v] === Role.free || (mesh.leaving[v] < 0 && !isSampled[v])) continue;
    for (let k = 0; k < 3; k++) place[k] = mesh.positions[3 * v + k];
    file(mesh.sourceTriangles[v], mesh.leaving[v]);
  }
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] > h || bends[h] > FLAT) continue;
    const a = triangles[h];
    const b = triangles[nextHalfEdge(h)];
    const steps = Math.round(
      ((bends[h] > GENTLE ? PER_GENTLE_EDGE : PER_EDGE) * spaceDistance(source.positions, a, b)) /
        sizes[(h / 3) | 0],
    );
    if (steps < 2) continue;
    // Without decimation, an edge that is not there has been cut at a curve's samples, and needs no more.
    const edge = mesh.leaving[a] < 0 ? -1 : mesh.findEdge(a, b);
    for (let i = 1; i < steps; i++) {
      for (let k = 0; k < 3; k++)
        place[k] =
          source.positions[3 * a + k] +
          (i / steps) * (source.positions[3 * b + k] - source.positions[3 * a + k]);
      file((h / 3) | 0, edge);
    }
  }
  return {
    positions: positions.toArray(),
    sourceTriangles: sourceTriangles.toArray(),
    gaps: gaps.toArray(),
    next: new Int32Array(next.toArray().buffer),
  };
}
