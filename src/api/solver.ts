import type { Accelerator } from '../flatten/flow-backend.ts';
import { SurfaceSolver } from '../flatten/solver.ts';
import type { Backend, Settings } from '../flatten/types.ts';
import type { Surface } from '../mesh/surface.ts';

export type { SurfaceSolver };

/** Loads the GPU code only when a flow is about to run where there is WebGPU. */
function acceleratorFor(backend: Backend = 'auto'): Accelerator | undefined {
  const hasWebGpu = Boolean(globalThis.navigator?.gpu);
  if (backend === 'cpu' || (backend === 'auto' && !hasWebGpu)) return undefined;
  let loaded: Accelerator | undefined;
  return {
    async open(problem) {
      if (!hasWebGpu) throw new Error('there is no WebGPU here');
      loaded ??= (await import('../gpu/accelerator.ts')).createAccelerator(backend);
      return loaded.open(problem);
    },
    dispose: () => loaded?.dispose(),
  };
}

/** The solver with the back end that its settings ask for. */
export function createSolver(surface: Surface, settings: Settings = {}): SurfaceSolver {
  return new SurfaceSolver(surface, settings, acceleratorFor(settings.backend));
}
