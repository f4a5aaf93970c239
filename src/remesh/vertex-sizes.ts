import { spaceDistance, surfaceArea } from '../mesh/geometry.ts';
import { nextHalfEdge } from '../mesh/topology.ts';
import type { EditableMesh } from './editable-mesh.ts';
import { variation } from './shape.ts';
import { CELL_AREA } from './sizing.ts';

/** How fast edge length may grow with distance. Steeper than this, triangles cannot be well shaped. */
const GRADATION = 0.6;

/** How many vertices belong on the area of the triangle that starts at half-edge h. */
function roomIn({ positions, triangles, sizes }: EditableMesh, h: number): number {
  const size = (sizes[triangles[h]] + sizes[triangles[h + 1]] + sizes[triangles[h + 2]]) / 3;
  return surfaceArea(positions, triangles[h], triangles[h + 1], triangles[h + 2]) / (CELL_AREA * size * size);
}

function limitGradation({ positions, triangles, sizes, halfEdgeCount }: EditableMesh): void {
  for (let sweep = 0, changed = true; changed && sweep < 20; sweep++) {
    changed = false;
    for (let i = 0; i < halfEdgeCount; i++) {
      const h = sweep % 2 === 0 ? i : halfEdgeCount - 1 - i;
      const a = triangles[h];
      const b = triangles[nextHalfEdge(h)];
      if (sizes[a] <= 1.05 * sizes[b]) continue;
      const most = sizes[b] + GRADATION * spaceDistance(positions, a, b);
      changed ||= sizes[a] > 1.05 * most;
      sizes[a] = Math.min(sizes[a], most);
    }
  }
}

/** Gives each vertex the size wanted on its host, graded, and scaled to add up to this many vertices. */
export function updateSizes(mesh: EditableMesh, hostSizes: Float64Array, vertices: number): void {
  const { sizes, hosts, vertexCount, halfEdgeCount } = mesh;
  for (let v = 0; v < vertexCount; v++) sizes[v] = hostSizes[hosts[v]];
  limitGradation(mesh);
  let room = 0;
  for (let h = 0; h < halfEdgeCount; h += 3) room += roomIn(mesh, h);
  const scale = Math.sqrt(room / Math.max(1, halfEdgeCount / 6 + vertices - vertexCount));
  for (let v = 0; v < vertexCount; v++) sizes[v] *= scale || 1;
}

/** Standard deviation over mean of the triangles' areas, each relative to the area wanted there. */
export function unevenness(mesh: EditableMesh): number {
  const rooms = new Float64Array(mesh.halfEdgeCount / 3);
  for (let t = 0; t < rooms.length; t++) rooms[t] = roomIn(mesh, 3 * t);
  return variation(rooms);
}
