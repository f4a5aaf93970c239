// A bevel, a rounded rim or a wire turns a long way within one new edge, though none of its old edges is a crease. The
// new mesh follows some of the old edges that run along it.

import { cornerCosine, cosineOfDegrees } from '../../mesh/geometry.ts';
import {
  DisjointSets,
  edgeLength,
  edgesWhere,
  groupByKey,
  nextHalfEdge,
  previousHalfEdge,
} from '../../mesh/topology.ts';
import { groupBy } from '../../support/arrays.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { bendAt, CREASE, isOnFacet } from './creases.ts';
import { type EdgeMeasure, lengthOf } from './resample-curve.ts';

const DEGREE = Math.PI / 180;
const LEAST_BEND = cosineOfDegrees(2);
/** A band turns by at least this much over the length of a new edge. */
const STRONG_TURN = 50 * DEGREE;
/** An edge between facets wider than that counts too, if it bends by this much and is this many new edges long. */
const FACET_BEND = 17 * DEGREE;
const LONG_FACET = 3;
/** A line goes on through a vertex where it turns by less than this. */
const STRAIGHT = cosineOfDegrees(50);
/** In new edges. */
const SHORTEST_LINE = 1.5;
/** The share of a line that must have flat facets to both sides, as a scan's chance ridges do not. */
const LEAST_CLEAN = 0.6;
/** A line is needless if the surface would stand this many new edges off without it. */
const NEEDLESS_SAG = 0.015;

export class Bands {
  /** The edges of each line, those at the borders of bands first. */
  private readonly lines: number[][];

  constructor(
    private readonly source: ClosedSurface,
    private readonly measure: EdgeMeasure,
  ) {
    const { twins, bends } = source;
    const edges = edgesWhere(twins, (h) => bends[h] < LEAST_BEND && bends[h] >= CREASE && this.isStrong(h));
    const isClean = (h: number): boolean => isOnFacet(source, h) && isOnFacet(source, twins[h]);
    const importance = (h: number): number =>
      measure(h) * this.bend(h) * Math.min(1, Math.max(this.width(h), this.width(twins[h])));
    this.lines = this.chain(edges)
      .map((line) => ({ line, length: lengthOf(line, measure) }))
      .filter(
        ({ line, length }) =>
          length >= SHORTEST_LINE && lengthOf(line.filter(isClean), measure) >= LEAST_CLEAN * length,
      )
      .map(({ line, length }) => ({ line, rank: lengthOf(line, importance) / Math.sqrt(length) }))
      .sort((a, b) => b.rank - a.rank)
      .map(({ line }) => line);
  }

  /** Lines between which, and those in `taken`, the surface turns by at least so many degrees. */
  spaced(taken: number[], degrees: number): number[][] {
    const { twins } = this.source;
    const isKept = new Uint8Array(twins.length);
    const keep = (edges: number[]): void => {
      for (const h of edges) isKept[h] = isKept[twins[h] < 0 ? h : twins[h]] = 1;
    };
    keep(taken);
    const isCrowded = (h: number): boolean =>
      this.meetsLine(h, isKept, degrees * DEGREE) || this.meetsLine(twins[h], isKept, degrees * DEGREE);
    const lines: number[][] = [];
    for (const whole of this.lines) {
      const line = whole.filter((h) => !isKept[h]);
      if (lengthOf(line.filter(isCrowded), this.measure) >= lengthOf(line, this.measure) / 2) continue;
      keep(line);
      lines.push(line);
    }
    return lines;
  }

  private bend(h: number): number {
    return bendAt(this.source, h);
  }

  /** The height of a half-edge's facet over it, in new edges. */
  private width(h: number): number {
    return (this.source.facets().heights[h] * this.measure(h)) / edgeLength(this.source, h);
  }

  private isStrong(h: number): boolean {
    const { lengths, heights } = this.source.facets();
    const [bend, scale] = [this.bend(h), this.measure(h) / edgeLength(this.source, h)];
    const [length, width] = [scale * lengths[h], scale * Math.min(heights[h], heights[this.source.twins[h]])];
    return (bend > STRONG_TURN * width && length > width) || (bend > FACET_BEND && length > LONG_FACET);
  }

  /** Whether a kept line runs beside h, on the side of its triangle, before the surface has turned enough. */
  private meetsLine(h: number, isKept: Uint8Array, leastTurn: number): boolean {
    let [turn, width] = [this.bend(h) / 2, 0];
    for (let at = h, steps = 0; at >= 0 && width < 1 && turn < 3 * leastTurn && steps < 64; steps++) {
      // Two triangles make the width of one strip.
      width += (this.source.areas[(at / 3) | 0] * this.measure(at)) / edgeLength(this.source, at) ** 2;
      const [next, previous] = [nextHalfEdge(at), previousHalfEdge(at)];
      const across = edgeLength(this.source, next) > edgeLength(this.source, previous) ? next : previous;
      if (isKept[across]) {
        turn += this.source.bends[across] >= CREASE ? this.bend(across) / 2 : 0;
        return width < 1 && (turn < leastTurn || (turn < 3 * leastTurn && (width * turn) / 2 < NEEDLESS_SAG));
      }
      turn += this.bend(across);
      at = this.source.twins[across];
    }
    return false;
  }

  /** Joins edges that are each other's straightest way on. */
  private chain(edges: number[]): number[][] {
    const { positions, triangles } = this.source;
    // Edge e has ends 2e and 2e + 1.
    const ends = edges.flatMap((h) => [triangles[h], triangles[nextHalfEdge(h)]]);
    const { starts, entries } = groupByKey(ends, positions.length / 3);
    const onward = ends.map((v, end) => {
      let [best, straightest] = [-1, STRAIGHT];
      for (let i = starts[v]; i < starts[v + 1]; i++) {
        const straightness = -cornerCosine(positions, v, ends[end ^ 1], ends[entries[i] ^ 1]);
        if (straightness > straightest) [best, straightest] = [entries[i], straightness];
      }
      return best;
    });
    const sets = new DisjointSets(edges.length);
    for (const [end, other] of onward.entries()) if (onward[other] === end) sets.join(end >> 1, other >> 1);
    return [...groupBy(edges.keys(), (e) => sets.find(e)).values()].map((line) => line.map((e) => edges[e]));
  }
}
