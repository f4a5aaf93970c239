// Convex combination maps: each inner vertex is a weighted mean of its neighbours, inside a convex outline. The weights
// are those of Tutte (1963) and the authalic ones of Desbrun, Meyer and Alliez (2002), which are the paper's Algorithms
// 2 and 3, or the mean-value ones of Floater (2003).

import { nextHalfEdge } from '../../mesh/topology.ts';
import { Lu } from '../../sparse/cholesky.ts';
import { type Analysis, analyse, type MeshPattern, meshPattern } from '../../sparse/pattern.ts';
import { concatenated, interleaved } from '../../support/arrays.ts';
import type { Land } from '../land.ts';
import { triangleShapes } from '../triangle-shapes.ts';
import type { InitialMap } from '../types.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { convexOutline } from './convex-outline.ts';

export interface Recipe {
  weights: InitialMap;
  /** See `convexOutline`. */
  roundness: number;
  /** How much shortest paths to the outline are stiffened, for each edge of the longest. */
  pull: number;
}

/** Ever safer ways to a map, from the one that was asked for. */
export const recipesFrom = (init: InitialMap): Recipe[] => [
  { weights: init, roundness: 0, pull: 0 },
  { weights: init === 'tutte' ? init : 'mean-value', roundness: init === 'authalic' ? 0 : 0.1, pull: 0 },
  ...[0, 0.03, 1].map((pull): Recipe => ({ weights: 'tutte', roundness: 0.5, pull })),
];

/** Closes each hole with a fan about a new vertex. */
function withHolesFilled({ positions, triangles, holes }: Land): Pick<Land, 'positions' | 'triangles'> {
  const centres = new Float64Array(3 * holes.length);
  const fans = holes.flatMap((hole, number) =>
    [...hole].flatMap((vertex, i) => {
      for (let k = 0; k < 3; k++) centres[3 * number + k] += positions[3 * vertex + k] / hole.length;
      return [hole[(i + 1) % hole.length], vertex, positions.length / 3 + number];
    }),
  );
  return {
    positions: concatenated([positions, centres]),
    triangles: concatenated([triangles, Uint32Array.from(fans)]),
  };
}

/** Solves for convex maps of all pieces at once, with as many kinds of weights as it takes. */
export class ConvexMapper {
  private readonly pattern: MeshPattern;
  readonly analysis: Analysis;
  private readonly corners: Float64Array;
  private readonly period: number;
  /** The original of each vertex that is a period away from it. */
  private readonly originals = new Map<number, number>();
  /** For the slot of each edge with one end on such a copy: 1 if it leads to the copy, and -1 if from it. */
  private readonly jumps = new Map<number, number>();

  /** Land without holes may use the pattern and analysis of a domain that it is part of. */
  constructor(
    private readonly land: Land,
    shared?: { pattern: MeshPattern; analysis(): Analysis },
    /** Makes the map periodic: the first of each pair of vertices is `period` to the right of the second. */
    seam?: { pairs: Uint32Array; period: number },
  ) {
    const hasHoles = land.holes.length > 0;
    const { positions, triangles } = hasHoles ? withHolesFilled(land) : land;
    this.corners = (hasHoles ? triangleShapes(positions, triangles) : land.shapes).corners;
    const { originals, jumps } = this;
    for (let i = 0; seam && i < seam.pairs.length; i += 2) originals.set(seam.pairs[i], seam.pairs[i + 1]);
    const glued = seam ? triangles.map((v) => originals.get(v) ?? v) : triangles;
    this.pattern = shared?.pattern ?? meshPattern(glued, positions.length / 3);
    this.period = seam?.period ?? 0;
    const { halfEdgeSlots, mirror } = this.pattern;
    for (let h = 0; seam && h < triangles.length; h++) {
      const jump = Number(originals.has(triangles[nextHalfEdge(h)])) - Number(originals.has(triangles[h]));
      if (jump) jumps.set(halfEdgeSlots[h], jump).set(mirror[halfEdgeSlots[h]], -jump);
    }
    this.analysis = shared?.analysis() ?? analyse(this.pattern);
  }

  /**
   * x, y for each vertex of the land, every piece about the origin; undefined if the system is singular. A single piece
   * may be given the `places` of its outline.
   */
  solve({ weights, roundness, pull }: Recipe, places?: Float64Array): Float64Array | undefined {
    const { corners, pattern } = this;
    const { size, starts, columns, mirror } = pattern;
    const solver = new Lu(this.analysis);
    const { values } = solver;
    if (weights === 'tutte') values.fill(-1);
    else wasm.addAngleWeights({ pattern, corners, values, isAuthalic: weights === 'authalic' });
    if (pull > 0) this.stiffenSpokes(values, pull);
    wasm.makeConvexRows({ starts, values });
    // Any rows of sea stand apart.
    for (let row = this.land.positions.length / 3 + this.land.holes.length; row < size; row++) {
      values.fill(0, starts[row], starts[row + 1]);
      values[starts[row]] = 1;
    }
    const axes = [new Float64Array(size), new Float64Array(size)];
    for (const [slot, jump] of this.jumps)
      axes[0][columns[mirror[slot]]] -= values[slot] * jump * this.period;
    for (const loop of this.land.outlines) {
      const outline = places ?? convexOutline(this.land.positions, loop, roundness);
      loop.forEach((vertex, i) => {
        values.fill(0, starts[vertex] + 1, starts[vertex + 1]);
        axes[0][vertex] = outline[2 * i];
        axes[1][vertex] = outline[2 * i + 1];
      });
    }
    const isFactored = solver.factor();
    if (isFactored) for (const axis of axes) solver.solve(axis);
    solver.release();
    if (!isFactored) return undefined;
    for (const [copy, v] of this.originals)
      [axes[0][copy], axes[1][copy]] = [axes[0][v] + this.period, axes[1][v]];
    return interleaved(axes[0], axes[1]).subarray(0, (2 * this.land.positions.length) / 3);
  }

  /** Sizes fall exponentially along a tube. A pull towards the outline in proportion to the depth bounds the fall. */
  private stiffenSpokes(values: Float64Array, pull: number): void {
    const { size, starts, columns } = this.pattern;
    const depth = new Int32Array(size).fill(-1);
    const queue = this.land.outlines.flatMap((loop) => [...loop]);
    for (const vertex of queue) depth[vertex] = 0;
    const held = new Uint32Array(size);
    const spokes: number[] = [];
    for (const vertex of queue) {
      // Spokes that merge would draw a tube's rings together, so each goes where the fewest end.
      let spoke = -1;
      for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++) {
        const neighbour = columns[slot];
        if (depth[neighbour] < 0) {
          depth[neighbour] = depth[vertex] + 1;
          queue.push(neighbour);
        }
        if (depth[neighbour] < depth[vertex] && (spoke < 0 || held[neighbour] < held[columns[spoke]]))
          spoke = slot;
      }
      if (spoke < 0) continue;
      held[columns[spoke]]++;
      spokes.push(spoke);
    }
    const deepest = depth[queue[queue.length - 1]];
    for (const slot of spokes) values[slot] *= 1 + deepest * pull;
  }
}
