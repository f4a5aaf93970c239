import type { AdapterSummary, TimedSize } from '../../engine/accelerator.ts';
import { leastTrianglesForGpu, recallTiming, rememberTiming } from '../../engine/accelerator.ts';
import { grouped } from '../../messages.ts';
import { byId, element, mountTopBar } from '../shell/dom.ts';
import { notify, notifyError } from '../shell/notices.ts';
import { startTimer, type Timer } from '../shell/timing/timer.ts';
import type { Contender, Timing } from '../shell/timing/worker.ts';
import { isCancellation } from '../shell/worker-calls.ts';

/** Cells along a side of the sample; each size has four times the triangles of the last. */
const SIZES = [36, 72, 144, 288, 576];
const DEFAULT_SIZE = { hardware: 288, software: 72 };
const CONTENDERS: Contender[] = ['cholesky', 'cg', 'gpu'];
/** CG on the CPU is only there for reference. */
const LAST_CG_SECONDS = 2;

/** The cells after a row's heading. */
type Row = HTMLElement[];

const size = byId<HTMLSelectElement>('size');
const runButton = byId<HTMLButtonElement>('run');
const stopButton = byId<HTMLButtonElement>('stop');
const status = byId('status');

const triangles = (cells: number): string => grouped(2 * cells * cells);
const chosenSizes = (): number[] => SIZES.filter((cells) => cells <= Number(size.value));

function showAdapter(adapter: AdapterSummary | undefined): void {
  byId('adapter').textContent = adapter
    ? `${adapter.name} (${adapter.isSoftware ? 'software' : 'hardware'})`
    : 'none';
  const note = byId('adapter-note');
  note.hidden = adapter?.isSoftware === false;
  note.textContent = adapter
    ? 'This adapter imitates a GPU on the CPU. Its times say nothing about a real GPU, and equimap uses it only when asked to.'
    : 'This browser offers no WebGPU adapter, so only the CPU is timed. Everything in equimap works without one.';
}

/** An empty row for each chosen size.  */
function emptyRows(id: string, length: number): Row[] {
  const rows = chosenSizes().map(() => Array.from({ length }, () => element('td', {}, '–')));
  byId(id).replaceChildren(
    ...rows.map((cells, row) =>
      element('tr', {}, element('th', { scope: 'row' }, triangles(SIZES[row])), ...cells),
    ),
  );
  return rows;
}

const showEmptyTables = (): Row[][] => [emptyRows('uses', 4), emptyRows('rows', CONTENDERS.length + 1)];

async function showChoice(adapter: AdapterSummary | undefined): Promise<void> {
  const timing = adapter && (await recallTiming(adapter));
  const least = adapter ? leastTrianglesForGpu(adapter, timing) : Infinity;
  let choice = `the ${least < Infinity ? 'GPU' : 'CPU'} until the two have been timed here`;
  if (timing && least < Infinity)
    choice = `the GPU from ${least.toLocaleString('en')} triangles, where it was faster`;
  else if (timing) choice = 'the CPU: the GPU was not faster';
  byId('choice').textContent = `Automatic uses ${choice}.`;
}

/** Gives the two times, if there was a GPU to compare with. */
async function timeUses(timer: Timer, cells: number, hasGpu: boolean, row: Row): Promise<TimedSize[]> {
  status.textContent = `Timing default runs of ${triangles(cells)} triangles…`;
  const both = hasGpu ? await timer.call('timeBoth', cells) : undefined;
  const onCpu = both?.onCpu ?? (await timer.call('timeUse', { backend: 'cpu', cells }));
  for (const [backend, timings] of [onCpu, both?.onGpu ?? []].entries())
    for (const [use, timing] of timings.entries()) showTiming(row[2 * use + backend], timing);
  return both ? [both.size] : [];
}

function showTiming(cell: HTMLElement, { seconds, steps, iqr, failure }: Timing): void {
  if (failure !== undefined) {
    cell.replaceChildren('did not finish');
    notify(`The GPU did not finish: ${failure}`, 'warning');
    return;
  }
  const time = seconds < 1 ? `${(1000 * seconds).toFixed(0)} ms` : `${seconds.toFixed(2)} s`;
  cell.replaceChildren(time, element('small', {}, `${steps} steps, IQR ${iqr.toFixed(4)}`));
}

function comparison(cpuSeconds: number, gpuSeconds: number): string {
  const ratio = cpuSeconds / gpuSeconds;
  return ratio >= 1 ? `${ratio.toFixed(1)}× faster` : `${(1 / ratio).toFixed(1)}× slower`;
}

/** Returns the contenders for the next size. */
async function timeRow(timer: Timer, cells: number, contenders: Contender[], row: Row): Promise<Contender[]> {
  const timings: Partial<Record<Contender, Timing>> = {};
  for (const contender of contenders) {
    status.textContent = `Timing ${triangles(cells)} triangles on the ${contender === 'gpu' ? 'GPU' : 'CPU'}…`;
    timings[contender] = await timer.call('time', { contender, cells });
    showTiming(row[CONTENDERS.indexOf(contender)], timings[contender]);
  }
  const { cholesky, cg, gpu } = timings;
  if (cholesky && gpu && gpu.failure === undefined)
    row[CONTENDERS.length].textContent = comparison(cholesky.seconds, gpu.seconds);
  return contenders.filter((contender) => contender !== 'cg' || (cg && cg.seconds < LAST_CG_SECONDS));
}

function setRunning(isRunning: boolean): void {
  size.disabled = isRunning;
  runButton.disabled = isRunning;
  stopButton.disabled = !isRunning;
  (isRunning ? stopButton : runButton).focus();
}

/** Each run has a worker of its own: ending it stops the run at once, and frees the device. */
async function run(adapter: AdapterSummary | undefined): Promise<void> {
  const timer = startTimer();
  stopButton.onclick = (): void => timer.end();
  setRunning(true);
  try {
    let remaining = CONTENDERS.filter((contender) => adapter || contender !== 'gpu');
    const [uses, flows] = showEmptyTables();
    const sizes: TimedSize[] = [];
    for (const [index, row] of flows.entries()) {
      sizes.push(...(await timeUses(timer, SIZES[index], adapter !== undefined, uses[index])));
      remaining = await timeRow(timer, SIZES[index], remaining, row);
    }
    if (adapter) await rememberTiming(adapter, sizes);
    await showChoice(adapter);
    status.textContent = 'Done.';
  } catch (error) {
    status.textContent = 'Stopped.';
    if (!isCancellation(error)) notifyError(error);
  } finally {
    timer.end();
    setRunning(false);
  }
}

async function start(): Promise<void> {
  mountTopBar('Benchmark');
  size.append(...SIZES.map((cells) => element('option', { value: String(cells) }, triangles(cells))));
  // The worker is asked, because some browsers have WebGPU on the page and not in workers.
  const timer = startTimer();
  const adapter = await timer.call('adapter', undefined).finally(() => timer.end());
  showAdapter(adapter);
  size.value = String(adapter?.isSoftware ? DEFAULT_SIZE.software : DEFAULT_SIZE.hardware);
  size.addEventListener('change', showEmptyTables);
  showEmptyTables();
  await showChoice(adapter);
  runButton.addEventListener('click', () => run(adapter));
  runButton.disabled = false;
}

start().catch(notifyError);
