import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { SurfaceEngine } from '../../src/engine/surface-engine.ts';
import { loadSample } from '../../src/samples/samples.ts';
import { sum } from '../../src/support/arrays.ts';
import { drain } from '../../src/support/drain.ts';
import { disk } from '../support/meshes.ts';
import { loadLibrary } from './library.ts';
import { median, timeBaseline, timeCli } from './process.ts';
import { printTable, type Row } from './table.ts';

const RUNS = 7;

export async function writeFace(folder: string): Promise<string> {
  const { writeMesh } = await loadLibrary();
  writeFileSync(join(folder, 'face.obj'), await writeMesh((await loadSample('face')).mesh, 'obj'));
  return join(folder, 'face.obj');
}

/** Whole processes, taking turns with one another and the baseline so that all meet the same machine. */
export function benchFlatten(files: string[], folder: string, baseline?: string): void {
  const output = join(folder, 'out.obj');
  const [times, quality]: Row[][] = [[], []];
  const turns = Array.from({ length: RUNS }, () =>
    files.map((file) => ({
      ...timeCli(['flatten', file, '-o', output]),
      baseline: baseline ? timeBaseline(baseline, file, join(folder, 'baseline.obj')) : 0,
    })),
  );
  for (const [i, file] of files.entries()) {
    const rounds = turns.map((turn) => turn[i]);
    const { seconds, megabytes, report } = rounds.toSorted((a, b) => a.seconds - b.seconds)[RUNS >> 1];
    const { total, ...stages } = report.seconds;
    const peer = median(rounds.map((round) => round.baseline));
    const mesh = basename(file);
    times.push({
      mesh,
      ...stages,
      'start and files': seconds - total,
      process: seconds,
      'peak MB': megabytes,
    });
    if (baseline) Object.assign(times[times.length - 1], { baseline: peer, ratio: peer / seconds });
    const { flips, crossings, iqr, errorP99, errorMax, stretchMedian, steps } = report;
    quality.push({
      mesh,
      flips,
      crossings,
      iqr,
      errorP99,
      errorMax,
      stretchMedian,
      'flow + Newton steps': `${steps.flow} + ${steps.refine}`,
    });
  }
  printTable('Flattening: quality', quality);
  printTable('Flattening: seconds', times);
}

/** A stroke of 30 dabs, each on 3% of the vertices, against a run from nothing in the same process. */
export async function benchRepaint(files: string[]): Promise<void> {
  const { readMesh } = await loadLibrary();
  const rows: Row[] = [];
  for (const file of files) {
    const mesh = await readMesh(readFileSync(file), file);
    const at = (v: number): Float64Array => mesh.positions.subarray(3 * v, 3 * v + 3);
    const count = mesh.positions.length / 3;
    const distancesFrom = (centre: number): Float64Array =>
      new Float64Array(count).map((_, v) => Math.hypot(...at(v).map((x, k) => x - at(centre)[k])));
    const rounds: { cold: number; sketch: number; mean: number; settle: number }[] = [];
    for (let round = 1; round <= 5; round++) {
      const began = performance.now();
      const solver = SurfaceEngine.of(mesh).solver();
      await drain(solver.run({}));
      const cold = (performance.now() - began) / 1000;
      const fromStart = distancesFrom(Math.floor((round * count) / 6));
      const sorted = fromStart.toSorted();
      const [radius, vertexWeights] = [sorted[Math.floor(0.03 * count)], new Float64Array(count).fill(1)];
      const sketches = Array.from({ length: 30 }, (_, dab) => {
        distancesFrom(fromStart.indexOf(sorted[Math.floor(0.002 * dab * count)])).forEach((distance, v) => {
          vertexWeights[v] = Math.max(vertexWeights[v], 2 - (distance / radius) ** 2);
        });
        const start = performance.now();
        if (!solver.sketch({ vertexWeights })) throw new Error('the solver gave no map');
        return (performance.now() - start) / 1000;
      });
      const settle = (await drain(solver.run({ vertexWeights }))).report.seconds.total;
      rounds.push({ cold, sketch: median(sketches), mean: sum(sketches) / sketches.length, settle });
    }
    rows.push({
      mesh: basename(file),
      cold: median(rounds.map(({ cold }) => cold)),
      'a map under the brush': median(rounds.map(({ sketch }) => sketch)),
      'cold / median map': median(rounds.map(({ cold, sketch }) => cold / sketch)),
      'cold / mean map': median(rounds.map(({ cold, mean }) => cold / mean)),
      settling: median(rounds.map(({ settle }) => settle)),
    });
  }
  printTable('Repainting: seconds', rows);
}

export async function benchGrowth(folder: string): Promise<void> {
  const { writeMesh } = await loadLibrary();
  const height = (x: number, y: number): number =>
    Math.exp(-6 * (x * x + y * y)) + 0.1 * Math.sin(7 * x) * Math.cos(5 * y);
  const rows: Row[] = [];
  let before: ReturnType<typeof timeCli> | undefined;
  for (const vertices of [5_100, 50_300, 501_000]) {
    const mesh = disk(vertices, { height });
    writeFileSync(join(folder, 'hills.obj'), await writeMesh(mesh, 'obj'));
    const run = timeCli(['flatten', join(folder, 'hills.obj'), '-o', join(folder, 'out.obj')]);
    const { seconds, megabytes, report } = run;
    const growth = before && {
      'time grew': seconds / before.seconds,
      'memory grew': megabytes / before.megabytes,
    };
    rows.push({
      triangles: mesh.indices.length / 3,
      seconds,
      'peak MB': Math.round(megabytes),
      errorP99: report.errorP99,
      'Newton steps': report.steps.refine,
      ...growth,
    });
    before = run;
  }
  printTable('Growth', rows);
}
