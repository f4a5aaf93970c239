import { counted } from '../messages.ts';
import { countingNumbers, gather, sum } from '../support/arrays.ts';
import { findSeams, type UncutSurface } from './cut/seams.ts';
import { significantAreas } from './geometry.ts';
import type { Mesh, Surface } from './mesh.ts';
import { splitFans } from './repair/edges.ts';
import { type Repaired, repairMesh } from './repair/repair.ts';
import { describeCracks } from './repair/weld.ts';
import { connectedPieces, findTwins } from './topology.ts';
import { validateMesh } from './validate.ts';
import * as wasm from './wasm/kernels.generated.js';

/**
 * The mesh itself, if it is one manifold piece of triangles that needs no repair. Most input is, and finding
 * that out takes a fraction of the time of a repair that changes nothing.
 */
function asItIs(mesh: Mesh): Repaired | undefined {
  const mayHaveUvSeams = mesh.uvs && !mesh.uvIndices;
  const mayBeOneFaceTwice = mesh.indices.length === 6;
  if (mesh.faceStarts || mesh.weld || mayHaveUvSeams || mayBeOneFaceTwice) return undefined;
  const vertexCount = mesh.positions.length / 3;
  const triangles = new Uint32Array(mesh.indices);
  const pieces = connectedPieces(triangles, vertexCount);
  if (pieces.count > 1) return undefined;
  const twins = findTwins(triangles, vertexCount);
  if (!wasm.isManifold({ triangles, twins, vertexCount })) return undefined;
  const positions = new Float64Array(mesh.positions);
  const areas = significantAreas(positions, triangles);
  if (areas.includes(0)) return undefined;
  const sourceCorner = countingNumbers(triangles.length);
  const sourceFace = sourceCorner.slice(0, areas.length);
  return {
    surface: { positions, triangles, twins, areas, pieces, sourceCorner, sourceFace },
    sides: { reversedFaces: new Uint32Array(0), backFaces: new Uint32Array(0), original: sourceFace },
    repairs: {
      weldedVertices: 0,
      unusedVertices: 0,
      duplicateFaces: 0,
      zeroAreaFaces: 0,
      triangulatedPolygons: 0,
      reversedFaces: 0,
      splitEdges: 0,
      splitVertices: 0,
    },
    cornerVertex: () => triangles.slice(),
  };
}

/** Opens the seams in `triangles`, in place. Gives the vertex that each one was before. */
function cutOpen({ positions, triangles, twins }: UncutSurface, isSeam: Uint8Array): Uint32Array {
  const uncut = triangles.slice();
  const opened = twins.map((twin, h) => (isSeam[h] ? -1 : twin));
  const uncutVertex = new Uint32Array(splitFans(triangles, opened, positions.length / 3));
  for (let h = 0; h < triangles.length; h++) uncutVertex[triangles[h]] = uncut[h];
  return uncutVertex;
}

/** A valid mesh as an oriented manifold. */
export const repairSurface = (mesh: Mesh): Repaired => asItIs(mesh) ?? repairMesh(mesh);

/** Cuts a repaired surface open, in place. */
export function cutSurface(mesh: Mesh, repaired: Repaired, isSeam?: Uint8Array): Surface {
  const { surface, sides, repairs, cornerVertex } = repaired;
  const warnings = describeCracks(surface);
  if (mesh.weld && repairs.zeroAreaFaces > 0)
    warnings.push(
      `after welding, ${counted(repairs.zeroAreaFaces, 'face has', 'faces have')} no area; set weld lower to keep more`,
    );
  const uncutVertex = isSeam ? cutOpen(surface, isSeam) : countingNumbers(surface.positions.length / 3);
  return {
    mesh,
    positions: isSeam ? gather(surface.positions, 3, uncutVertex) : surface.positions,
    triangles: surface.triangles,
    uncutVertex,
    sourceFace: surface.sourceFace,
    sourceCorner: surface.sourceCorner,
    cornerVertex: cornerVertex(),
    ...sides,
    repairs: { ...repairs, seamEdges: isSeam ? sum(isSeam) / 2 : 0 },
    warnings,
  };
}

/** Validates a mesh, repairs it, and cuts closed surfaces and handles open. */
export function prepareSurface(mesh: Mesh): Surface {
  validateMesh(mesh);
  const repaired = repairSurface(mesh);
  return cutSurface(mesh, repaired, findSeams(repaired.surface));
}
