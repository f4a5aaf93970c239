import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Mesh } from '../../src/mesh/mesh.ts';
import { loadSample } from '../../src/samples/samples.ts';
import { loadLibrary } from './library.ts';
import { median } from './process.ts';
import { printTable, type Row } from './table.ts';

const RUNS = 3;
const COUNT = 5000;
const GROWTH = [5000, 50_000, 500_000];

async function measure(mesh: Mesh, vertices: number, runs: number, lattice = false) {
  const { remesh } = await loadLibrary();
  const reports = [];
  for (let run = 0; run < runs; run++) reports.push((await remesh(mesh, { vertices, lattice })).report);
  return {
    report: reports[0],
    flatten: median(reports.map((report) => report.flatten.seconds.total)),
    seconds: median(reports.map((report) => report.seconds)),
  };
}

function qualityOf(report): Row {
  return {
    'mean smallest angle': report.meanSmallestAngle,
    '% under 30°': 100 * report.shareBelow30,
    'area CV': report.areaCv,
    'lost detail': report.lostDetail,
    folds: report.folds,
    piercing: report.piercing,
  };
}

/** Remeshing against the flattening before it and against the plain lattice, and its growth with the count. */
export async function benchRemesh(files: string[]): Promise<void> {
  const { readMesh } = await loadLibrary();
  const meshes: [string, Mesh][] = [['face sample', (await loadSample('face')).mesh]];
  for (const file of files) meshes.push([basename(file), await readMesh(readFileSync(file), file)]);

  const rows: Row[] = [];
  for (const [name, mesh] of meshes) {
    const { report, flatten, seconds } = await measure(mesh, COUNT, RUNS);
    const lattice = (await measure(mesh, COUNT, 1, true)).report;
    rows.push({
      mesh: name,
      'flatten s': flatten,
      'remesh s': seconds,
      'remesh / flatten': seconds / flatten,
      ...qualityOf(report),
      'lattice: mean smallest angle': lattice.meanSmallestAngle,
    });
  }
  printTable('Remeshing to 5,000 vertices', rows);

  const growth: Row[] = [];
  for (const vertices of GROWTH) {
    const { report, seconds } = await measure(meshes[0][1], vertices, vertices > 100_000 ? 1 : RUNS);
    growth.push({ vertices, seconds, 'µs a vertex': (1e6 * seconds) / vertices, ...qualityOf(report) });
  }
  printTable('Remeshing the face sample to more vertices', growth);
}
