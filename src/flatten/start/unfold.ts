// An island's first map. Its triangles are unfolded one from the next, each turned a little by the curvature potential
// so that they close up round every vertex, and the vertices are then fitted to them. A developable island is exact.

import { EquimapError } from '../../errors.ts';
import { signedAreas, sum } from '../../mesh/geometry.ts';
import { addScaled, scale } from '../../sparse/vectors.ts';
import { triangleWeights } from '../refine/land-distortion.ts';
import type { Unfoldable } from './curvature-potential.ts';
import { CurvaturePotential } from './curvature-potential.ts';
import { initialMap } from './initial-map.ts';

/** A triangle with less than this share of its due area is fitted again, with more weight. */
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
  const headingOf = (h: number): number => {
    const first = h - (h % 3);
    if (h === first) return 0;
    const x = shapes.corners[first + 1];
    const y = shapes.corners[first + 2];
    return h === first + 1 ? Math.atan2(y, x - shapes.corners[first]) : Math.atan2(-y, -x);
  };
  const turns = new Float64Array(triangles.length / 3).fill(Number.NaN);
  const queue = new Uint32Array(turns.length);
  turns[0] = 0;
  for (let i = 0, end = 1; i < end; i++) {
    for (let twin = 3 * queue[i]; twin < 3 * queue[i] + 3; twin++) {
      const h = twins[twin];
      if (h < 0 || !Number.isNaN(turns[(h / 3) | 0])) continue;
      const opening = (cotangents[h] + cotangents[twin]) * (u[triangles[h]] - u[triangles[twin]]);
      turns[(h / 3) | 0] = turns[queue[i]] + headingOf(twin) - Math.PI - headingOf(h) + opening;
      queue[end++] = h / 3;
    }
  }
  return turns;
}

/** The points whose triangles' Jacobians are nearest to the turns, at their due scale, by least squares. */
function fit(
  island: Unfoldable,
  { pattern, solver, cotangents }: CurvaturePotential,
  turns: Float64Array,
  weights: Float64Array,
): Float64Array | undefined {
  const { triangles, shapes, targets } = island;
  const { size, starts, mirror, halfEdgeSlots } = pattern;
  const { values } = solver;
  const [xs, ys] = [new Float64Array(size), new Float64Array(size)];
  const laid = new Float64Array(6);
  values.fill(0);
  for (let t = 0; t < turns.length; t++) {
    const factor = Math.sqrt(targets[t] / shapes.areas[t]);
    const [cosine, sine] = [factor * Math.cos(turns[t]), factor * Math.sin(turns[t])];
    laid[2] = cosine * shapes.corners[3 * t];
    laid[3] = sine * shapes.corners[3 * t];
    laid[4] = cosine * shapes.corners[3 * t + 1] - sine * shapes.corners[3 * t + 2];
    laid[5] = sine * shapes.corners[3 * t + 1] + cosine * shapes.corners[3 * t + 2];
    for (let k = 0; k < 3; k++) {
      const next = (k + 1) % 3;
      const from = triangles[3 * t + k];
      const to = triangles[3 * t + next];
      const weight = (weights[t] * cotangents[3 * t + k]) / targets[t];
      values[halfEdgeSlots[3 * t + k]] -= weight;
      values[mirror[halfEdgeSlots[3 * t + k]]] -= weight;
      values[starts[from]] += weight;
      values[starts[to]] += weight;
      const x = weight * (laid[2 * next] - laid[2 * k]);
      const y = weight * (laid[2 * next + 1] - laid[2 * k + 1]);
      xs[to] += x;
      xs[from] -= x;
      ys[to] += y;
      ys[from] -= y;
    }
  }
  // The loads add up to nothing, so a spring on one vertex holds it at the origin.
  values[0] *= 2;
  if (!solver.factor()) return undefined;
  solver.solve(xs);
  solver.solve(ys);
  const points = new Float64Array(2 * size);
  for (let i = 0; i < points.length; i++) points[i] = i & 1 ? ys[i >> 1] : xs[i >> 1];
  return points;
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
