import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { type EditableMesh, Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { cornerAngle, cosineOfDegrees, sharpestCosine, squaredDistance } from '../triangle-measures.ts';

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
export function flipToDelaunay(editor: Editor): void {
  const { mesh } = editor;
  const pending: number[] = [];
  for (let h = 0; h < mesh.halfEdgeCount; h += 3) if (!mesh.isRemoved(h)) flipAround(editor, h, pending);
}

/** Starts from the side that faces an obtuse angle: an edge can break the rule only if it faces one. */
function flipAround(editor: Editor, first: number, pending: number[]): void {
  const { mesh } = editor;
  const { positions, triangles, twins, onCurve } = mesh;
  const ab = squaredDistance(positions, triangles[first], triangles[first + 1]);
  const bc = squaredDistance(positions, triangles[first + 1], triangles[first + 2]);
  const ca = squaredDistance(positions, triangles[first + 2], triangles[first]);
  let h = ab > bc + ca ? first : bc > ca + ab ? first + 1 : ca > ab + bc ? first + 2 : -1;
  for (let flips = 0; h >= 0; h = pending.pop() ?? -1) {
    const twin = twins[h];
    // Rounding could keep flips going round for ever.
    if (onCurve[h] || flips > mesh.halfEdgeCount || !breaksDelaunay(mesh, h) || !editor.flip(h)) continue;
    flips++;
    pending.push(h, twin, nextHalfEdge(h), nextHalfEdge(twin));
  }
}

/** For each vertex, how many more triangles it has than would be equilateral in the angle round it. */
function surplusTriangles({
  positions,
  triangles,
  vertexCount,
  halfEdgeCount,
  roles,
}: EditableMesh): Float64Array {
  const surplus = new Float64Array(vertexCount);
  for (let h = 0; h < halfEdgeCount; h++) {
    const v = triangles[h];
    surplus[v]++;
    if (roles[v] !== Role.free)
      surplus[v] -=
        cornerAngle(positions, v, triangles[nextHalfEdge(h)], triangles[previousHalfEdge(h)]) / (Math.PI / 3);
  }
  for (let v = 0; v < vertexCount; v++) if (roles[v] === Role.free) surplus[v] -= 6;
  return surplus;
}

/** A flip for the sake of valence leaves no angle under this, unless there was one. */
const FAIR_COSINE = cosineOfDegrees(20);

/** Flips edges so that more vertices have six triangles, which relaxation then makes more nearly equilateral. */
export function equalizeValences(editor: Editor): void {
  const { mesh } = editor;
  const { positions, triangles, twins, onCurve } = mesh;
  const surplus = surplusTriangles(mesh);
  for (let h = 0; h < mesh.halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = triangles[twins[h]];
    const c = triangles[previousHalfEdge(h)];
    const d = triangles[previousHalfEdge(twins[h])];
    // The sum of the squared surpluses falls by twice this, less 4.
    if (surplus[a] + surplus[b] - surplus[c] - surplus[d] < 2.5) continue;
    const sharpest = Math.max(sharpestCosine(positions, c, d, a), sharpestCosine(positions, c, d, b));
    if (sharpest > FAIR_COSINE || !editor.flip(h)) continue;
    surplus[a]--;
    surplus[b]--;
    surplus[c]++;
    surplus[d]++;
  }
}
