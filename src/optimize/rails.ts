// Vertices that have lost a freedom, or both: those on a fixed outline, and pins. shaders/move.wgsl has the same numbers.

import type { MeshPattern } from '../sparse/pattern.ts';

/** `round` keeps a vertex's distance from the origin. */
export const RAIL = { none: 0, alongX: 1, alongY: 2, round: 3, held: 4 } as const;

/** One of `RAIL` for each vertex. Those past its end are free. */
export type Rails = Uint8Array;

/** Puts the vertices of `moved` back on the rails that they have at `from`. */
export function putOnRails(rails: Rails, from: Float64Array, moved: Float64Array): void {
  for (let v = 0; v < rails.length; v++) {
    if (rails[v] === RAIL.none) continue;
    const [x, y] = [2 * v, 2 * v + 1];
    if (rails[v] === RAIL.round) {
      const factor = Math.hypot(from[x], from[y]) / Math.hypot(moved[x], moved[y]);
      moved[x] *= factor;
      moved[y] *= factor;
      continue;
    }
    if (rails[v] !== RAIL.alongX) moved[x] = from[x];
    if (rails[v] !== RAIL.alongY) moved[y] = from[y];
  }
}

/** The rails' directions at one map, to which a linear system is confined. */
export class Tangents {
  private readonly vertices: number[] = [];
  /** x, y for each of those: a unit vector, or zero. */
  private readonly directions: number[] = [];

  constructor(
    private readonly rails: Rails,
    private readonly points: Float64Array,
  ) {
    for (let v = 0; v < rails.length; v++) {
      if (rails[v] === RAIL.none) continue;
      const [x, y] = [points[2 * v], points[2 * v + 1]];
      this.vertices.push(v);
      if (rails[v] === RAIL.round) this.directions.push(-y / Math.hypot(x, y), x / Math.hypot(x, y));
      else this.directions.push(Number(rails[v] === RAIL.alongX), Number(rails[v] === RAIL.alongY));
    }
  }

  project(vectors: Float64Array): void {
    for (const [i, v] of this.vertices.entries()) this.projectPair(i, vectors, 2 * v, 2 * v + 1);
  }

  /** H becomes P H P, with enough on the diagonal across the rails to keep it definite. */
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

  /** How far round rails turn a move aside, at second order. */
  sagOf(move: Float64Array): Float64Array {
    const { points, rails } = this;
    const sag = new Float64Array(move.length);
    for (const v of this.vertices) {
      if (rails[v] !== RAIL.round) continue;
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
