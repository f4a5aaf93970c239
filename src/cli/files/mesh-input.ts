import { realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Pin, Population } from '../../flatten/types.ts';
import type { SurfaceData } from '../../io/data/surface-data.ts';
import { isImage } from '../../io/image/raster.ts';
import type { MeshFile } from '../../io/mesh-file.ts';
import { readMesh } from '../../io/read-mesh.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { EquimapError } from '../../messages.ts';
import type { DataFlags } from '../flags/data-flags.ts';
import { FILE_KINDS, type PopulationFlags } from '../flags/population-flags.ts';
import { concerning, type Job } from '../job.ts';
import type { MeshRead } from './data-input.ts';
import { readInput } from './input.ts';

type Reader = Pick<Job, 'read' | 'warn'>;

/**
 * Reads the files that a model names. An archive from a stranger can hold a symbolic link to any of the user's files,
 * which would then be copied into the output; so from outside the model's folder only an image is taken.
 */
const filesBeside =
  ({ read, warn }: Reader, path: string, refused: string[] = []) =>
  async (name: string): Promise<Uint8Array | undefined> => {
    const sibling = join(dirname(path), name);
    if (!statSync(sibling, { throwIfNoEntry: false })?.isFile()) return undefined;
    const target = realpathSync(sibling);
    // Where the model is itself a link into a store of files, its own are there too.
    const folders = [realpathSync(dirname(path)), dirname(realpathSync(path))];
    if (folders.some((folder) => target.startsWith(join(folder, sep)))) return read(sibling);
    const link = `${sibling} is a symbolic link to ${target}, outside the folder of ${path}`;
    const isTaken = isImage(await readInput(sibling), target);
    if (!isTaken) refused.push(link);
    warn(`${link}; ${isTaken ? 'it is an image, and was read' : 'it is no image, and was left out'}`);
    return isTaken ? read(sibling) : undefined;
  };

/** A mesh with its materials and images. */
export async function readModel(reader: Reader, path: string): Promise<MeshFile> {
  const refused: string[] = [];
  const readResource = filesBeside(reader, path, refused);
  return readMesh(await reader.read(path), path, { readResource, asset: true }).catch((error: unknown) => {
    if (refused.length === 0 || !(error instanceof EquimapError) || error.code !== 'IO') throw error;
    throw new EquimapError('IO', `${refused.at(-1)}, and is not read; put a copy of the file in its place`);
  });
}

async function readPopulation({ job, mesh, path }: MeshRead, flags: PopulationFlags): Promise<Population> {
  const { preset, value, encoding, decimal } = flags;
  if (preset === 'equal') return { population: new Float64Array(faceCount(mesh)).fill(1) };
  if (preset === 'curvature') {
    const { curvatureWeights } = await import('../../api/measure.ts');
    return concerning(path, async () => ({ weights: curvatureWeights(mesh) }));
  }
  const kind = FILE_KINDS.find((name) => flags[name] !== undefined);
  const file = kind && flags[kind];
  if (file === undefined && value === undefined) return {};
  const { propertyWeights, readWeights } = await import('../../io/table/weights.ts');
  const options = { kind, value, encoding, decimal };
  const { warnings, ...population } =
    file === undefined
      ? propertyWeights(mesh, path, options)
      : await readWeights(await job.read(file), file, mesh, {
          ...options,
          readResource: filesBeside(job, file),
        });
  job.warn(...warnings);
  return population;
}

export interface MeshInput extends MeshRead {
  population: Population;
  data: SurfaceData[];
  pins?: Pin[];
  /** Runs the engine, and names in its errors the file that they concern. */
  solve<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Reads a mesh, the files beside it that it needs, and the population that the flags ask for. */
export async function readMeshInput(
  job: Job,
  path: string,
  flags: PopulationFlags & DataFlags & { pins?: string },
): Promise<MeshInput> {
  let mesh: MeshFile = { ...(await readModel(job, path)), weld: flags.weld };
  job.warn(...mesh.warnings);
  let data: SurfaceData[] = [];
  if (flags.mask ?? flags.only ?? flags.without ?? flags.cutsFrom ?? flags.data) {
    const { applyMask, readDataFlags } = await import('./data-input.ts');
    mesh = await applyMask({ job, mesh, path }, flags);
    data = await readDataFlags({ job, mesh, path }, flags);
  }
  const population = await readPopulation({ job, mesh, path }, flags);
  let pins: Pin[] | undefined;
  if (flags.pins !== undefined) {
    const { readPins } = await import('../../io/table/pins.ts');
    const table = readPins(await job.read(flags.pins), flags.pins, mesh, flags);
    job.warn(...table.warnings);
    pins = table.pins;
  }
  const valuesFile = flags.weights ?? flags.vertexWeights ?? flags.population;
  job.progress.show('preparing', 0.03);
  return { job, mesh, path, population, data, pins, solve: (work) => concerning(path, work, valuesFile) };
}
