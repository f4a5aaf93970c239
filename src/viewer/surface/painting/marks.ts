import { type FlatTarget, type Pin, TARGETS, type Target } from '../../../engine/vocabulary.ts';

/** What a user puts on a mesh besides paint. Numbers are of the mesh's own vertices. It is never changed. */
export interface Marks {
  /** Pairs of vertices. */
  markedEdges: number[];
  clearedEdges: number[];
  /** Each target has its own, since their coordinates differ. */
  pins: Record<Target, Pin[]> & { sphere?: Pin[] };
  /** The aspect of the rectangle on which its pins were placed. */
  aspect?: number;
  corners: number[] | null;
  /** Runs of faces that flat maps leave out: the first of each, and then one past its last. */
  mask?: number[];
}

export const NO_MARKS: Marks = {
  markedEdges: [],
  clearedEdges: [],
  pins: { free: [], disk: [], rectangle: [] },
  corners: null,
};

export function isMarks(value: unknown): value is Marks {
  const { markedEdges, clearedEdges, pins, aspect = 1, corners, mask = [] } = (value ?? {}) as Marks;
  const isVertices = (list: number[]): boolean =>
    Array.isArray(list) && list.every((v) => Number.isInteger(v) && v >= 0);
  const isPins = (list: Pin[]): boolean =>
    Array.isArray(list) &&
    list.every((pin) => isVertices([pin?.vertex]) && [pin.u, pin.v].every(Number.isFinite));
  return (
    [markedEdges, clearedEdges, mask].every((list) => isVertices(list) && list.length % 2 === 0) &&
    TARGETS.every((target) => isPins(pins?.[target])) &&
    isPins(pins.sphere ?? []) &&
    aspect > 0 &&
    (corners === null || (isVertices(corners) && corners.length === 4))
  );
}

export type EdgeMark = 'seam' | 'joined' | 'none';

/** The marks with these edges, which are pairs of vertices, made seams, kept from being seams, or left to the unwrap. */
export function withEdges(marks: Marks, edges: number[], mark: EdgeMark): Marks {
  const keyAt = (pairs: number[], i: number): string => String(pairs.slice(i & ~1, (i | 1) + 1).sort());
  const changed = new Set(edges.map((_, i) => keyAt(edges, i)));
  const [marked, cleared] = [marks.markedEdges, marks.clearedEdges].map((pairs) =>
    pairs.filter((_, i) => !changed.has(keyAt(pairs, i))),
  );
  return {
    ...marks,
    markedEdges: mark === 'seam' ? marked.concat(edges) : marked,
    clearedEdges: mark === 'joined' ? cleared.concat(edges) : cleared,
  };
}

export type Shape = { target?: FlatTarget | 'sphere'; aspect?: number };

/** A rectangle's pins keep their shares of its width and height when its aspect changes. */
export function pinsOn(marks: Marks, { target = 'free', aspect }: Shape): Pin[] {
  if (target === 'tube') return [];
  if (target === 'sphere') return marks.pins.sphere ?? [];
  const before = marks.aspect ?? aspect;
  if (!aspect || !before || aspect === before) return marks.pins[target];
  const [across, up] = [1, -1].map((power) => Math.min(1, aspect ** power) / Math.min(1, before ** power));
  return marks.pins[target].map(({ vertex, u, v }) => ({ vertex, u: u * across, v: v * up }));
}

/** The marks with a vertex's pin at a new place, or with none. */
export function withPin(marks: Marks, shape: Shape, vertex: number, place?: number[]): Marks {
  const { target = 'free', aspect = marks.aspect } = shape;
  const others = pinsOn(marks, shape).filter((pin) => pin.vertex !== vertex);
  return {
    ...marks,
    aspect,
    pins: { ...marks.pins, [target]: place ? [...others, { vertex, u: place[0], v: place[1] }] : others },
  };
}

/** A pin's u and v for a place on the sphere: its longitude and latitude, each from 0 to 1. */
export const onSphere = ([x, y, z]: Iterable<number>): number[] => [
  0.5 + Math.atan2(y, x) / (2 * Math.PI),
  0.5 + Math.atan2(z, Math.hypot(x, y)) / Math.PI,
];

/** 1 for each face that a mask leaves out. */
export function maskedFaces(mask: number[] | undefined, faceCount: number): Uint8Array {
  const isMasked = new Uint8Array(faceCount);
  for (let i = 0; mask && i < mask.length; i += 2) isMasked.fill(1, mask[i], mask[i + 1]);
  return isMasked;
}

/** The mask of the faces that are not 0 here. */
export function maskOf(isMasked: ArrayLike<number>): Marks['mask'] {
  const mask: number[] = [];
  for (let face = 0; face <= isMasked.length; face++)
    if (Boolean(isMasked[face]) !== (mask.length % 2 === 1)) mask.push(face);
  return mask.length > 0 ? mask : undefined;
}

/** The faces that either mask leaves out. */
export function joinedMasks(a?: number[], b?: number[]): number[] | undefined {
  if (!a || !b) return a ?? b;
  const [inA, inB] = [a, b].map((mask) => maskedFaces(mask, Math.max(a.at(-1) ?? 0, b.at(-1) ?? 0)));
  return maskOf(inA.map((isMasked, face) => isMasked | inB[face]));
}
