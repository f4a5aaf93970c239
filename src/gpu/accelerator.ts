import type { Accelerator, FlowBackend, FlowProblem } from '../flatten/flow/backend.ts';
import { findAdapter } from './adapter.ts';
import { Gpu } from './device.ts';
import { GpuFlow } from './flow-gpu.ts';

async function connect(identity?: string): Promise<Gpu | undefined> {
  const found = await findAdapter();
  // A browser that has lost its GPU may offer a software adapter in its place.
  if (identity) return found?.identity === identity ? Gpu.open(found) : undefined;
  if (!found) throw new Error('there is no WebGPU adapter here');
  return Gpu.open(found);
}

/**
 * Runs flows on WebGPU: on any adapter, or only on the one with this identity. The device and its pipelines are kept
 * from one flow to the next. If it is lost, or could not be had, the next flow asks for another.
 */
export function createAccelerator(identity?: string): Accelerator {
  let connection: Promise<Gpu | undefined> = Promise.resolve(undefined);
  /** A failure to connect has been reported by the `open` that met it. */
  const current = (): Promise<Gpu | undefined> => connection.catch(() => undefined);
  return {
    async open(problem: FlowProblem): Promise<FlowBackend | undefined> {
      connection = current().then((gpu) => (gpu && !gpu.isLost ? gpu : connect(identity)));
      const gpu = await connection;
      return gpu && GpuFlow.open(gpu, problem);
    },
    dispose(): void {
      connection = current().then((gpu) => void gpu?.device.destroy());
    },
  };
}
