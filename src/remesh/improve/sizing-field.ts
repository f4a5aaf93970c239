// The edge length wanted at each vertex, with its gradation bounded so that triangles can be well shaped.

import { gather } from '../../mesh/arrays.ts';
import { spaceDistance, surfaceArea } from '../../mesh/geometry.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { Triangulation } from '../closed-surface.ts';
import type { EditableMesh } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { CELL_AREA, type Size } from '../sizing.ts';
import { variation } from '../triangle-measures.ts';

/** How fast edge length may grow with distance. Steeper than this, triangles cannot be well shaped. */
const GRADATION = 0.6;
/** Sizes within this share of their bound are left alone. */
const SLACK = 0.05;
const MOST_SWEEPS = 20;
/** Beside an edge that has to stay, triangles are this many times its length. */
const ROOM = 1.7;
/** Beside an edge of a boundary that is kept, at most this many times. */
const KEPT_ROOM = 1.1;
/** Beside the former, they are no smaller than this share of their usual size. */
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
      if (sizes[a] <= sizes[b] + SLACK * Math.abs(sizes[b])) continue;
      const most = sizes[b] + GRADATION * spaceDistance(positions, a, b);
      changed ||= sizes[a] > most + SLACK * Math.abs(most);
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
  private edgeLengthCount: number;

  constructor(
    private readonly editor: Editor,
    private readonly sourceSizes: Float64Array,
    private readonly size: Size,
  ) {
    this.edgeLengthCount = size.vertices;
  }

  /** How many vertices the mesh should have, given its present boundary and sizes. */
  get vertices(): number {
    const { vertexCount, halfEdgeCount } = this.editor.mesh;
    const { vertices, triangles, edgeLength } = this.size;
    if (triangles) return vertexCount + Math.trunc((triangles - halfEdgeCount / 3) / 2);
    return edgeLength ? this.edgeLengthCount : vertices;
  }

  /** Whether the narrow parts take too many vertices even with no smaller triangles beside them. */
  get isOverBudget(): boolean {
    return this.scale > MOST_SCALE && this.floor >= 1;
  }

  update(): void {
    const { sourceSizes } = this;
    const { mesh } = this.editor;
    const { sizes, featureSizes, sourceTriangles, vertexCount } = mesh;
    const kept = this.keptSizes();
    for (let turn = 0; ; turn++) {
      for (let v = 0; v < vertexCount; v++) {
        const usual = sourceSizes[sourceTriangles[v]];
        sizes[v] = Math.min(this.scale * usual, Math.max(this.floor * usual, ROOM * featureSizes[v]));
      }
      if (kept)
        for (let v = 0; v < vertexCount; v++)
          sizes[v] = Math.max(kept.least[v], Math.min(sizes[v], kept.most[v]));
      grade(mesh.view(), sizes);
      const [room, half] = [this.room(), mesh.halfEdgeCount / 6];
      // An edge length holds, and the count gives way.
      this.edgeLengthCount = Math.round(vertexCount + room - half);
      const misfit = Math.sqrt(room / Math.max(1, half + this.vertices - vertexCount)) || 1;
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

  /** Bounds on the sizes, so that the triangles near a boundary that is kept fit its edges. */
  private keptSizes(): { least: Float64Array; most: Float64Array } | undefined {
    const { editor } = this;
    if (!editor.features.some(({ isKept }) => isKept)) return undefined;
    const view = editor.mesh.view();
    const [negated, most] = [0, Infinity].map((bound) =>
      new Float64Array(editor.mesh.vertexCount).fill(bound),
    );
    for (let h = view.twins.indexOf(-1); h >= 0; h = view.twins.indexOf(-1, h + 1)) {
      for (const v of [view.triangles[h], view.triangles[nextHalfEdge(h)]]) {
        negated[v] = Math.min(negated[v], -editor.featureOf(h).length);
        most[v] = Math.min(most[v], KEPT_ROOM * editor.featureOf(h).length);
      }
    }
    grade(view, negated);
    return { least: negated.map((size) => -size), most };
  }

  /** How many vertices the sizes make room for. A triangle that has to stay takes half a vertex, however thin it is. */
  private room(): number {
    const { mesh } = this.editor;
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
