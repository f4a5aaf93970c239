import { readMesh, readWeights } from '../../../engine/files.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import { checkByteCount } from '../../../engine/vocabulary.ts';
import { EquimapError } from '../../../errors.ts';
import { faceCount, faceStart, type Mesh } from '../../../mesh/mesh.ts';
import { loadSample, type SampleName } from '../../../samples/samples.ts';
import type { NamedBytes } from '../../../support/bytes.ts';
import { quote } from '../../../support/messages.ts';
import { isProjectName, type MeshOrigin, type Regions, type SourceRequest } from '../files/mesh-origin.ts';
import { crc32, readProject } from '../files/project.ts';
import { buildModel, type Model } from '../model/model.ts';
import type { SettingValues } from '../state/settings.ts';

export interface Opened {
  source: MeshOrigin;
  model: Model;
  /** The weight that each face came with. */
  weights: Float64Array;
  warnings: string[];
  /** The rest of a project file. */
  project?: { weights: Float64Array; settings: Partial<SettingValues>; image?: File };
}

export async function readBytes(file: File): Promise<NamedBytes> {
  checkByteCount(file.size, file.name);
  try {
    return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
  } catch (cause) {
    throw new EquimapError('IO', `${file.name}: cannot read: it is a folder, or has been moved or changed`, {
      cause,
    });
  }
}

const toFile = ({ name, bytes }: NamedBytes): File => new File([bytes as BlobPart], name);

/** Puts a file's name before the errors of `work`. */
async function within<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof EquimapError ? new EquimapError(error.code, `${name}: ${error.message}`) : error;
  }
}

/** A weight for each face. Weights given for the vertices are averaged over each face's corners. */
export async function readFaceWeights(
  { name, bytes }: NamedBytes,
  mesh: Mesh,
): Promise<{ weights: Float64Array; warnings: string[] }> {
  const { weights, vertexWeights = [], warnings } = await readWeights(bytes, name, mesh);
  const averaged = (_: number, face: number): number => {
    const [first, end] = [faceStart(mesh, face), faceStart(mesh, face + 1)];
    let mean = 0;
    for (let corner = first; corner < end; corner++)
      mean += vertexWeights[mesh.indices[corner]] / (end - first);
    return mean;
  };
  return { weights: weights ?? new Float64Array(faceCount(mesh)).map(averaged), warnings };
}

async function openSample(sample: SampleName): Promise<Opened> {
  const { mesh, weights, regions } = await loadSample(sample);
  const source = { id: `sample-${sample}`, name: sample, sample, files: [], regions };
  return { source, model: buildModel(mesh), weights, warnings: [] };
}

async function openMesh([main, ...others]: NamedBytes[], regions?: Regions): Promise<Opened> {
  const used = new Set([main]);
  const readResource = (path: string): Uint8Array => {
    const found = others.find(({ name }) => name === path.slice(path.lastIndexOf('/') + 1));
    if (!found)
      throw new EquimapError('IO', `${main.name}: needs ${quote(path)}; open or drop both files together`);
    used.add(found);
    return found.bytes;
  };
  const mesh = await readMesh(main.bytes, main.name, { readResource });
  const id = [...used].map(({ bytes }) => `${crc32(bytes)}-${bytes.length}`).join('-');
  return {
    source: { id, name: main.name, files: [...used].map(toFile), regions },
    model: await within(main.name, () => buildModel(mesh)),
    weights: new Float64Array(faceCount(mesh)).fill(1),
    warnings: mesh.warnings,
  };
}

async function openProject({ name, bytes }: NamedBytes): Promise<Opened> {
  const { files, regions, weights, settings, image } = readProject(bytes, name);
  return within(name, async () => {
    const opened = await openMesh(files, regions);
    const { surface } = opened.model;
    // Throws if that vertex is on no boundary loop.
    new SurfaceEngine(surface).land(settings.outerVertex ?? undefined);
    const painting = weights ? (await readFaceWeights(weights, surface.mesh)).weights : opened.weights;
    return { ...opened, project: { weights: painting, settings, image: image && toFile(image) } };
  });
}

/** Opens a sample, a project, or a mesh file with the files that it refers to. */
export async function open({ sample, files, regions }: SourceRequest): Promise<Opened> {
  if (sample) return openSample(sample);
  const read = await Promise.all(files.map(readBytes));
  return isProjectName(read[0].name) ? openProject(read[0]) : openMesh(read, regions);
}
