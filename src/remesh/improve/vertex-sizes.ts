import { spaceDistance, surfaceArea } from '../../mesh/geometry.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { Triangulation } from '../closed-surface.ts';
import { CELL_AREA } from '../sizing.ts';
import { variation } from '../triangle-measures.ts';
import type { EditableMesh } from './editable-mesh.ts';

/** How fast edge length may grow with distance. Steeper than this, triangles cannot be well shaped. */
const GRADATION = 0.6;
/** Sizes within this factor of their bound are left alone. */
const SLACK = 1.05;
const MOST_SWEEPS = 20;

/** How many vertices belong on the area of the triangle that starts at half-edge h. */
function roomIn({ positions, triangles, sizes }: EditableMesh, h: number): number {
  const size = (sizes[triangles[h]] + sizes[triangles[h + 1]] + sizes[triangles[h + 2]]) / 3;
  return surfaceArea(positions, triangles[h], triangles[h + 1], triangles[h + 2]) / (CELL_AREA * size * size);
}

/** Writes the size wanted on each vertex's host to `sizes`, lowered where it would grow too fast. */
export function gradeSizes(
  { positions, triangles }: Triangulation,
  hosts: Uint32Array,
  hostSizes: Float64Array,
  sizes: Float64Array,
): void {
  const halfEdgeCount = triangles.length;
  let smallest = Infinity;
  let largest = 0;
  for (let v = 0; v < positions.length / 3; v++) {
    sizes[v] = hostSizes[hosts[v]];
    smallest = Math.min(smallest, sizes[v]);
    largest = Math.max(largest, sizes[v]);
  }
  for (
    let sweep = 0, changed = largest > (1 + GRADATION / 2) * smallest;
    changed && sweep < MOST_SWEEPS;
    sweep++
  ) {
    changed = false;
    for (let i = 0; i < halfEdgeCount; i++) {
      const h = sweep % 2 === 0 ? i : halfEdgeCount - 1 - i;
      const a = triangles[h];
      const b = triangles[nextHalfEdge(h)];
      if (sizes[a] <= SLACK * sizes[b]) continue;
      const most = sizes[b] + GRADATION * spaceDistance(positions, a, b);
      changed ||= sizes[a] > SLACK * most;
      sizes[a] = Math.min(sizes[a], most);
    }
  }
}

/** Gives each vertex the size wanted on its host, graded, and scaled to add up to this many vertices. */
export function updateSizes(mesh: EditableMesh, hostSizes: Float64Array, vertices: number): void {
  const { sizes, hosts, vertexCount, halfEdgeCount } = mesh;
  gradeSizes(mesh.view(), hosts, hostSizes, sizes);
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
