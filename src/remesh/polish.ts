import { nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';
import type { SurfaceWalker } from './closest-point.ts';
import { type EditableMesh, Role } from './editable-mesh.ts';
import { isFolded } from './folds.ts';
import { sharpestCosine } from './shape.ts';
import type { Source } from './source.ts';

/** Triangles with an angle under 32 degrees are worked on. */
const FAIR_COSINE = Math.cos((32 * Math.PI) / 180);
/** A fold costs more than any shape can. */
const FOLD_COST = 1;
const PASSES = 5;
/** Shares of the way to each neighbour that a vertex tries. */
const STRIDES = [0.1, 0.3];

/** Searches the flips and small moves round the few triangles that relaxation leaves thin or folded. */
class Polisher {
  private readonly mesh: EditableMesh;
  private readonly walker: SurfaceWalker;
  private readonly source: Source;

  constructor(mesh: EditableMesh, source: Source, walker: SurfaceWalker) {
    this.mesh = mesh;
    this.source = source;
    this.walker = walker;
  }

  /** 0 for a fair triangle. */
  cost(t: number): number {
    const { mesh } = this;
    const { positions, triangles } = mesh;
    const thinness =
      sharpestCosine(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) - FAIR_COSINE;
    return Math.max(0, thinness) + (isFolded(this.source, this.walker, mesh, mesh.hosts, t) ? FOLD_COST : 0);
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
    if (this.totalCost(affected) < before - 1e-6) return true;
    mesh.flip(previousHalfEdge(h));
    return false;
  }

  move(v: number): boolean {
    const { mesh, walker } = this;
    const { positions, triangles, hosts } = mesh;
    if (mesh.roles[v] !== Role.free && mesh.roles[v] !== Role.anchor) return false;
    const count = mesh.gatherFan(v);
    const fan = mesh.fan.slice(0, count);
    const affected = this.around(fan);
    const start = {
      place: positions.slice(3 * v, 3 * v + 3),
      host: hosts[v],
      cost: this.totalCost(affected),
    };
    let best = start;
    for (const stride of STRIDES) {
      for (const h of best.cost > 0 ? fan : []) {
        const other = triangles[nextHalfEdge(h)];
        walker.aim(start.place.map((x, k) => x + stride * (positions[3 * other + k] - x)));
        walker.walkFrom(start.host);
        walker.write(positions, v);
        hosts[v] = walker.triangle;
        const cost = this.totalCost(affected);
        if (cost < best.cost - 1e-6)
          best = { place: positions.slice(3 * v, 3 * v + 3), host: hosts[v], cost };
      }
    }
    positions.set(best.place, 3 * v);
    hosts[v] = best.host;
    return best !== start;
  }
}

export function polish(mesh: EditableMesh, source: Source, walker: SurfaceWalker): void {
  const polisher = new Polisher(mesh, source, walker);
  for (let pass = 0, changed = true; changed && pass < PASSES; pass++) {
    changed = false;
    for (let t = 0; t < mesh.halfEdgeCount / 3; t++) {
      for (let h = 3 * t; h < 3 * t + 3 && polisher.cost(t) > 0; h++) {
        if (polisher.flip(h) || polisher.move(mesh.triangles[h])) changed = true;
      }
    }
  }
}
