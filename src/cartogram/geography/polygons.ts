import { type Bounds, boundsOf, signedArea } from '../../mesh/geometry.ts';

/** x, y pairs. The first point is not repeated at the end. */
export type Ring = Float64Array;
/** An anticlockwise outline and then its clockwise holes. */
export type Polygon = Ring[];
export type Shape = Polygon[];
export type Point = [x: number, y: number];
/** Takes a line or a ring somewhere else, and may add points to it. */
export type Move = (line: Float64Array, isClosed?: boolean) => Float64Array;

/** Positive when the first `length` numbers run anticlockwise. */
export function ringArea(ring: Ring, length: number = ring.length): number {
  let area = 0;
  for (let i = 2; 2 * i < length; i++) area += signedArea(ring, 0, i - 1, i);
  return area;
}

export const polygonArea = (polygon: Polygon): number =>
  polygon.reduce((total, ring) => total + ringArea(ring), 0);

export const shapeArea = (shape: Shape): number => polygonArea(shape.flat());

export const mapRings = (shape: Shape, change: (ring: Ring) => Ring): Shape =>
  shape.map((polygon) => polygon.map((ring) => change(ring)));

export const movedShapes = (shapes: Shape[], move: Move): Shape[] =>
  shapes.map((shape) => mapRings(shape, (ring) => move(ring, true)));

/** The box round some rings or lines. */
export const linesBounds = (lines: ArrayLike<number>[]): Bounds =>
  boundsOf(lines.flatMap((line) => (line.length > 0 ? boundsOf(line) : [])));

export const shapeBounds = (shape: Shape): Bounds => linesBounds(shape.flat());

export const reversed = (ring: Ring): Ring => ring.map((_, i) => ring[ring.length - 2 - i + 2 * (i % 2)]);

/** Drops each point that repeats the one before it, round the end too. */
function withoutRepeats(ring: Ring): Ring {
  const kept = new Float64Array(ring.length);
  let length = 0;
  for (let i = 0; i < ring.length; i += 2) {
    if (length > 0 && ring[i] === kept[length - 2] && ring[i + 1] === kept[length - 1]) continue;
    kept[length++] = ring[i];
    kept[length++] = ring[i + 1];
  }
  const isClosed = length > 2 && kept[0] === kept[length - 2] && kept[1] === kept[length - 1];
  return kept.subarray(0, isClosed ? length - 2 : length);
}

/** False if all points lie on a line. A figure of eight may have no signed area and still cover ground. */
function coversGround(ring: Ring): boolean {
  for (let i = 2; 2 * i < ring.length; i++) if (signedArea(ring, 0, i - 1, i) !== 0) return true;
  return false;
}

/** Gives every ring the winding of its role, and drops repeated points and rings with no area. */
export function tidied(shape: Shape): Shape {
  return mapRings(shape, withoutRepeats)
    .filter((polygon) => polygon.length > 0 && coversGround(polygon[0]))
    .map((polygon) =>
      polygon
        .filter(coversGround)
        .map((ring, i) => (ringArea(ring) < 0 === (i === 0) ? reversed(ring) : ring)),
    );
}

/** The borders of some shapes. Segment i starts at point i. */
export interface Segments {
  /** x, y pairs: the rings one after another. */
  points: Float64Array;
  /** Each segment's two points. */
  edges: Uint32Array;
  shapeOf: Uint32Array;
}

export function segmentsOf(shapes: Shape[]): Segments {
  const length = shapes.flat(2).reduce((total, ring) => total + ring.length, 0);
  const points = new Float64Array(length);
  const edges = new Uint32Array(length);
  for (let i = 0; i < length; i++) edges[i] = (i + 1) >> 1;
  const shapeOf = new Uint32Array(length / 2);
  let first = 0;
  shapes.forEach((shape, s) => {
    for (const ring of shape.flat()) {
      const end = first + ring.length / 2;
      points.set(ring, 2 * first);
      shapeOf.fill(s, first, end);
      edges[2 * end - 1] = first;
      first = end;
    }
  });
  return { points, edges, shapeOf };
}

export const boxRing = ([left, top, right, bottom]: Bounds): Ring =>
  Float64Array.of(left, top, right, top, right, bottom, left, bottom);

/** Two points of a line, the lower first. Both sides of a shared border work from that end, and get the very same points. */
export const lowerFirst = (line: Float64Array, i: number, j: number): [from: number, to: number] =>
  (line[i] - line[j] || line[i + 1] - line[j + 1]) < 0 ? [i, j] : [j, i];

/** Cuts each edge into equal pieces. `stepOf` gets its run in x and y and its first point, and may go another way round in x. */
export function subdivided(
  line: Float64Array,
  isClosed: boolean,
  stepOf: (east: number, north: number, first: number) => { east: number; pieces: number },
): Float64Array {
  const points: number[] = [];
  for (let i = 0; i < line.length; i += 2) {
    const j = (i + 2) % line.length;
    const [from, to] = lowerFirst(line, i, j);
    const north = line[to + 1] - line[from + 1];
    const { east, pieces } = stepOf(line[to] - line[from], north, i);
    points.push(line[i], line[i + 1]);
    for (let k = 1; k < pieces && (isClosed || j > 0); k++) {
      const along = (from === i ? k : pieces - k) / pieces;
      points.push(line[from] + along * east, line[from + 1] + along * north);
    }
  }
  return Float64Array.from(points);
}
