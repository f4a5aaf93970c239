import { CG_MAX_ITERATIONS } from '../sparse/jacobi-cg.ts';
import { decodeProgress } from './buffers.ts';
import type { KernelName } from './kernels.ts';
import type { Workspace } from './workspace.ts';

export const BEYOND_F32 = 'the mesh needs more precision than f32 has';

const LEAST_BATCH = 32;
/** Rows times iterations in one submit. Much more could trip the system's watchdog on a weak GPU. */
const MOST_BATCH_WORK = 5e7;
/** An iteration too many costs two empty dispatches, and one too few a round trip. */
const SPARE_ITERATIONS = 1.15;

/** Solves one kind of system again and again, and learns how many iterations to queue for it. */
export class GpuCg {
  private expected = 4 * LEAST_BATCH;

  constructor(
    private readonly workspace: Workspace,
    private readonly pose: Extract<KernelName, `pose_${string}`>,
    private readonly size: number,
  ) {}

  /** Leaves the answer in the buffer `solution`. Only the progress is read back, once a batch. */
  async solve(): Promise<void> {
    const { workspace } = this;
    workspace.clear('progress');
    workspace.run([this.pose]);
    for (let queued = 0; queued < CG_MAX_ITERATIONS; ) {
      const wanted = Math.max(SPARE_ITERATIONS * this.expected - queued, queued / 2);
      const batch = Math.ceil(Math.max(LEAST_BATCH, Math.min(wanted, MOST_BATCH_WORK / this.size)));
      workspace.run(['choose_direction', 'advance_solution'], batch);
      queued += batch;
      const [bytes] = await workspace.read('progress');
      const { done, iterations, residual } = decodeProgress(bytes);
      if (!(residual >= 0 && residual < Infinity)) throw new Error(BEYOND_F32);
      if (!done) continue;
      this.expected = iterations;
      return;
    }
    throw new Error(`conjugate gradients did not converge in ${CG_MAX_ITERATIONS} iterations on the GPU`);
  }
}
