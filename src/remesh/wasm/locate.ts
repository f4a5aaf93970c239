// Finds the old surface under the finished mesh, for ../materials/.
import { next } from '../../mesh/wasm/topology';
import { bytes, Indices, Integers, integers, Reals, reals } from '../../support/wasm/arrays';
import { ClosestPoint, SurfaceWalker } from './closest-point';
import { Vector } from './geometry';
import { walkUnder } from './measure/folds';
import { normalOf } from './mesh/adjacency';
import { halfEdgeCount, triangles } from './mesh/half-edges';
import { positions, sourceTriangles } from './mesh/vertices';
import { source } from './source';

/** A walk that ends this near its target, in bounding-box diagonals, has arrived. */
const ARRIVED = 1e-9;
/** Texels are drawn this far towards the middle of their triangle, to stay on its side of a crease. */
const INSET = 1e-3;
/** A texel that is this share of its triangle's side from the old surface may be nearer to another part. */
const DOUBTFUL = 0.04;

const point = new Vector();
const normal = new Vector();

/** A walker that cannot cross some edges. */
function fencedWalker(seams: Integers): SurfaceWalker {
  const twins = source.twins.slice<Integers>();
  for (let i = 0; i < seams.length; i++) twins[seams[i]] = twins[source.twins[seams[i]]] = -1;
  return new SurfaceWalker(source.positions, source.triangles, twins);
}

function under(t: i32): i32 {
  return walkUnder(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
}

/** The old triangle under the middle of each new one. One that lies `beside` a seam stays on that side of it. */
export function trianglesUnder(seams: Integers, beside: Integers): Indices {
  const fenced = fencedWalker(seams);
  const unders = integers(halfEdgeCount / 3);
  for (let t = 0; t < unders.length; t++) {
    if (t >= beside.length || beside[t] < 0) unders[t] = under(t);
    else {
      fenced.aim(point.middle(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]));
      fenced.walkFrom(beside[t]);
      unders[t] = fenced.triangle;
    }
  }
  return unders;
}

class Samples {
  sourceTriangles!: Indices;
  weights!: Reals;
}

/**
 * Where each new triangle corner reads its UV. A triangle belongs to the island under its middle, and its
 * corners are reached from there without crossing a seam.
 */
export function cornerSamples(seams: Integers, unders: Integers): Samples {
  const corners = source.triangles;
  const isAtSeam = bytes(source.vertexTriangles.length);
  for (let i = 0; i < seams.length; i++) isAtSeam[corners[seams[i]]] = isAtSeam[corners[next(seams[i])]] = 1;
  const walker = fencedWalker(seams);
  const found: Samples = { sourceTriangles: integers(halfEdgeCount), weights: reals(3 * halfEdgeCount) };
  for (let h = 0; h < halfEdgeCount; h++) {
    walker.aim(point.load(positions, triangles[h]));
    walker.walkFrom(unders[h / 3]);
    if (walker.distance > ARRIVED) walker.walkFrom(walker.triangle, walker.distance);
    // A walk that stops short away from any seam was caught in a dent; the vertex knows better.
    const end = 3 * walker.triangle;
    if (
      walker.distance >= ARRIVED &&
      !(isAtSeam[corners[end]] | isAtSeam[corners[end + 1]] | isAtSeam[corners[end + 2]])
    )
      walker.tryTriangle(sourceTriangles[triangles[h]]);
    found.sourceTriangles[h] = walker.triangle;
    walker.storeWeights(found.weights, h);
  }
  return found;
}

/** The old triangle under the middle of the edge between two new vertices. */
export function triangleUnderEdge(a: i32, b: i32): i32 {
  source.walker.aim(point.blend(positions, a, b, b, 0.5, 0));
  source.walker.walkFrom(sourceTriangles[a]);
  source.walker.walkFrom(sourceTriangles[b]);
  return source.walker.triangle;
}

/** The new triangle that a point was last located on, and what was found. */
let lastTriangle = -1;
let located = changetype<ClosestPoint>(0);
let lastFound = 0;

/** Takes a point of a new triangle to the nearest point of the same side of the old surface, and gives its triangle. */
export function locate(t: i32, second: f64, third: f64): i32 {
  const walker = source.walker;
  const start = t === lastTriangle ? lastFound : under(t);
  const s = second + INSET * (1.0 / 3 - second);
  const r = third + INSET * (1.0 / 3 - third);
  walker.aim(point.blend(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], s, r));
  walker.walkFrom(start);
  located = walker;
  // A walk from far off can end in a dent, and one across a groove stays on the wall that it came along.
  if (
    t !== lastTriangle ||
    !walker.isInside ||
    walker.squared > DOUBTFUL * DOUBTFUL * normalOf(t, normal).length
  ) {
    const search = source.search;
    search.findFrom(walker.triangle, point);
    if (
      source.areConnected(search.triangle, walker.triangle) &&
      source.alongNormal(search.triangle, normalOf(t, normal)) > 0
    )
      located = search;
  }
  lastTriangle = t;
  lastFound = located.triangle;
  return lastFound;
}

/** A barycentric coordinate of what `locate` found. */
export function locatedWeight(corner: i32): f64 {
  return corner === 0 ? 1 - located.second - located.third : corner === 1 ? located.second : located.third;
}
