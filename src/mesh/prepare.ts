import { counted } from '../support/messages.ts';
import { countingNumbers, gather } from './arrays.ts';
import { findSeams, type UncutSurface } from './cut/seams.ts';
import type { Mesh } from './mesh.ts';
import { asCleanSurface } from './repair/clean-surface.ts';
import { splitFans } from './repair/edges.ts';
import { type Repaired, repairMesh } from './repair/repair.ts';
import { describeCracks } from './repair/weld.ts';
import type { Surface } from './surface.ts';
import { validateMesh } from './validate.ts';

function unrepaired(surface: UncutSurface): Repaired {
  return {
    surface,
    sides: { reversedFaces: new Uint32Array(0), backFaces: new Uint32Array(0), original: surface.sourceFace },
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
    cornerVertex: () => surface.triangles.slice(),
  };
}

/** Opens the seams in `surface.triangles`, in place. */
function cutOpen(
  surface: UncutSurface,
  isSeam?: Uint8Array,
): Pick<Surface, 'positions' | 'uncutVertex'> & { seamEdges: number } {
  const { positions, triangles, twins } = surface;
  const vertexCount = positions.length / 3;
  if (!isSeam) return { positions, uncutVertex: countingNumbers(vertexCount), seamEdges: 0 };
  const uncut = triangles.slice();
  const opened = twins.map((twin, h) => (isSeam[h] ? -1 : twin));
  const uncutVertex = new Uint32Array(splitFans(triangles, opened, vertexCount));
  let seamSides = 0;
  for (let h = 0; h < triangles.length; h++) {
    uncutVertex[triangles[h]] = uncut[h];
    seamSides += isSeam[h];
  }
  return { positions: gather(positions, 3, uncutVertex), uncutVertex, seamEdges: seamSides / 2 };
}

/** A valid mesh as an oriented manifold. */
export function repairSurface(mesh: Mesh): Repaired {
  const clean = asCleanSurface(mesh);
  return clean ? unrepaired(clean) : repairMesh(mesh);
}

/** Cuts a repaired surface open, in place. */
export function cutSurface(
  mesh: Mesh,
  { surface, sides, repairs, cornerVertex }: Repaired,
  isSeam?: Uint8Array,
): Surface {
  const warnings = describeCracks(surface);
  if (mesh.weld && repairs.zeroAreaFaces > 0)
    warnings.push(
      `after welding, ${counted(repairs.zeroAreaFaces, 'face has', 'faces have')} no area; set weld lower to keep more`,
    );
  const { positions, uncutVertex, seamEdges } = cutOpen(surface, isSeam);
  return {
    mesh,
    positions,
    triangles: surface.triangles,
    uncutVertex,
    sourceFace: surface.sourceFace,
    sourceCorner: surface.sourceCorner,
    cornerVertex: cornerVertex(),
    ...sides,
    repairs: { ...repairs, seamEdges },
    warnings,
  };
}

/** Validates a mesh, repairs it, and cuts closed surfaces and handles open. */
export function prepareSurface(mesh: Mesh): Surface {
  validateMesh(mesh);
  const repaired = repairSurface(mesh);
  return cutSurface(mesh, repaired, findSeams(repaired.surface));
}
