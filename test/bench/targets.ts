import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { SurfaceEngine } from '../../src/engine/surface-engine.ts';
import { bump, disk } from '../support/meshes.ts';
import { loadLibrary } from './library.ts';
import { median, timeCli } from './process.ts';
import { printTable, type Row } from './table.ts';

const RUNS = 7;

/** Whole processes, in turns. A closed mesh's free map is that of a hill with as many triangles. */
export async function benchTargets(files: string[], folder: string): Promise<void> {
  const { readMesh, writeMesh } = await loadLibrary();
  const rows: Row[] = [];
  for (const file of files) {
    const mesh = await readMesh(readFileSync(file), file);
    const { surface } = SurfaceEngine.of(mesh);
    const [triangles, isClosed] = [surface.triangles.length / 3, surface.repairs.seamEdges > 0];
    const free = isClosed ? join(folder, 'hill.obj') : file;
    if (isClosed)
      writeFileSync(
        free,
        await writeMesh(disk(Math.round(triangles / 2 + Math.sqrt(triangles)), { height: bump }), 'obj'),
      );
    for (const target of isClosed ? ['sphere'] : ['disk', 'rectangle']) {
      const commands = [
        ['flatten', free],
        isClosed ? ['sphere', file] : ['flatten', file, '--target', target],
      ];
      const rounds = Array.from({ length: RUNS }, () =>
        commands.map((args) => timeCli([...args, '-o', join(folder, 'out.obj')])),
      );
      const { iqr, errorP99, stretchMedian } = rounds[0][1].report;
      const ratio = median(rounds.map(([plain, fixed]) => fixed.seconds / plain.seconds));
      rows.push({
        mesh: basename(file),
        triangles,
        target,
        iqr,
        errorP99,
        stretchMedian,
        seconds: median(rounds.map(([, fixed]) => fixed.seconds)),
        'over a free map': ratio,
      });
    }
  }
  printTable('Fixed targets', rows);
}

/** Our flat map of a cortex beside a standard one, on the triangles that the standard one has. */
export async function benchCortex([surfaceFile, flatFile]: string[]): Promise<void> {
  if (!flatFile) return;
  const { readMesh, flatten } = await loadLibrary();
  const [{ positions }, flat] = await Promise.all(
    [surfaceFile, flatFile].map((file) => readMesh(readFileSync(file), file)),
  );
  const mesh = { positions, indices: flat.indices };
  const engine = SurfaceEngine.of(mesh);
  const { triangles, sourceCorner } = engine.surface;
  const points = new Float64Array((2 * engine.surface.positions.length) / 3);
  for (const [h, v] of triangles.entries())
    points.set(flat.positions.subarray(3 * flat.indices[sourceCorner[h]]).subarray(0, 2), 2 * v);
  const [given, mirrored] = [points, points.map((x, i) => (i % 2 ? x : -x))].map(
    (each) => engine.measure(each, engine.targets({})).quality,
  );
  const maps = {
    standard: given.flips < mirrored.flips ? given : mirrored,
    'ours, default': (await flatten(mesh)).report,
    'ours, tolerance 0.3': (await flatten(mesh, { tolerance: 0.3 })).report,
  };
  printTable(
    'A flat cortex',
    Object.entries(maps).map(([map, { flips, iqr, errorP99, stretchMedian, stretchP95 }]) => ({
      map,
      flips,
      iqr,
      errorP99,
      stretchMedian,
      stretchP95,
    })),
  );
}
