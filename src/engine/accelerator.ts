import type { Accelerator } from '../flatten/flow/backend.ts';
import type { Backend } from '../flatten/types.ts';
import type { FoundAdapter } from '../gpu/adapter.ts';

/** Loads the GPU code only when a flow is about to run where there is WebGPU. */
export function acceleratorFor(backend: Backend = 'auto'): Accelerator | undefined {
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

/** For timing: the adapter that there is, and an accelerator that takes it whatever it is. */
export async function openGpu(): Promise<{
  adapter?: Omit<FoundAdapter, 'adapter'>;
  accelerator: Accelerator;
}> {
  const [{ findAdapter }, { createAccelerator }] = await Promise.all([
    import('../gpu/adapter.ts'),
    import('../gpu/accelerator.ts'),
  ]);
  const found = await findAdapter();
  return {
    adapter: found && { name: found.name, isSoftware: found.isSoftware },
    accelerator: createAccelerator('gpu'),
  };
}
