import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import type { SurfaceWalker } from '../closest-point.ts';
import { Deviation } from '../deviation.ts';
import { cosineOfDegrees, sharpestCosine } from '../triangle-measures.ts';
import { type EditableMesh, FIRM, Role } from './editable-mesh.ts';
import { Mover } from './relax.ts';

/** An old vertex farther than this from the new mesh, in new edges, is detail being lost. */
const WIDEST_GAP = 0.2;
/** One this far outranks the anchors around it. */
const DEEP_GAP = 0.4;
/** How far an anchor may tilt its triangles, as a cosine; the walls of a deep pit may overhang. */
const LEAST_FACING = 0.2;
const DEEP_FACING = -0.3;
/** One nearer than this is safe from later moves too. */
const SAFE_GAP = 0.07;
/** Anchors stay this many edges from one another and from the curves. */
const ANCHOR_ROOM = 0.75;
/** Anchors hinder relaxation, so one pass adds no more than this share of the vertices. */
const ANCHOR_SHARE = 0.012;
/** A loose crease gives way to a triangle with an angle under this. */
const THIN_COSINE = cosineOfDegrees(28);

/** Relaxation slides vertices off tips and ridges. This puts one on each, worst first, and holds it there. */
export class Anchors {
  private readonly mesh: EditableMesh;
  private readonly source: ClosedSurface;
  private readonly walker: SurfaceWalker;
  /** The old vertices that have been far from the new mesh at every pass so far. */
  private suspects: Uint32Array;

  constructor(mesh: EditableMesh, source: ClosedSurface, walker: SurfaceWalker) {
    this.mesh = mesh;
    this.source = source;
    this.walker = walker;
    this.suspects = new Uint32Array(source.hosts.length);
    for (let old = 0; old < this.suspects.length; old++) this.suspects[old] = old;
  }

  add(): void {
    if (this.suspects.length === 0) return;
    const { mesh, source, walker } = this;
    const gaps = new Deviation(source, mesh.view(), mesh.hosts);
    const mover = new Mover(mesh, walker);
    let allowance = ANCHOR_SHARE * mesh.vertexCount;
    for (const old of this.farthestOfEachTriangle(gaps)) {
      // Measured again, since the anchors before this one have moved the mesh.
      const size = this.sizeOf(gaps.startOf(old));
      const gap = gaps.measure(old, WIDEST_GAP * size) / size;
      if (gap < WIDEST_GAP) continue;
      walker.aim(source.positions, old);
      walker.tryTriangle(source.hosts[old]);
      const v = this.candidates(gaps.walker.triangle, old, gap).find((corner) =>
        mover.jump(corner, gap > DEEP_GAP ? DEEP_FACING : LEAST_FACING),
      );
      if (v === undefined) continue;
      mesh.roles[v] = Role.anchor;
      if (--allowance <= 0) return;
    }
  }

  private sizeOf(t: number): number {
    return this.mesh.sizes[this.mesh.triangles[3 * t]];
  }

  /** For each new triangle that misses old vertices, the one it misses most; the worst comes first. */
  private farthestOfEachTriangle(gaps: Deviation): number[] {
    const { suspects } = this;
    const farthest = new Map<number, { old: number; gap: number }>();
    let count = 0;
    for (let i = 0; i < suspects.length; i++) {
      const old = suspects[i];
      const size = this.sizeOf(gaps.startOf(old));
      const gap = gaps.estimate(old, SAFE_GAP * size) / size;
      if (gap >= SAFE_GAP) suspects[count++] = old;
      if (gap < WIDEST_GAP) continue;
      if (gap > (farthest.get(gaps.walker.triangle)?.gap ?? 0))
        farthest.set(gaps.walker.triangle, { old, gap });
    }
    this.suspects = suspects.subarray(0, count);
    return [...farthest.values()].sort((a, b) => b.gap - a.gap).map(({ old }) => old);
  }

  /** The corners of triangle t that may go and stand on an old vertex, nearest first. */
  private candidates(t: number, old: number, gap: number): number[] {
    const { mesh } = this;
    const { positions, triangles, roles, sizes } = mesh;
    const [x, y, z] = this.source.positions.subarray(3 * old, 3 * old + 3);
    const distance = (v: number): number =>
      Math.hypot(positions[3 * v] - x, positions[3 * v + 1] - y, positions[3 * v + 2] - z);
    const hasRoom = (v: number): boolean => {
      const neighbours = mesh.fanOf(v).map((h) => triangles[nextHalfEdge(h)]);
      return neighbours.every(
        (other) => roles[other] === Role.free || distance(other) >= ANCHOR_ROOM * sizes[v],
      );
    };
    const corners = [...triangles.subarray(3 * t, 3 * t + 3)].sort((a, b) => distance(a) - distance(b));
    if (gap > DEEP_GAP) return corners.filter((v) => roles[v] === Role.free || roles[v] === Role.anchor);
    return corners.filter(
      (v, rank) => (roles[v] === Role.free || (rank === 0 && roles[v] === Role.anchor)) && hasRoom(v),
    );
  }
}

/** Lets go of loose creases where they force a thin triangle. */
export function releaseCreases(mesh: EditableMesh): void {
  const { positions, triangles, roles } = mesh;
  for (let corner = 0; corner < mesh.halfEdgeCount; corner++) {
    const v = triangles[corner];
    if (roles[v] !== Role.fixed && roles[v] !== Role.oldOnCurve) continue;
    const sharpest = sharpestCosine(
      positions,
      v,
      triangles[nextHalfEdge(corner)],
      triangles[previousHalfEdge(corner)],
    );
    if (sharpest > THIN_COSINE) release(mesh, v);
  }
}

/** Turns a vertex that only loose creases hold into a mere anchor. */
export function release(mesh: EditableMesh, v: number): void {
  const fan = mesh.fanOf(v);
  if (mesh.roles[v] === Role.free || fan.some((h) => mesh.onCurve[h] & FIRM)) return;
  for (const h of fan) mesh.link(h, mesh.twins[h], 0);
  mesh.roles[v] = Role.anchor;
}
