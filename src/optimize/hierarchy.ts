// Ever coarser copies of a mesh, for solving coarse to fine, as Praun and Hoppe (2003) do on the sphere. It is a progressive
// mesh (Hoppe, 1996): inner vertices collapse onto a neighbour, a scattered set of them in each round. Target areas are
// restricted to a level through its collapses, and a map is prolonged by undoing them, one vertex at a time.

import * as wasm from '../mesh/wasm/kernels.generated.js';
import { countingNumbers, gather } from '../support/arrays.ts';
import { RingPlacer } from './place-in-ring.ts';

/** Rounds end once one removes less than this share of the triangles. */
const STALLED = 0.02;

export interface Level {
  /** The full mesh's number for each of its vertices and triangles, in rising order. */
  vertices: Uint32Array;
  survivors: Uint32Array;
  /** In its own numbering. */
  triangles: Uint32Array;
  /** How many rounds lead to it. */
  rounds: number;
}

export interface Restriction {
  /** For each level, the target areas of its triangles. */
  targets: Float64Array[];
  /** For each round, those of its rings before they collapsed. */
  ringTargets: Float64Array[];
}

/** Puts back a vertex, whose neighbours are `ring`. The placer has their triangles' target areas. */
type Reinsert = (placer: RingPlacer, vertex: number, ring: Uint32Array) => void;

export class Hierarchy {
  /** The triangles that are left: their numbers, their corners in the full mesh's numbering, and their areas. */
  left: { survivors: Uint32Array; corners: Uint32Array; areas: Float64Array };
  private readonly rounds: Omit<ReturnType<typeof wasm.collapseRound>, keyof Hierarchy['left']>[] = [];

  /** `areas` are all positive. Vertices on the boundary stay, and so do those that `isKept` marks. */
  constructor(
    private readonly positions: Float64Array,
    triangles: Uint32Array,
    areas: Float64Array,
    private readonly isKept: Uint8Array = new Uint8Array(positions.length / 3),
    /** The vertices in the order in which they are tried, which settles ties too. */
    private readonly order: Uint32Array = countingNumbers(positions.length / 3),
  ) {
    this.left = { survivors: countingNumbers(areas.length), corners: triangles, areas };
  }

  /** Collapses until `goal` triangles are left, or no more can go. If it `ignoresShape`, only the topology stops it. */
  reduceTo(goal: number, ignoresShape = false): void {
    const { positions, isKept: isLocked, order } = this;
    for (let before = Infinity; this.left.areas.length > goal; ) {
      if (this.left.areas.length > (ignoresShape ? before - 1 : (1 - STALLED) * before)) return;
      before = this.left.areas.length;
      const given = { ...this.left, positions, isLocked, order, goal, ignoresShape };
      const { survivors, corners, areas, ...round } = wasm.collapseRound(given);
      this.left = { survivors, corners, areas };
      this.rounds.push(round);
    }
  }

  /** The mesh as it is now, with its own number for each vertex of the full mesh that it has. */
  level(): Level & { numbers: Uint32Array } {
    const [{ corners, survivors }, numbers] = [this.left, new Uint32Array(this.positions.length / 3)];
    for (let h = 0; h < corners.length; h++) numbers[corners[h]] = 1;
    const vertices = countingNumbers(numbers.length).filter((v) => numbers[v]);
    for (let i = 0; i < vertices.length; i++) numbers[vertices[i]] = i;
    return {
      vertices,
      survivors,
      triangles: corners.map((v) => numbers[v]),
      rounds: this.rounds.length,
      numbers,
    };
  }

  /** The full mesh's `targets` on some levels, the coarsest first. */
  restrict(targets: Float64Array, levels: Level[]): Restriction {
    const amounts = targets.slice();
    const [ofLevels, ringTargets]: Float64Array[][] = [[], []];
    for (const { rounds, survivors } of levels.toReversed()) {
      for (const round of this.rounds.slice(ringTargets.length, rounds))
        ringTargets.push(wasm.gatherAmounts({ ...round, amounts }));
      ofLevels.unshift(gather(amounts, 1, survivors));
    }
    return { targets: ofLevels, ringTargets };
  }

  /** Undoes collapses, from a level that has had `from` rounds of them to one that has had `to`. */
  prolong(from: number, to: number, ringTargets: Float64Array[], reinsert: Reinsert): void {
    const placer = new RingPlacer();
    for (let round = from - 1; round >= to; round--) {
      const { vertices, starts, rings } = this.rounds[round];
      for (let c = vertices.length - 1; c >= 0; c--) {
        const ring = rings.subarray(starts[c], starts[c + 1]);
        for (let i = 0; i < ring.length; i++) placer.targetAreas[i] = ringTargets[round][starts[c] + i];
        reinsert(placer, vertices[c], ring);
      }
    }
  }
}
