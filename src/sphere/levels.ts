// A start that cannot fold (Praun and Hoppe, 2003): edges collapse until a tetrahedron is left, and each vertex is put
// back inside the ring that it left.

import { type TriangleShapes, triangleShapes } from '../flatten/triangle-shapes.ts';
import { unsolvable } from '../messages.ts';
import { Hierarchy, type Level } from '../optimize/hierarchy.ts';
import { gather, scatter } from '../support/arrays.ts';
import { solidAngles } from './sphere-distortion.ts';

/** Each level has about this share of the triangles of the one above it. */
const COARSENING = 0.4;
/** A coarse triangle's rest shape has at least this height over its longest edge: slivers there are accidents. */
const LEAST_HEIGHT = 0.15;
const TETRAHEDRON = [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1].map((x) => x / Math.sqrt(3));

export type SphereLevel = Level & { shapes: TriangleShapes };

function withoutSlivers(shapes: TriangleShapes): TriangleShapes {
  const { corners } = shapes;
  for (let at = 0; at < corners.length; at += 3) {
    const [base, x] = [corners[at], corners[at + 1]];
    const longest = Math.max(base, Math.hypot(x, corners[at + 2]), Math.hypot(base - x, corners[at + 2]));
    corners[at] = Math.max(base, 2 * LEAST_HEIGHT * longest);
    corners[at + 2] = Math.max(corners[at + 2], (LEAST_HEIGHT * longest * longest) / corners[at]);
  }
  return shapes;
}

export class Levels extends Hierarchy {
  /** From the tetrahedron to the surface itself. */
  readonly all: SphereLevel[] = [];

  constructor(positions: Float64Array, triangles: Uint32Array) {
    const shapes = triangleShapes(positions, triangles);
    super(positions, triangles, shapes.areas);
    this.all.push({ ...this.level(), shapes });
    for (let count = shapes.areas.length; count > 4; count = this.left.survivors.length) {
      this.reduceTo(Math.max(4, COARSENING * count));
      this.reduceTo(Math.max(4, 1.5 * COARSENING * count), true);
      if (this.left.survivors.length === count)
        throw unsolvable('the mesh could not be simplified to a tetrahedron');
      const { numbers: _, ...level } = this.level();
      const own = triangleShapes(gather(positions, 3, level.vertices), level.triangles);
      this.all.unshift({ ...level, shapes: withoutSlivers(own) });
    }
  }

  /** The first level on a regular tetrahedron. */
  start(): Float64Array {
    const places = Float64Array.from(TETRAHEDRON);
    return solidAngles(places, this.all[0].triangles)[0] > 0 ? places : places.map((x) => -x);
  }

  /** A map of one level as an unfolded map of a finer one. */
  finer(given: Float64Array, from: Level, to: Level, ringTargets: Float64Array[]): Float64Array {
    // Very uneven targets make slivers within slivers, until rounding folds one. Even ones leave the most room.
    for (const isEven of [false, true]) {
      const targets = isEven ? ringTargets.map((round) => round.map(() => 1)) : ringTargets;
      const places = this.reinsert(given, from, to, targets);
      if (solidAngles(places, to.triangles).every((angle) => angle > 0)) return places;
    }
    throw unsolvable(
      'some triangles are too small to place on the sphere; remesh the surface, or use milder weights',
    );
  }

  private reinsert(given: Float64Array, from: Level, to: Level, ringTargets: Float64Array[]): Float64Array {
    const places = new Float64Array(3 * this.all[this.all.length - 1].vertices.length);
    scatter(given, 3, from.vertices, places);
    this.prolong(from.rounds, to.rounds, ringTargets, (placer, vertex, ring) => {
      const o = 3 * ring[0];
      writeFrame(places, o);
      // The volume over each side of the ring is linear in the place, which sets out from the ring's first point.
      for (let i = 0; i < ring.length; i++) {
        writeLocal(places, o, 3 * ring[i], 0);
        writeLocal(places, o, 3 * ring[(i + 1) % ring.length], 3);
        placer.bases[i] = local[0] * local[4] - local[1] * local[3];
        placer.slopes[2 * i] = local[1] * local[5] - local[2] * local[4];
        placer.slopes[2 * i + 1] = local[2] * local[3] - local[0] * local[5];
      }
      placer.solve(ring.length);
      const [x, y] = [placer.place[0], placer.place[1]];
      const factor = 1 / Math.sqrt(1 + x ** 2 + y ** 2);
      for (let k = 0; k < 3; k++)
        places[3 * vertex + k] = factor * (places[o + k] + x * frame[k] + y * frame[3 + k]);
    });
    return gather(places, 3, to.vertices);
  }
}

const frame = new Float64Array(6);
const local = new Float64Array(6);

/** Two tangents at a place, which make a right-handed frame with it. */
function writeFrame(places: Float64Array, at: number): void {
  const [x, y, z] = [places[at], places[at + 1], places[at + 2]];
  const [a, b, c] = Math.abs(z) < 0.7 ? [-y, x, 0] : [0, -z, y];
  const length = Math.sqrt(a * a + b * b + c * c);
  frame[0] = a / length;
  frame[1] = b / length;
  frame[2] = c / length;
  frame[3] = y * frame[2] - z * frame[1];
  frame[4] = z * frame[0] - x * frame[2];
  frame[5] = x * frame[1] - y * frame[0];
}

/** A place in that frame. */
function writeLocal(places: Float64Array, origin: number, at: number, into: number): void {
  const x = places[at] - places[origin];
  const y = places[at + 1] - places[origin + 1];
  const z = places[at + 2] - places[origin + 2];
  local[into] = x * frame[0] + y * frame[1] + z * frame[2];
  local[into + 1] = x * frame[3] + y * frame[4] + z * frame[5];
  local[into + 2] = 1 + x * places[origin] + y * places[origin + 1] + z * places[origin + 2];
}
