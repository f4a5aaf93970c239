import { nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';
import type { SurfaceWalker } from './closest-point.ts';
import { type EditableMesh, Role } from './editable-mesh.ts';
import { bendCosine, tryFlip } from './flip.ts';
import { Gaps } from './gaps.ts';
import { Mover } from './relax.ts';
import { cosineOfDegrees, sharpestCosine } from './shape.ts';
import type { Source } from './source.ts';

/** An old vertex farther than this from the new mesh, in new edges, is detail being lost. */
const WIDEST_GAP = 0.2;
/** One nearer than this is safe from later moves too. */
const SUSPECT_GAP = 0.06;
/** Anchors stay this many edges from one another and from the curves. */
const ANCHOR_ROOM = 0.75;
/** Edges that bend by less than this fit well enough. */
const FLAT_COSINE = cosineOfDegrees(15);
/** A flip for the sake of fit leaves no angle under this. */
const FAIR_COSINE = cosineOfDegrees(33);

function distanceBetween(positions: Float64Array, a: number, others: Float64Array, b: number): number {
  return Math.hypot(
    positions[3 * a] - others[3 * b],
    positions[3 * a + 1] - others[3 * b + 1],
    positions[3 * a + 2] - others[3 * b + 2],
  );
}

/** The corner of triangle t that is best placed to stand on an old vertex, or -1. */
function chooseAnchor(mesh: EditableMesh, t: number, source: Source, old: number): number {
  const { positions, triangles, roles, sizes } = mesh;
  const distance = (v: number): number => distanceBetween(positions, v, source.positions, old);
  const movable = [...triangles.subarray(3 * t, 3 * t + 3)].filter(
    (v) => roles[v] === Role.free || roles[v] === Role.anchor,
  );
  for (const v of movable.sort((a, b) => distance(a) - distance(b))) {
    let crowded = false;
    for (let i = mesh.gatherFan(v) - 1; i >= 0; i--) {
      const other = triangles[nextHalfEdge(mesh.fan[i])];
      crowded ||= roles[other] !== Role.free && distance(other) < ANCHOR_ROOM * sizes[v];
    }
    if (!crowded && roles[v] === Role.free) return v;
  }
  return -1;
}

/**
 * Relaxation slides vertices off tips and ridges. This puts one on each, worst first, and holds it there.
 * Looks only at the old vertices in `suspects`, and returns those that are worth another look.
 */
export function anchorDetail(
  mesh: EditableMesh,
  source: Source,
  walker: SurfaceWalker,
  suspects: Uint32Array,
): Uint32Array {
  if (suspects.length === 0) return suspects;
  const gaps = new Gaps(source, mesh.view(), mesh.hosts);
  const lost: { old: number; distance: number; t: number }[] = [];
  const remaining = suspects.filter((old) => {
    const size = mesh.sizes[mesh.triangles[3 * gaps.startOf(old)]];
    const distance = gaps.measure(old, SUSPECT_GAP * size, WIDEST_GAP * size);
    if (distance > WIDEST_GAP * size) lost.push({ old, distance, t: gaps.walker.triangle });
    return distance >= SUSPECT_GAP * size;
  });
  const mover = new Mover(mesh, walker);
  const changed = new Uint8Array(mesh.halfEdgeCount / 3);
  for (const { old, t } of lost.sort((a, b) => b.distance - a.distance)) {
    const v = changed[t] ? -1 : chooseAnchor(mesh, t, source, old);
    if (v < 0) continue;
    walker.aim(source.positions, old);
    walker.tryTriangle(source.hosts[old]);
    if (!mover.jump(v)) continue;
    mesh.roles[v] = Role.anchor;
    for (let i = mesh.gatherFan(v) - 1; i >= 0; i--) changed[(mesh.fan[i] / 3) | 0] = 1;
  }
  return remaining;
}

const middle = new Float64Array(3);

/** How far the middle of a straight line between two vertices is from the surface. */
function sag({ positions, hosts }: EditableMesh, walker: SurfaceWalker, a: number, b: number): number {
  for (let k = 0; k < 3; k++) middle[k] = (positions[3 * a + k] + positions[3 * b + k]) / 2;
  walker.aim(middle);
  walker.walkFrom(hosts[a]);
  walker.walkFrom(hosts[b]);
  return walker.distance;
}

/** Turns edges that cut across a ridge or a valley to run along it, where the triangles stay fair. */
export function flipToFit(mesh: EditableMesh, walker: SurfaceWalker): void {
  const { positions, triangles, twins, onCurve, sizes } = mesh;
  for (let h = 0; h < mesh.halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = triangles[twins[h]];
    const c = triangles[previousHalfEdge(h)];
    const d = triangles[previousHalfEdge(twins[h])];
    if (sharpestCosine(positions, c, d, a) > FAIR_COSINE || sharpestCosine(positions, c, d, b) > FAIR_COSINE)
      continue;
    if (bendCosine(positions, a, b, c, d) > FLAT_COSINE) continue;
    if (sag(mesh, walker, c, d) < sag(mesh, walker, a, b) - 0.05 * sizes[a]) tryFlip(mesh, h, -0.5);
  }
}
