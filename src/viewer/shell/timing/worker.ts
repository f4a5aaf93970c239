// Times the GPU against the CPU.

import type { TimedSize } from '../../../engine/accelerator.ts';
import * as accelerator from '../../../engine/accelerator.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { FlattenReport } from '../../../engine/vocabulary.ts';
import { gaussian } from '../../../samples/synthetic.ts';
import { drain } from '../../../support/drain.ts';
import { answerCalls } from '../worker-calls.ts';

const WARM_UP_CELLS = 16;
const MOST_RUNS = 3;
/** A run that takes longer than this is steady enough not to be repeated. */
const REPEAT_UNDER_SECONDS = 2;
/** The sizes that `calibrate` times: 10,000 and 100,000 triangles. */
const CALIBRATION_CELLS = [72, 224];

export type Contender = 'cholesky' | 'cg' | 'gpu';

export interface Timing {
  seconds: number;
  steps: number;
  iqr: number;
  /** Why the GPU did not finish the run, if it was asked to and did not. */
  failure?: string;
}

/** One for all timings of the flow alone, so that only the warm-up pays for the device and its pipelines. */
const gpu = accelerator.acceleratorFor('gpu');
const warmedUp = new Set<Contender>();

const failureOf = ({ backend, warnings }: FlattenReport): string | undefined =>
  backend === 'gpu' ? undefined : warnings.join('; ');

async function flow(contender: Contender, cells: number): Promise<FlattenReport> {
  const { mesh, weights } = gaussian(cells);
  const solver = SurfaceEngine.of(mesh).solver(
    { method: 'diffusion', backend: 'cpu', linearSolver: contender === 'cg' ? 'cg' : 'cholesky' },
    contender === 'gpu' ? gpu : undefined,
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
    const failure = contender === 'gpu' ? failureOf(report) : undefined;
    if (failure !== undefined || run === MOST_RUNS || seconds > REPEAT_UNDER_SECONDS)
      return { seconds, steps: report.steps.flow, iqr: report.iqr, failure };
  }
}

/** What users run: a default flattening by a new solver, with a new device if it takes one, and then a repaint. */
async function timeUse({ backend, cells }: { backend: 'cpu' | 'gpu'; cells: number }): Promise<Timing[]> {
  const warmUp = gaussian(WARM_UP_CELLS);
  await drain(SurfaceEngine.of(warmUp.mesh).solver({ backend: 'cpu' }).run(warmUp));
  const { mesh, weights } = gaussian(cells);
  const solver = SurfaceEngine.of(mesh).solver({ backend });
  const timings: Timing[] = [];
  const repainted = weights.map((weight, face) => (face < 0.03 * weights.length ? 2 : 1) * weight);
  for (const painting of [weights, repainted]) {
    const { report } = await drain(solver.run({ weights: painting }));
    const { seconds, steps, iqr } = report;
    const failure = backend === 'gpu' ? failureOf(report) : undefined;
    timings.push({ seconds: seconds.total, steps: steps.flow + steps.refine, iqr, failure });
  }
  solver.dispose();
  return timings;
}

/** Runs on both back ends. The GPU goes first, so that any doubt counts against it. */
async function timeBoth(cells: number): Promise<{ onCpu: Timing[]; onGpu: Timing[]; size: TimedSize }> {
  const onGpu = await timeUse({ backend: 'gpu', cells });
  const onCpu = await timeUse({ backend: 'cpu', cells });
  const gpuSeconds = onGpu[0].failure === undefined ? onGpu[0].seconds : null;
  return { onCpu, onGpu, size: { triangles: 2 * cells * cells, cpuSeconds: onCpu[0].seconds, gpuSeconds } };
}

/** Times the two back ends once for each machine with a real GPU, so that `auto` can choose. */
async function calibrate(): Promise<void> {
  const adapter = await accelerator.describeAdapter();
  if (!adapter || adapter.isSoftware || (await accelerator.recallTiming(adapter))) return;
  const sizes: TimedSize[] = [];
  for (const cells of CALIBRATION_CELLS) sizes.push((await timeBoth(cells)).size);
  await accelerator.rememberTiming(adapter, sizes);
}

const timingCalls = { adapter: accelerator.describeAdapter, time, timeUse, timeBoth, calibrate };

export type TimingCalls = typeof timingCalls;
answerCalls(timingCalls);
