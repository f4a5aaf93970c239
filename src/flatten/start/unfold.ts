// An island's first map. Its triangles are unfolded one from the next, each turned a little by the curvature potential
// so that they close up round every vertex, and the vertices are then fitted to them. A developable island is exact.

import { EquimapError } from '../../errors.ts';
import { signedAreas, sum } from '../../mesh/geometry.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { findTwins, loopEdges } from '../../mesh/topology.ts';
import { addScaled, interleaved, scale } from '../../sparse/vectors.ts';
import type { Land } from '../land.ts';
import { triangleWeights } from '../refine/land-distortion.ts';
import type { ResolvedSettings } from '../settings.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { CurvaturePotential, type Unfoldable } from './curvature-potential.ts';
import { initialMap } from './initial-map.ts';

/** A triangle with less than this share of its target area is fitted again, with more weight. */
const CRUSHED = 0.02;
const WEIGHT_RISE = 10;
const MOST_FITS = 8;

/** For each triangle, the turn that it has in the conformal map that keeps the outline's lengths. */
function turnsOf(island: Unfoldable, potential: CurvaturePotential): Float64Array {
  const { triangles, twins, shapes, outlines } = island;
  const { cotangents, logScales } = potential;
  const held = new Uint8Array(logScales.length);
  for (const v of outlines[0]) held[v] = 1;
  const u = potential.solve(held);
  addScaled(u, u, -1, logScales);
  return wasm.unrollTurns({ triangles, twins, corners: shapes.corners, cotangents, u });
}

/** The points whose triangles' Jacobians are nearest to the turns, at their target scale, by least squares. */
function fit(
  island: Unfoldable,
  { pattern, solver, cotangents }: CurvaturePotential,
  turns: Float64Array,
  weights: Float64Array,
): Float64Array | undefined {
  const { size } = pattern;
  const { values } = solver;
  const [xs, ys] = [new Float64Array(size), new Float64Array(size)];
  wasm.assembleFit({ ...island, ...island.shapes, ...pattern, cotangents, turns, weights, values, xs, ys });
  // The loads add up to nothing, so a spring on one vertex holds it at the origin.
  values[0] *= 2;
  if (!solver.factor()) return undefined;
  solver.solve(xs);
  solver.solve(ys);
  return interleaved(xs, ys);
}

/** Undefined if it is folded. */
export function unfolded(island: Unfoldable): Float64Array | undefined {
  const { triangles, targets, shapes } = island;
  const potential = new CurvaturePotential(island);
  const turns = turnsOf(island, potential);
  const weights = triangleWeights(shapes, scale(targets.slice(), 1 / sum(targets)));
  let found: Float64Array | undefined;
  for (let round = 0, folds = Infinity; round < MOST_FITS; round++) {
    const points = fit(island, potential, turns, weights);
    if (!points) break;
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
  try {
    return initialMap(island, island.targets, 'mean-value').points;
  } catch (error) {
    if (error instanceof EquimapError) return undefined;
    throw error;
  }
}

/** A boundary with more vertices than this many times the root of the land's belongs to strips, which a convex map crushes. */
const LONG_BOUNDARY = 8;

/** A better start than the convex map, if there is one: the one that is `given`, or else the land simply unrolled. */
export function unrolledStart(
  land: Land,
  { method, init }: ResolvedSettings,
  given?: Float64Array,
): Float64Array | undefined {
  if (given) return given;
  const loops = [...land.outlines, ...land.holes];
  const isStrip =
    sum(loops.map((loop) => loop.length)) > LONG_BOUNDARY * Math.sqrt(land.positions.length / 3);
  if (method !== 'refined' || init !== 'mean-value' || land.pieces.count > 1 || !isStrip) return undefined;
  const twins = findTwins(land.triangles, land.positions.length / 3);
  const points = unfolded({ ...land, twins, targets: land.shapes.areas });
  return points && countCrossings(points, loopEdges(loops)) === 0 ? points : undefined;
}
