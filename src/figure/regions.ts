// The outlines of labelled regions on a flat map. Neighbours share their border's points, so that no gap shows between them.

import type { SurfaceData } from '../io/data/surface-data.ts';
import { findTwins, nextHalfEdge } from '../mesh/topology.ts';
import { append, gather } from '../support/arrays.ts';
import type { Sheet } from './sheet.ts';

/** Rounds of Laplacian smoothing, which take the zigzag of the mesh's edges out of a border. */
const SMOOTHING = 12;

export interface Regions {
  /** For each label, its closed rings as x, y pairs. */
  rings: Map<number, Float64Array[]>;
  /** The parts of the rings that lie between two labels. */
  borders: Float64Array[];
}

/** Follows directed segments, given by where they start, into lines. It uses them up. */
function chain(successors: Map<number, number[]>): number[][] {
  const lines: number[][] = [];
  for (const [first, ends] of successors) {
    while (ends.length > 0) {
      const line = [first];
      for (let to = ends.pop(); to !== undefined; to = successors.get(to)?.pop()) line.push(to);
      lines.push(line);
    }
  }
  return lines;
}

/**
 * A border runs along the edges between faces of two labels. Where vertices have the labels, it runs from the middle of
 * each edge between two of them to the middle of the triangle. Without `data`, the whole map is one region.
 */
export function traceRegions(sheet: Sheet, data?: SurfaceData): Regions {
  const { triangles } = sheet;
  const labels = data ? sheet.atCorners(data) : new Float64Array(triangles.length);
  const points = Array.from(sheet.points);
  const twins = findTwins(triangles, points.length / 2);
  const sides = new Map<number, Map<number, number[]>>();
  const neighbours = new Map<number, number[]>();
  const inner = new Map<number, number[]>();
  const middles = new Map<number, number>();
  const onOutline = new Set<number>();
  const meanOf = (nodes: number[], k: number): number =>
    nodes.reduce((total, node) => total + points[2 * node + k], 0) / nodes.length;
  const nodeAmid = (nodes: number[]): number => points.push(meanOf(nodes, 0), meanOf(nodes, 1)) / 2 - 1;
  const add = (from: number, to: number, label: number, other?: number): void => {
    sides.set(label, sides.get(label) ?? new Map());
    append(sides.get(label) as Map<number, number[]>, from, to);
    if (other === undefined) onOutline.add(from).add(to);
    else append(neighbours, from, to);
    if (other !== undefined && (label < other || Number.isNaN(other))) append(inner, from, to);
  };
  for (let first = 0; first < triangles.length; first += 3) {
    const crossed: number[] = [];
    for (let h = first; h < first + 3; h++) {
      const [from, to, twin] = [triangles[h], triangles[nextHalfEdge(h)], twins[h]];
      if (Object.is(labels[h], labels[nextHalfEdge(h)])) {
        if (twin < 0) add(from, to, labels[h]);
        else if (!Object.is(labels[h], labels[twin])) add(from, to, labels[h], labels[twin]);
        continue;
      }
      middles.set(h, middles.get(twin) ?? nodeAmid([from, to]));
      crossed.push(h);
      if (twin >= 0) continue;
      add(from, middles.get(h) as number, labels[h]);
      add(middles.get(h) as number, to, labels[nextHalfEdge(h)]);
    }
    if (crossed.length === 0) continue;
    const centre = nodeAmid(crossed.map((h) => middles.get(h) as number));
    for (const h of crossed) {
      add(middles.get(h) as number, centre, labels[h], labels[nextHalfEdge(h)]);
      add(centre, middles.get(h) as number, labels[nextHalfEdge(h)], labels[h]);
    }
  }
  const free = [...neighbours].filter(([node]) => !onOutline.has(node));
  for (let round = 0; round < SMOOTHING; round++) {
    const moved = free.map(([node, around]) =>
      [0, 1].map((k) => (points[2 * node + k] + meanOf(around, k)) / 2),
    );
    for (const [i, [node]] of free.entries()) [points[2 * node], points[2 * node + 1]] = moved[i];
  }
  const linesOf = (successors: Map<number, number[]>): Float64Array[] =>
    chain(successors).map((line) => gather(points, 2, line));
  return {
    rings: new Map(Array.from(sides, ([label, successors]) => [label, linesOf(successors)])),
    borders: linesOf(inner),
  };
}
