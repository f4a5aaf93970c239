import { answerCalls } from '../../shell/worker-calls.ts';
import type { Model } from '../model/model.ts';
import type { FinishedMap } from '../state/recipe.ts';
import { MapMaker, type MapRequest, type Report } from './map-maker.ts';

// Lives as long as its mesh is open.

let maker: MapMaker;
let running = new AbortController();
let previous: Promise<unknown> = Promise.resolve();

/** Cancels the work before it, and waits until that has let go of its solver. */
function next<Result>(work: (signal: AbortSignal) => Result | Promise<Result>): Promise<Result> {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const result = previous.then(() => {
    signal.throwIfAborted();
    return work(signal);
  });
  previous = result.catch(() => {});
  return result;
}

const calls = {
  load({
    surface,
    placement,
    ...references
  }: Pick<Model, 'surface' | 'placement' | 'cutsFrom' | 'like'>): void {
    maker = new MapMaker(surface, placement, references);
  },
  solve: (request: MapRequest, report: Report) => next((signal) => maker.make(request, signal, report)),
  show: (request: MapRequest & { map: FinishedMap }) => next(() => maker.show(request)),
  sketch: (request: MapRequest) => next(() => maker.sketch(request)),
  cancel: (): void => running.abort(),
};

export type SolverApi = typeof calls;

answerCalls(calls);
