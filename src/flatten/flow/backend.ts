import type { MeshPattern } from '../../sparse/pattern.ts';
import type { Domain } from '../sea/domain.ts';

/** The diffused density is kept above this before anything is divided by it. */
export const MIN_DENSITY = 1e-3;
/** The least share of its area that a triangle keeps through one guarded step. */
export const KEPT_AREA = 0.2;
export const BEYOND_F32 = 'the mesh needs more precision than f32 has';

export interface FlowState {
  /** x, y for each vertex of the domain. */
  points: Float64Array;
  /** The paper's diffused density minus 1, for each vertex. The guarded flow has none. */
  excess?: Float64Array;
}

export interface FlowProblem extends FlowState {
  /** Its land has an area of about 1. Its own points are where the flow began; `points` is where it is. */
  domain: Domain;
  pattern: MeshPattern;
  /** For each triangle of the domain; 0 stands for open sea, whose density is always 1. */
  population: Float64Array;
  /** Whether a GPU's preconditioner is to have no levels. */
  isPlainJacobi?: boolean;
}

export interface GuardedStep {
  dt: number;
  /** The time over which the move itself is diffused. */
  smoothing: number;
  /** The land's present area over its population. */
  populationScale: number;
}

/**
 * Where the flow's arithmetic runs. A step proposes a state from the kept one and leaves that as it is.
 * A back end that cannot go on rejects with an error whose message says why.
 */
export interface FlowBackend {
  readonly name: 'gpu' | 'cpu';
  paperStep(dt: number): Promise<FlowState>;
  guardedStep(step: GuardedStep): Promise<FlowState>;
  /** Makes the last proposal the kept state. */
  keep(): void;
  dispose(): void;
}

/** Offers a faster back end. It is asked once for each flow. */
export interface Accelerator {
  /** Undefined if there is simply none to be had; rejects with a reason if the user should hear of it. */
  open(problem: FlowProblem): Promise<FlowBackend | undefined>;
  dispose(): void;
}
