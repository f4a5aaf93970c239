import { byId, element } from '../shell/dom.ts';
import { notify, notifyError } from '../shell/notices.ts';
import { mountTopBar } from '../shell/top-bar.ts';
import { isCancellation, WorkerCalls } from '../shell/worker-calls.ts';
import type { AdapterSummary, Contender, Timing, timingCalls } from './timing.ts';

/** Cells along a side of the sample; each size has four times the triangles of the last. */
const SIZES = [36, 72, 144, 288, 576];
const DEFAULT_SIZE = { hardware: 288, software: 72 };
const CONTENDERS: Contender[] = ['cholesky', 'cg', 'gpu'];
/** Jacobi-CG on the CPU is only there for reference, and takes about eight times as long with each size. */
const LAST_CG_SECONDS = 2;

type Timer = WorkerCalls<typeof timingCalls>;

const size = byId<HTMLSelectElement>('size');
const runButton = byId<HTMLButtonElement>('run');
const stopButton = byId<HTMLButtonElement>('stop');
const status = byId('status');

const startTimer = (): Timer =>
  new WorkerCalls(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));
const triangles = (cells: number): string => (2 * cells * cells).toLocaleString('en');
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

/** An empty row for each chosen size. Returns the cells after each row's heading. */
function showEmptyTable(): HTMLTableCellElement[][] {
  const rows = chosenSizes().map(() => [...CONTENDERS, 'ratio'].map(() => element('td', {}, '–')));
  byId('rows').replaceChildren(
    ...rows.map((cells, row) =>
      element('tr', {}, element('th', { scope: 'row' }, triangles(SIZES[row])), ...cells),
    ),
  );
  return rows;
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
async function timeRow(
  timer: Timer,
  cells: number,
  contenders: Contender[],
  row: HTMLElement[],
): Promise<Contender[]> {
  const timings: Partial<Record<Contender, Timing>> = {};
  for (const contender of contenders) {
    status.textContent = `Timing ${triangles(cells)} triangles on the ${contender === 'gpu' ? 'GPU' : 'CPU'}…`;
    timings[contender] = await timer.call('time', { contender, cells });
    showTiming(row[CONTENDERS.indexOf(contender)], timings[contender]);
  }
  const { cholesky, cg, gpu } = timings;
  if (cholesky && gpu && gpu.failure === undefined) {
    row[CONTENDERS.length].textContent = comparison(cholesky.seconds, gpu.seconds);
  }
  return contenders.filter((contender) => contender !== 'cg' || (cg && cg.seconds < LAST_CG_SECONDS));
}

function setRunning(isRunning: boolean): void {
  size.disabled = isRunning;
  runButton.disabled = isRunning;
  stopButton.disabled = !isRunning;
  (isRunning ? stopButton : runButton).focus();
}

/** Each run has a worker of its own: ending it stops the run at once, and frees the device. */
async function run(contenders: Contender[]): Promise<void> {
  const timer = startTimer();
  stopButton.onclick = (): void => timer.end();
  setRunning(true);
  try {
    let remaining = contenders;
    for (const [index, row] of showEmptyTable().entries()) {
      remaining = await timeRow(timer, SIZES[index], remaining, row);
    }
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
  size.addEventListener('change', showEmptyTable);
  showEmptyTable();
  runButton.addEventListener('click', () =>
    run(CONTENDERS.filter((contender) => adapter || contender !== 'gpu')),
  );
  runButton.disabled = false;
}

start().catch(notifyError);
