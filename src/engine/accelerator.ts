import type { Accelerator } from '../flatten/flow/backend.ts';
import type { Backend } from '../flatten/types.ts';
import type { FoundAdapter } from '../gpu/adapter.ts';
import { leastWorthyOfGpu, recallVerdict } from '../gpu/verdict.ts';

export { leastWorthyOfGpu, type Race, recallVerdict, rememberVerdict } from '../gpu/verdict.ts';

/** Loads the GPU code only when a flow is about to run there. `auto` goes there only where timing has shown that it pays. */
export function acceleratorFor(backend: Backend = 'auto'): Accelerator | undefined {
  if (backend === 'cpu' || (backend === 'auto' && !globalThis.navigator?.gpu)) return undefined;
  let loaded: Accelerator | undefined;
  return {
    async open(problem) {
      const verdict = backend === 'auto' ? await recallVerdict() : undefined;
      if (backend === 'auto' && !(verdict && problem.domain.landTriangles >= leastWorthyOfGpu(verdict)))
        return undefined;
      loaded ??= (await import('../gpu/accelerator.ts')).createAccelerator(verdict?.adapter);
      return loaded.open(problem);
    },
    dispose: () => loaded?.dispose(),
  };
}

export type AdapterSummary = Pick<FoundAdapter, 'name' | 'isSoftware'>;

export async function describeAdapter(): Promise<AdapterSummary | undefined> {
  const found = await (await import('../gpu/adapter.ts')).findAdapter();
  return found && { name: found.name, isSoftware: found.isSoftware };
}
