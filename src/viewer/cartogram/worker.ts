// Reads the files, solves, and traces each iteration, all away from the page's thread.

import type { MapSource } from '../../engine/cartogram-engine.ts';
import {
  cartogramSteps,
  cartogramSvg,
  findChoices,
  readMap,
  readTable,
  toGeoMap,
} from '../../engine/cartogram-engine.ts';
import type {
  Cartogram,
  CartogramIteration,
  CartogramOptions,
  CartogramRegion,
} from '../../engine/vocabulary.ts';
import { drain } from '../../support/drain.ts';
import type { Frame, Job, Reply } from './messages.ts';
import { MAP_SIZE, Tracer } from './outlines.ts';

/** Iterations flash by, so they are traced to about a pixel. The first and last frames keep every point. */
const PASSING_DETAIL = MAP_SIZE / 700;
/** Iterations are skipped when tracing has taken more than this share of a run, after a free allowance. */
const TRACING_SHARE = 0.25;
const FREE_MILLISECONDS = 1500;

type Steps = AsyncGenerator<CartogramIteration, Cartogram>;
type Snapshot = ReturnType<CartogramIteration['snapshot']>;

const reply = (message: Reply): void => postMessage(message);
const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

function frameOf(
  tracer: Tracer,
  { stage, step, error }: Pick<Frame, 'stage' | 'step' | 'error'>,
  map: Snapshot,
  detail: number,
): Frame {
  const errors = Float32Array.from(map.regions, (region) => region.error ?? Number.NaN);
  return { stage, step, error, errors, outlines: tracer.trace(map.geojson, detail) };
}

const withoutValue = (region: CartogramRegion): CartogramRegion => ({
  ...region,
  value: null,
  error: null,
});

/** The run's first iteration or, if the values are at fault, the map by itself and what is wrong. */
async function begin(
  source: MapSource,
  options: CartogramOptions,
  featureCount: number,
): Promise<{ steps: Steps; first: CartogramIteration; obstacle?: string }> {
  const start = async (steps: Steps): Promise<{ steps: Steps; first: CartogramIteration }> => ({
    steps,
    first: (await steps.next()).value as CartogramIteration,
  });
  try {
    return await start(cartogramSteps(source, options));
  } catch (error) {
    const { name, object, projection } = options;
    const values = new Float64Array(featureCount).fill(1);
    return {
      ...(await start(cartogramSteps(source, { name, object, projection, values }))),
      obstacle: messageOf(error),
    };
  }
}

async function follow(steps: Steps, tracer: Tracer, warnings: string[]): Promise<void> {
  const began = performance.now();
  let tracing = -FREE_MILLISECONDS;
  const cartogram = await drain(steps, (iteration) => {
    const now = performance.now();
    if (tracing > TRACING_SHARE * (now - began)) return;
    reply({ type: 'frame', frame: frameOf(tracer, iteration, iteration.snapshot(), PASSING_DETAIL) });
    tracing += performance.now() - now;
  });
  const report = { ...cartogram.report, warnings: [...warnings, ...cartogram.report.warnings] };
  reply({
    type: 'frame',
    frame: frameOf(tracer, { stage: 'fit', step: report.steps, error: report.errorMax }, cartogram, 0),
  });
  const geojson = new Blob([JSON.stringify(cartogram.geojson), '\n']);
  reply({
    type: 'done',
    result: { report, unit: tracer.unit, geojson, svg: new Blob([cartogramSvg(cartogram)]) },
  });
}

let running: AbortController | undefined;

/** Replaces the running job once its own files have been read. */
async function open(job: Job): Promise<void> {
  const { settings } = job;
  const warnings: string[] = [];
  const { name } = job.map;
  const source = readMap(await bytesOf(job.map), name, warnings);
  const table = job.table && readTable(await bytesOf(job.table), job.table.name, settings);
  const map = toGeoMap(source, name, settings.object);
  const choices = findChoices(source, map, table, settings);
  const controller = new AbortController();
  const options = { ...settings, ...choices.taken, name, table, signal: controller.signal };
  const { steps, first, obstacle } = await begin(source, options, map.features.length);
  running?.abort();
  running = controller;
  const snapshot = first.snapshot();
  const tracer = new Tracer(snapshot.geojson, first.projection === 'screen');
  const regions = obstacle ? snapshot.regions.map(withoutValue) : snapshot.regions;
  reply({
    type: 'opened',
    job,
    choices,
    regions,
    frame: frameOf(tracer, first, { ...snapshot, regions }, 0),
    obstacle,
  });
  if (obstacle) return;
  follow(steps, tracer, warnings).catch((error) => {
    if (!controller.signal.aborted) reply({ type: 'failed', message: messageOf(error) });
  });
}

// One after another, or a small file could overtake a large one that was asked for first.
let queue = Promise.resolve();
addEventListener('message', ({ data }: MessageEvent<Job>) => {
  queue = queue
    .then(() => open(data))
    .catch((error) => reply({ type: 'refused', message: messageOf(error) }));
});
