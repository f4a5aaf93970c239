import { loopNormal, planeDistance, signedArea } from '../geometry.ts';
import { faceCount, faceStart, type Mesh } from '../mesh.ts';
import { loopEdges } from '../topology.ts';
import { triangulateRegion } from './triangulate.ts';

const FIRST_DIAGONAL = [0, 1, 2, 0, 2, 3];
const SECOND_DIAGONAL = [0, 1, 3, 1, 2, 3];
/** Renderers split a quad from its first corner, so the other diagonal must be this much better to win. */
const FIRST_DIAGONAL_BIAS = 10;
/** Other polygons are split as renderers do, in a fan, if its triangles all have this share of the area. */
const LEAST_FAN_SHARE = 0.05;
/** How far corners are moved to open the bridge to a polygon's hole, as a share of their shorter side. */
const INSET = 1e-6;

/** The polygon seen along its mean normal, anticlockwise and at about unit size. All zero if it has no normal. */
function project(positions: ArrayLike<number>, ring: ArrayLike<number>): Float64Array {
  const normal = loopNormal(positions, ring);
  const points = new Float64Array(2 * ring.length);
  const length = Math.hypot(normal[0], normal[1], normal[2]);
  if (length === 0) return points;
  // The branchless orthonormal basis of Duff and others.
  const [nx, ny, nz] = [normal[0] / length, normal[1] / length, normal[2] / length];
  const sign = nz < 0 ? -1 : 1;
  const unit = 2 ** -Math.round(Math.log2(length) / 2);
  const k = -1 / (sign + nz);
  for (let i = 1; i < ring.length; i++) {
    const x = unit * (positions[3 * ring[i]] - positions[3 * ring[0]]);
    const y = unit * (positions[3 * ring[i] + 1] - positions[3 * ring[0] + 1]);
    const z = unit * (positions[3 * ring[i] + 2] - positions[3 * ring[0] + 2]);
    points[2 * i] = x + k * sign * nx * (nx * x + ny * y) - sign * nx * z;
    points[2 * i + 1] = sign * y + k * ny * (nx * x + ny * y) - ny * z;
  }
  return points;
}

function splitQuad(points: Float64Array): number[] {
  const first = Math.min(signedArea(points, 0, 1, 2), signedArea(points, 0, 2, 3));
  const second = Math.min(signedArea(points, 0, 1, 3), signedArea(points, 1, 2, 3));
  return second > Math.max(first, FIRST_DIAGONAL_BIAS * first) ? SECOND_DIAGONAL : FIRST_DIAGONAL;
}

function splitAsFan(points: Float64Array): number[] | undefined {
  const triangles: number[] = [];
  let total = 0;
  let least = Infinity;
  for (let i = 2; i < points.length / 2; i++) {
    const area = signedArea(points, 0, i - 1, i);
    total += area;
    least = Math.min(least, area);
    triangles.push(0, i - 1, i);
  }
  return least > LEAST_FAN_SHARE * total ? triangles : undefined;
}

/** Moves each corner slightly inwards, which makes a polygon that touches itself a simple one. */
function inset(points: Float64Array): Float64Array {
  const count = points.length / 2;
  const moved = points.slice();
  for (let i = 0; i < count; i++) {
    const [before, after] = [(i + count - 1) % count, (i + 1) % count];
    const shift = INSET * Math.min(planeDistance(points, before, i), planeDistance(points, i, after));
    for (const from of [before, i]) {
      const to = (from + 1) % count;
      const scale = shift / planeDistance(points, from, to) || 0;
      moved[2 * i] -= scale * (points[2 * to + 1] - points[2 * from + 1]);
      moved[2 * i + 1] += scale * (points[2 * to] - points[2 * from]);
    }
  }
  return moved;
}

function splitSimple(points: Float64Array): Uint32Array | undefined {
  const count = points.length / 2;
  const triangles = triangulateRegion(points, loopEdges([Array.from({ length: count }, (_, i) => i)]));
  return triangles?.length === 3 * (count - 2) ? triangles : undefined;
}

/** A zigzag from one end to the other: unlike a fan, it gives no corner more than three triangles. */
function splitAsStrip(count: number): number[] {
  const triangles: number[] = [];
  for (let low = 0, high = count - 1; high - low > 1; ) {
    if (triangles.length % 2 === 0) triangles.push(low, ++low, high);
    else triangles.push(low, high - 1, high--);
  }
  return triangles;
}

/**
 * Splits a polygon of n vertices, concave or not, into n - 2 triangles that run the same way round. They are
 * given as places in `ring`. A polygon that crosses itself has no right answer, and gets a valid one.
 */
export function triangulatePolygon(positions: ArrayLike<number>, ring: ArrayLike<number>): ArrayLike<number> {
  if (ring.length === 3) return [0, 1, 2];
  const points = project(positions, ring);
  if (ring.length === 4) return splitQuad(points);
  return splitAsFan(points) ?? splitSimple(points) ?? splitSimple(inset(points)) ?? splitAsStrip(ring.length);
}

/** The corners of the mesh, three for each triangle, split as they were for flattening. */
export function triangleCorners(mesh: Mesh): Uint32Array<ArrayBuffer> {
  const indices = Uint32Array.from(mesh.indices);
  const corners = new Uint32Array(3 * (indices.length - 2 * faceCount(mesh)));
  for (let face = 0, at = 0; face < faceCount(mesh); face++) {
    const start = faceStart(mesh, face);
    const ring = indices.subarray(start, faceStart(mesh, face + 1));
    const places = triangulatePolygon(mesh.positions, ring);
    for (let i = 0; i < places.length; i++) corners[at++] = start + places[i];
  }
  return corners;
}
