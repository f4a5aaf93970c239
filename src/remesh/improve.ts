// The order of the passes that improve the remesher's mesh. Each schedule yields the share of a whole remeshing that is
// done. The passes themselves are in wasm/improve/.

import type { ClosedSurface } from './closed-surface.ts';
import type { Size } from './sizing.ts';

/** Bounds on an edge over its wanted length. Wide ones let the mesh settle; narrow ones carry vertices from one region to another. */
const WIDE = { shortest: 0.65, longest: 1.45 };
const NARROW = { shortest: 0.76, longest: 1.25 };
const ROUNDS = 4;
const VALENCE_ROUNDS = 5;
const ANGLE_SWEEPS = 3;
/** Areas that vary by less than this need no more rounds. */
const VERY_EVEN = 0.1;
/** Areas that still vary by more than this after settling mean that the map spread the samples badly. */
const EVEN_ENOUGH = 0.18;
/** A repeat that changes that figure by less than this share is the last. */
const LEAST_CHANGE = 0.1;
const MOST_REPEATS = 4;
const LAST_OVERSHOOT = 1.1;
const MOST_FOLD_PASSES = 6;

/** The bound on the distance is raised through these shares of itself, so that what matters least goes first. */
const STAGES = [0.001, 0.25, 0.5, 0.75, 1];
/** If decimation has removed most of the vertices, it has done the work of so many of them. */
const DECIMATED_STAGES = 2;
/** A pass that removes less than this share of the vertices ends a stage, or the last stage. */
const LEAST_REMOVED = 0.08;
const LEAST_REMOVED_LAST = 0.015;
const MOST_REPAIRS = 12;

/** `sizes` holds the edge length wanted on each old triangle. */
export function setSize({ remesher }: ClosedSurface, sizes: Float64Array, size: Size): void {
  const { vertices, triangles = 0, edgeLength } = size;
  remesher.setSize({ sizes, vertices, triangles, hasEdgeLength: edgeLength !== undefined });
}

/** Brings the mesh to its count, as far as the topology allows. */
export function matchCount({ remesher }: ClosedSurface): void {
  while (remesher.approachCount());
}

/**
 * Isotropic remeshing after Botsch and Kobbelt (2004): rounds of splitting long edges, collapsing short ones, flipping,
 * and tangential smoothing, until the mesh is even and has its count. Returns how uneven the areas are.
 */
export function* evenOut(source: ClosedSurface): Generator<number, number> {
  const { remesher } = source;
  remesher.leaveLattice();
  let uneven = Infinity;
  for (let repeat = 0, before = Infinity; repeat <= MOST_REPEATS; repeat++) {
    const done = 0.8 - 0.45 / (1 + repeat);
    for (let round = 0; repeat > 0 && round < ROUNDS; round++) {
      remesher.evenOut({ ...NARROW, byValence: false });
      yield done;
    }
    for (let round = 1; round <= ROUNDS && !(round > 2 && uneven < VERY_EVEN); round++) {
      remesher.evenOut({ ...WIDE, byValence: false });
      uneven = remesher.unevenness();
      yield done;
    }
    if (!(uneven > EVEN_ENOUGH) || Math.abs(uneven / before - 1) < LEAST_CHANGE) break;
    before = uneven;
  }
  for (let round = 0; round < VALENCE_ROUNDS && uneven > VERY_EVEN; round++) {
    remesher.evenOut({ ...WIDE, byValence: true });
    yield 0.8;
  }
  matchCount(source);
  remesher.flipToDelaunay();
  remesher.smoothTangentially({ overshoot: LAST_OVERSHOOT });
  for (let sweep = 0; sweep < ANGLE_SWEEPS; sweep++) {
    remesher.raiseSmallestAngles();
    yield 0.85;
  }
  for (let turn = 0; turn < MOST_FOLD_PASSES && remesher.removeFolds(); turn++) matchCount(source);
  return remesher.unevenness();
}

/** Removes all the vertices that the guard's tolerance can spare, after Hu and others (2017). Returns whether `deviation` holds. */
export function* simplify(
  { remesher }: ClosedSurface,
  deviation: number,
  isDecimated: boolean,
): Generator<number, boolean> {
  remesher.adoptOldVertices();
  for (const [stage, share] of STAGES.entries()) {
    if (isDecimated && stage < DECIMATED_STAGES) continue;
    const kept = 1 - (share < 1 ? LEAST_REMOVED : LEAST_REMOVED_LAST);
    for (let before = Infinity, isFirst = true; remesher.countVertices() < kept * before; isFirst = false) {
      before = remesher.countVertices();
      remesher.simplifyOnce({ share, isFirst });
      yield 0.1 + (0.8 * stage) / STAGES.length;
    }
  }
  remesher.removeFolds();
  for (let turn = 0; turn < MOST_REPAIRS; turn++) {
    if (remesher.repairGaps({ deviation, isFirst: turn === 0 })) return true;
    yield 0.9;
  }
  return false;
}
