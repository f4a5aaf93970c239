import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Population } from '../../flatten/types.ts';
import type { MeshFile } from '../../io/mesh-file.ts';
import { readMesh } from '../../io/read-mesh.ts';
import { faceCount } from '../../mesh/mesh.ts';
import type { PopulationFlags } from '../flags/population-flags.ts';
import { concerning, type Job } from '../job.ts';

const FILE_KINDS = ['weights', 'vertexWeights', 'population'] as const;

async function presetPopulation(mesh: MeshFile, { preset }: PopulationFlags): Promise<Population> {
  if (preset === 'equal') return { population: new Float64Array(faceCount(mesh)).fill(1) };
  if (preset !== 'curvature') return {};
  const { curvatureWeights } = await import('../../api/curvature.ts');
  return { weights: curvatureWeights(mesh) };
}

async function readPopulation(
  job: Job,
  mesh: MeshFile,
  path: string,
  flags: PopulationFlags,
): Promise<Population> {
  const kind = FILE_KINDS.find((name) => flags[name] !== undefined);
  const { value, encoding, decimal } = flags;
  if (!kind && value === undefined) return concerning(path, () => presetPopulation(mesh, flags));
  const { propertyWeights, readWeights } = await import('../../io/table/weights.ts');
  const file = kind && flags[kind];
  const { warnings, ...population } =
    file === undefined
      ? propertyWeights(mesh, path, { value })
      : await readWeights(await job.read(file), file, mesh, { kind, value, encoding, decimal });
  job.warn(...warnings);
  return population;
}

export interface MeshInput {
  mesh: MeshFile;
  population: Population;
  /** Runs the engine, and names in its errors the file that they concern. */
  solve<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Reads a mesh, the files beside it that it needs, and the population that the flags ask for. */
export async function readMeshInput(job: Job, path: string, flags: PopulationFlags): Promise<MeshInput> {
  const readResource = (name: string): Promise<Uint8Array> | undefined => {
    const sibling = join(dirname(path), name);
    return statSync(sibling, { throwIfNoEntry: false })?.isFile() ? job.read(sibling) : undefined;
  };
  const mesh = await readMesh(await job.read(path), path, { readResource, asset: true });
  job.warn(...mesh.warnings);
  const population = await readPopulation(job, mesh, path, flags);
  const valuesFile = flags.weights ?? flags.vertexWeights ?? flags.population;
  job.progress.show('preparing', 0.03);
  return { mesh, population, solve: (work) => concerning(path, work, valuesFile) };
}
