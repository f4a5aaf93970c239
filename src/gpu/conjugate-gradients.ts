import { BEYOND_F32 } from '../flatten/flow/backend.ts';
import { CG_MAX_ITERATIONS } from '../sparse/conjugate-gradients.ts';
import { type BufferName, decodeProgress } from './buffers.ts';
import type { KernelName } from './kernels.ts';
import type { Workspace } from './workspace.ts';

/** Rows times iterations in one submit. Much more could trip the system's watchdog on a weak GPU. */
const MOST_BATCH_WORK = 5e7;
/** An iteration too many costs two idle dispatches, and one too few the whole step again. */
const SPARE = { share: 0.3, count: 6 };

/** Solves one kind of system again and again, and learns how many iterations to queue for it. */
export class GpuCg {
  /** `queued` is a first guess. Each solve's progress is left in the buffer `record`. */
  constructor(
    private readonly workspace: Workspace,
    private readonly setUp: Extract<KernelName, `set_up_${string}`>,
    private readonly size: number,
    private queued: number,
    readonly record: Extract<BufferName, `${string}_progress`> = 'density_progress',
  ) {}

  /** Queues a solve that leaves its answer in the buffer `solution`. The device decides when it is done. */
  queue(): void {
    const { workspace } = this;
    workspace.clear('progress');
    workspace.run([this.setUp, 'start_solve']);
    const batch = Math.ceil(MOST_BATCH_WORK / this.size);
    for (let left = Math.ceil(this.queued); left > 0; left -= batch) {
      workspace.run(['choose_direction', 'advance_solution'], Math.min(left, batch));
      if (left > batch) workspace.endSubmit();
    }
    workspace.copy('progress', this.record);
  }

  /** Whether the solve was done, by the contents of `record`. If not, the next is given more iterations. */
  review(record: ArrayBuffer): boolean {
    const { done, iterations, brokeDown } = decodeProgress(record);
    if (brokeDown) throw new Error(BEYOND_F32);
    if (!done && this.queued >= CG_MAX_ITERATIONS)
      throw new Error(`conjugate gradients did not converge in ${CG_MAX_ITERATIONS} iterations on the GPU`);
    const wanted = done ? (1 + SPARE.share) * iterations + SPARE.count : 2 * this.queued;
    this.queued = Math.min(CG_MAX_ITERATIONS, wanted);
    return done;
  }
}
