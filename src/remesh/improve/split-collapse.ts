import { spaceDistance } from '../../mesh/geometry.ts';
import { groupByKey, nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { type EditableMesh, Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';

/** Edges are ranked by length over wanted length, in steps of 1 / STEPS. */
const STEPS = 64;
const LONGEST_RANK = 4 * STEPS;
/** A tip gives way only to an edge under this share of its wanted length. */
const CROWDED = 0.4;

export interface LengthLimits {
  /** Edges under this share of their wanted length are collapsed. */
  shortest: number;
  /** Edges over this multiple of it are split. */
  longest: number;
}

/** Merges the ends of an edge in whichever way is allowed, and returns the one that is left, or -1. */
export function mergeEnds(editor: Editor, h: number): number {
  const { positions, triangles, roles, sizes } = editor.mesh;
  const a = triangles[h];
  const b = triangles[nextHalfEdge(h)];
  if (roles[a] === Role.free && roles[b] === Role.free && editor.collapseToMiddle(h)) return b;
  const isCrowded = spaceDistance(positions, a, b) < CROWDED * sizes[a];
  const mayGo = (v: number, other: number): boolean =>
    roles[v] !== Role.tip || (isCrowded && roles[other] !== Role.free);
  return mayGo(a, b) && editor.collapse(h, a) ? b : mayGo(b, a) && editor.collapse(h, b) ? a : -1;
}

/** One pass of splits and collapses, none next to another, so that each sees the lengths it was ranked by. */
class SplitCollapsePass {
  private readonly mesh: EditableMesh;
  private readonly touched: Uint8Array;

  constructor(private readonly editor: Editor) {
    this.mesh = editor.mesh;
    this.touched = new Uint8Array(this.mesh.vertexCount);
  }

  private isOpen(h: number): boolean {
    const { triangles } = this.mesh;
    return (
      !this.mesh.isRemoved(h) &&
      this.touched[triangles[h]] === 0 &&
      this.touched[triangles[nextHalfEdge(h)]] === 0
    );
  }

  /** With `isShort`, an edge that has to stay is noted at its ends. */
  collapse(h: number, isShort: boolean): boolean {
    const { mesh } = this;
    if (!this.isOpen(h)) return false;
    const { positions, triangles, featureSizes } = mesh;
    const a = triangles[h];
    const b = triangles[nextHalfEdge(h)];
    const kept = mergeEnds(this.editor, h);
    if (kept < 0) {
      for (const v of isShort ? [a, b] : [])
        featureSizes[v] = Math.min(featureSizes[v], spaceDistance(positions, a, b));
      return false;
    }
    this.touched[kept] = 1;
    for (let i = mesh.gatherFan(kept) - 1; i >= 0; i--)
      this.touched[triangles[nextHalfEdge(mesh.fan[i])]] = 1;
    return true;
  }

  split(h: number): boolean {
    const { mesh, touched } = this;
    if (!this.isOpen(h)) return false;
    const { triangles, twins } = mesh;
    const sides = [h, nextHalfEdge(h), previousHalfEdge(h), previousHalfEdge(twins[h] < 0 ? h : twins[h])];
    const around = sides.map((side) => triangles[side]);
    if (!this.editor.split(h)) return false;
    for (const v of around) if (v < touched.length) touched[v] = 1;
    return true;
  }
}

/** Each edge's rank, on one of its half-edges; the other gets one past the longest rank. */
function rankEdges({ positions, triangles, twins, sizes, halfEdgeCount }: EditableMesh): Uint16Array {
  const ranks = new Uint16Array(halfEdgeCount).fill(LONGEST_RANK + 1);
  for (let h = 0; h < halfEdgeCount; h++) {
    if (twins[h] > h) continue;
    const a = triangles[h];
    const b = triangles[nextHalfEdge(h)];
    ranks[h] = Math.min(LONGEST_RANK, (2 * STEPS * spaceDistance(positions, a, b)) / (sizes[a] + sizes[b]));
  }
  return ranks;
}

/**
 * Collapses short edges and splits long ones, then goes on with the next shortest or longest, up to `reach` times
 * their wanted length, to bring the count to `vertices`. Returns the number of edits.
 */
export function splitAndCollapseEdges(
  editor: Editor,
  vertices: number,
  limits: LengthLimits,
  reach = Infinity,
): number {
  const { mesh } = editor;
  const { starts, entries } = groupByKey(rankEdges(mesh), LONGEST_RANK + 2);
  const firstOf = (length: number): number => starts[Math.min(LONGEST_RANK + 1, Math.round(length * STEPS))];
  const pass = new SplitCollapsePass(editor);
  const [shortEnd, longStart] = [firstOf(limits.shortest), firstOf(limits.longest)];
  const [lowEnd, highEnd] = [firstOf(reach), firstOf(1 / reach)];
  const missing = vertices - mesh.vertexCount;
  let collapses = 0;
  let splits = 0;
  let low = 0;
  let high = firstOf(Infinity);
  while (low < shortEnd) if (pass.collapse(entries[low++], true)) collapses++;
  while (high > longStart) if (pass.split(entries[--high])) splits++;
  while (splits - collapses > missing && low < Math.min(high, lowEnd))
    if (pass.collapse(entries[low++], false)) collapses++;
  while (splits - collapses < missing && high > Math.max(low, highEnd))
    if (pass.split(entries[--high])) splits++;
  if (collapses + splits > 0) editor.compact();
  return collapses + splits;
}

/** Collapses all the edges that it can, shortest first, but for those that were refused and have not changed since. */
export function collapseEdges(editor: Editor): void {
  const { mesh } = editor;
  const { starts, entries } = groupByKey(rankEdges(mesh), LONGEST_RANK + 2);
  const [isNew, hasMerged] = [mesh.isEdited.slice(), new Uint8Array(mesh.vertexCount)];
  mesh.isEdited.fill(0);
  for (let i = 0; i < starts[LONGEST_RANK + 1]; i++) {
    const h = entries[i];
    const a = mesh.triangles[h];
    const b = mesh.triangles[nextHalfEdge(h)];
    if (mesh.isRemoved(h) || hasMerged[a] || hasMerged[b] || !(isNew[a] || isNew[b])) continue;
    const kept = mergeEnds(editor, h);
    if (kept >= 0) hasMerged[kept] = 1;
  }
  editor.compact();
}
