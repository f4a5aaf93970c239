import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { byId } from '../../shell/dom.ts';
import { HISTOGRAM_BINS, HISTOGRAM_END } from '../playback/snapshot.ts';
import { watch } from '../state/session.ts';
import { AMBER, BLUE, GREY } from './labels.ts';

type Size = Pick<uPlot.Options, 'width' | 'height'>;

/** A logarithmic axis cannot show an exact map. */
const LEAST_ERROR = 1e-6;

const AXIS: uPlot.Axis = {
  stroke: GREY,
  font: `10px ${getComputedStyle(document.body).fontFamily}`,
  grid: { stroke: '#2a323f', width: 1 },
  ticks: { show: false },
  gap: 3,
};

/** It labels every one of its splits. */
const Y_AXIS: uPlot.Axis = { ...AXIS, size: 38, filter: (_, splits) => splits };

function createPlot(id: string, options: Partial<uPlot.Options> & Pick<uPlot.Options, 'series'>): uPlot {
  const holder = byId(id);
  const size = (): Size => ({ width: holder.clientWidth, height: holder.clientHeight });
  const plot = new uPlot(
    { ...size(), legend: { show: false }, cursor: { show: false }, padding: [6, 8, 0, 0], ...options },
    options.series.map(() => []) as unknown as uPlot.AlignedData,
    holder,
  );
  new ResizeObserver(() => plot.setSize(size())).observe(holder);
  return plot;
}

export function mountConvergence(): void {
  const line = (stroke: string): uPlot.Series => ({ stroke, width: 1.5, points: { show: false } });
  const plot = createPlot('convergence', {
    scales: {
      x: { time: false, range: ({ data }) => [0, Math.max(4, data[0].length - 1)] },
      y: { distr: 3, range: (_, low, high) => uPlot.rangeLog(low ?? 0.01, 1.01 * (high ?? 0.5), 10, true) },
    },
    axes: [
      { ...AXIS, size: 18, incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000], space: 32 },
      {
        ...Y_AXIS,
        splits: (_, __, low, high) =>
          Array.from({ length: Math.round(Math.log10(high / low)) + 1 }, (_, i) => low * 10 ** i),
        values: (_, splits) =>
          splits.map((value) => (value < 1e-3 ? value.toExponential(0) : Number(value.toPrecision(1)))),
      },
    ],
    series: [{}, line(BLUE), line(AMBER), { stroke: '#fff', points: { show: true, size: 7, fill: '#fff' } }],
  });
  watch(({ player }) => {
    const { errors, snapshots } = player.timeline.value;
    // A run's plot stands until the next has begun, unless its map has gone.
    if (snapshots.value.length === 0 && player.snapshot.value) return;
    const shown = player.snapshot.value?.step;
    const where = (keep: (index: number) => boolean): (number | null)[] =>
      errors.map(({ error }, i) => (keep(i) && Number.isFinite(error) ? Math.max(error, LEAST_ERROR) : null));
    plot.setData([
      errors.map(({ step }) => step),
      where((i) => ['initial', 'flow'].includes(errors[i].stage) || errors[i + 1]?.stage === 'flow'),
      where((i) => errors[i].stage === 'refine' || errors[i + 1]?.stage === 'refine'),
      where((i) => errors[i].step === shown),
    ]);
  });
}

export function mountHistograms(): void {
  const bars = (fill: string): uPlot.Series => ({
    fill,
    width: 0,
    paths: uPlot.paths.bars?.({ size: [1] }),
    points: { show: false },
  });
  const plot = createPlot('histogram', {
    scales: {
      x: { time: false, range: [0, HISTOGRAM_END] },
      // A finished map has nearly all in one bin; on a linear scale nothing else would show.
      y: { distr: 100, fwd: Math.sqrt, bwd: (root) => root * root, range: [0, 1] },
    },
    axes: [
      { ...AXIS, size: 18, splits: [0, 0.5, 1, 1.5, 2], values: ['0', '0.5', '1', '1.5', '2+'] },
      { ...Y_AXIS, splits: [0, 0.1, 0.4, 1], values: ['0', '10%', '40%', '100%'] },
    ],
    series: [{}, bars('#9ba7b8a0'), bars('#5cb8ffc8')],
  });
  const width = HISTOGRAM_END / HISTOGRAM_BINS;
  const centres = Array.from({ length: HISTOGRAM_BINS }, (_, bin) => (bin + 0.5) * width);
  watch(({ player }) => {
    const before = player.timeline.value.snapshots.value.at(0);
    const after = player.snapshot.value;
    if (before && after) plot.setData([centres, before.histogram, after.histogram]);
    else if (!after) plot.setData([[], [], []]);
  });
}
