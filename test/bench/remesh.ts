import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Mesh } from '../../src/mesh/mesh.ts';
import { loadSample } from '../../src/samples/samples.ts';
import { subdivided } from '../unit/remesh/parts.ts';
import { loadLibrary } from './library.ts';
import { median, timeBaseline } from './process.ts';
import { printTable, type Row } from './table.ts';

const RUNS = 3;
const COUNT = 5000;
const DENSE = 200_000;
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

/** Whole commands, against `flatten` and against meshoptimizer. For the second, a mesh is subdivided until it is dense. */
async function benchCommands(meshes: [string, Mesh][]): Promise<void> {
  const { readMesh, writeMesh } = await loadLibrary();
  const folder = mkdtempSync(join(tmpdir(), 'equimap-remesh-'));
  const [input, output] = [join(folder, 'in.obj'), join(folder, 'out.obj')];
  const timed = (script: string, args: string) => (): number =>
    timeBaseline(`"${process.execPath}" "${join(import.meta.dirname, script)}" ${args}`, input, output);
  const command = (args: string) => timed('../../dist/cli/main.js', `${args} {in} -o {out}`);
  /** The median seconds of each, and the median of their ratios. They take turns, so that a slow spell hits both. */
  const inTurns = (runs: number, ours: () => number, peer: () => number): number[] => {
    const rounds = Array.from({ length: runs }, () => [ours(), peer()]);
    return [([a]) => a, ([, b]) => b, ([a, b]) => a / b].map((figure) => median(rounds.map(figure)));
  };
  const rows: Row[] = [];
  for (const [name, { positions, indices, faceStarts }] of meshes) {
    if (faceStarts) continue;
    let mesh = { positions, indices };
    writeFileSync(input, await writeMesh(mesh, 'obj'));
    const [counted, flatten, overFlatten] = inTurns(
      11,
      command(`remesh --vertices ${COUNT}`),
      command('flatten'),
    );
    while (mesh.indices.length < 3 * DENSE) mesh = subdivided(mesh, 0.1);
    writeFileSync(input, await writeMesh(mesh, 'obj'));
    const simplify = command('remesh --deviation 0.1%');
    simplify();
    const kept = (await readMesh(readFileSync(output), output)).indices.length / 3;
    const [fewest, peer, overPeer] = inTurns(5, simplify, timed('meshoptimizer.mjs', `{in} {out} ${kept}`));
    rows.push({
      mesh: name,
      'flatten s': flatten,
      '--vertices 5000 s': counted,
      'over flatten': overFlatten,
      'dense triangles': mesh.indices.length / 3,
      '--deviation 0.1% s': fewest,
      kept,
      'meshoptimizer s': peer,
      'over meshoptimizer': overPeer,
    });
  }
  rmSync(folder, { recursive: true });
  printTable('The command against flatten and meshoptimizer', rows);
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
  await benchCommands(meshes.slice(1));

  const growth: Row[] = [];
  for (const vertices of GROWTH) {
    const { report, seconds } = await measure(meshes[0][1], vertices, vertices > 100_000 ? 1 : RUNS);
    growth.push({ vertices, seconds, 'µs a vertex': (1e6 * seconds) / vertices, ...qualityOf(report) });
  }
  printTable('Remeshing the face sample to more vertices', growth);
}
