import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import type { Snapshot } from './snapshot.ts';

/** The map as it is drawn at this instant: at `snapshot`, or on its way there. It has that one's cut. */
export interface DrawnMap extends Pick<Snapshot, 'points' | 'depths' | 'halfSize'> {
  snapshot: Snapshot;
}

/** A point of the surface that must stay at x, y of the flat view. */
export interface Anchor {
  point: SurfacePoint;
  place: number[];
}

export const drawnAt = (snapshot: Snapshot): DrawnMap => ({
  snapshot,
  points: snapshot.points,
  depths: snapshot.depths,
  halfSize: snapshot.halfSize,
});

/** A drawn map on the vertices of another snapshot, whose seams and sea may differ. A sea that is new starts where it ends. */
export function restated({ points, depths, halfSize, snapshot: { cut } }: DrawnMap, to: Snapshot): DrawnMap {
  const own = {
    ...drawnAt(to),
    halfSize,
    points: to.points.slice(),
    depths: (depths ?? to.depths) && new Float32Array(to.cut.sources.length),
  };
  if (cut === to.cut && points.length === to.points.length) own.points.set(points);
  for (let h = 0; h < cut.triangles.length; h++) {
    const [from, into] = [cut.triangles[h], to.cut.triangles[h]];
    own.points[2 * into] = points[2 * from];
    own.points[2 * into + 1] = points[2 * from + 1];
    if (depths && own.depths) own.depths[into] = depths[from];
  }
  return own;
}

/** From a drawn map that was `restated`, a share of the way to its snapshot. */
export function blend(from: DrawnMap, share: number): DrawnMap {
  const { snapshot } = from;
  const mixed = (start: Float32Array, end?: Float32Array): Float32Array => {
    const values = new Float32Array(start.length);
    for (let i = 0; i < start.length; i++) values[i] = start[i] + share * ((end ? end[i] : 0) - start[i]);
    return values;
  };
  const [width, height] = from.halfSize.map((half, axis) => half + share * (snapshot.halfSize[axis] - half));
  return {
    snapshot,
    points: mixed(from.points, snapshot.points),
    depths: from.depths && mixed(from.depths, snapshot.depths),
    halfSize: [width, height],
  };
}

export function anchored(drawn: DrawnMap, { point, place }: Anchor): DrawnMap {
  const shift = interpolate(drawn.points, 2, drawn.snapshot.cut.triangles, point).map(
    (now, axis) => place[axis] - now,
  );
  return { ...drawn, points: drawn.points.map((value, i) => value + shift[i & 1]) };
}

/** Where the flat view draws the unit square of the exported UVs. */
export function uvSquare({ halfSize, snapshot: { frame } }: DrawnMap): { centre: number[]; half: number } {
  return frame.isUnit
    ? { centre: frame.middle.map((middle) => (0.5 - middle) * frame.scale), half: frame.scale / 2 }
    : { centre: [0, 0], half: Math.max(...halfSize) };
}
