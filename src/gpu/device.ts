import type { FoundAdapter } from './adapter.ts';
import { compileKernels, type Pipelines } from './kernels.ts';

const ERROR_FILTERS: GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

const firstLine = (text: string): string => text.trim().split('\n')[0];

/** A device with the kernels compiled for it. */
export class Gpu {
  pipelines: Pipelines = new Map();
  private loss: GPUDeviceLostInfo | undefined;

  private constructor(
    readonly device: GPUDevice,
    readonly isSoftware: boolean,
    /** In Node the device works only while this is held. */
    readonly entry: GPU,
  ) {
    device.lost.then((loss) => {
      this.loss = loss;
    });
  }

  /** Asks for the largest buffers that the adapter has; every other limit stays at its default. */
  static async open({ adapter, isSoftware, entry }: FoundAdapter): Promise<Gpu> {
    const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
    const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize };
    const device = await adapter.requestDevice({ requiredLimits });
    const gpu = new Gpu(device, isSoftware, entry);
    try {
      gpu.pipelines = await gpu.checked(() => compileKernels(device));
    } catch (error) {
      device.destroy();
      throw error;
    }
    return gpu;
  }

  get isLost(): boolean {
    return this.loss !== undefined;
  }

  /**
   * WebGPU reports most failures on the side, and carries on with stale data. This rejects with a one-line
   * reason if any call that `work` makes before its first await fails.
   */
  async checked<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const { device } = this;
    for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
    const running = (async () => work())();
    const scopes = Promise.all(ERROR_FILTERS.map(() => device.popErrorScope()));
    const [outcome, errors] = await Promise.allSettled([running, scopes]);
    // A failed read can be heard of just before the loss that caused it.
    if (outcome.status === 'rejected') await device.queue.onSubmittedWorkDone().catch(() => {});
    if (this.loss)
      throw new Error(`the GPU device was lost (${firstLine(this.loss.message) || this.loss.reason})`);
    const error = errors.status === 'fulfilled' ? errors.value.find(Boolean) : undefined;
    if (error?.constructor.name === 'GPUOutOfMemoryError') throw new Error('the GPU is out of memory');
    if (error) throw new Error(`the GPU reported an error (${firstLine(error.message)})`);
    if (outcome.status === 'rejected')
      throw new Error(`the GPU failed (${firstLine(String(outcome.reason))})`);
    return outcome.value;
  }
}
