// A coarser copy of a land that is too large to factor, and the way back from its map without a fold. It has the land's
// own coast, so one sea fits both.

import { concatenated, gather } from '../../mesh/arrays.ts';
import type { Collapses } from '../../mesh/decimate.ts';
import { Decimator, gatherAmounts } from '../../mesh/decimate.ts';
import { sum } from '../../mesh/geometry.ts';
import { RingPlacer } from '../../optimize/place-in-ring.ts';
import type { Land } from '../land.ts';
import type { Domain } from '../sea/domain.ts';
import { triangleShapes } from '../triangle-shapes.ts';

export const MOST_SOLVED_WHOLE = 120_000;
const COARSE_TRIANGLES = 60_000;

export class CoarseLevel {
  readonly land: Land;
  /** The full land's number for each of its vertices and triangles, in rising order. */
  private readonly vertices: Uint32Array;
  private readonly survivors: Uint32Array;
  private readonly collapses: Collapses;
  private readonly placer = new RingPlacer();

  constructor(
    private readonly full: Land,
    triangleCount: number = Math.min(COARSE_TRIANGLES, full.shapes.areas.length / 5),
    kept: number[] = [],
  ) {
    const isKept = new Uint8Array(full.positions.length / 3);
    for (const v of kept) isKept[v] = 1;
    const decimator = new Decimator(full.positions, full.triangles, full.shapes.areas, isKept);
    decimator.reduceTo(triangleCount);
    [this.collapses, this.survivors] = [decimator.collapses, decimator.survivors];
    const corners = decimator.triangles();
    const numbers = new Uint32Array(full.positions.length / 3);
    for (let h = 0; h < corners.length; h++) numbers[corners[h]] = 1;
    const used: number[] = [];
    for (let v = 0; v < numbers.length; v++) if (numbers[v]) numbers[v] = used.push(v) - 1;
    const renumbered = (list: Uint32Array): Uint32Array => list.map((v) => numbers[v]);
    this.vertices = Uint32Array.from(used);
    const [positions, triangles] = [gather(full.positions, 3, used), renumbered(corners)];
    const shapes = triangleShapes(positions, triangles);
    this.land = {
      positions,
      triangles,
      shapes,
      area: sum(shapes.areas),
      pieces: { count: full.pieces.count, ofVertex: this.vertices.map((v) => full.pieces.ofVertex[v]) },
      outlines: full.outlines.map(renumbered),
      holes: full.holes.map(renumbered),
    };
  }

  /** The full land's `targets` on this level, and how a map for them, with its sea, becomes one of the full land. */
  pose(targets: Float64Array): { targets: Float64Array; prolong(domain: Domain): Domain } {
    const amounts = targets.slice();
    const dues = gatherAmounts(this.collapses, amounts);
    return { targets: gather(amounts, 1, this.survivors), prolong: (domain) => this.prolong(domain, dues) };
  }

  /** This level's number for a vertex of the full land that it has kept. */
  numberOf(vertex: number): number {
    return this.vertices.indexOf(vertex);
  }

  /** Only rounding can fold it. */
  private prolong(domain: Domain, dues: Float64Array): Domain {
    const { full, vertices, collapses, placer } = this;
    const added = collapses.count;
    const numberOf = (v: number): number => (v < vertices.length ? vertices[v] : v + added);
    const points = new Float64Array(domain.points.length + 2 * added);
    for (let i = 0; i < domain.points.length; i++) points[2 * numberOf(i >> 1) + (i & 1)] = domain.points[i];
    const { starts, ring } = collapses;
    for (let c = added - 1; c >= 0; c--) {
      const first = starts[c];
      const count = starts[c + 1] - first;
      const x = points[2 * ring[first]];
      const y = points[2 * ring[first] + 1];
      for (let i = 0; i < count; i++) {
        placer.ring[2 * i] = points[2 * ring[first + i]] - x;
        placer.ring[2 * i + 1] = points[2 * ring[first + i] + 1] - y;
        placer.dues[i] = dues[first + i];
      }
      placer.solve(count);
      points[2 * collapses.vertices[c]] = x + placer.place[0];
      points[2 * collapses.vertices[c] + 1] = y + placer.place[1];
    }
    const rails = domain.rails && new Uint8Array(vertices.length + added);
    if (rails) for (let v = 0; v < vertices.length; v++) rails[vertices[v]] = domain.rails?.[v] ?? 0;
    return {
      rails,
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
