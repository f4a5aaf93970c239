import { EquimapError } from '../errors.ts';
import { boundsOf, signedAreas } from '../mesh/geometry.ts';
import { DisjointSets, findTwins } from '../mesh/topology.ts';
import { loopEdges, triangulateRegion } from '../mesh/triangulate.ts';
import { gradedPoints } from './graded-points.ts';

/** How far the sea reaches from the middle of the land, in the land's radii. */
const REACH = 7;
const FRAME_VERTICES = 12;

/** Land and sea as one mesh. The land's vertices and triangles come first, in their own order. */
export interface Domain {
  points: Float64Array;
  triangles: Uint32Array;
  landVertices: number;
  landTriangles: number;
  /** Vertices from this one on are the sea's outer edge. While they stay, an unfolded mesh cannot overlap. */
  firstFixed: number;
  /** For each triangle of the sea, the hole it lies in, or -1. */
  holeOf: Int32Array;
}

/** Land to be surrounded. All loops have the land on their left. */
export interface Coasts {
  triangles: Uint32Array;
  outlines: Uint32Array[];
  holes: Uint32Array[];
}

/** The coast by itself. Its points are numbered loop after loop, and its edges have the sea on their left. */
export interface Shore {
  /** The land's vertex for each point. */
  vertices: Uint32Array;
  points: Float64Array;
  edges: Uint32Array;
  centre: [x: number, y: number];
  radius: number;
}

export function shoreOf(points: Float64Array, loops: Uint32Array[]): Shore {
  const vertices = Uint32Array.from(loops.flatMap((loop) => [...loop]));
  const shorePoints = new Float64Array(2 * vertices.length).map(
    (_, i) => points[2 * vertices[i >> 1] + (i & 1)],
  );
  let first = 0;
  const edges = loopEdges(
    loops.map((loop) => {
      first += loop.length;
      return loop.map((_, i) => first - 1 - i);
    }),
  );
  const [minX, minY, maxX, maxY] = boundsOf(shorePoints);
  const [x, y] = [(minX + maxX) / 2, (minY + maxY) / 2];
  const radius = vertices.reduce(
    (most, v) => Math.max(most, Math.hypot(points[2 * v] - x, points[2 * v + 1] - y)),
    0,
  );
  return { vertices, points: shorePoints, edges, centre: [x, y], radius };
}

export function circle([x, y]: Shore['centre'], radius: number, count: number): number[] {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  return angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

export interface Water {
  /** The shore's points, then the inner ones, then the frame's. */
  points: Float64Array;
  triangles: Uint32Array;
}

/** Triangulates between the shore and a frame round it, through those of the `inner` points that lie there. */
export function fillWithWater(shore: Shore, inner: number[], frame: number[]): Water | undefined {
  const points = Float64Array.from([...shore.points, ...inner, ...frame]);
  const firstOfFrame = (points.length - frame.length) / 2;
  const frameLoop = Array.from({ length: frame.length / 2 }, (_, i) => firstOfFrame + i);
  // At unit size, because delaunator takes points within an absolute distance for one.
  const unit = 2 ** -Math.round(Math.log2(shore.radius));
  const triangles = triangulateRegion(
    points.map((value) => value * unit),
    [...shore.edges, ...loopEdges([frameLoop])],
  );
  return triangles && { points, triangles };
}

/** False if the loops touch, or if one lies on another's land. */
export function hasRoomForSea(points: Float64Array, loops: Uint32Array[]): boolean {
  const shore = shoreOf(points, loops);
  return fillWithWater(shore, [], circle(shore.centre, REACH * shore.radius, FRAME_VERTICES)) !== undefined;
}

function findHoles({ points, triangles }: Water, { outlines, holes }: Coasts): Int32Array {
  const holeOf = new Int32Array(triangles.length / 3).fill(-1);
  if (holes.length === 0) return holeOf;
  const holeOfPoint = [...outlines, ...holes].flatMap((loop, i) =>
    Array.from(loop, () => i - outlines.length),
  );
  const bodies = new DisjointSets(holeOf.length);
  findTwins(triangles, points.length / 2).forEach((twin, h) => {
    if (twin >= 0) bodies.join(Math.floor(h / 3), Math.floor(twin / 3));
  });
  triangles.forEach((point, h) => {
    if (holeOfPoint[point] >= 0) holeOf[bodies.find(Math.floor(h / 3))] = holeOfPoint[point];
  });
  return holeOf.map((_, t) => holeOf[bodies.find(t)]);
}

/** Appends the water to the land, without the points that it does not use. */
export function joinToLand(
  landPoints: Float64Array,
  landTriangles: Uint32Array,
  shore: Shore,
  water: Water,
): Pick<Domain, 'points' | 'triangles' | 'landVertices' | 'landTriangles'> {
  const numbers = new Uint32Array(water.points.length / 2);
  for (const point of water.triangles) numbers[point] = 1;
  numbers.set(shore.vertices);
  const seaPoints: number[] = [];
  for (let point = shore.vertices.length; point < numbers.length; point++) {
    if (!numbers[point]) continue;
    numbers[point] = (landPoints.length + seaPoints.length) / 2;
    seaPoints.push(water.points[2 * point], water.points[2 * point + 1]);
  }
  const points = new Float64Array(landPoints.length + seaPoints.length);
  points.set(landPoints);
  points.set(seaPoints, landPoints.length);
  const triangles = new Uint32Array(landTriangles.length + water.triangles.length);
  triangles.set(landTriangles);
  triangles.set(
    water.triangles.map((point) => numbers[point]),
    landTriangles.length,
  );
  return { points, triangles, landVertices: landPoints.length / 2, landTriangles: landTriangles.length / 3 };
}

/** A sea that is as fine as the coast beside it and coarsens outwards; undefined if the coast touches itself. */
export function tryGradedSea(points: Float64Array, coasts: Coasts): Domain | undefined {
  const shore = shoreOf(points, [...coasts.outlines, ...coasts.holes]);
  const reach = REACH * shore.radius;
  const water = fillWithWater(shore, gradedPoints(shore, reach), circle(shore.centre, reach, FRAME_VERTICES));
  if (!water || !signedAreas(water.points, water.triangles).every((area) => area > 0)) return undefined;
  const joined = joinToLand(points, coasts.triangles, shore, water);
  return {
    ...joined,
    firstFixed: joined.points.length / 2 - FRAME_VERTICES,
    holeOf: findHoles(water, coasts),
  };
}

export function noRoomForSea(): EquimapError {
  return new EquimapError(
    'UNSOLVABLE',
    'the outline of the initial map touches itself, so no sea fits round it',
  );
}

export function gradedSea(points: Float64Array, coasts: Coasts): Domain {
  const domain = tryGradedSea(points, coasts);
  if (!domain) throw noRoomForSea();
  return domain;
}
