// A coarser copy of a land that is too large to factor, and the way back from its map without a fold. It has the land's
// own boundary, so one sea fits both.

import { Hierarchy, type Level } from '../../optimize/hierarchy.ts';
import { concatenated, gather, sum } from '../../support/arrays.ts';
import type { Land } from '../land.ts';
import type { Domain } from '../sea/domain.ts';
import { triangleShapes } from '../triangle-shapes.ts';

export const MOST_SOLVED_WHOLE = 120_000;
const COARSE_TRIANGLES = 60_000;

export class CoarseLevel {
  readonly land: Land;
  private readonly hierarchy: Hierarchy;
  private readonly level: Level;

  constructor(
    private readonly full: Land,
    kept: number[],
    triangleCount: number = Math.min(COARSE_TRIANGLES, full.shapes.areas.length / 5),
  ) {
    const isKept = new Uint8Array(full.positions.length / 3);
    for (const v of kept) isKept[v] = 1;
    this.hierarchy = new Hierarchy(full.positions, full.triangles, full.shapes.areas, isKept, full.order);
    this.hierarchy.reduceTo(triangleCount);
    const { numbers, ...level } = this.hierarchy.level();
    this.level = level;
    const renumbered = (list: Uint32Array): Uint32Array => list.map((v) => numbers[v]);
    const [positions, { triangles }] = [gather(full.positions, 3, level.vertices), level];
    const shapes = triangleShapes(positions, triangles);
    const order = full.order && renumbered(full.order.filter((v) => level.vertices[numbers[v]] === v));
    this.land = {
      positions,
      triangles,
      shapes,
      area: sum(shapes.areas),
      pieces: { count: full.pieces.count, ofVertex: level.vertices.map((v) => full.pieces.ofVertex[v]) },
      outlines: full.outlines.map(renumbered),
      holes: full.holes.map(renumbered),
      order,
      hemisphere: full.hemisphere,
    };
  }

  /** The full land's `targets` on this level, and how a map for them, with its sea, becomes one of the full land. */
  restrict(targets: Float64Array): { targets: Float64Array; prolong(domain: Domain): Domain } {
    const { targets: ofLevels, ringTargets } = this.hierarchy.restrict(targets, [this.level]);
    return { targets: ofLevels[0], prolong: (domain) => this.prolong(domain, ringTargets) };
  }

  /** This level's number for a vertex of the full land that it has kept. */
  numberOf(vertex: number): number {
    return this.level.vertices.indexOf(vertex);
  }

  /** Only rounding can fold it. */
  private prolong(domain: Domain, ringTargets: Float64Array[]): Domain {
    const { full } = this;
    const { vertices, rounds } = this.level;
    const added = full.positions.length / 3 - vertices.length;
    const numberOf = (v: number): number => (v < vertices.length ? vertices[v] : v + added);
    const points = new Float64Array(domain.points.length + 2 * added);
    for (let i = 0; i < domain.points.length; i++) points[2 * numberOf(i >> 1) + (i & 1)] = domain.points[i];
    this.hierarchy.prolong(rounds, 0, ringTargets, (placer, vertex, ring) => {
      const x = points[2 * ring[0]];
      const y = points[2 * ring[0] + 1];
      for (let i = 0; i < ring.length; i++) {
        const next = ring[(i + 1) % ring.length];
        const ux = points[2 * ring[i]] - x;
        const uy = points[2 * ring[i] + 1] - y;
        const vx = points[2 * next] - x;
        const vy = points[2 * next + 1] - y;
        placer.bases[i] = ux * vy - uy * vx;
        placer.slopes[2 * i] = uy - vy;
        placer.slopes[2 * i + 1] = vx - ux;
      }
      placer.solve(ring.length);
      points[2 * vertex] = x + placer.place[0];
      points[2 * vertex + 1] = y + placer.place[1];
    });
    const constraints = domain.constraints && new Uint8Array(vertices.length + added);
    if (constraints)
      for (let v = 0; v < vertices.length; v++) constraints[vertices[v]] = domain.constraints?.[v] ?? 0;
    const sea = domain.triangles.subarray(3 * domain.landTriangles).map(numberOf);
    return {
      constraints,
      points,
      triangles: concatenated([full.triangles, sea]),
      landVertices: vertices.length + added,
      landTriangles: full.shapes.areas.length,
      firstFixed: domain.firstFixed + added,
      holeOf: domain.holeOf,
    };
  }
}
