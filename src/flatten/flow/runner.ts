import { type DensityError, densityError } from '../result/quality.ts';
import type { Accelerator, FlowBackend, FlowProblem, FlowState } from './backend.ts';
import { BEYOND_F32 } from './backend.ts';
import { CpuFlow, type SymmetricSolver } from './cpu-backend.ts';

export interface FlowIterate extends FlowState, DensityError {
  backend: FlowBackend['name'];
}

export interface FlowResources {
  accelerator?: Accelerator;
  /** Called only if the CPU is needed. */
  cpuSolver(): SymmetricSolver;
  warn(message: string): void;
}

/** Runs steps on the accelerator while that works, and after that on the CPU from the last kept state. */
export class FlowRunner {
  kept: FlowIterate;
  /** The land's part of the population. */
  readonly targets: Float64Array;
  private backend: FlowBackend | undefined;

  constructor(
    readonly problem: FlowProblem,
    private readonly resources: FlowResources,
  ) {
    this.targets = problem.population.subarray(0, problem.domain.landTriangles);
    this.kept = this.measured(problem);
  }

  /** `isSound` checks in f64 what the accelerator did in f32. */
  async propose(
    step: (backend: FlowBackend) => Promise<FlowState>,
    isSound: (points: Float64Array) => boolean,
  ): Promise<FlowIterate> {
    if (this.backend?.name === 'cpu') return this.measured(await step(this.backend));
    const present = { ...this.problem, points: this.kept.points, excess: this.kept.excess };
    try {
      this.backend ??= await this.resources.accelerator?.open(present);
      const state = this.backend && (await step(this.backend));
      if (state && !isSound(state.points)) throw new Error(BEYOND_F32);
      if (state) return this.measured(state);
    } catch (error) {
      this.resources.warn(`the flow runs on the CPU: ${error instanceof Error ? error.message : error}`);
    }
    this.backend?.dispose();
    this.backend = new CpuFlow(present, this.resources.cpuSolver());
    return this.measured(await step(this.backend));
  }

  keep(proposed: FlowIterate): FlowIterate {
    this.kept = proposed;
    this.backend?.keep();
    return proposed;
  }

  dispose(): void {
    this.backend?.dispose();
  }

  private measured({ points, excess }: FlowState): FlowIterate {
    const backend = this.backend?.name ?? 'cpu';
    return { points, excess, backend, ...densityError(points, this.problem.domain.triangles, this.targets) };
  }
}
