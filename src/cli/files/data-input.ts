import { existsSync } from 'node:fs';
import { isFreeSurferPatch } from '../../io/brain/freesurfer-data.ts';
import { maskMesh } from '../../io/data/mask.ts';
import { type DataOptions, propertyData, readData } from '../../io/data/read-data.ts';
import { dataOf, type SurfaceData } from '../../io/data/surface-data.ts';
import type { MeshFile } from '../../io/mesh-file.ts';
import { readMesh } from '../../io/read-mesh.ts';
import type { DataFlags } from '../flags/data-flags.ts';
import { concerning, type Job } from '../job.ts';

/** A mesh, the file that it came from, and the job that reads the files which go with it. */
export type MeshRead = { job: Job; mesh: MeshFile; path: string };

/** Reads the data that a flag names: a file, `FILE:ARRAY`, or one of the arrays of the mesh. */
export async function readNamedData(
  from: MeshRead,
  name: string,
  options: DataOptions,
): Promise<SurfaceData> {
  const { job, mesh, path } = from;
  const [, before, array] = /^(.+):([^:]+)$/.exec(name) ?? [];
  const [file, value] = !existsSync(name) && before && existsSync(before) ? [before, array] : [name];
  const own = dataOf(mesh).map((data) => data.name);
  const isOwn = !existsSync(file) && (own.includes(name) || (own.length > 0 && !/[./\\]/.test(name)));
  const { warnings, ...data } = isOwn
    ? propertyData(mesh, path, { ...options, value: name })
    : await readData(await job.read(file), file, mesh, { ...options, value });
  job.warn(...warnings);
  return data;
}

export async function applyMask(from: MeshRead, flags: DataFlags & DataOptions): Promise<MeshFile> {
  const { only, without, cutsFrom, encoding, decimal } = flags;
  // Labels or not, a mask's numbers are never blended.
  const read = (name: string): Promise<SurfaceData> =>
    readNamedData(from, name, { encoding, decimal, kind: only || without ? 'labels' : 'values' });
  const mask = flags.mask === undefined ? undefined : await read(flags.mask);
  const bytes = cutsFrom === undefined ? undefined : await from.job.read(cutsFrom);
  // A patch lists only its vertices, and so is a mask.
  const patch = cutsFrom && bytes && isFreeSurferPatch(bytes) ? await read(cutsFrom) : undefined;
  const flat = cutsFrom && bytes && !patch ? await readMesh(bytes, cutsFrom) : undefined;
  return concerning(cutsFrom ?? flags.mask ?? from.path, async () =>
    maskMesh(maskMesh(from.mesh, { mask, only, without, cutsFrom: flat }), { mask: patch }),
  );
}

export async function readDataFlags(from: MeshRead, flags: DataFlags & DataOptions): Promise<SurfaceData[]> {
  const { kind, encoding, decimal } = flags;
  const all: SurfaceData[] = [];
  for (const name of flags.data ?? []) {
    const data = await readNamedData(from, name, { kind, encoding, decimal });
    const isTaken = all.some((other) => other.name === data.name);
    all.push(isTaken ? { ...data, name: `${data.name} ${all.length + 1}` } : data);
  }
  return all;
}
