import { countingNumbers } from '../arrays.ts';
import type { UncutSurface } from '../cut/seams.ts';
import type { Mesh } from '../mesh.ts';
import { connectedPieces, findTwins, previousHalfEdge } from '../topology.ts';
import { significantAreas } from './significant-areas.ts';

/** Whether the twins pair up, and the triangles around each vertex form exactly one fan. */
function isManifold(triangles: Uint32Array, twins: Int32Array, vertexCount: number): boolean {
  const fanStart = new Int32Array(vertexCount).fill(-1);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] >= 0 && (twins[h] === h || twins[twins[h]] !== h)) return false;
    if (twins[h] < 0 || fanStart[triangles[h]] < 0) fanStart[triangles[h]] = h;
  }
  let corners = 0;
  for (let v = 0; v < vertexCount; v++) {
    let h = fanStart[v];
    if (h < 0) return false;
    do {
      corners++;
      h = twins[previousHalfEdge(h)];
    } while (h >= 0 && h !== fanStart[v]);
  }
  return corners === triangles.length;
}

/**
 * The mesh itself, if it is one manifold piece of triangles that needs no repair. Most input is, and finding
 * that out takes a fraction of the time of a repair that changes nothing.
 */
export function asCleanSurface(mesh: Mesh): UncutSurface | undefined {
  const mayHaveUvSeams = mesh.uvs && !mesh.uvIndices;
  const mayBeOneFaceTwice = mesh.indices.length === 6;
  if (mesh.faceStarts || mayHaveUvSeams || mayBeOneFaceTwice) return undefined;
  const vertexCount = mesh.positions.length / 3;
  const triangles = new Uint32Array(mesh.indices);
  const pieces = connectedPieces(triangles, vertexCount);
  if (pieces.count > 1) return undefined;
  const twins = findTwins(triangles, vertexCount);
  if (!isManifold(triangles, twins, vertexCount)) return undefined;
  const positions = new Float64Array(mesh.positions);
  const areas = significantAreas(positions, triangles);
  if (areas.includes(0)) return undefined;
  const sourceCorner = countingNumbers(triangles.length);
  return {
    positions,
    triangles,
    twins,
    areas,
    pieces,
    sourceCorner,
    sourceFace: sourceCorner.slice(0, areas.length),
  };
}
