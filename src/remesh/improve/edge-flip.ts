import { areaVector } from '../../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { cosine, newVector, squaredDistance } from '../triangle-measures.ts';
import type { EditableMesh } from './editable-mesh.ts';

/** A flip may leave a bend of up to 60 degrees, or whatever bend was there. */
const BEND_COSINE = 0.5;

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
  const pending: number[] = [];
  for (let h = 0; h < mesh.halfEdgeCount; h += 3) if (!mesh.isRemoved(h)) flipAround(mesh, h, pending);
}

/** Starts from the side that faces an obtuse angle: an edge can break the rule only if it faces one. */
function flipAround(mesh: EditableMesh, first: number, pending: number[]): void {
  const { positions, triangles, twins, onCurve } = mesh;
  const ab = squaredDistance(positions, triangles[first], triangles[first + 1]);
  const bc = squaredDistance(positions, triangles[first + 1], triangles[first + 2]);
  const ca = squaredDistance(positions, triangles[first + 2], triangles[first]);
  let h = ab > bc + ca ? first : bc > ca + ab ? first + 1 : ca > ab + bc ? first + 2 : -1;
  for (let flips = 0; h >= 0; h = pending.pop() ?? -1) {
    const twin = twins[h];
    // Rounding could keep flips going round for ever.
    if (onCurve[h] || flips > mesh.halfEdgeCount || !breaksDelaunay(mesh, h) || !tryFlip(mesh, h)) continue;
    flips++;
    pending.push(h, twin, nextHalfEdge(h), nextHalfEdge(twin));
  }
}
