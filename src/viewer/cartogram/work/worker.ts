// Reads the files, solves, traces each iteration and writes the exports, all away from the page's thread.

import { strToU8, zipSync } from 'fflate';
import * as engine from '../../../engine/cartogram-engine.ts';
import type { AnimationFrame } from '../../../engine/cartogram-vocabulary.ts';
import type { Cartogram, Snapshot } from '../../../engine/vocabulary.ts';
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

type Misfit = { misfit: string };
type Step = Omit<Frame, 'outlines' | 'errors'>;

interface Order {
  job: Job;
  edits: Record<string, Edits>;
  showsSteps: boolean;
  /** If its values cannot be used, the job does not take over, and gives the reason. */
  isTrial: boolean;
}

/** Replaces the running job once its own files have been read. Gives nothing if it is replaced in turn. */
async function run(order: Order, report: (progress: Progress) => void): Promise<Result | Misfit | undefined> {
  const { job, edits, showsSteps, isTrial } = order;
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
  const isYDown = first.projection === 'screen';
  const tracer = new Tracer(start, { isYDown, hasInsets: insets, isPartial: missing === 'drop' }, labels);
  const frameOf = ({ stage, step, error }: Step, map: Snapshot, isPassing: boolean): Frame => {
    const errors = Float32Array.from(
      map.regions,
      (each) => (known.obstacle ? null : each.error) ?? Number.NaN,
    );
    return { stage, step, error, errors, outlines: tracer.trace(map, isPassing) };
  };
  const regions = start.regions.map((region) => (known.obstacle ? { ...region, value: null } : region));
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
    const warnings = [...cartogram.report.warnings, ...engine.omissionWarnings(cartogram, insets)];
    return { report: { ...cartogram.report, warnings }, caption, unit: tracer.unit };
  } catch (error) {
    if (controller.signal.aborted) return undefined;
    throw error;
  }
}

interface Written {
  /** By the ends of their names. A PNG is left to the page, which gets the SVG. */
  files: [ending: string, contents: Blob][];
  frames?: AnimationFrame[];
  warnings?: string[];
}

type Report = (year: string) => void;

const asBlobs = (files: [string, string | Uint8Array][]): Written['files'] =>
  files.map(([ending, contents]) => [ending, new Blob([contents as BlobPart])]);
const withoutSlashes = (name = ''): string => name.replace(/[/\\]/g, '-');

function mapFiles({ geojson, layers = [] }: Pick<Cartogram, 'geojson' | 'layers'>): [string, string][] {
  const endings = ['geojson', ...layers.map(({ name }) => `${withoutSlashes(name)}.geojson`)];
  return [{ geojson }, ...layers].map((map, m) => [endings[m], `${JSON.stringify(map.geojson)}\n`]);
}

/** Solves every year. It is stopped by the next run. */
async function writeSeries(format: 'zip' | 'gif', picture: Settings, report: Report): Promise<Written> {
  if (!finished?.series) throw new Error('There are no years to export.');
  const years = await drain(finished.series(picture.years), ({ step, time, index, count }) => {
    if (step === 0) report(`${time}, ${index + 1} of ${count}`);
  });
  const warnings = engine.seriesReport(years).converged
    ? []
    : ['Some of the years are not exact. Step through them to see which.'];
  if (format === 'gif') return { files: [], frames: [...engine.animationFrames(years, picture)], warnings };
  const entries: Record<string, Uint8Array> = {};
  for (const year of years)
    for (const [ending, text] of [...mapFiles(year), ['svg', engine.cartogramSvg(year, picture)]])
      entries[`${withoutSlashes(year.time)}.${ending}`] = strToU8(text);
  return { files: asBlobs([['zip', zipSync(entries)]]), warnings };
}

async function write([format, picture]: [ExportFormat, Settings], report: Report): Promise<Written> {
  if (!finished) throw new Error('There is no finished cartogram to export.');
  const { cartogram, csv } = finished;
  if (format === 'zip' || format === 'gif') return writeSeries(format, picture, report);
  if (format === 'csv') return { files: asBlobs([['csv', csv?.() ?? '']]) };
  if (format === 'geojson') return { files: asBlobs(mapFiles(cartogram)) };
  if (format !== 'degrees') return { files: asBlobs([[format, engine.cartogramSvg(cartogram, picture)]]) };
  const inDegrees = engine.cartogramDegrees(cartogram);
  return { files: asBlobs(mapFiles(inDegrees)), warnings: inDegrees.warnings };
}

export type Solver = { run: typeof run; write: typeof write };
answerCalls({ run, write });
