import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { MESH_EXTENSIONS } from '../../src/io/mesh-file.ts';
import { extensionOf } from '../../src/io/signatures.ts';
import { benchFlatten, benchGrowth, benchRepaint, writeFace } from './flatten.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { baseline: { type: 'string' }, only: { type: 'string' } },
});
const files = positionals.map((file) => resolve(process.env.INIT_CWD ?? '', file));
const meshes = files.filter((file) =>
  MESH_EXTENSIONS.some((extension) => extensionOf(file).split('.')[0] === extension),
);
const folder = mkdtempSync(join(tmpdir(), 'equimap-bench-'));

const PARTS: Record<string, () => Promise<void>> = {
  flatten: async () => benchFlatten([await writeFace(folder), ...meshes], folder, values.baseline),
  repaint: async () => benchRepaint([await writeFace(folder), ...meshes]),
  growth: () => benchGrowth(folder),
  unwrap: async () => (await import('./unwrap.ts')).benchUnwrap(meshes),
  textures: async () => (await import('./textures.ts')).benchTextures(folder),
  targets: async () =>
    (await import('./targets.ts')).benchTargets([await writeFace(folder), ...meshes], folder),
  cortex: async () => (await import('./targets.ts')).benchCortex(meshes.filter((file) => /\.gii/.test(file))),
  gpu: async () => (await import('./gpu.ts')).benchGpu([await writeFace(folder), ...meshes]),
  sparse: async () => (await import('./sparse.ts')).benchSparse(),
  paper: async () => (await import('./paper.ts')).benchPaper(meshes),
  remesh: async () => (await import('./remesh.ts')).benchRemesh(meshes),
  cartogram: async () =>
    (await import('./cartogram.ts')).benchCartogram(files.filter((file) => !meshes.includes(file))),
  viewer: async () => (await import('./viewer.ts')).benchViewer(meshes),
};

try {
  const chosen = values.only?.split(',') ?? Object.keys(PARTS);
  const unknown = chosen.find((part) => !(part in PARTS));
  if (unknown) throw new Error(`there is no part "${unknown}"; use ${Object.keys(PARTS).join(', ')}`);
  console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}\n`);
  for (const part of chosen) await PARTS[part]();
} finally {
  rmSync(folder, { recursive: true });
}
