// How much each triangle is seen, from depth maps. Models stand with y up and face +z, as glTF has it.

import { viewAxes } from '../../flatten/start/front-view.ts';
import type { Vector3 } from '../../mesh/geometry.ts';

/** Towards the eye, and how often a model is seen from there. The front and the back come first. */
const VIEWS: [direction: Vector3, weight: number][] = [
  [[0, 0.15, 1], 3],
  [[0, 0.15, -1], 0.4],
  [[0.8, 0.3, 0.6], 1.2],
  [[-0.8, 0.3, 0.6], 1.2],
  [[0, 1, 0.25], 1],
  [[0.9, 0.3, -0.4], 0.6],
  [[-0.9, 0.3, -0.4], 0.6],
  [[0, -1, 0.4], 0.25],
];
const PIXELS = 64;
/** In pixels: how far behind the depth map a point may lie and still be on it. */
const DEPTH_SLACK = 1.5;

/** In pixels: how deep a hollow in the front may be, and still be part of it. */
const FRONT_DEPTH = 5;
/** A model may face either way unless its back has less than this share of its front's relief. */
const PLAIN_BACK = 0.9;
/** How much more the middle of the front counts, where a model has its face. */
const FACE = 1.2;

/** x and y in pixels, and the nearness to the eye at the same scale, for each vertex. */
function project(positions: Float64Array, towards: Vector3): Float32Array {
  const axes = viewAxes(Float64Array.from(towards), 0);
  const seen = new Float64Array(positions.length);
  const [low, high] = [Infinity, -Infinity].map((bound) => new Float64Array(3).fill(bound));
  for (let i = 0; i < positions.length; i += 3) {
    for (let k = 0; k < 3; k++) {
      const value =
        positions[i] * axes[3 * k] + positions[i + 1] * axes[3 * k + 1] + positions[i + 2] * axes[3 * k + 2];
      seen[i + k] = value;
      if (value < low[k]) low[k] = value;
      if (value > high[k]) high[k] = value;
    }
  }
  const factor = (PIXELS - 1) / Math.max(high[0] - low[0], high[1] - low[1]);
  const pixels = new Float32Array(seen.length);
  for (let i = 0; i < seen.length; i++) pixels[i] = (seen[i] - low[i % 3]) * factor;
  return pixels;
}

function depthMap(seen: Float32Array, triangles: Uint32Array): Float32Array {
  const nearest = new Float32Array(PIXELS * PIXELS);
  for (let h = 0; h < triangles.length; h += 3) {
    const a = 3 * triangles[h];
    const b = 3 * triangles[h + 1];
    const c = 3 * triangles[h + 2];
    const ux = seen[b] - seen[a];
    const uy = seen[b + 1] - seen[a + 1];
    const vx = seen[c] - seen[a];
    const vy = seen[c + 1] - seen[a + 1];
    const inverse = 1 / (ux * vy - uy * vx);
    const right = Math.max(seen[a], seen[b], seen[c]);
    const top = Math.max(seen[a + 1], seen[b + 1], seen[c + 1]);
    for (let y = Math.ceil(Math.min(seen[a + 1], seen[b + 1], seen[c + 1])); y <= top; y++) {
      for (let x = Math.ceil(Math.min(seen[a], seen[b], seen[c])); x <= right; x++) {
        const s = ((x - seen[a]) * vy - (y - seen[a + 1]) * vx) * inverse;
        const t = ((y - seen[a + 1]) * ux - (x - seen[a]) * uy) * inverse;
        if (!(s >= 0 && t >= 0 && s + t <= 1)) continue;
        const near = seen[a + 2] + s * (seen[b + 2] - seen[a + 2]) + t * (seen[c + 2] - seen[a + 2]);
        if (near > nearest[y * PIXELS + x]) nearest[y * PIXELS + x] = near;
      }
    }
  }
  return nearest;
}

/** How much relief a depth map shows, leaving out the steps at silhouettes. */
function relief(nearest: Float32Array): number {
  let total = 0;
  for (let pixel = PIXELS; pixel < PIXELS * (PIXELS - 1); pixel++) {
    const across = nearest[pixel - 1] + nearest[pixel + 1] - 2 * nearest[pixel];
    const along = nearest[pixel - PIXELS] + nearest[pixel + PIXELS] - 2 * nearest[pixel];
    if (Math.abs(across) < 2 && Math.abs(along) < 2) total += Math.abs(across + along);
  }
  return total;
}

/** Raises the exposure of the middle of the front, hollows and all: a seam that hides in them still parts the face. */
function exposeFace(
  exposure: Float64Array,
  seen: Float32Array,
  nearest: Float32Array,
  triangles: Uint32Array,
  normals: Float64Array,
  side: number,
): void {
  let [count, middleX, middleY, xx, yy] = [0, 0, 0, 0, 0];
  for (let pixel = 0; pixel < nearest.length; pixel++) {
    if (nearest[pixel] === 0) continue;
    const x = pixel % PIXELS;
    const y = Math.floor(pixel / PIXELS);
    count++;
    middleX += x;
    middleY += y;
    xx += x * x;
    yy += y * y;
  }
  [middleX, middleY, xx, yy] = [middleX, middleY, xx, yy].map((moment) => moment / count);
  const [spreadX, spreadY] = [xx - middleX ** 2, yy - middleY ** 2];
  for (let h = 0; h < triangles.length; h += 3) {
    const at = 3 * triangles[h];
    if (
      side * normals[h + 2] < -0.5 ||
      seen[at + 2] + FRONT_DEPTH < nearest[Math.round(seen[at + 1]) * PIXELS + Math.round(seen[at])]
    )
      continue;
    const centrality =
      1 - ((seen[at] - middleX) ** 2 / spreadX + (seen[at + 1] - middleY) ** 2 / spreadY) / 5;
    if (centrality > 0) exposure[h / 3] = Math.max(exposure[h / 3], (1 + FACE) * centrality);
  }
}

/** For each triangle, from 0 if it is hidden to 1 if it faces the front, and more in the middle of that. `normals` are of length one. */
export function exposures(
  positions: Float64Array,
  triangles: Uint32Array,
  normals: Float64Array,
): Float64Array {
  const exposure = new Float64Array(triangles.length / 3);
  const maps = VIEWS.map(([towards]) => {
    const seen = project(positions, towards);
    return { seen, nearest: depthMap(seen, triangles) };
  });
  for (const [view, [towards, weight]] of VIEWS.entries()) {
    const { seen, nearest } = maps[view];
    const [x, y, z] = towards.map((value) => value / Math.hypot(...towards));
    for (let h = 0; h < triangles.length; h += 3) {
      const facing = x * normals[h] + y * normals[h + 1] + z * normals[h + 2];
      if (!(facing > 0)) continue;
      const a = 3 * triangles[h];
      const b = 3 * triangles[h + 1];
      const c = 3 * triangles[h + 2];
      const pixel =
        Math.round((seen[a + 1] + seen[b + 1] + seen[c + 1]) / 3) * PIXELS +
        Math.round((seen[a] + seen[b] + seen[c]) / 3);
      if ((seen[a + 2] + seen[b + 2] + seen[c + 2]) / 3 + DEPTH_SLACK / facing >= nearest[pixel])
        exposure[h / 3] += (weight * Math.sqrt(facing)) / 5.4;
    }
  }
  const [front, back] = maps;
  exposeFace(exposure, front.seen, front.nearest, triangles, normals, 1);
  if (relief(back.nearest) > PLAIN_BACK * relief(front.nearest))
    exposeFace(exposure, back.seen, back.nearest, triangles, normals, -1);
  return exposure;
}
