import type { Accelerator } from '../flatten/flow/backend.ts';
import type { Backend } from '../flatten/types.ts';
import { type AdapterSummary, leastTrianglesForGpu, recallTiming } from '../gpu/timing.ts';

export * from '../gpu/timing.ts';

export async function describeAdapter(): Promise<AdapterSummary | undefined> {
  const found = await (await import('../gpu/adapter.ts')).findAdapter();
  return found && { name: found.name, identity: found.identity, isSoftware: found.isSoftware };
}

/** Loads the GPU code only when a flow is about to run there. */
export function acceleratorFor(backend: Backend = 'auto'): Accelerator | undefined {
  if (backend === 'cpu' || (backend === 'auto' && !globalThis.navigator?.gpu)) return undefined;
  let adapter: AdapterSummary | undefined;
  let loaded: Accelerator | undefined;
  return {
    async open(problem) {
      if (backend === 'auto') {
        adapter ??= await describeAdapter();
        const least = adapter ? leastTrianglesForGpu(adapter, await recallTiming(adapter)) : Infinity;
        if (problem.domain.landTriangles < least) return undefined;
      }
      loaded ??= (await import('../gpu/accelerator.ts')).createAccelerator(adapter?.identity);
      return loaded.open(problem);
    },
    dispose: () => loaded?.dispose(),
  };
}
