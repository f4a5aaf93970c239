// Ever coarser copies of a mesh, for solving coarse to fine, as Praun and Hoppe (2003) do on the sphere. Target areas are
// restricted to a level through its edge collapses, and a map is prolonged by undoing them, one vertex at a time.

import { concatenated, countingNumbers, gather } from '../mesh/arrays.ts';
import { Decimator, gatherAmounts } from '../mesh/decimate.ts';
import { RingPlacer } from './place-in-ring.ts';

export interface Level {
  /** The full mesh's number for each of its vertices and triangles, in rising order. */
  vertices: Uint32Array;
  survivors: Uint32Array;
  /** In its own numbering. */
  triangles: Uint32Array;
  /** How many collapses lead to it. */
  collapsed: number;
}

/** Puts back a vertex, whose neighbours are `ring`. The placer has their triangles' target areas. */
type Reinsert = (placer: RingPlacer, vertex: number, ring: Uint32Array) => void;

export class Hierarchy extends Decimator {
  private readonly placer = new RingPlacer();

  /** The mesh as it is now, with its own number for each vertex of the full mesh that it has. */
  level(): Level & { numbers: Uint32Array } {
    const [corners, numbers] = [this.triangles(), new Uint32Array(this.positions.length / 3)];
    for (let h = 0; h < corners.length; h++) numbers[corners[h]] = 1;
    const vertices = countingNumbers(numbers.length).filter((v) => numbers[v]);
    for (let i = 0; i < vertices.length; i++) numbers[vertices[i]] = i;
    const triangles = corners.map((v) => numbers[v]);
    const collapsed = numbers.length - vertices.length;
    return { vertices, survivors: this.survivors, triangles, collapsed, numbers };
  }

  /** The full mesh's `targets` on some levels, the coarsest first, and those of each collapse's ring before it. */
  restrict(targets: Float64Array, levels: Level[]): { targets: Float64Array[]; ringTargets: Float64Array } {
    const amounts = targets.slice();
    const [ofLevels, ofRings]: Float64Array[][] = [[], []];
    let done = 0;
    for (const { collapsed, survivors } of levels.toReversed()) {
      ofRings.push(gatherAmounts(this.collapses, amounts, done, collapsed));
      ofLevels.unshift(gather(amounts, 1, survivors));
      done = collapsed;
    }
    return { targets: ofLevels, ringTargets: concatenated(ofRings) };
  }

  /** Undoes collapses, from a level that has had `from` of them to one that has had `to`. */
  prolong(from: number, to: number, ringTargets: Float64Array, reinsert: Reinsert): void {
    const { placer, collapses } = this;
    const { starts, vertices } = collapses;
    for (let c = from - 1; c >= to; c--) {
      const ring = collapses.ring.subarray(starts[c], starts[c + 1]);
      for (let i = 0; i < ring.length; i++) placer.targetAreas[i] = ringTargets[starts[c] + i];
      reinsert(placer, vertices[c], ring);
    }
  }
}
