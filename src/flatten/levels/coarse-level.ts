// A coarser copy of a land that is too large to factor, and the way back from its map without a fold. It has the land's
// own boundary, so one sea fits both.

import { concatenated, gather } from '../../mesh/arrays.ts';
import { sum } from '../../mesh/geometry.ts';
import { Hierarchy, type Level } from '../../optimize/hierarchy.ts';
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
    triangleCount: number = Math.min(COARSE_TRIANGLES, full.shapes.areas.length / 5),
    kept: number[] = [],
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
    const {
      targets: [own],
      ringTargets,
    } = this.hierarchy.restrict(targets, [this.level]);
    return { targets: own, prolong: (domain) => this.prolong(domain, ringTargets) };
  }

  /** This level's number for a vertex of the full land that it has kept. */
  numberOf(vertex: number): number {
    return this.level.vertices.indexOf(vertex);
  }

  /** Only rounding can fold it. */
  private prolong(domain: Domain, ringTargets: Float64Array): Domain {
    const { full } = this;
    const { vertices, collapsed: added } = this.level;
    const numberOf = (v: number): number => (v < vertices.length ? vertices[v] : v + added);
    const points = new Float64Array(domain.points.length + 2 * added);
    for (let i = 0; i < domain.points.length; i++) points[2 * numberOf(i >> 1) + (i & 1)] = domain.points[i];
    this.hierarchy.prolong(added, 0, ringTargets, (placer, vertex, ring, first, count) => {
      const x = points[2 * ring[first]];
      const y = points[2 * ring[first] + 1];
      for (let i = 0; i < count; i++) {
        placer.ring[2 * i] = points[2 * ring[first + i]] - x;
        placer.ring[2 * i + 1] = points[2 * ring[first + i] + 1] - y;
      }
      placer.solve(count);
      points[2 * vertex] = x + placer.place[0];
      points[2 * vertex + 1] = y + placer.place[1];
    });
    const constraints = domain.constraints && new Uint8Array(vertices.length + added);
    if (constraints)
      for (let v = 0; v < vertices.length; v++) constraints[vertices[v]] = domain.constraints?.[v] ?? 0;
    return {
      constraints,
      points,
      triangles: concatenated([
        full.triangles,
        domain.triangles.subarray(3 * domain.landTriangles).map(numberOf),
      ]),
      landVertices: vertices.length + added,
      landTriangles: full.shapes.areas.length,
      firstFixed: domain.firstFixed + added,
      holeOf: domain.holeOf,
    };
  }
}
