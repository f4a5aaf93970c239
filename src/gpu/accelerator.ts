import type { Accelerator, FlowBackend, FlowProblem } from '../flatten/flow/backend.ts';
import { findAdapter } from './adapter.ts';
import { Gpu } from './device.ts';
import { GpuFlow } from './flow-gpu.ts';

async function connect(timedAdapter?: string): Promise<Gpu | undefined> {
  const found = await findAdapter();
  if (timedAdapter) return found?.name === timedAdapter ? Gpu.open(found) : undefined;
  if (!found) throw new Error('there is no WebGPU adapter here');
  return Gpu.open(found);
}

/**
 * Runs flows on WebGPU: on any adapter, or only on the one that was timed. The device and its
 * pipelines are kept from one flow to the next, and a lost device is replaced.
 */
export function createAccelerator(timedAdapter?: string): Accelerator {
  let connection: Promise<Gpu | undefined> | undefined;
  return {
    async open(problem: FlowProblem): Promise<FlowBackend | undefined> {
      connection ??= connect(timedAdapter);
      if ((await connection)?.isLost) connection = connect(timedAdapter);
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
