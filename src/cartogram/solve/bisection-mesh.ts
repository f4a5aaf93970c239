// The background mesh, graded by newest-vertex bisection (Mitchell, 1991).

/** The mesh covers the square from -REACH to REACH. The map lies within a half of the origin. */
export const REACH = 2;
/** Edges get no shorter than about 1e-8 of the map. */
const SMALLEST_AREA = 2 ** -55;

/** The triangles of a mesh as it stood at one moment. */
export interface Leaves {
  /** Three vertices each, anticlockwise. */
  triangles: Uint32Array;
  /** The node of each triangle. */
  nodes: Uint32Array;
  /** For each node, its triangle, or -1 if it had been split. */
  triangleOf: Int32Array;
}

/**
 * A square of right isosceles triangles. Every triangle there ever was is a
 * node of a binary tree, which locates points. Splitting only adds to the arrays, and a piecewise linear map on
 * the mesh is the same map on any finer one, so a solve can go from coarse to fine without ever folding.
 */
export class BisectionMesh {
  /** x, y for each vertex. */
  readonly points: number[] = [-REACH, -REACH, REACH, -REACH, REACH, REACH, -REACH, REACH];
  /** Three vertices for each node, anticlockwise from its right angle. Nodes 0 and 1 are the roots. */
  readonly corners: number[] = [1, 2, 0, 3, 0, 2];
  /** For each node, the child that holds its second corner, or -1. The next node is the other child. */
  readonly firstChild: number[] = [-1, -1];
  /** For each leaf, the leaf opposite each corner, or -1. */
  readonly neighbours: number[] = [1, -1, -1, 0, -1, -1];
  /** For each vertex, the two that it lies halfway between. The first four name themselves. */
  private readonly parents: number[] = [0, 0, 1, 1, 2, 2, 3, 3];
  private readonly areas: number[] = [2 * REACH ** 2, 2 * REACH ** 2];

  get vertexCount(): number {
    return this.points.length / 2;
  }

  area(node: number): number {
    return this.areas[node];
  }

  /** Halves a leaf, and whichever others it takes to leave no vertex in the middle of an edge. */
  split(node: number): void {
    const { corners, neighbours, points } = this;
    if (this.firstChild[node] >= 0 || this.areas[node] <= SMALLEST_AREA) return;
    const across = neighbours[3 * node];
    if (across >= 0 && neighbours[3 * across] !== node) this.split(across);
    const twin = neighbours[3 * node];
    const [a, b] = [corners[3 * node + 1], corners[3 * node + 2]];
    const middle = this.vertexCount;
    points.push((points[2 * a] + points[2 * b]) / 2, (points[2 * a + 1] + points[2 * b + 1]) / 2);
    this.parents.push(a, b);
    const first = this.firstChild.length;
    this.bisect(node, middle, twin < 0 ? -1 : first + 2);
    if (twin >= 0) this.bisect(twin, middle, first);
  }

  leaves(): Leaves {
    const { firstChild, corners } = this;
    const nodes = new Uint32Array(firstChild.length / 2 + 1);
    const triangles = new Uint32Array(3 * nodes.length);
    const triangleOf = new Int32Array(firstChild.length).fill(-1);
    // Depth first, so that triangles near one another in the plane are near in memory.
    const pending = [1, 0];
    for (let node = pending.pop(), t = 0; node !== undefined; node = pending.pop()) {
      if (firstChild[node] >= 0) {
        pending.push(firstChild[node] + 1, firstChild[node]);
        continue;
      }
      for (let k = 0; k < 3; k++) triangles[3 * t + k] = corners[3 * node + k];
      nodes[t] = node;
      triangleOf[node] = t++;
    }
    return { triangles, nodes, triangleOf };
  }

  /** Takes x, y for the vertices of an earlier state of the mesh and gives the same map on today's. */
  extend(images: Float64Array): Float64Array {
    const extended = new Float64Array(this.points.length);
    extended.set(images);
    for (let i = images.length; i < extended.length; i += 2) {
      const [a, b] = [2 * this.parents[i], 2 * this.parents[i + 1]];
      extended[i] = (extended[a] + extended[b]) / 2;
      extended[i + 1] = (extended[a + 1] + extended[b + 1]) / 2;
    }
    return extended;
  }

  private bisect(node: number, middle: number, twinsFirstChild: number): void {
    const { corners, neighbours, firstChild, areas } = this;
    const first = firstChild.length;
    const apex = corners[3 * node];
    firstChild[node] = first;
    firstChild.push(-1, -1);
    areas.push(areas[node] / 2, areas[node] / 2);
    corners.push(middle, apex, corners[3 * node + 1], middle, corners[3 * node + 2], apex);
    neighbours.push(neighbours[3 * node + 2], twinsFirstChild < 0 ? -1 : twinsFirstChild + 1, first + 1);
    neighbours.push(neighbours[3 * node + 1], first, twinsFirstChild);
    for (let child = first; child < first + 2; child++) {
      const outer = neighbours[3 * child];
      if (outer >= 0) neighbours[neighbours.indexOf(node, 3 * outer)] = child;
    }
  }
}
