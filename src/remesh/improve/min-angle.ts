// Relaxation evens out areas. What is judged in the end is each triangle's smallest angle, so the last moves climb that.

import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { type EditableMesh, Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { cosineOfDegrees, newVector, squaredDistance } from '../triangle-measures.ts';
import { projectOffset } from './smoothing.ts';

/** Triangles with no angle under this are left alone. */
const GOOD_ENOUGH = 1 - cosineOfDegrees(56);
/** Shares of the vertex's shortest edge that it tries to move by. */
const STRIDES = [0.15, 0.06, 0.025];
/** How much an area counts against an angle. */
const EVENNESS = 10;
const PROBE = 0.02;
const LEAST_GAIN = 1.02;

const slope = newVector();

/**
 * What a triangle is worth: about the square of its smallest angle, less for an area unlike that of an equilateral one
 * of the size wanted. Worths are multiplied, so that no sliver is the price of a gain.
 */
function worthOf(positions: Float64Array, a: number, b: number, c: number, size: number): number {
  const ab = squaredDistance(positions, a, b);
  const bc = squaredDistance(positions, b, c);
  const ca = squaredDistance(positions, c, a);
  const shortest = Math.min(ab, bc, ca);
  const sharpest = (ab + bc + ca - 2 * shortest) / (2 * Math.sqrt((ab * bc * ca) / shortest));
  const misfit = (ab + bc + ca - 3 * size * size) / (ab + bc + ca + 3 * size * size);
  return (1 - sharpest || 0) / (1 + EVENNESS * misfit * misfit) + 1e-12;
}

/** The worth of the `count` triangles round v, which are in the mesh's fan, with `apex` in its place. */
function fanWorth(
  { positions, triangles, sizes, fan }: EditableMesh,
  count: number,
  v: number,
  apex: number,
): number {
  let product = 1;
  for (let i = 0; i < count; i++) {
    const b = triangles[nextHalfEdge(fan[i])];
    const c = triangles[previousHalfEdge(fan[i])];
    product *= worthOf(positions, apex, b, c, (sizes[v] + sizes[b] + sizes[c]) / 3);
  }
  return product;
}

function shortestSide({ positions, triangles, fan }: EditableMesh, count: number, v: number): number {
  let shortest = Infinity;
  for (let i = 0; i < count; i++)
    shortest = Math.min(shortest, squaredDistance(positions, v, triangles[nextHalfEdge(fan[i])]));
  return Math.sqrt(shortest);
}

function climb(editor: Editor, v: number): void {
  const { mesh } = editor;
  const { positions, spare } = mesh;
  const count = mesh.gatherFan(v);
  const worth = fanWorth(mesh, count, v, v);
  if (worth > GOOD_ENOUGH ** count) return;
  const side = shortestSide(mesh, count, v);
  mesh.copyVertex(v, spare);
  // Differences over a wide step see past the kinks where two angles are level.
  for (let k = 0; k < 3; k++) {
    positions[3 * spare + k] += PROBE * side;
    slope[k] = fanWorth(mesh, count, v, spare);
    positions[3 * spare + k] -= 2 * PROBE * side;
    slope[k] -= fanWorth(mesh, count, v, spare);
    positions[3 * spare + k] = positions[3 * v + k];
  }
  const unit = side / Math.hypot(...slope);
  if (!(unit < Infinity)) return;
  for (const stride of STRIDES) {
    projectOffset(editor, v, stride * unit * slope[0], stride * unit * slope[1], stride * unit * slope[2]);
    if (fanWorth(mesh, mesh.gatherFan(v), v, spare) > LEAST_GAIN * worth && editor.move(v)) return;
  }
}

function climbAlongFeature(editor: Editor, v: number): void {
  const { mesh } = editor;
  const { along, spare } = mesh;
  const worth = fanWorth(mesh, mesh.gatherFan(v), v, v);
  const edges = [...editor.curveEdges(v)];
  for (const stride of STRIDES) {
    for (const h of edges) {
      editor.placeOnFeature(h, along[v] + stride * (editor.alongOf(mesh.otherEnd(h, v), h) - along[v]));
      if (fanWorth(mesh, mesh.gatherFan(v), v, spare) > LEAST_GAIN * worth && editor.move(v)) return;
    }
  }
}

/** One sweep of the flips and small moves that widen the smallest angles. */
export function raiseSmallestAngles(editor: Editor): void {
  const { mesh } = editor;
  const { positions, triangles, twins, onCurve, roles, sizes } = mesh;
  for (let h = 0; h < mesh.halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = triangles[twins[h]];
    const c = triangles[previousHalfEdge(h)];
    const d = triangles[previousHalfEdge(twins[h])];
    if (squaredDistance(positions, c, d) > 1.5 * squaredDistance(positions, a, b)) continue;
    const before = worthOf(positions, a, b, c, sizes[a]) * worthOf(positions, a, b, d, sizes[a]);
    if (worthOf(positions, c, d, a, sizes[a]) * worthOf(positions, c, d, b, sizes[a]) > LEAST_GAIN * before)
      editor.flip(h);
  }
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (roles[v] === Role.free) climb(editor, v);
    else if (roles[v] === Role.sliding) climbAlongFeature(editor, v);
  }
}
