import { spaceDistance } from '../mesh/geometry.ts';
import { Distortion } from '../optimize/distortion.ts';
import * as wasm from './wasm/kernels.generated.js';

/** The height, over its longest edge, that a triangle without area is given, so that it has an inside. */
const GIVEN_HEIGHT = 1e-3;

/** Each triangle laid flat by itself, with corners (0, 0), (base, 0) and (apexX, apexY). */
export interface TriangleShapes {
  /** base, apexX, apexY for each triangle. Base and apexY are positive. */
  corners: Float64Array;
  areas: Float64Array;
  /** 1 where the triangle had no area and its shape is made up. */
  degenerate: Uint8Array;
}

export type ShapedMesh = { positions: Float64Array; triangles: Uint32Array; shapes: TriangleShapes };

/** The cotangent of the angle across from a half-edge. */
export function oppositeCotangent({ corners }: TriangleShapes, h: number): number {
  const [base, x, y] = corners.subarray(h - (h % 3));
  return [(x * (x - base) + y * y) / base, x, base - x][h % 3] / y;
}

/** Lays a triangle flat from its edges, opposite corners 0, 1 and 2, at a given height over the longest. */
function openUp(edges: number[], height: number, out: Float64Array): void {
  const longest = edges.indexOf(Math.max(...edges));
  const [across, next, previous] = [0, 1, 2].map((k) => edges[(longest + k) % 3]);
  const foot = across > 0 ? (across ** 2 + previous ** 2 - next ** 2) / (2 * across) : 0;
  const length = Math.max(across, height);
  const laid = [
    [foot, height],
    [0, 0],
    [length, 0],
  ];
  const [a, b, c] = [0, 1, 2].map((corner) => laid[(corner + 3 - longest) % 3]);
  out[0] = Math.hypot(b[0] - a[0], b[1] - a[1]);
  out[1] = ((b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1])) / out[0];
  out[2] = (length * height) / out[0];
}

export function triangleShapes(positions: Float64Array, triangles: Uint32Array): TriangleShapes {
  const count = triangles.length / 3;
  const corners = new Float64Array(3 * count);
  const areas = new Float64Array(count);
  const degenerate = new Uint8Array(count);
  const totalBase = wasm.layTrianglesFlat({ positions, triangles, corners, areas, degenerate });
  for (let t = degenerate.indexOf(1); t >= 0; t = degenerate.indexOf(1, t + 1)) {
    const edges = [1, 2, 0].map((k) =>
      spaceDistance(positions, triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)]),
    );
    openUp(edges, GIVEN_HEIGHT * (Math.max(...edges) || totalBase / count), corners.subarray(3 * t));
    areas[t] = (corners[3 * t] * corners[3 * t + 2]) / 2;
  }
  return { corners, areas, degenerate };
}

/** The angle at the start of a half-edge. */
export function cornerAngle({ corners }: TriangleShapes, h: number): number {
  const first = h - (h % 3);
  const base = corners[first];
  const x = corners[first + 1];
  const y = corners[first + 2];
  if (h === first) return Math.atan2(y, x);
  return h === first + 1 ? Math.atan2(y, base - x) : Math.atan2(base * y, x * (x - base) + y * y);
}

/** What the angles at each vertex lack of a full turn. */
export function angleDefects({ positions, triangles, shapes }: ShapedMesh): Float64Array {
  const defects = new Float64Array(positions.length / 3).fill(2 * Math.PI);
  for (let h = 0; h < triangles.length; h++) defects[triangles[h]] -= cornerAngle(shapes, h);
  return defects;
}

/** x, y for the start of each half-edge, with each triangle by itself. */
export function laidApart({ corners }: TriangleShapes): Float64Array {
  const laid = new Float64Array(2 * corners.length);
  for (let h = 0; h < corners.length; h += 3) {
    laid[2 * h + 2] = corners[h];
    laid[2 * h + 4] = corners[h + 1];
    laid[2 * h + 5] = corners[h + 2];
  }
  return laid;
}

/** The energy of land that has these shapes at rest, and whose triangles come first in `triangles`, with no weight on shape yet. */
export function landDistortion(
  shapes: TriangleShapes,
  targets: Float64Array,
  triangles: Uint32Array,
): Distortion {
  const distortion = new Distortion(triangles);
  wasm.restLand({ ...shapes, ...distortion, targets });
  return distortion;
}
