// An island's first map. Its triangles are unfolded one from the next, each turned a little by the curvature potential
// so that they close up round every vertex, and the vertices are then fitted to them. A developable island is exact.

import { signedAreas } from '../../mesh/geometry.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { findTwins, loopEdges } from '../../mesh/topology.ts';
import { attempt, EquimapError } from '../../messages.ts';
import { addScaled, interleaved, scale, sum } from '../../support/arrays.ts';
import type { Land } from '../land.ts';
import type { ResolvedSettings } from '../settings.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { CurvaturePotential, type Unfoldable } from './curvature-potential.ts';
import { initialMap } from './initial-map.ts';

/** A triangle with less than this share of its target area is fitted again, with more weight. */
const CRUSHED = 0.02;
const WEIGHT_RISE = 10;
const MOST_FITS = 8;

/** Undefined if it is folded. */
function unfolded(island: Unfoldable): Float64Array | undefined {
  const { triangles, targets, shapes, outlines } = island;
  const potential = new CurvaturePotential(island);
  const { pattern, solver, cotangents, logScales } = potential;
  const { values } = solver;
  const held = new Uint8Array(pattern.size);
  for (const v of outlines[0]) held[v] = 1;
  const u = potential.solve(held);
  addScaled(u, u, -1, logScales);
  // Each triangle's turn is that of the conformal map which keeps the outline's lengths.
  const turns = wasm.unrollTurns({ ...island, ...shapes, cotangents, u });
  const weights = new Float64Array(targets.length);
  wasm.triangleWeights({ ...shapes, targets: scale(targets.slice(), 1 / sum(targets)), weights });
  let found: Float64Array | undefined;
  for (let round = 0, folds = Infinity; round < MOST_FITS; round++) {
    // The points are those whose triangles' Jacobians are nearest to the turns, at their target scale, by least squares.
    const [xs, ys] = [new Float64Array(pattern.size), new Float64Array(pattern.size)];
    wasm.assembleFit({ ...island, ...shapes, pattern, cotangents, turns, weights, values, xs, ys });
    // The loads add up to nothing, so a spring on one vertex holds it at the origin.
    values[0] *= 2;
    if (!solver.factor()) break;
    for (const axis of [xs, ys]) solver.solve(axis);
    const points = interleaved(xs, ys);
    const areas = signedAreas(points, triangles);
    let [crushed, folded] = [0, 0];
    for (let t = 0; t < areas.length; t++) {
      if (!(areas[t] > 0)) folded++;
      if (areas[t] < CRUSHED * targets[t]) crushed++;
      if (areas[t] < 10 * CRUSHED * targets[t]) weights[t] *= WEIGHT_RISE;
    }
    if (folded === 0) found = points;
    if (crushed === 0 || folded > 2 * folds + 2) break;
    folds = Math.min(folds, folded);
  }
  potential.release();
  return found;
}

/** A map in which no triangle is folded, though the island may overlap itself. Undefined if none was found. */
export function unfold(island: Unfoldable): Float64Array | undefined {
  const points = unfolded(island);
  if (points) return points;
  return attempt(() => initialMap(island, island.targets, 'mean-value').points, EquimapError);
}

/** A boundary with more vertices than this many times the root of the land's belongs to strips, which a convex map crushes. */
const LONG_BOUNDARY = 8;

/** A better start than the convex map, if there is one: the land simply unrolled. */
export function unrolledStart(land: Land, { method, init }: ResolvedSettings): Float64Array | undefined {
  const loops = [...land.outlines, ...land.holes];
  const isStrip =
    sum(loops.map((loop) => loop.length)) > LONG_BOUNDARY * Math.sqrt(land.positions.length / 3);
  if (method !== 'refined' || init !== 'mean-value' || land.pieces.count > 1 || !isStrip) return undefined;
  const twins = findTwins(land.triangles, land.positions.length / 3);
  const points = unfolded({ ...land, twins, targets: land.shapes.areas });
  return points && countCrossings(points, loopEdges(loops)) === 0 ? points : undefined;
}
