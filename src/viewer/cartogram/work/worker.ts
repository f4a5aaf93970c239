// Reads the files, solves, traces each iteration and writes the exports, all away from the page's thread.

import { cartogramDegrees, cartogramSvg } from '../../../engine/cartogram-engine.ts';
import type { Snapshot, SvgOptions } from '../../../engine/cartogram-vocabulary.ts';
import type { Cartogram } from '../../../engine/vocabulary.ts';
import { drain } from '../../../support/drain.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { Tracer } from '../view/tracer.ts';
import type { Edits, ExportFormat, Frame, Job, Progress, Result } from './messages.ts';
import { openJob } from './open-job.ts';

/** Iterations are skipped when tracing has taken more than this share of a run, after a free allowance. */
const TRACING_SHARE = 0.25;
const FREE_MILLISECONDS = 1500;

let running: AbortController | undefined;
let finished: { cartogram: Cartogram; csv?(): string } | undefined;
let newest = 0;
// One after another, or a small file could overtake a large one that was asked for first.
let queue: Promise<unknown> = Promise.resolve();

interface Order {
  job: Job;
  edits: Record<string, Edits>;
  showsSteps: boolean;
  /** If its values cannot be used, the job does not take over, and gives the reason. */
  isTrial: boolean;
}

/** Replaces the running job once its own files have been read. Gives nothing if it is replaced in turn. */
async function run(
  { job, edits, showsSteps, isTrial }: Order,
  report: (progress: Progress) => void,
): Promise<Result | { misfit: string } | undefined> {
  const controller = new AbortController();
  const number = ++newest;
  const opening = queue.then(() => (number === newest ? openJob(job, edits, controller.signal) : undefined));
  queue = opening.catch(() => {});
  const opened = await opening;
  if (!opened) return undefined;
  const { steps, first, csv, ...known } = opened;
  if (isTrial && known.obstacle) return { misfit: known.obstacle };
  running?.abort();
  running = controller;
  finished = undefined;
  const start = first.snapshot();
  const { insets = true, labels = true, missing } = job.settings;
  const tracer = new Tracer(
    start,
    { isYDown: first.projection === 'screen', hasInsets: insets, isPartial: missing === 'drop' },
    labels,
  );
  const frameOf = (
    { stage, step, error }: Omit<Frame, 'outlines' | 'errors'>,
    map: Snapshot,
    isPassing: boolean,
  ): Frame => ({
    stage,
    step,
    error,
    errors: Float32Array.from(map.regions, (region) => (known.obstacle ? null : region.error) ?? Number.NaN),
    outlines: tracer.trace(map, isPassing),
  });
  const regions = known.obstacle
    ? start.regions.map((region) => ({ ...region, value: null }))
    : start.regions;
  const { caption, colorKey } = start;
  report({ opened: { ...known, regions, caption, colorKey, frame: frameOf(first, start, false) } });
  if (known.obstacle) return undefined;
  const began = performance.now();
  let tracing = -FREE_MILLISECONDS;
  try {
    const cartogram = await drain(steps, (iteration) => {
      const now = performance.now();
      if (!showsSteps || tracing > TRACING_SHARE * (now - began)) return;
      report({ frame: frameOf(iteration, iteration.snapshot(), true) });
      tracing += performance.now() - now;
    });
    const { steps: step, errorMax: error } = cartogram.report;
    report({ frame: frameOf({ stage: 'fit', step, error }, cartogram, false) });
    finished = { cartogram, csv };
    return { report: cartogram.report, caption, unit: tracer.unit };
  } catch (error) {
    if (controller.signal.aborted) return undefined;
    throw error;
  }
}

/** The last cartogram as files, by the ends of their names. */
function write({ format, picture }: { format: ExportFormat; picture: SvgOptions }): {
  files: [ending: string, contents: Blob][];
  warnings: string[];
} {
  if (!finished) throw new Error('There is no finished cartogram to export.');
  const { cartogram, csv } = finished;
  if (format === 'csv') return { files: [['csv', new Blob([csv?.() ?? ''])]], warnings: [] };
  if (format === 'svg')
    return {
      files: [['svg', new Blob([cartogramSvg(cartogram, picture)], { type: 'image/svg+xml' })]],
      warnings: [],
    };
  const {
    geojson,
    layers = [],
    warnings,
  } = format === 'degrees' ? cartogramDegrees(cartogram) : { ...cartogram, warnings: [] };
  const file = (ending: string, features: object): [string, Blob] => [
    ending,
    new Blob([JSON.stringify(features), '\n']),
  ];
  return {
    files: [file('geojson', geojson), ...layers.map((layer) => file(`${layer.name}.geojson`, layer.geojson))],
    warnings,
  };
}

export type Solver = { run: typeof run; write: typeof write };
answerCalls({ run, write });
