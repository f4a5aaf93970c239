import { areaVector } from '../../mesh/geometry.ts';
import { SurfaceWalker } from '../../mesh/spatial/closest-point.ts';
import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import type { FeatureCurve } from '../features/feature-curve.ts';
import { bendCosine, cosine, dot, newVector, sharpestCosine, squaredDistance } from '../triangle-measures.ts';
import { type EditableMesh, fanNormal, keepsTopology, Role } from './editable-mesh.ts';
import type { Guard } from './guard.ts';

/** An edit may turn a triangle this far, as a cosine, from where it or its vertex faced. */
const LEAST_FACING = 0.3;
/** A flip may leave a bend of up to 60 degrees, or whatever bend was there. */
const BEND_COSINE = 0.5;

const before = newVector();
const after = newVector();
const mean = newVector();

/**
 * Moves, flips, splits and collapses that keep the topology and the curves, and that the guard allows. Each returns
 * whether it was made. A vertex is first tried out in the mesh's spare place.
 */
export class Editor {
  readonly walker: SurfaceWalker;
  /** No move or collapse leaves an angle with a greater cosine than this, unless it had one. */
  sharpestCosine = 1;
  /** The two half-edges that `curveEdges` found. */
  readonly ends = new Int32Array(2);

  constructor(
    readonly mesh: EditableMesh,
    readonly source: ClosedSurface,
    readonly guard: Guard,
    readonly features: FeatureCurve[],
  ) {
    this.walker = new SurfaceWalker(source);
  }

  /** Closes the gaps that collapses left. */
  compact(): void {
    this.guard.renumber(this.mesh.compact());
  }

  featureOf(h: number): FeatureCurve {
    return this.features[this.mesh.onCurve[h] - 1];
  }

  /** Finds the two edges at v that follow the feature curve of that number, or its only feature curve. */
  curveEdges(v: number, feature = 0): Int32Array {
    const { mesh, ends } = this;
    const { onCurve, twins } = mesh;
    for (let i = mesh.gatherFan(v) - 1, count = 0; i >= 0; i--) {
      const h = mesh.fan[i];
      const arriving = previousHalfEdge(h);
      if (feature ? onCurve[h] === feature : onCurve[h]) ends[count++] = h;
      if (twins[arriving] < 0 && (!feature || onCurve[arriving] === feature)) ends[count++] = arriving;
    }
    return ends;
  }

  /** How far along the feature curve of the edge h one of its ends is. */
  alongOf(v: number, h: number): number {
    const { mesh } = this;
    if (mesh.roles[v] !== Role.fixed) return mesh.along[v];
    const feature = this.featureOf(h);
    if (!feature.isRing) return mesh.along[v] === feature.vertices[0] ? 0 : feature.length;
    const [one, other] = this.curveEdges(v, mesh.onCurve[h]);
    const [p, q] = [mesh.otherEnd(one, v), mesh.otherEnd(other, v)];
    return mesh.along[mesh.otherEnd(h, v)] === Math.min(mesh.along[p], mesh.along[q]) ? 0 : feature.length;
  }

  /** Puts the spare vertex on the surface near where it is, by walking from the source triangle of `start`. */
  project(start: number): void {
    const { mesh, walker } = this;
    walker.aim(mesh.positions, mesh.spare);
    walker.walkFrom(mesh.sourceTriangles[start]);
    this.placeAtWalker();
  }

  /** Puts the spare vertex where the walker stands. */
  placeAtWalker(): void {
    const { mesh, walker } = this;
    walker.write(mesh.positions, mesh.spare);
    mesh.sourceTriangles[mesh.spare] = walker.triangle;
  }

  /** Puts the spare vertex on the feature curve of the edge h. */
  placeOnFeature(h: number, along: number): void {
    const { mesh } = this;
    mesh.sourceTriangles[mesh.spare] = this.featureOf(h).place(along, mesh.positions, mesh.spare);
    mesh.along[mesh.spare] = along;
  }

