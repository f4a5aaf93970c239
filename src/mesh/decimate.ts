// A progressive mesh (Hoppe, 1996). Inner vertices collapse onto a neighbour, a scattered set of them in each round.

import { concatenated, countingNumbers } from './arrays.ts';
import * as wasm from './wasm/kernels.generated.js';

/** Rounds end once one removes less than this share of the triangles. */
const STALLED = 0.02;

/** The collapses so far, in order. The ring of one starts at the neighbour that took the vertex's place. */
export interface Collapses {
  vertices: Uint32Array;
  /** Collapse c owns the entries from `starts[c]` up to `starts[c + 1]` of the following. */
  starts: Uint32Array;
  /** The neighbours, anticlockwise. */
  ring: Uint32Array;
  /** The triangle between each neighbour and the next. The first and the last vanish. */
  triangles: Uint32Array;
  /** Its area after the collapse over its area before. */
  growths: Float32Array;
}

/** Each round's `starts` go on from where the last one's ended. */
const joined = (rounds: Collapses[]): Collapses => ({
  vertices: concatenated([new Uint32Array(0), ...rounds.map(({ vertices }) => vertices)]),
  starts: concatenated([Uint32Array.of(0), ...rounds.map(({ starts }) => starts.subarray(1))]),
  ring: concatenated([new Uint32Array(0), ...rounds.map(({ ring }) => ring)]),
  triangles: concatenated([new Uint32Array(0), ...rounds.map(({ triangles }) => triangles)]),
  growths: concatenated([new Float32Array(0), ...rounds.map(({ growths }) => growths)]),
});

export class Decimator {
  /** The numbers of the triangles that are left. */
  survivors: Uint32Array;
  /** Their corners and their areas. */
  private corners: Uint32Array;
  private areas: Float64Array;
  private rounds: Collapses[] = [];

  /** `areas` are all positive. Vertices on the boundary stay, and so do those that `isKept` marks. */
  constructor(
    protected readonly positions: Float64Array,
    triangles: Uint32Array,
    areas: Float64Array,
    private readonly isKept: Uint8Array = new Uint8Array(positions.length / 3),
    /** The vertices in the order in which they are tried, which settles ties too. */
    private readonly order: Uint32Array = countingNumbers(positions.length / 3),
    /** If given, how far each vertex may be from the planes of the triangles that take its place. */
    private readonly heights: Float64Array = new Float64Array(0),
  ) {
    [this.corners, this.areas, this.survivors] = [triangles, areas, countingNumbers(areas.length)];
  }

  /** The corners of the triangles that are left, in the mesh's own numbering. */
  triangles(): Uint32Array {
    return this.corners;
  }

  get collapses(): Collapses {
    if (this.rounds.length !== 1) this.rounds = [joined(this.rounds)];
    return this.rounds[0];
  }

  /** Collapses until `goal` triangles are left, or no more can go. If it `ignoresShape`, only the topology stops it. */
  reduceTo(goal: number, ignoresShape = false): void {
    for (let before = Infinity; this.survivors.length > goal; ) {
      if (this.survivors.length > (ignoresShape ? before - 1 : (1 - STALLED) * before)) return;
      before = this.survivors.length;
      const { areas, corners, survivors, ...round } = wasm.collapseRound({
        positions: this.positions,
        isLocked: this.isKept,
        heights: this.heights,
        corners: this.corners,
        survivors: this.survivors,
        areas: this.areas,
        order: this.order,
        goal,
        ignoresShape,
        firstEntry: this.rounds.at(-1)?.starts.at(-1) ?? 0,
      });
      [this.corners, this.survivors, this.areas] = [corners, survivors, areas];
      this.rounds.push(round);
    }
  }
}

/** Hands the amounts of vanishing triangles to their rings, in place. It gives what each entry of each ring had before. */
export function gatherAmounts(
  { vertices, starts, triangles, growths }: Collapses,
  amounts: Float64Array,
  first = 0,
  end: number = vertices.length,
): Float64Array {
  const before = new Float64Array(starts[end] - starts[first]);
  wasm.gatherAmounts({
    starts: starts.subarray(first, end + 1),
    triangles: triangles.subarray(starts[first], starts[end]),
    growths: growths.subarray(starts[first], starts[end]),
    amounts,
    before,
  });
  return before;
}
