import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Pin, Population } from '../../flatten/types.ts';
import type { MeshFile } from '../../io/mesh-file.ts';
import { readMesh } from '../../io/read-mesh.ts';
import { faceCount } from '../../mesh/mesh.ts';
import type { PopulationFlags } from '../flags/population-flags.ts';
import { concerning, type Job } from '../job.ts';

const FILE_KINDS = ['weights', 'vertexWeights', 'population'] as const;

const filesBeside =
  (job: Job, path: string) =>
  (name: string): Promise<Uint8Array> | undefined => {
    const sibling = join(dirname(path), name);
    return statSync(sibling, { throwIfNoEntry: false })?.isFile() ? job.read(sibling) : undefined;
  };

async function presetPopulation(mesh: MeshFile, { preset }: PopulationFlags): Promise<Population> {
  if (preset === 'equal') return { population: new Float64Array(faceCount(mesh)).fill(1) };
  if (preset !== 'curvature') return {};
  const { curvatureWeights } = await import('../../api/flatten.ts');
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
      : await readWeights(await job.read(file), file, mesh, {
          kind,
          value,
          encoding,
          decimal,
          readResource: filesBeside(job, file),
        });
  job.warn(...warnings);
  return population;
}

export interface MeshInput {
  mesh: MeshFile;
  population: Population;
  pins?: Pin[];
  /** Runs the engine, and names in its errors the file that they concern. */
  solve<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Reads a mesh, the files beside it that it needs, and the population that the flags ask for. */
export async function readMeshInput(
  job: Job,
  path: string,
  flags: PopulationFlags & { pins?: string },
): Promise<MeshInput> {
  const mesh = await readMesh(await job.read(path), path, {
    readResource: filesBeside(job, path),
    asset: true,
  });
  job.warn(...mesh.warnings);
  const population = await readPopulation(job, mesh, path, flags);
  const pinned =
    flags.pins === undefined
      ? undefined
      : (await import('../../io/table/pins.ts')).readPins(
          await job.read(flags.pins),
          flags.pins,
          mesh,
          flags,
        );
  job.warn(...(pinned?.warnings ?? []));
  const valuesFile = flags.weights ?? flags.vertexWeights ?? flags.population;
  job.progress.show('preparing', 0.03);
  return { mesh, population, pins: pinned?.pins, solve: (work) => concerning(path, work, valuesFile) };
}
