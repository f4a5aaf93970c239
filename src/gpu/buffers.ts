// The buffers of shaders/buffers.wgsl, which documents their layout.
import { type FlowProblem, type GuardedStep, KEPT_AREA, MIN_DENSITY } from '../flatten/flow/backend.ts';
import { CG_TOLERANCE } from '../sparse/conjugate-gradients.ts';
import type { MeshPattern } from '../sparse/pattern.ts';

const NO_HALF_EDGE = 0xffffffff;
const SETTINGS_WORDS = 8;
export const BLOCK_ROWS = 512;
const BLOCK_WORDS = 268;
const PROGRESS_WORDS = 6;
/** The preconditioner keeps a correction for each region of eight blocks in workgroup memory, which is small. */
export const MOST_REGIONS = 1024;
export const MOST_ROWS = MOST_REGIONS * 8 * BLOCK_ROWS;

export type BufferName = keyof ReturnType<typeof initialContents>;

/** What a buffer starts with: data, or this many four-byte words of zeros. */
export type Contents = Float32Array | Uint32Array | number;

function halfEdgesOfSlots({ columns, mirror, halfEdgeSlots }: MeshPattern): Uint32Array {
  const halfEdges = new Uint32Array(2 * columns.length).fill(NO_HALF_EDGE);
  for (let h = 0; h < halfEdgeSlots.length; h++) {
    halfEdges[2 * halfEdgeSlots[h]] = h;
    halfEdges[2 * mirror[halfEdgeSlots[h]] + 1] = h;
  }
  return halfEdges;
}

export function initialContents(problem: FlowProblem, workgroups: number) {
  const { domain, pattern, population, points, excess } = problem;
  const vertices = pattern.size;
  return {
    settings: SETTINGS_WORDS,
    triangles: domain.triangles,
    population: new Float32Array(population),
    shapes: 4 * population.length,
    gradients: 2 * population.length,
    starts: pattern.starts,
    columns: pattern.columns,
    half_edges: halfEdgesOfSlots(pattern),
    weights: pattern.columns.length,
    points: new Float32Array(points),
    excess: excess ? new Float32Array(excess) : vertices,
    next_points: 2 * vertices,
    next_excess: vertices,
    lumps: 3 * vertices,
    moves: 2 * vertices,
    rows: 8 * vertices,
    preconditioned: 2 * vertices,
    solution: 2 * vertices,
    constraints: domain.constraints
      ? new Uint32Array(vertices).map((_, v) => domain.constraints?.[v] ?? 0)
      : vertices,
    blocks: BLOCK_WORDS * Math.ceil(vertices / BLOCK_ROWS),
    curvature_sums: workgroups,
    progress: PROGRESS_WORDS,
    density_progress: PROGRESS_WORDS,
    smoothing_progress: PROGRESS_WORDS,
    fastest_collapse: 1,
  } satisfies Record<string, Contents>;
}

export function encodeSettings(step: GuardedStep, firstFixed: number, isMultilevel = true): Uint32Array {
  const { dt, smoothing, populationScale } = step;
  const floats = Float32Array.of(dt, smoothing, populationScale, MIN_DENSITY, KEPT_AREA, CG_TOLERANCE);
  return Uint32Array.of(...new Uint32Array(floats.buffer), firstFixed, Number(isMultilevel));
}

/** A solve `brokeDown` if it stopped because its numbers were no longer those of a positive definite system. */
export function decodeProgress(bytes: ArrayBuffer): {
  done: boolean;
  iterations: number;
  brokeDown: boolean;
} {
  const [done, iterations, brokeDown] = new Uint32Array(bytes);
  const residual = new Float32Array(bytes)[3];
  return {
    done: done !== 0,
    iterations,
    brokeDown: brokeDown !== 0 || !(residual >= 0 && residual < Infinity),
  };
}
