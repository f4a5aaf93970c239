// Sliding constraints: a vertex on a fixed outline stays on its line or circle, and a pinned one stays in place. They
// are met by projection. shaders/move.wgsl has the same numbers.

import { triangleOf } from '../mesh/topology.ts';
import type { MeshPattern } from '../sparse/pattern.ts';

/** `onCircle` keeps a vertex's distance from the origin. `tied` is free, but for its tie. */
export const CONSTRAINT = { none: 0, alongX: 1, alongY: 2, onCircle: 3, fixed: 4, tied: 5 } as const;

/** One of `CONSTRAINT` for each vertex. Those past its end are free. */
export type Constraints = Uint8Array;

/** Pairs of vertices, a copy and then its original, that move alike along the `axes`: 0 for x, and 1 for y. */
export interface Ties {
  pairs: Uint32Array;
  axes: number[];
}

/** A tie is a spring this many times as stiff as its vertices are. What it gives is then projected away. */
const TIE_STIFFNESS = 1e4;

/** Triangles that add an edge for each tie to a pattern. */
export const tieTriangles = ({ pairs }: Ties): Uint32Array =>
  new Uint32Array(1.5 * pairs.length).map((_, h) => pairs[(h - triangleOf(h)) % pairs.length]);

export function stiffenTies({ pairs, axes }: Ties, blocks: Float64Array, pattern: MeshPattern): void {
  const { starts, columns, mirror } = pattern;
  for (let i = 0; i < pairs.length; i += 2) {
    const [own, other] = [starts[pairs[i]], starts[pairs[i + 1]]];
    const between = columns.indexOf(pairs[i + 1], own);
    for (const k of axes) {
      const stiffness = TIE_STIFFNESS * (blocks[4 * own + 3 * k] + blocks[4 * other + 3 * k]);
      for (const slot of [own, other]) blocks[4 * slot + 3 * k] += stiffness;
      for (const slot of [between, mirror[between]]) blocks[4 * slot + 3 * k] -= stiffness;
    }
  }
}

/** Gives each copy in `moved` the move that its original has made since `from`. */
export function applyTies({ pairs, axes }: Ties, from: Float64Array, moved: Float64Array): void {
  for (let i = 0; i < pairs.length; i += 2)
    for (const k of axes)
      moved[2 * pairs[i] + k] =
        moved[2 * pairs[i + 1] + k] + (from[2 * pairs[i] + k] - from[2 * pairs[i + 1] + k]);
}

const isFree = (constraint: number): boolean =>
  constraint === CONSTRAINT.none || constraint === CONSTRAINT.tied;

/** Moves each constrained vertex of `moved` back to the line, circle or point that it is on in `from`. */
export function applyConstraints(constraints: Constraints, from: Float64Array, moved: Float64Array): void {
  for (let v = 0; v < constraints.length; v++) {
    if (isFree(constraints[v])) continue;
    const [x, y] = [2 * v, 2 * v + 1];
    if (constraints[v] === CONSTRAINT.onCircle) {
      const factor = Math.hypot(from[x], from[y]) / Math.hypot(moved[x], moved[y]);
      moved[x] *= factor;
      moved[y] *= factor;
      continue;
    }
    if (constraints[v] !== CONSTRAINT.alongX) moved[x] = from[x];
    if (constraints[v] !== CONSTRAINT.alongY) moved[y] = from[y];
  }
}

/** The constraints' directions at one map, to which a linear system is confined. */
export class Tangents {
  private readonly vertices: number[] = [];
  /** x, y for each of those: a unit vector, or zero. */
  private readonly directions: number[] = [];

  constructor(
    private readonly constraints: Constraints,
    private readonly points: Float64Array,
  ) {
    for (let v = 0; v < constraints.length; v++) {
      if (isFree(constraints[v])) continue;
      const [x, y, kind] = [points[2 * v], points[2 * v + 1], constraints[v]];
      this.vertices.push(v);
      if (kind === CONSTRAINT.onCircle) this.directions.push(-y / Math.hypot(x, y), x / Math.hypot(x, y));
      else this.directions.push(Number(kind === CONSTRAINT.alongX), Number(kind === CONSTRAINT.alongY));
    }
  }

  project(vectors: Float64Array): void {
    for (const [i, v] of this.vertices.entries()) this.projectPair(i, vectors, 2 * v, 2 * v + 1);
  }

  /** H becomes P H P, with enough on the diagonal across the constraints to keep it definite. */
  confine(blocks: Float64Array, { starts, mirror }: MeshPattern): void {
    this.vertices.forEach((v, i) => {
      const diagonal = 4 * starts[v];
      const size = blocks[diagonal] + blocks[diagonal + 3];
      for (let slot = starts[v]; slot < starts[v + 1]; slot++) {
        for (let k = 0; k < 2; k++) this.projectPair(i, blocks, 4 * slot + k, 4 * slot + 2 + k);
        for (let k = 0; k < 4; k += 2)
          this.projectPair(i, blocks, 4 * mirror[slot] + k, 4 * mirror[slot] + k + 1);
      }
      const [x, y] = [this.directions[2 * i], this.directions[2 * i + 1]];
      [1 - x * x, -x * y, -x * y, 1 - y * y].forEach((across, k) => {
        blocks[diagonal + k] += size * across;
      });
    });
  }

  /** How far circular constraints turn a move aside, at second order. */
  sagOf(move: Float64Array): Float64Array {
    const { points, constraints } = this;
    const sag = new Float64Array(move.length);
    for (const v of this.vertices) {
      if (constraints[v] !== CONSTRAINT.onCircle) continue;
      const [x, y] = [2 * v, 2 * v + 1];
      const share = (move[x] ** 2 + move[y] ** 2) / (2 * (points[x] ** 2 + points[y] ** 2));
      [sag[x], sag[y]] = [-share * points[x], -share * points[y]];
    }
    return sag;
  }

  private projectPair(i: number, values: Float64Array, x: number, y: number): void {
    const along = values[x] * this.directions[2 * i] + values[y] * this.directions[2 * i + 1];
    values[x] = along * this.directions[2 * i];
    values[y] = along * this.directions[2 * i + 1];
  }
}
