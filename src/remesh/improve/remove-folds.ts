import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { type EditableMesh, Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { isFolded } from '../measure/folds.ts';
import { cosineOfDegrees, edgeLength, edgesBeside, sharpestCosine, sidesOf } from '../triangle-measures.ts';
import { projectOffset } from './smoothing.ts';

/** A triangle with an angle under this has as good as no area. */
const FLAT_COSINE = cosineOfDegrees(1);

/** A weak crease gives way to a triangle with an angle under this. */
const THIN_COSINE = cosineOfDegrees(22);
/** A fold is worth these factors on the tolerance, in turn. */
const CONCESSIONS = [1, 2, 4];
/** Shares of the way to each neighbour that a corner of a fold tries. */
const STRIDES = [0.15, 0.4, 0.7];

const sidesByLength = (mesh: EditableMesh, t: number): number[] =>
  sidesOf(t).sort((a, b) => edgeLength(mesh, a) - edgeLength(mesh, b));

const collapse = (editor: Editor, h: number): boolean =>
  editor.collapse(h, editor.mesh.triangles[h], 0) ||
  editor.collapse(h, editor.mesh.triangles[nextHalfEdge(h)], 0);

function shift(editor: Editor, v: number): boolean {
  const { mesh } = editor;
  const { positions, triangles, roles } = mesh;
  if (roles[v] !== Role.free && roles[v] !== Role.tip) return false;
  const count = mesh.gatherFan(v);
  const neighbours = Array.from(mesh.fan.subarray(0, count), (h) => triangles[nextHalfEdge(h)]);
  return STRIDES.some((stride) =>
    neighbours.some((other) => {
      const step = (k: number): number => stride * (positions[3 * other + k] - positions[3 * v + k]);
      projectOffset(editor, v, step(0), step(1), step(2));
      return editor.move(v);
    }),
  );
}

/** Tries every edit of a folded triangle, and the collapses beside it, until one leaves less folded. */
function unfold(editor: Editor, t: number): boolean {
  const { mesh, guard } = editor;

  const sides = sidesByLength(mesh, t);

  const tryEdits = (): boolean =>
    sides.some((h) => editor.flip(h, -1) || shift(editor, mesh.triangles[h])) ||
    [...sides, ...edgesBeside(mesh, t)].some((h) => collapse(editor, h)) ||
    sides.some((h) => editor.split(h, -1));
  return CONCESSIONS.some((factor) =>
    guard.under({ tolerance: factor * guard.tolerance, isMending: true }, tryEdits),
  );
}

/** No edit adds a fold, but the old mesh may have had some, and triangles of no area. Returns whether any went. */
export function removeFolds(editor: Editor): boolean {
  const { mesh, source, walker } = editor;
  let changed = false;
  for (let t = mesh.halfEdgeCount / 3 - 1; t >= 0; t--) {
    if (mesh.isRemoved(3 * t)) continue;
    const { positions, triangles } = mesh;
    if (isFolded(source, walker, mesh, mesh.sourceTriangles, t)) changed = unfold(editor, t) || changed;
    else if (
      sharpestCosine(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) > FLAT_COSINE
    )
      changed = collapse(editor, sidesByLength(mesh, t)[0]) || changed;
  }
  if (changed) editor.compact();
  return changed;
}

/** Lets go of the weak creases that force a thin triangle. The guard still holds the mesh to their ridges. */
export function releaseWeakCreases({ mesh, features }: Editor): void {
  const { positions, triangles, onCurve, roles, halfEdgeCount } = mesh;
  const released = new Set<number>();
  const isHeld = (h: number): boolean => roles[triangles[h]] >= Role.sliding;
  for (let h = 0; h < halfEdgeCount; h++) {
    if (!onCurve[h] || !features[onCurve[h] - 1].isWeak) continue;
    const [next, previous] = [nextHalfEdge(h), previousHalfEdge(h)];
    const isForced =
      isHeld(previous) || (roles[triangles[h]] === Role.fixed && roles[triangles[next]] === Role.fixed);
    if (
      isForced &&
      sharpestCosine(positions, triangles[h], triangles[next], triangles[previous]) > THIN_COSINE
    )
      released.add(onCurve[h]);
  }
  if (released.size === 0) return;
  const isOnCurve = new Uint8Array(mesh.vertexCount);
  for (let h = 0; h < halfEdgeCount; h++) {
    if (released.has(onCurve[h])) onCurve[h] = 0;
    if (onCurve[h]) isOnCurve[triangles[h]] = isOnCurve[triangles[nextHalfEdge(h)]] = 1;
  }
  for (let h = 0; h < halfEdgeCount; h++)
    if (isHeld(h) && !isOnCurve[triangles[h]]) roles[triangles[h]] = Role.free;
}
