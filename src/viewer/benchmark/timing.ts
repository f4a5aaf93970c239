// Runs in the worker.
import { openGpu } from '../../engine/accelerator.ts';
import { SurfaceEngine } from '../../engine/surface-engine.ts';
import type { FlattenReport } from '../../engine/vocabulary.ts';
import { gaussian } from '../../samples/synthetic.ts';
import { drain } from '../../support/drain.ts';
import { once } from '../../support/once.ts';

const WARM_UP_CELLS = 16;
const MOST_RUNS = 3;
/** A run that takes longer than this is steady enough not to be repeated. */
const REPEAT_UNDER_SECONDS = 2;

export type Contender = 'cholesky' | 'cg' | 'gpu';
export type AdapterSummary = NonNullable<Awaited<ReturnType<typeof openGpu>>['adapter']>;

export interface Timing {
  seconds: number;
  steps: number;
  iqr: number;
  /** Why the GPU did not finish the run, if it was asked to and did not. */
  failure?: string;
}

/** One for all runs, so that only the warm-up pays for the device and its pipelines. */
const gpu = once(openGpu);
const warmedUp = new Set<Contender>();

async function flow(contender: Contender, cells: number): Promise<FlattenReport> {
  const { mesh, weights } = gaussian(cells);
  const solver = SurfaceEngine.of(mesh).solver(
    { method: 'diffusion', backend: 'cpu', linearSolver: contender === 'cg' ? 'cg' : 'cholesky' },
    contender === 'gpu' ? (await gpu()).accelerator : undefined,
  );
  return (await drain(solver.run({ weights }))).report;
}

async function time({ contender, cells }: { contender: Contender; cells: number }): Promise<Timing> {
  if (!warmedUp.has(contender)) await flow(contender, WARM_UP_CELLS);
  warmedUp.add(contender);
  let seconds = Infinity;
  for (let run = 1; ; run++) {
    const report = await flow(contender, cells);
    seconds = Math.min(seconds, report.seconds.flow);
    const timing = { seconds, steps: report.steps.flow, iqr: report.iqr };
    if (contender === 'gpu' && report.backend !== 'gpu')
      return { ...timing, failure: report.warnings.join('; ') };
    if (run === MOST_RUNS || seconds > REPEAT_UNDER_SECONDS) return timing;
  }
}

async function adapter(): Promise<AdapterSummary | undefined> {
  return (await gpu()).adapter;
}

export const timingCalls = { adapter, time };
