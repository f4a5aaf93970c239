import type { Race } from '../../../engine/accelerator.ts';

export const raceOf = (
  cells: number,
  cpu: { seconds: number },
  gpu: { seconds: number; failure?: string },
): Race => ({
  triangles: 2 * cells * cells,
  cpuSeconds: cpu.seconds,
  gpuSeconds: gpu.failure === undefined ? gpu.seconds : null,
});
