import type { Accelerator, FlowBackend, FlowProblem, FlowState } from './backend.ts';
import { CpuFlow, type SymmetricSolver } from './cpu-backend.ts';

export interface FlowIterate extends FlowState {
  error: number;
  backend: 'gpu' | 'cpu';
}

export interface FlowResources {
  accelerator?: Accelerator;
  /** Called only if the CPU is needed. */
  cpuSolver(): SymmetricSolver;
  warn(message: string): void;
}

/** Runs steps on the accelerator while that works, and after that on the CPU from the last kept state. */
export class FlowRunner {
  kept: FlowState;
  private backend: FlowBackend | undefined;

  constructor(
    private readonly problem: FlowProblem,
    private readonly resources: FlowResources,
  ) {
    this.kept = problem;
  }

  get backendName(): FlowBackend['name'] {
    return this.backend?.name ?? 'cpu';
  }

  /** `isSound` checks in f64 what the accelerator did in f32. */
  async propose(
    step: (backend: FlowBackend) => Promise<FlowState>,
    isSound: (state: FlowState) => boolean,
  ): Promise<FlowState> {
    if (this.backend?.name === 'cpu') return step(this.backend);
    try {
      this.backend ??= await this.resources.accelerator?.open(this.problem);
      const state = this.backend && (await step(this.backend));
      if (state && !isSound(state)) throw new Error('the mesh needs more precision than f32 has');
      if (state) return state;
    } catch (error) {
      this.resources.warn(`the flow runs on the CPU: ${error instanceof Error ? error.message : error}`);
    }
    this.backend?.dispose();
    this.backend = new CpuFlow({ ...this.problem, ...this.kept }, this.resources.cpuSolver());
    return step(this.backend);
  }

  keep(state: FlowState): void {
    this.kept = state;
    this.backend?.keep();
  }

  dispose(): void {
    this.backend?.dispose();
  }
}
