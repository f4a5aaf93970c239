import { spaceDistance } from '../../mesh/geometry.ts';
import { groupByKey, nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { SurfaceWalker } from '../closest-point.ts';
import { Collapser } from './edge-collapse.ts';
import { type EditableMesh, Role } from './editable-mesh.ts';

/** Edges are ranked by length over wanted length, in steps of 1 / STEPS. */
const STEPS = 64;
const LONGEST_RANK = 4 * STEPS;

export interface LengthLimits {
  /** Edges under this share of their wanted length are collapsed. */
  shortest: number;
  /** Edges over this multiple of it are split. */
  longest: number;
}

/** One pass of splits and collapses, none next to another, so that each sees the lengths it was ranked by. */
class Resizer {
  private readonly mesh: EditableMesh;
  private readonly walker: SurfaceWalker;
  private readonly collapser: Collapser;
  private readonly touched: Uint8Array;

  constructor(mesh: EditableMesh, walker: SurfaceWalker) {
    this.mesh = mesh;
    this.walker = walker;
    this.collapser = new Collapser(mesh);
    this.touched = new Uint8Array(mesh.vertexCount);
  }

  private isTouched(v: number): boolean {
    return v >= this.touched.length || this.touched[v] === 1;
  }

  /** Puts v on the surface near the middle of a and b, walking from the hosts of the given vertices. */
  private placeBetween(v: number, a: number, b: number, starts: number[]): void {
    const { positions, hosts, sizes } = this.mesh;
    for (let k = 0; k < 3; k++) positions[3 * v + k] = (positions[3 * a + k] + positions[3 * b + k]) / 2;
    sizes[v] = (sizes[a] + sizes[b]) / 2;
    this.walker.aim(positions, v);
    for (const start of starts) this.walker.walkFrom(hosts[start]);
    this.walker.write(positions, v);
    hosts[v] = this.walker.triangle;
  }

  collapse(h: number): boolean {
    const { mesh, collapser } = this;
    if (mesh.isRemoved(h)) return false;
    const a = mesh.triangles[h];
    const b = mesh.triangles[nextHalfEdge(h)];
    if (this.isTouched(a) || this.isTouched(b)) return false;
    const mayGo = (v: number, other: number): boolean =>
      mesh.roles[v] !== Role.anchor || mesh.roles[other] !== Role.free;
    const kept =
      mayGo(a, b) && collapser.tryCollapse(h, a) ? b : mayGo(b, a) && collapser.tryCollapse(h, b) ? a : -1;
    if (kept < 0) return false;
    if (mesh.roles[a] === Role.free && mesh.roles[b] === Role.free) this.placeBetween(kept, a, b, [kept]);
    this.touched[kept] = 1;
    for (let i = mesh.gatherFan(kept) - 1; i >= 0; i--)
      this.touched[mesh.triangles[nextHalfEdge(mesh.fan[i])]] = 1;
    return true;
  }

  split(h: number): boolean {
    const { mesh, touched } = this;
    if (mesh.isRemoved(h) || mesh.onCurve[h]) return false;
    const { triangles } = mesh;
    const a = triangles[h];
    const b = triangles[nextHalfEdge(h)];
    if (this.isTouched(a) || this.isTouched(b)) return false;
    const around = [a, b, triangles[previousHalfEdge(h)], triangles[previousHalfEdge(mesh.twins[h])]];
    // The host of a vertex on a crease may be on the wrong side of it.
    this.placeBetween(mesh.split(h), a, b, around);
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
 * Collapses short edges and splits long ones, then goes on with the next shortest or longest to bring the
 * count to `vertices`. Returns the number of edits.
 */
export function resize(
  mesh: EditableMesh,
  walker: SurfaceWalker,
  vertices: number,
  limits: LengthLimits,
): number {
  const { starts, entries } = groupByKey(rankEdges(mesh), LONGEST_RANK + 2);
  const firstOf = (length: number): number => starts[Math.min(LONGEST_RANK + 1, Math.round(length * STEPS))];
  const resizer = new Resizer(mesh, walker);
  const [shortEnd, longStart] = [firstOf(limits.shortest), firstOf(limits.longest)];
  const missing = vertices - mesh.vertexCount;
  let collapses = 0;
  let splits = 0;
  let low = 0;
  let high = firstOf(Infinity);
  while (low < shortEnd) if (resizer.collapse(entries[low++])) collapses++;
  while (high > longStart) if (resizer.split(entries[--high])) splits++;
  while (splits - collapses > missing && low < high) if (resizer.collapse(entries[low++])) collapses++;
  while (splits - collapses < missing && low < high) if (resizer.split(entries[--high])) splits++;
  if (collapses > 0) mesh.compact();
  return collapses + splits;
}
