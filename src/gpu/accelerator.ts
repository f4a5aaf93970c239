import type { Accelerator, FlowBackend, FlowProblem } from '../flatten/flow/backend.ts';
import { findAdapter } from './adapter.ts';
import { Gpu } from './device.ts';
import { GpuFlow } from './flow-gpu.ts';

async function connect(backend: 'auto' | 'gpu'): Promise<Gpu | undefined> {
  const found = await findAdapter();
  if (backend === 'auto') return found && !found.isSoftware ? Gpu.open(found) : undefined;
  if (!found) throw new Error('there is no WebGPU adapter here');
  return Gpu.open(found);
}

/**
 * Runs flows on WebGPU: with `auto` on a hardware adapter only, with `gpu` on any. The device and its
 * pipelines are kept from one flow to the next, and a lost device is replaced.
 */
export function createAccelerator(backend: 'auto' | 'gpu'): Accelerator {
  let connection: Promise<Gpu | undefined> | undefined;
  return {
    async open(problem: FlowProblem): Promise<FlowBackend | undefined> {
      connection ??= connect(backend);
      if ((await connection)?.isLost) connection = connect(backend);
      const gpu = await connection;
      return gpu && GpuFlow.open(gpu, problem);
    },
    dispose(): void {
      // A failure to connect has been reported by `open`.
      connection?.then(
        (gpu) => gpu?.device.destroy(),
        () => {},
      );
      connection = undefined;
    },
  };
}