  /** Takes v to the spare vertex, which must be on its feature curve if it has one. */
  move(v: number): boolean {
    const { mesh, guard } = this;
    const { spare } = mesh;
    if (mesh.roles[v] === Role.sliding) {
      const [one, other] = this.curveEdges(v);
      if (
        !this.followsFeature(one, spare, mesh.otherEnd(one, v), v) ||
        !this.followsFeature(other, spare, mesh.otherEnd(other, v), v)
      )
        return false;
    }
    guard.begin();
    if (!this.propose(v, spare, -1, LEAST_FACING) || !guard.allows()) return false;
    mesh.copyVertex(spare, v);
    guard.commit();
    return true;
  }

  /** Turns an inner edge into the other diagonal. */
  flip(h: number, leastCosine = BEND_COSINE): boolean {
    const { mesh, guard } = this;
    const { positions, triangles, twins } = mesh;
    if (mesh.onCurve[h]) return false;
    const twin = twins[h];
    const a = triangles[h];
    const b = triangles[twin];
    const c = triangles[previousHalfEdge(h)];
    const d = triangles[previousHalfEdge(twin)];
    const bend = bendCosine(positions, c, d, b, a);
    if (!(bend > leastCosine) && !(bend > bendCosine(positions, a, b, c, d))) return false;
    if (mesh.findEdge(c, d) >= 0) return false;
    guard.begin();
    guard.remove((h / 3) | 0);
    guard.remove((twin / 3) | 0);
    guard.add((h / 3) | 0, c, d, b);
    guard.add((twin / 3) | 0, d, c, a);
    if (!guard.allows()) return false;
    mesh.flip(h);
    guard.commit();
    return true;
  }

  /** Puts a new vertex on the surface, or the feature curve, near the middle of an edge. */
  split(h: number, leastCosine = 0): boolean {
    const { mesh, walker } = this;
    const { positions, triangles, twins, sourceTriangles, spare } = mesh;
    const a = triangles[h];
    const b = triangles[nextHalfEdge(h)];
    if (mesh.onCurve[h] && this.featureOf(h).isKept) return false;
    if (mesh.onCurve[h]) this.placeOnFeature(h, (this.alongOf(a, h) + this.alongOf(b, h)) / 2);
    else {
      for (let k = 0; k < 3; k++)
        positions[3 * spare + k] = (positions[3 * a + k] + positions[3 * b + k]) / 2;
      walker.aim(positions, spare);
      // The source triangle of a vertex on a crease may be on the wrong side of it.
      for (const start of [a, b, triangles[previousHalfEdge(h)], triangles[previousHalfEdge(twins[h])]])
        walker.walkFrom(sourceTriangles[start]);
      this.placeAtWalker();
    }
    return this.splitAtSpare(h, leastCosine);
  }

  /** Makes the spare vertex a new one, between the ends of an edge. */
  splitAtSpare(h: number, leastCosine: number): boolean {
    const { mesh, guard } = this;
    const { positions, triangles, twins, spare } = mesh;
    guard.begin();
    for (let side = h, added = mesh.halfEdgeCount / 3; side >= 0; side = side === h ? twins[h] : -1) {
      const a = triangles[side];
      const b = triangles[nextHalfEdge(side)];
      const c = triangles[previousHalfEdge(side)];
      areaVector(positions, a, b, c, before);
      const hasArea = dot(before, before) > 1e-14 * squaredDistance(positions, a, b) ** 2;
      if (
        hasArea &&
        !(
          cosine(before, areaVector(positions, spare, c, a, after)) > leastCosine &&
          cosine(before, areaVector(positions, spare, b, c, after)) > leastCosine
        )
      )
        return false;
      guard.remove((side / 3) | 0);
      guard.add((side / 3) | 0, spare, c, a);
      guard.add(added++, spare, b, c);
    }
    if (!guard.allows()) return false;
    mesh.split(h);
    guard.commit();
    return true;
  }

  /** Whether `gone`, one end of the edge h, is free to leave its place along that edge. */
  mayLeave(h: number, gone: number): boolean {
    const role = this.mesh.roles[gone];
    return role === Role.sliding || role === Role.oldOnCurve ? this.mesh.onCurve[h] > 0 : role !== Role.fixed;
  }

