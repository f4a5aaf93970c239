import { areaVector } from '../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';
import type { EditableMesh } from './editable-mesh.ts';
import { cosine, newVector, squaredDistance } from './shape.ts';

/** A flip may leave a bend of up to 60 degrees, or whatever bend was there. */
const BEND_COSINE = 0.5;
/** Bounds the work on surfaces where rounding keeps flips going round. */
const FLIPS_PER_EDGE = 50;

const first = newVector();
const second = newVector();

/** The cosine of the bend between triangles a, b, c and b, a, d. */
export function bendCosine(positions: Float64Array, a: number, b: number, c: number, d: number): number {
  return cosine(areaVector(positions, a, b, c, first), areaVector(positions, b, a, d, second));
}

/** Flips an inner edge unless that would fold the mesh or join two vertices twice. */
export function tryFlip(mesh: EditableMesh, h: number, leastCosine = BEND_COSINE): boolean {
  const { positions, triangles, twins } = mesh;
  const a = triangles[h];
  const b = triangles[twins[h]];
  const c = triangles[previousHalfEdge(h)];
  const d = triangles[previousHalfEdge(twins[h])];
  const bend = bendCosine(positions, c, d, b, a);
  if (!(bend > leastCosine) && !(bend > bendCosine(positions, a, b, c, d))) return false;
  if (mesh.findEdge(c, d) >= 0) return false;
  mesh.flip(h);
  return true;
}

/** Whether the two angles that face an inner edge, measured in space, sum to more than a half turn. */
function breaksDelaunay({ positions, triangles, twins }: EditableMesh, h: number): boolean {
  const a = triangles[h];
  const b = triangles[twins[h]];
  const c = triangles[previousHalfEdge(h)];
  const d = triangles[previousHalfEdge(twins[h])];
  const ab = squaredDistance(positions, a, b);
  const ac = squaredDistance(positions, a, c);
  const bc = squaredDistance(positions, b, c);
  const ad = squaredDistance(positions, a, d);
  const bd = squaredDistance(positions, b, d);
  const atC = ac + bc - ab;
  const atD = ad + bd - ab;
  return (atC < 0 || atD < 0) && atC / Math.sqrt(ac * bc) + atD / Math.sqrt(ad * bd) < -1e-9;
}

/** Flips edges towards the Delaunay triangulation in the surface's own metric. */
export function flipToDelaunay(mesh: EditableMesh): void {
  const { twins, onCurve, halfEdgeCount } = mesh;
  const pending: number[] = [];
  let budget = FLIPS_PER_EDGE * halfEdgeCount;
  for (let start = 0; start < halfEdgeCount; start++) {
    if (twins[start] < start) continue;
    for (let h = start; h >= 0 && budget > 0; h = pending.pop() ?? -1) {
      if (onCurve[h] || !breaksDelaunay(mesh, h)) continue;
      const twin = twins[h];
      if (!tryFlip(mesh, h)) continue;
      budget--;
      pending.push(h, twin, nextHalfEdge(h), nextHalfEdge(twin));
    }
  }
}

/** Flips edges that bring their four vertices nearer to six triangles in a full turn. */
export function flipToEvenValence(mesh: EditableMesh): void {
  const { positions, triangles, twins, onCurve, halfEdgeCount } = mesh;
  const excess = new Float32Array(mesh.vertexCount);
  const onBoundary = new Uint8Array(mesh.vertexCount);
  for (let h = 0; h < halfEdgeCount; h++) if (twins[h] < 0) onBoundary[triangles[h]] = 1;
  for (let v = 0; v < excess.length; v++) if (!onBoundary[v]) excess[v] = -6;
  for (let h = 0; h < halfEdgeCount; h++) {
    const v = triangles[h];
    excess[v]++;
    if (!onBoundary[v]) continue;
    const ab = squaredDistance(positions, v, triangles[nextHalfEdge(h)]);
    const ac = squaredDistance(positions, v, triangles[previousHalfEdge(h)]);
    const bc = squaredDistance(positions, triangles[nextHalfEdge(h)], triangles[previousHalfEdge(h)]);
    excess[v] -= (3 / Math.PI) * Math.acos((ab + ac - bc) / (2 * Math.sqrt(ab * ac)));
  }
  for (let h = 0; h < halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = triangles[twins[h]];
    const c = triangles[previousHalfEdge(h)];
    const d = triangles[previousHalfEdge(twins[h])];
    if (!(excess[a] + excess[b] - excess[c] - excess[d] > 2.2) || !tryFlip(mesh, h)) continue;
    excess[a]--;
    excess[b]--;
    excess[c]++;
    excess[d]++;
  }
}
