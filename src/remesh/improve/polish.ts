import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import type { SurfaceWalker } from '../closest-point.ts';
import { cosineOfDegrees, sharpestCosine, squaredDistance } from '../triangle-measures.ts';
import { release } from './anchors.ts';
import { Collapser } from './edge-collapse.ts';
import { type EditableMesh, Role } from './editable-mesh.ts';
import { isFolded } from './folds.ts';

/** Triangles with an angle under this are worked on. */
const FAIR_COSINE = cosineOfDegrees(32);
/** One with an angle under this has as good as no area, and counts as a fold. */
const FLAT_COSINE = cosineOfDegrees(1);
/** A fold costs more than any shape can. */
const FOLD_COST = 2;
/** An anchor keeps its detail unless that costs this much, which is one angle of 22 degrees. */
const ANCHOR_COST = 0.27;
const PASSES = 5;
/** A try is slow, and on a hopeless surface most triangles would ask for one. */
const LEAST_TRIES = 100;
const TRIES_PER_TRIANGLE = 0.02;
/** Shares of the way to each neighbour that a vertex tries. */
const STRIDES = [0.1, 0.3];

/** Searches the flips and small moves round the few triangles that relaxation leaves thin or folded. */
class Polisher {
  /** The triangles that are worth another try, with their costs. */
  readonly waiting = new Map<number, number>();
  private readonly mesh: EditableMesh;
  private readonly walker: SurfaceWalker;
  private readonly source: ClosedSurface;

  constructor(mesh: EditableMesh, source: ClosedSurface, walker: SurfaceWalker) {
    this.mesh = mesh;
    this.source = source;
    this.walker = walker;
  }

  /** 0 for a fair triangle. */
  cost(t: number): number {
    const { mesh } = this;
    const { positions, triangles } = mesh;
    const sharpest = sharpestCosine(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    const isBroken = sharpest > FLAT_COSINE || isFolded(this.source, this.walker, mesh, mesh.hosts, t);
    // Squared, so that one sliver is never the price of mending several.
    return Math.max(0, (sharpest - FAIR_COSINE) / (1 - FAIR_COSINE)) ** 2 + (isBroken ? FOLD_COST : 0);
  }

  mark(t: number): void {
    const cost = this.cost(t);
    if (cost > 0) this.waiting.set(t, cost);
  }

  private totalCost(triangles: number[]): number {
    return triangles.reduce((total, t) => total + this.cost(t), 0);
  }

  /** The triangles of some half-edges, and those across the side that follows each. */
  private around(halfEdges: Iterable<number>): number[] {
    const found = [...halfEdges].flatMap((h) => [h, this.mesh.twins[nextHalfEdge(h)]]);
    return [...new Set(found.filter((h) => h >= 0).map((h) => Math.floor(h / 3)))];
  }

  flip(h: number): boolean {
    const { mesh } = this;
    const { triangles, twins } = mesh;
    const twin = twins[h];
    if (
      mesh.onCurve[h] ||
      mesh.findEdge(triangles[previousHalfEdge(h)], triangles[previousHalfEdge(twin)]) >= 0
    )
      return false;
    const affected = this.around([h, nextHalfEdge(h), twin, nextHalfEdge(twin)]);
    const before = this.totalCost(affected);
    mesh.flip(h);
    const isBetter = this.totalCost(affected) < before - 1e-9;
    if (isBetter) for (const t of affected) this.mark(t);
    // Each flip moves the diagonal one half-edge back; four turn the two triangles full circle.
    else for (const diagonal of [previousHalfEdge(h), nextHalfEdge(h), h]) mesh.flip(diagonal);
    return isBetter;
  }

  /** Collapses an edge of, or else beside, each triangle that is still folded or flat. Returns whether any went. */
  dissolveFolds(): boolean {
    const { mesh } = this;
    const { positions, triangles, twins } = mesh;
    const collapser = new Collapser(mesh, 0);
    const length = (h: number): number =>
      squaredDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
    const collapse = (h: number): boolean =>
      collapser.tryCollapse(h, triangles[h]) || collapser.tryCollapse(h, triangles[nextHalfEdge(h)]);
    let changed = false;
    // All are looked at, exactly as the report will look at them: the search does not mark every fold it leaves.
    for (let t = 0; t < mesh.halfEdgeCount / 3; t++) {
      if (mesh.isRemoved(3 * t) || this.cost(t) < FOLD_COST) continue;
      const own = [3 * t, 3 * t + 1, 3 * t + 2].sort((a, b) => length(a) - length(b));
      for (const h of own) release(mesh, triangles[h]);
      const across = own
        .map((h) => twins[h])
        .filter((h) => h >= 0)
        .reverse();
      const beside = across.flatMap((h) => [nextHalfEdge(h), previousHalfEdge(h)]);
      if ([...own, ...beside].some(collapse)) changed = true;
    }
    if (changed) mesh.compact();
    return changed;
  }

  move(v: number): void {
    const { mesh, walker } = this;
    const { positions, triangles, hosts } = mesh;
    if (mesh.roles[v] !== Role.free && mesh.roles[v] !== Role.anchor) return;
    const fan = mesh.fanOf(v);
    const affected = this.around(fan);
    const start = {
      place: positions.slice(3 * v, 3 * v + 3),
      host: hosts[v],
      cost: this.totalCost(affected),
    };
    if (mesh.roles[v] === Role.anchor && start.cost < ANCHOR_COST) return;
    let best = start;
    for (const stride of STRIDES) {
      for (const h of best.cost > 0 ? fan : []) {
        const other = triangles[nextHalfEdge(h)];
        walker.aim(start.place.map((x, k) => x + stride * (positions[3 * other + k] - x)));
        walker.walkFrom(start.host);
        walker.write(positions, v);
        hosts[v] = walker.triangle;
        const cost = this.totalCost(affected);
        if (cost < best.cost - 1e-9)
          best = { place: positions.slice(3 * v, 3 * v + 3), host: hosts[v], cost };
      }
    }
    positions.set(best.place, 3 * v);
    hosts[v] = best.host;
    if (best !== start) for (const t of affected) this.mark(t);
  }
}

/** Returns true if it had to remove vertices; it is then worth making up the count and polishing again. */
export function polish(
  mesh: EditableMesh,
  source: ClosedSurface,
  walker: SurfaceWalker,
  mayRemove: boolean,
): boolean {
  const polisher = new Polisher(mesh, source, walker);
  for (let t = 0; t < mesh.halfEdgeCount / 3; t++) polisher.mark(t);
  let tries = LEAST_TRIES + (TRIES_PER_TRIANGLE * mesh.halfEdgeCount) / 3;
  for (let pass = 0; pass < PASSES; pass++) {
    const worstFirst = [...polisher.waiting].sort((a, b) => b[1] - a[1]).slice(0, tries);
    polisher.waiting.clear();
    tries -= worstFirst.length;
    for (const [t] of worstFirst) {
      for (let h = 3 * t; h < 3 * t + 3 && polisher.cost(t) > 0; h++) {
        if (!polisher.flip(h)) polisher.move(mesh.triangles[h]);
      }
    }
  }
  return mayRemove && polisher.dissolveFolds();
}