  /** Merges `gone`, one end of the edge h, into the other end. */
  collapse(h: number, gone: number, leastCosine = LEAST_FACING): boolean {
    const { mesh, guard } = this;
    if (!this.mayLeave(h, gone)) return false;
    const kept = mesh.otherEnd(h, gone);
    if (mesh.onCurve[h]) {
      const [one, other] = this.curveEdges(gone);
      const beyond = mesh.otherEnd(one, gone) === kept ? other : one;
      const far = mesh.otherEnd(beyond, gone);
      const sag = this.featureOf(h).sag(
        this.alongOf(kept, h),
        this.alongOf(far, beyond),
        mesh.positions,
        kept,
        far,
      );
      if (sag > guard.allowanceAt(gone)) return false;
    }
    guard.begin();
    if (
      !this.propose(gone, kept, kept, leastCosine) ||
      !keepsTopology(mesh, h, gone, kept) ||
      !guard.allows()
    )
      return false;
    mesh.collapse(h, gone);
    guard.commit();
    return true;
  }

  /** Merges the ends of an edge, both free, at its middle. */
  collapseToMiddle(h: number): boolean {
    const { mesh, guard } = this;
    const { positions, triangles, twins, spare } = mesh;
    const a = triangles[h];
    const b = triangles[twins[h]];
    if (!keepsTopology(mesh, h, a, b)) return false;
    for (let k = 0; k < 3; k++) positions[3 * spare + k] = (positions[3 * a + k] + positions[3 * b + k]) / 2;
    this.project(a);
    guard.begin();
    if (
      !this.propose(a, spare, b, LEAST_FACING) ||
      !this.propose(b, spare, a, LEAST_FACING, false) ||
      !guard.allows()
    )
      return false;
    mesh.collapse(h, a);
    mesh.copyVertex(spare, b);
    guard.commit();
    return true;
  }

  /** Whether a feature curve stays near the line from `moved`, which stands in for v, to its neighbour across the edge h. */
  private followsFeature(h: number, moved: number, neighbour: number, v: number): boolean {
    const { positions, along } = this.mesh;
    const [feature, end] = [this.featureOf(h), this.alongOf(neighbour, h)];
    if ((along[moved] - end) * (along[v] - end) <= 0) return false;
    const sag = feature.sag(along[moved], end, positions, moved, neighbour);
    return sag <= this.guard.allowanceAt(v) || sag <= feature.sag(along[v], end, positions, v, neighbour);
  }

  /**
   * Gives the guard the triangles of v with `apex` in its place, less those that have `merged`. Returns false if one
   * would turn too far.
   */
  private propose(v: number, apex: number, merged: number, leastCosine: number, ownsEdge = true): boolean {
    const { mesh, guard } = this;
    const { positions, triangles } = mesh;
    const count = mesh.gatherFan(v);
    let sharpest = 0;
    let allowed = this.sharpestCosine;
    for (let i = 0; i < count; i++) {
      const t = (mesh.fan[i] / 3) | 0;
      const b = triangles[nextHalfEdge(mesh.fan[i])];
      const c = triangles[previousHalfEdge(mesh.fan[i])];
      const vanishes = b === merged || c === merged;
      if (ownsEdge || !vanishes) guard.remove(t);
      if (allowed < 1) allowed = Math.max(allowed, sharpestCosine(positions, v, b, c));
      if (vanishes) continue;
      if (allowed < 1) sharpest = Math.max(sharpest, sharpestCosine(positions, apex, b, c));
      areaVector(positions, v, b, c, before);
      areaVector(positions, apex, b, c, after);
      const noArea = 1e-14 * squaredDistance(positions, b, c) ** 2;
      if (dot(after, after) <= noArea) {
        if (dot(before, before) > noArea) return false;
      } else if (!(cosine(before, after) > leastCosine)) {
        // A sliver's own normal means little.
        if (cosine(fanNormal(mesh, count, mean), after) < leastCosine) return false;
      }
      guard.add(t, apex, b, c);
    }
    return sharpest <= allowed;
  }
}
