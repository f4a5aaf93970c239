import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { isFolded } from '../measure/folds.ts';
import { cosineOfDegrees, sharpestCosine, squaredDistance } from '../triangle-measures.ts';

/** A triangle with an angle under this has as good as no area. */
const FLAT_COSINE = cosineOfDegrees(1);

/**
 * No edit makes a fold, but the old mesh may have had some, and slivers too. This flips or collapses an edge of each
 * that is left, or else one beside it. Returns whether it changed anything.
 */
export function dissolveFolds(editor: Editor): boolean {
  const { mesh, source, walker } = editor;
  const { positions, triangles, twins, roles } = mesh;
  const length = (h: number): number => squaredDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
  const collapse = (h: number): boolean =>
    editor.collapse(h, triangles[h], 0) || editor.collapse(h, triangles[nextHalfEdge(h)], 0);
  let changed = false;
  for (let t = 0; t < mesh.halfEdgeCount / 3; t++) {
    if (mesh.isRemoved(3 * t)) continue;
    const isTurned = isFolded(source, walker, mesh, mesh.hosts, t);
    if (
      !isTurned &&
      sharpestCosine(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) < FLAT_COSINE
    )
      continue;
    const own = [3 * t, 3 * t + 1, 3 * t + 2].sort((a, b) => length(a) - length(b));
    for (const h of own) if (roles[triangles[h]] === Role.anchor) roles[triangles[h]] = Role.free;
    const beside = own.flatMap((h) =>
      twins[h] < 0 ? [] : [nextHalfEdge(twins[h]), previousHalfEdge(twins[h])],
    );
    if (
      isTurned
        ? own.some(collapse) || own.some((h) => editor.flip(h, 0)) || beside.some(collapse)
        : collapse(own[0])
    )
      changed = true;
  }
  if (changed) editor.compact();
  return changed;
}
