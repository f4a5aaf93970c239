// Discrete mean curvature, from each edge's length and dihedral angle, and weights that follow it.

import { sum } from '../support/arrays.ts';
import { cross, dot3, normalOf, plus, pointAt, spaceDistance, surfaceAreas } from './geometry.ts';
import { faceCount, type Surface } from './mesh.ts';
import { findTwins, nextHalfEdge, triangleOf } from './topology.ts';

/** The most curved places get up to this many times the weight of flat ones. */
const WEIGHT_RANGE = 8;
/** Weights are averaged over about this share of the surface's width. */
const SMOOTHING_RADIUS = 0.02;
const SMOOTHING_ROUNDS = { least: 4, most: 60 };

/** Triangles with the seams closed again, so that both sides of a seam get the same values. */
const uncutTriangles = ({ triangles, uncutVertex }: Surface): Uint32Array =>
  triangles.map((v) => uncutVertex[v]);

/** For each vertex, the sum over its triangles of a third of their amount. */
function shareOut(amounts: Float64Array, triangles: Uint32Array, vertexCount: number): Float64Array {
  const shares = new Float64Array(vertexCount);
  for (let h = 0; h < triangles.length; h++) shares[triangles[h]] += amounts[triangleOf(h)] / 3;
  return shares;
}

/** Mean curvature integrated around each vertex: a quarter of length times dihedral angle for each edge. */
function integratedCurvature(positions: Float64Array, triangles: Uint32Array): Float64Array {
  const integral = new Float64Array(positions.length / 3);
  const twins = findTwins(triangles, integral.length);
  for (let h = 0; h < triangles.length; h++) {
    if (twins[h] < h) continue;
    const m = normalOf(positions, triangles, triangleOf(h));
    const n = normalOf(positions, triangles, triangleOf(twins[h]));
    const [a, b] = [triangles[h], triangles[nextHalfEdge(h)]];
    const length = spaceDistance(positions, a, b);
    const sine = dot3(plus(pointAt(positions, b), pointAt(positions, a), -1), cross(m, n));
    // Beside a triangle with no area there is no angle, and atan2(0, -0) is not 0.
    const share = sine === 0 ? 0 : (length * Math.atan2(sine, length * dot3(m, n))) / 4;
    integral[a] += share;
    integral[b] += share;
  }
  return integral;
}

/** The mean curvature at each surface vertex: 1 / r on a sphere whose front faces outwards. */
export function meanCurvature(surface: Surface): Float64Array {
  const triangles = uncutTriangles(surface);
  const integral = integratedCurvature(surface.positions, triangles);
  const areas = shareOut(surfaceAreas(surface.positions, triangles), triangles, integral.length);
  return Float64Array.from(surface.uncutVertex, (v) => (areas[v] > 0 ? integral[v] / areas[v] : 0));
}

/** Averages a value a vertex over the neighbourhood, by area. Returns a value a triangle. */
function smooth(
  values: Float64Array,
  triangles: Uint32Array,
  areas: Float64Array,
  rounds: number,
): Float64Array {
  const vertexAreas = shareOut(areas, triangles, values.length);
  const means = new Float64Array(areas.length);
  let current = values;
  for (let round = 0; ; round++) {
    for (let t = 0; t < means.length; t++) {
      means[t] =
        (current[triangles[3 * t]] + current[triangles[3 * t + 1]] + current[triangles[3 * t + 2]]) / 3;
    }
    if (round === rounds) return means;
    for (let t = 0; t < means.length; t++) means[t] *= areas[t];
    current = shareOut(means, triangles, values.length);
    for (let v = 0; v < current.length; v++) current[v] = current[v] / vertexAreas[v] || 0;
  }
}

/**
 * A weight for each face of the mesh, from 1 where it is flat up to 8 where it is most curved. Curvature is
 * measured against the surface's own average, so units do not matter, and is smoothed to ignore scanner noise.
 */
export function curvatureWeights(surface: Surface): Float64Array {
  const triangles = uncutTriangles(surface);
  const areas = surfaceAreas(surface.positions, triangles);
  const area = sum(areas);
  const wanted = Math.round(SMOOTHING_RADIUS ** 2 * areas.length);
  const rounds = Math.min(Math.max(wanted, SMOOTHING_ROUNDS.least), SMOOTHING_ROUNDS.most);
  // Noise cancels while curvature has its sign; the second pass fills in the lines where the sign changes.
  const signed = smooth(meanCurvature(surface), triangles, areas, rounds >> 1);
  const vertexAreas = shareOut(areas, triangles, surface.uncutVertex.length);
  const amounts = signed.map((curvature, t) => Math.abs(curvature) * areas[t]);
  const unsigned = shareOut(amounts, triangles, vertexAreas.length).map((x, v) => x / vertexAreas[v] || 0);
  const curvatures = smooth(unsigned, triangles, areas, rounds);
  // The second term keeps rounding errors on a flat surface from counting as detail.
  const typical = sum(amounts) / area + 1 / Math.sqrt(area);

  const weights = new Float64Array(faceCount(surface.mesh)).fill(1);
  const parts = new Uint32Array(weights.length);
  surface.sourceFace.forEach((face, t) => {
    const weight = 1 + (WEIGHT_RANGE - 1) * Math.tanh(curvatures[t] / (4 * typical));
    weights[face] += (weight - weights[face]) / ++parts[face];
  });
  return weights;
}
