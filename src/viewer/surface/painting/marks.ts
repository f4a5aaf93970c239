import { type Pin, TARGETS, type Target } from '../../../engine/vocabulary.ts';

/** What a user puts on a mesh besides paint. Numbers are of the mesh's own vertices. It is never changed. */
export interface Marks {
  /** Pairs of vertices. */
  markedEdges: number[];
  clearedEdges: number[];
  /** Each target has its own, since their coordinates differ. */
  pins: Record<Target, Pin[]>;
  corners: number[] | null;
}

export const NO_MARKS: Marks = {
  markedEdges: [],
  clearedEdges: [],
  pins: { free: [], disk: [], rectangle: [] },
  corners: null,
};

export function isMarks(value: unknown): value is Marks {
  const { markedEdges, clearedEdges, pins, corners } = (value ?? {}) as Marks;
  const isVertices = (list: number[]): boolean =>
    Array.isArray(list) && list.every((v) => Number.isInteger(v) && v >= 0);
  const isPins = (list: Pin[]): boolean =>
    Array.isArray(list) &&
    list.every((pin) => isVertices([pin?.vertex]) && [pin.u, pin.v].every(Number.isFinite));
  return (
    [markedEdges, clearedEdges].every((list) => isVertices(list) && list.length % 2 === 0) &&
    TARGETS.every((target) => isPins(pins?.[target])) &&
    (corners === null || (isVertices(corners) && corners.length === 4))
  );
}

/** The marks with these edges, which are pairs of vertices, made seams or else cleared. */
export function withSeams(marks: Marks, edges: number[], isSeam: boolean): Marks {
  const keyAt = (pairs: number[], i: number): string => String(pairs.slice(i & ~1, (i | 1) + 1).sort());
  const changed = new Set(edges.map((_, i) => keyAt(edges, i)));
  const [marked, cleared] = [marks.markedEdges, marks.clearedEdges].map((pairs) =>
    pairs.filter((_, i) => !changed.has(keyAt(pairs, i))),
  );
  return {
    ...marks,
    markedEdges: isSeam ? marked.concat(edges) : marked,
    clearedEdges: isSeam ? cleared : cleared.concat(edges),
  };
}

/** The marks with a vertex's pin at a new place, or with none. */
export function withPin(marks: Marks, target: Target, vertex: number, place?: number[]): Marks {
  const others = marks.pins[target].filter((pin) => pin.vertex !== vertex);
  return {
    ...marks,
    pins: { ...marks.pins, [target]: place ? [...others, { vertex, u: place[0], v: place[1] }] : others },
  };
}
