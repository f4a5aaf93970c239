// The edge length wanted at each vertex, with its gradation bounded so that triangles can be well shaped.

import { gather } from '../../mesh/arrays.ts';
import { spaceDistance, surfaceArea } from '../../mesh/geometry.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { Triangulation } from '../closed-surface.ts';
import type { EditableMesh } from '../guard/editable-mesh.ts';
import { CELL_AREA } from '../sizing.ts';
import { variation } from '../triangle-measures.ts';

/** How fast edge length may grow with distance. Steeper than this, triangles cannot be well shaped. */
const GRADATION = 0.6;
/** Sizes within this factor of their bound are left alone. */
const SLACK = 1.05;
const MOST_SWEEPS = 20;
/** Beside an edge that has to stay, triangles are this many times its length. */
const ROOM = 1.7;
/** But no smaller than this share of their usual size. */
const FLOOR = 0.33;
/** What was narrow is remembered as this much wider each round, so that sizes recover where it no longer is. */
const FORGETTING = 1.15;
/** The smaller triangles may cost the others this factor on their size; beyond that they are made less small. */
const MOST_SCALE = 1.5;
const FLOOR_STEP = 1.3;

/** How many vertices belong on the area of the triangle that starts at half-edge h. */
function roomIn({ positions, triangles, sizes }: EditableMesh, h: number): number {
  const size = (sizes[triangles[h]] + sizes[triangles[h + 1]] + sizes[triangles[h + 2]]) / 3;
  return surfaceArea(positions, triangles[h], triangles[h + 1], triangles[h + 2]) / (CELL_AREA * size * size);
}

/** Lowers the size at each vertex where it would grow too fast. */
function grade({ positions, triangles }: Triangulation, sizes: Float64Array): void {
  const halfEdgeCount = triangles.length;
  for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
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

/** The size wanted on each vertex's source triangle, graded. */
export function gradedSizes(
  mesh: Triangulation,
  sourceTriangles: Uint32Array,
  sourceSizes: Float64Array,
): Float64Array {
  const sizes = gather(sourceSizes, 1, sourceTriangles);
  grade(mesh, sizes);
  return sizes;
}

/** Gives each vertex the size that the weights ask for, or less where the shape is narrow, within the same count. */
export class SizingField {
  /** The factor on the sizes that the weights ask for. */
  private scale = 1;
  private floor = FLOOR;

  constructor(
    private readonly mesh: EditableMesh,
    private readonly sourceSizes: Float64Array,
    private readonly vertices: number,
  ) {}

  /** Whether the narrow parts take too many vertices even with no smaller triangles beside them. */
  get isOverBudget(): boolean {
    return this.scale > MOST_SCALE && this.floor >= 1;
  }

  update(): void {
    const { mesh, sourceSizes } = this;
    const { sizes, featureSizes, sourceTriangles, vertexCount } = mesh;
    for (let turn = 0; ; turn++) {
      for (let v = 0; v < vertexCount; v++) {
        const usual = sourceSizes[sourceTriangles[v]];
        sizes[v] = Math.min(this.scale * usual, Math.max(this.floor * usual, ROOM * featureSizes[v]));
      }
      grade(mesh.view(), sizes);
      const misfit =
        Math.sqrt(this.room() / Math.max(1, mesh.halfEdgeCount / 6 + this.vertices - vertexCount)) || 1;
      this.scale = Math.min(2 * MOST_SCALE, this.scale * misfit);
      if (this.scale > MOST_SCALE && turn > 0) this.floor = Math.min(1, this.floor * FLOOR_STEP);
      if (turn < 3 && Math.abs(misfit - 1) > 0.01) continue;
      for (let v = 0; v < vertexCount; v++) {
        sizes[v] *= misfit;
        featureSizes[v] *= FORGETTING;
      }
      return;
    }
  }

  /** How many vertices the sizes make room for. A triangle that has to stay takes half a vertex, however thin it is. */
  private room(): number {
    const { mesh } = this;
    const { positions, triangles, sizes, featureSizes } = mesh;
    let room = 0;
    for (let first = 0; first < mesh.halfEdgeCount; first += 3) {
      let least = 0;
      for (let h = first; h < first + 3; h++) {
        const a = triangles[h];
        const b = triangles[nextHalfEdge(h)];
        const featureSize = Math.max(featureSizes[a], featureSizes[b]);
        if (
          featureSize < sizes[a] &&
          spaceDistance(positions, a, b) < Math.min(1.5 * featureSize, 0.65 * sizes[a])
        )
          least = 0.5;
      }
      room += Math.max(least, roomIn(mesh, first));
    }
    return room;
  }
}

/** Standard deviation over mean of the triangles' areas, each relative to the area wanted there. */
export function unevenness(mesh: EditableMesh): number {
  const rooms = new Float64Array(mesh.halfEdgeCount / 3);
  for (let t = 0; t < rooms.length; t++) rooms[t] = roomIn(mesh, 3 * t);
  return variation(rooms);
}
