// Reads the files, solves, traces each iteration and writes the exports, all away from the page's thread.

import { strToU8, zipSync } from 'fflate';
import {
  animationFrames,
  cartogramDegrees,
  cartogramSvg,
  omissionWarnings,
  seriesReport,
} from '../../../engine/cartogram-engine.ts';
import type { AnimationFrame, Snapshot } from '../../../engine/cartogram-vocabulary.ts';
import type { Cartogram } from '../../../engine/vocabulary.ts';
import { drain } from '../../../support/drain.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { Tracer } from '../view/tracer.ts';
import type { Edits, ExportFormat, Frame, Job, Progress, Result, Settings } from './messages.ts';
import { openJob, type Run } from './open-job.ts';

/** Iterations are skipped when tracing has taken more than this share of a run, after a free allowance. */
const TRACING_SHARE = 0.25;
const FREE_MILLISECONDS = 1500;

let running: AbortController | undefined;
let finished: ({ cartogram: Cartogram } & Pick<Run, 'csv' | 'series'>) | undefined;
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
  const { steps, first, csv, series, ...known } = opened;
  if (isTrial && known.obstacle) return { misfit: known.obstacle };
  running?.abort(new Error('The export was stopped, since the map has changed.'));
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
    finished = { cartogram, csv, series };
    const warnings = [...cartogram.report.warnings, ...omissionWarnings(cartogram, insets)];
    return { report: { ...cartogram.report, warnings }, caption, unit: tracer.unit };
  } catch (error) {
    if (controller.signal.aborted) return undefined;
    throw error;
  }
}

interface Written {
  /** By the ends of their names. */
  files: [ending: string, contents: Blob][];
  frames?: AnimationFrame[];
  warnings: string[];
}

const mapFiles = ({ geojson, layers = [] }: Pick<Cartogram, 'geojson' | 'layers'>): [string, string][] => [
  ['geojson', `${JSON.stringify(geojson)}\n`],
  ...layers.map((layer): [string, string] => [
    `${layer.name.replace(/[/\\]/g, '-')}.geojson`,
    `${JSON.stringify(layer.geojson)}\n`,
  ]),
];

/** Solves every year. It is stopped by the next run. */
async function writeSeries(
  format: 'zip' | 'gif',
  picture: Settings,
  report: (year: string) => void,
): Promise<Written> {
  if (!finished?.series) throw new Error('There are no years to export.');
  const years = await drain(finished.series(picture.years), ({ step, time, index, count }) => {
    if (step === 0) report(`${time}, ${index + 1} of ${count}`);
  });
  const warnings = seriesReport(years).converged
    ? []
    : ['Some of the years are not exact. Step through them to see which.'];
  if (format === 'gif') return { files: [], frames: [...animationFrames(years, picture)], warnings };
  const entries = years.flatMap((year) =>
    [...mapFiles(year), ['svg', cartogramSvg(year, picture)]].map(([ending, text]) => [
      `${year.time?.replace(/[/\\]/g, '-')}.${ending}`,
      strToU8(text),
    ]),
  );
  return { files: [['zip', new Blob([zipSync(Object.fromEntries(entries)) as BlobPart])]], warnings };
}

async function write(
  { format, picture }: { format: ExportFormat; picture: Settings },
  report: (year: string) => void,
): Promise<Written> {
  if (!finished) throw new Error('There is no finished cartogram to export.');
  const { cartogram, csv } = finished;
  if (format === 'zip' || format === 'gif') return writeSeries(format, picture, report);
  if (format === 'csv') return { files: [['csv', new Blob([csv?.() ?? ''])]], warnings: [] };
  if (format === 'svg')
    return { files: [['svg', new Blob([cartogramSvg(cartogram, picture)])]], warnings: [] };
  const { warnings, ...maps } =
    format === 'degrees' ? cartogramDegrees(cartogram) : { ...cartogram, warnings: [] };
  return { files: mapFiles(maps).map(([ending, text]) => [ending, new Blob([text])]), warnings };
}

export type Solver = { run: typeof run; write: typeof write };
answerCalls({ run, write });
