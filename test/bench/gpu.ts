import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import * as wasm from '../../src/flatten/wasm/kernels.generated.js';
import { signedAreas } from '../../src/mesh/geometry.ts';
import { ConjugateGradients } from '../../src/sparse/conjugate-gradients.ts';
import { meshPattern } from '../../src/sparse/pattern.ts';
import { launchBrowser, openPage, serveModule } from '../support/browser.ts';
import { disk } from '../support/meshes.ts';
import { loadLibrary } from './library.ts';
import { printTable, type Row } from './table.ts';

/** The first backward-Euler solve of a flow on an irregular disk, by the GPU's twin. */
function iterationsOn(vertices: number, isMultilevel: boolean): number {
  const { positions, indices } = disk(vertices);
  const points = positions.filter((_, i) => i % 3 < 2);
  const [pattern, areas] = [meshPattern(indices, vertices), signedAreas(points, indices)];
  const solver = new ConjugateGradients(pattern, undefined, isMultilevel ? points : undefined);
  const mass = wasm.lumpToVertices({ triangles: indices, amounts: areas, vertexCount: vertices });
  wasm.assembleStiffness({ pattern, points, triangles: indices, areas, out: solver.values });
  for (let v = 0; v < vertices; v++) solver.values[pattern.starts[v]] += mass[v] / (Math.PI / 10);
  solver.factor();
  solver.solve(mass.map((each, v) => each * Math.sin(3 * points[2 * v]) * Math.exp(points[2 * v + 1])));
  return solver.iterations;
}

/** Counts, and no times: the adapter here is software. */
export async function benchGpu(files: string[]): Promise<void> {
  const { readMesh } = await loadLibrary();
  const [site, browser] = await Promise.all([
    serveModule('test/browser/gpu/page.ts'),
    launchBrowser({ webgpu: true }),
  ]);
  const rows: Row[] = [];
  try {
    const { page } = await openPage(browser, site.url);
    for (const file of files) {
      const { positions, indices, faceStarts } = await readMesh(readFileSync(file), file);
      const { report, calls } = await page.evaluate(
        (mesh) => globalThis.subject.run(mesh, { backend: 'gpu' }),
        { positions, indices, faceStarts },
      );
      rows.push({
        mesh: basename(file),
        'back end': report.backend,
        'flow steps': report.steps.flow,
        dispatches: calls.dispatchWorkgroups,
        readbacks: calls.mapAsync,
      });
    }
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
  printTable('A default run on the GPU', rows);
  printTable(
    'Iterations of one solve',
    [10_000, 100_000, 1_000_000].map((vertices) => ({
      triangles: 2 * vertices,
      multilevel: iterationsOn(vertices, true),
      'plain Jacobi': vertices < 1e6 ? iterationsOn(vertices, false) : '',
    })),
  );
}
