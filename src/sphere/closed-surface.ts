import { countHandles } from '../mesh/cut/seams.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { cutSurface, repairSurface } from '../mesh/prepare.ts';
import { describeCracks } from '../mesh/repair/weld.ts';
import { boundaryLoops } from '../mesh/topology.ts';
import { validateMesh } from '../mesh/validate.ts';
import { counted, invalidMesh } from '../messages.ts';

/** The mesh repaired and not cut, if it is a sphere in its topology. */
export function prepareSphere(mesh: Mesh): Surface {
  validateMesh(mesh);
  const repaired = repairSurface(mesh);
  const { triangles, twins, positions } = repaired.surface;
  const [vertices, { splitEdges, splitVertices }] = [positions.length / 3, repaired.repairs];
  const pieces = repaired.surface.pieces.count;
  const loops = boundaryLoops(triangles, twins);
  const handles = countHandles(repaired.surface);
  const faults: [count: number, one: string, many?: string][] = [
    [pieces > 1 ? pieces : 0, 'piece'],
    [loops.length, 'boundary loop'],
    [handles, 'handle'],
    [splitEdges, 'non-manifold edge'],
    [splitVertices, 'non-manifold vertex', 'non-manifold vertices'],
    [vertices < 4 ? vertices : 0, 'vertex', 'vertices in all'],
  ];
  const found = faults.filter(([count]) => count > 0).map((fault) => counted(...fault));
  if (found.length === 0) return cutSurface(mesh, repaired);
  const advice =
    pieces === 1 && loops.length > 0 && handles === 0
      ? 'flatten it, and set target to "disk" for a fixed outline'
      : 'unwrap or flatten it, which cuts it open';
  throw invalidMesh(
    `a sphere needs one closed surface without handles, and this has ${found.join(', ')}; ${describeCracks(repaired.surface)[0] ?? advice}`,
  );
}
