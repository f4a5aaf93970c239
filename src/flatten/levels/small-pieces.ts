// A piece of a few triangles takes far longer to set up than to solve. So a crowd of them is solved in batches, each as
// one system and with no scaffold. The few that then overlap themselves are left to be solved alone.

import { concatenated } from '../../mesh/arrays.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { Continuation } from '../../optimize/continuation.ts';
import { type NewtonStep, NewtonSystem } from '../../optimize/newton-system.ts';
import { scale } from '../../sparse/vectors.ts';
import { describeLand, type Land } from '../land.ts';
import { triangleErrorOverTolerance } from '../result/convergence.ts';
import { initialMap, nudged } from '../start/initial-map.ts';
import { landDistortion } from '../triangle-shapes.ts';

/** A piece with no more triangles than this is small, and so many of them are a crowd. */
const SMALL = 100;
const CROWD = 100;
const PIECES_PER_BATCH = 24;
/** The share of a batch's triangles that may miss the tolerance. */
const OUTLIERS = 0.008;
const MOST_STEPS = 60;

export interface Problem {
  land: Land;
  /** Together 1. */
  targets: Float64Array;
}

/** An outline that only touches itself crosses once it is nudged outwards. */
const isClear = (land: Land, points: Float64Array): boolean =>
  [points, nudged(land, points, -1e-4)].every((map) => countCrossings(map, loopEdges(land.outlines)) === 0);

/** The maps of the pieces; none if they miss the tolerance. */
function solveBatch(batch: Problem[], tolerance: number): Float64Array[] {
  const firsts = [0];
  for (const { land } of batch) firsts.push(firsts[firsts.length - 1] + land.positions.length / 3);
  const land = describeLand({
    positions: concatenated(batch.map((piece) => piece.land.positions)),
    triangles: concatenated(batch.map((piece, i) => piece.land.triangles.map((v) => v + firsts[i]))),
  });
  const targets = scale(concatenated(batch.map((piece) => piece.targets)), 1 / batch.length);
  let { points } = initialMap(land, targets, 'mean-value');
  const distortion = landDistortion(land.shapes, targets, land.triangles);
  const system = NewtonSystem.forMesh(land.triangles, firsts[batch.length]);
  const errorOverTolerance = (): number =>
    triangleErrorOverTolerance(land, points, targets, tolerance, OUTLIERS);
  const step = (mu: number): NewtonStep | undefined => {
    distortion.weighShapes(mu);
    const result = system.step(distortion, points);
    points = result?.points ?? points;
    return result;
  };
  for (const _ of new Continuation(tolerance).run(step, errorOverTolerance, MOST_STEPS));
  system.release();
  return errorOverTolerance() <= 1 ? batch.map((_, i) => points.slice(2 * firsts[i], 2 * firsts[i + 1])) : [];
}

/** A finished map for each problem that is one of a crowd, and could be solved so. */
export function solveSmallPieces(problems: Problem[], tolerance: number): Map<Land, Float64Array> {
  const maps = new Map<Land, Float64Array>();
  const small = problems.filter(
    ({ land: { holes, shapes } }) =>
      shapes.areas.length <= SMALL && holes.length === 0 && !shapes.degenerate.includes(1),
  );
  for (let first = 0; small.length >= CROWD && first < small.length; first += PIECES_PER_BATCH) {
    const batch = small.slice(first, first + PIECES_PER_BATCH);
    for (const [i, points] of solveBatch(batch, tolerance).entries())
      if (isClear(batch[i].land, points)) maps.set(batch[i].land, points);
  }
  return maps;
}
