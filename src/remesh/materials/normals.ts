import type { Vector3 } from '../../mesh/geometry.ts';
import { areaVector, cosineOfDegrees, dot3, normalized, normalOf } from '../../mesh/geometry.ts';
import { splitFans } from '../../mesh/repair/edges.ts';
import {
  angleAt,
  edgesWhere,
  markEdges,
  nextHalfEdge,
  previousHalfEdge,
  regionsBetween,
  type Triangulation,
  triangleOf,
} from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { CREASE } from '../features/creases.ts';

/** Across a bend this sharp no shading is smooth. */
const ALWAYS_SHARP = cosineOfDegrees(80);
const FLAT = cosineOfDegrees(10);

export interface Normals {
  normals: Float64Array;
  /** Left out if no edge is sharp: there is then one normal a vertex. */
  normalIndices?: Uint32Array;
}

/** A unit normal for each fan of triangles between sharp edges. Large triangles count for most, so flat faces look flat. */
export function smoothNormals(mesh: Triangulation, isSharp: (halfEdge: number) => boolean): Normals {
  const { positions, triangles } = mesh;
  const twins = mesh.twins.slice();
  for (const h of edgesWhere(twins, isSharp)) twins[h] = twins[mesh.twins[h]] = -1;
  const normalIndices = triangles.slice();
  const normals = new Float64Array(3 * splitFans(normalIndices, twins, positions.length / 3));
  const normal: Vector3 = [0, 0, 0];
  for (let h = 0; h < triangles.length; h++) {
    if (h % 3 === 0) areaVector(positions, triangles[h], triangles[h + 1], triangles[h + 2], normal);
    const angle = angleAt(mesh, h);
    for (let k = 0; k < 3; k++) normals[3 * normalIndices[h] + k] += angle * normal[k];
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    for (let k = 0; k < 3; k++) normals[at + k] = length > 0 ? normals[at + k] / length : Number(k === 2);
  }
  return normals.length > positions.length ? { normals, normalIndices } : { normals };
}

/**
 * A new edge is sharp where it bends as a crease does, and lies on one or between flat faces, as what is left of a bevel
 * does. A coarse ring round a smooth limb is neither.
 */
export function newNormals(
  source: ClosedSurface,
  mesh: Triangulation,
  sourceTriangles: Uint32Array,
): Normals {
  const { positions, triangles, twins } = mesh;
  const normalAt = (h: number): Vector3 => normalized(normalOf(positions, triangles, triangleOf(h)));
  const bendAt = (h: number): number => (twins[h] < 0 ? Number.NaN : dot3(normalAt(h), normalAt(twins[h])));
  const isOnFlatFace = (h: number): boolean =>
    bendAt(nextHalfEdge(h)) > FLAT && bendAt(previousHalfEdge(h)) > FLAT;
  const isSharp = (h: number): boolean => {
    const [a, b] = [triangles[h], triangles[twins[h]]];
    const bend = bendAt(h);
    if (!(bend < CREASE)) return false;
    if (bend < ALWAYS_SHARP || isOnFlatFace(h) || isOnFlatFace(twins[h])) return true;
    return [source.remesher.triangleUnderEdge({ a, b }), sourceTriangles[a], sourceTriangles[b]].some((t) =>
      source.bends.subarray(3 * t, 3 * t + 3).some((old) => old < CREASE),
    );
  };
  // GLB and PLY split the vertices along a sharp edge. Readers join patches that meet, but take a split within a lone patch
  // for a slit, so such a patch is shaded smoothly.
  const sharp = markEdges(twins, isSharp);
  const patches = regionsBetween(twins, sharp);
  const hasNeighbour = new Uint8Array(patches.length);
  const patchOf = (h: number): number => patches[triangleOf(h)];
  for (let h = 0; h < twins.length; h++)
    if (twins[h] >= 0 && patchOf(h) !== patchOf(twins[h])) hasNeighbour[patchOf(h)] = 1;
  return smoothNormals(mesh, (h) => Boolean(sharp[h] && hasNeighbour[patchOf(h)]));
}
