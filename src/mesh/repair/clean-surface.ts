import { countingNumbers } from '../arrays.ts';
import type { UncutSurface } from '../cut/seams.ts';
import type { Mesh } from '../mesh.ts';
import { connectedPieces, findTwins } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { significantAreas } from './significant-areas.ts';

/**
 * The mesh itself, if it is one manifold piece of triangles that needs no repair. Most input is, and finding
 * that out takes a fraction of the time of a repair that changes nothing.
 */
export function asCleanSurface(mesh: Mesh): UncutSurface | undefined {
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
