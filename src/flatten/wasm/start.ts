// AssemblyScript, for placement.ts and initial-map.ts in ../start/.
import { shadow, signedAreas, sumByPiece } from '../../mesh/wasm/geometry';
import { InOut, Integers, Out, Reals, reals } from '../../support/wasm/arrays';

/** Gives each group the sum of its area vectors and its centre of area. */
export function weighGroups(
  positions: Reals,
  triangles: Integers,
  groupOf: Integers,
  groupAreas: Reals,
  vertexAreas: Reals,
  facings: Out<Reals>,
  middles: Out<Reals>,
): void {
  for (let h = 0; h < triangles.length; h += 3) {
    const a = triangles[h];
    const b = triangles[h + 1];
    const c = triangles[h + 2];
    facings[3 * groupOf[a]] += shadow(positions, a, b, c, 1, 2);
    facings[3 * groupOf[a] + 1] += shadow(positions, a, b, c, 2, 0);
    facings[3 * groupOf[a] + 2] += shadow(positions, a, b, c, 0, 1);
  }
  for (let v = 0; v < groupOf.length; v++) {
    for (let k = 0; k < 3; k++)
      middles[3 * groupOf[v] + k] += (positions[3 * v + k] * vertexAreas[v]) / groupAreas[groupOf[v]];
  }
}

/** `axes` has nine numbers for each group. `depths` gets how far each group reaches out of its plane. */
export function seeAlongAxes(
  positions: Reals,
  groupOf: Integers,
  middles: Reals,
  axes: Reals,
  points: Out<Reals>,
  depths: Out<Reals>,
): void {
  for (let v = 0; v < groupOf.length; v++) {
    const group = groupOf[v];
    let depth: f64 = 0;
    for (let k = 0; k < 3; k++) {
      const offset = positions[3 * v + k] - middles[3 * group + k];
      points[2 * v] += offset * axes[9 * group + k];
      points[2 * v + 1] += offset * axes[9 * group + 3 + k];
      depth += offset * axes[9 * group + 6 + k];
    }
    if (abs(depth) > depths[group]) depths[group] = abs(depth);
  }
}

/** For each group, by area: the sums of x and y, and of the dot and cross products with the points as `seen`. */
export function sumMoments(
  points: Reals,
  seen: Reals,
  groupOf: Integers,
  vertexAreas: Reals,
  moments: Out<Reals>,
  areas: Out<Reals>,
): void {
  for (let v = 0; v < groupOf.length; v++) {
    const at = 4 * groupOf[v];
    const x = vertexAreas[v] * points[2 * v];
    const y = vertexAreas[v] * points[2 * v + 1];
    areas[groupOf[v]] += vertexAreas[v];
    moments[at] += x;
    moments[at + 1] += y;
    moments[at + 2] += x * seen[2 * v] + y * seen[2 * v + 1];
    moments[at + 3] += x * seen[2 * v + 1] - y * seen[2 * v];
  }
}

export function moveGroups(
  groupOf: Integers,
  motions: Reals,
  scales: Reals,
  centres: Reals,
  points: InOut<Reals>,
): void {
  for (let v = 0; v < points.length / 2; v++) {
    const group = v < groupOf.length ? groupOf[v] : 0;
    const x = scales[group] * (points[2 * v] - motions[4 * group]);
    const y = scales[group] * (points[2 * v + 1] - motions[4 * group + 1]);
    points[2 * v] = motions[4 * group + 2] * x - motions[4 * group + 3] * y + centres[2 * group];
    points[2 * v + 1] = motions[4 * group + 3] * x + motions[4 * group + 2] * y + centres[2 * group + 1];
  }
}

export function tightestShares(
  points: Reals,
  triangles: Integers,
  pieceOf: Integers,
  surfaceAreas: Reals,
  shares: InOut<Reals>,
): void {
  const areas = reals(surfaceAreas.length);
  signedAreas(points, triangles, areas);
  const flat = sumByPiece(triangles, pieceOf, areas, shares.length);
  const target = sumByPiece(triangles, pieceOf, surfaceAreas, shares.length);
  for (let t = 0; t < areas.length; t++) {
    const piece = pieceOf[triangles[3 * t]];
    const share = (areas[t] / abs(flat[piece])) * (target[piece] / surfaceAreas[t]);
    shares[piece] = min(shares[piece], share || 0);
  }
}
