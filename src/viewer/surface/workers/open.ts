import { isFreeSurferPatch, maskMesh, readData } from '../../../engine/data-engine.ts';
import { readMesh, readWeights } from '../../../engine/files.ts';
import { Likeness } from '../../../engine/like-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import { checkByteCount, type WritableMesh } from '../../../engine/vocabulary.ts';
import { faceCount, faceMeans, type Mesh } from '../../../mesh/mesh.ts';
import { EquimapError, errorAt, quote, within } from '../../../messages.ts';
import { cortex, LOBES } from '../../../samples/cortex.ts';
import { loadSample, type SampleName } from '../../../samples/samples.ts';
import type { NamedBytes } from '../../../support/bytes.ts';
import { type MeshOrigin, mapReferences, type References, type SourceRequest } from '../files/mesh-origin.ts';
import { contentId, filesInArchive, isProjectName, readProject } from '../files/project.ts';
import { baseColorsOf } from '../model/base-colors.ts';
import { buildModel, type Model } from '../model/model.ts';
import { type Suited, suitedTask } from '../model/suited-task.ts';
import type { Painting } from '../painting/history.ts';
import { joinedMasks, maskOf, NO_MARKS } from '../painting/marks.ts';
import { type FinishedMap, fitsMesh } from '../state/recipe.ts';
import type { SettingValues } from '../state/settings.ts';

export interface Opened {
  source: MeshOrigin;
  model: Model;
  /** The weight that each face came with. */
  weights: Float64Array;
  warnings: string[];
  /** The file names that the mesh asked for in vain. */
  missing: string[];
  suited: Suited;
  /** The rest of a project file. */
  project?: Painting & { map?: FinishedMap; settings: Partial<SettingValues>; image?: File };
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

/** What a mesh can do without. */
const MATERIAL_FILE = /\.(mtl|png|jpe?g|webp|tga|bmp|gif|tiff?|dds|ktx2?|avif|exr|hdr|psd)$|^[^.]*$/i;

const toFile = ({ name, bytes }: NamedBytes): File => new File([bytes as BlobPart], name);

/** A weight for each face. Weights given for the vertices are averaged over each face's corners. */
export async function readFaceWeights(
  { name, bytes }: NamedBytes,
  mesh: Mesh,
): Promise<Pick<Opened, 'weights' | 'warnings'>> {
  const { weights, vertexWeights = [], warnings } = await readWeights(bytes, name, mesh);
  return { weights: weights ?? faceMeans(mesh, vertexWeights), warnings };
}

async function openSample(sample: SampleName): Promise<Opened> {
  const named = { id: `sample-${sample}`, name: sample, sample };
  if (sample === 'vase') {
    const opened = await openMesh((await (await import('../../../samples/vase.ts')).vase()).files);
    return { ...opened, source: { ...opened.source, ...named } };
  }
  const { mesh, weights, regions } = await loadSample(sample);
  const model = buildModel(sample === 'cortex' ? { ...mesh, anatomy: 'CortexLeft' } : mesh);
  if (sample === 'cortex') {
    const { thickness, lobes } = cortex();
    model.data.push(
      { name: 'thickness', per: 'vertex', values: thickness },
      { name: 'lobes', per: 'vertex', values: lobes, labels: new Map(LOBES.entries()) },
    );
  }
  const source = { ...named, files: [], regions };
  return { source, model, weights, warnings: [], missing: [], suited: suitedTask(model) };
}

async function openMesh([main, ...others]: NamedBytes[], regions?: MeshOrigin['regions']): Promise<Opened> {
  const [used, needed] = [new Set([main]), new Set([main])];
  const missing: string[] = [];
  const readResource = (path: string): Uint8Array | undefined => {
    const wanted = path.slice(path.lastIndexOf('/') + 1);
    const found =
      others.find(({ name }) => name === wanted) ??
      others.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
    const isMaterial = MATERIAL_FILE.test(path);
    if (!found && !isMaterial)
      throw errorAt(main.name, `needs ${quote(path)}; open or drop both files together`, 'IO');
    if (found) used.add(found);
    else missing.push(wanted);
    if (found && !isMaterial) needed.add(found);
    return found?.bytes;
  };
  const mesh = await readMesh(main.bytes, main.name, { readResource, asset: true });
  const model = await within(main.name, () => buildModel(mesh));
  const warnings = [
    ...mesh.warnings,
    ...(mesh.asset?.missing ?? []).map(
      (name) => `${main.name} names ${quote(name)}; to see its materials, drop that on the page`,
    ),
  ];
  model.baseColors = await baseColorsOf(model.surface, warnings);
  // With or without its textures it is the same mesh, and has the same painting.
  const [id, lookId] = [[...needed], [...used].filter((file) => !needed.has(file))].map((files) =>
    files.map(({ bytes }) => contentId(bytes)).join('-'),
  );
  const source = { id, lookId, name: main.name, files: [...used].map(toFile), regions };
  const weights = new Float64Array(faceCount(mesh)).fill(1);
  return { source, model, weights, warnings, missing, suited: suitedTask(model) };
}

async function withDataFiles(opened: Opened, files: NamedBytes[] = []): Promise<Opened> {
  const { model, source, warnings } = opened;
  for (const { name, bytes } of files) {
    const { warnings: assumed, ...data } = await readData(bytes, name, model.surface.mesh);
    model.data = [...model.data.filter((each) => each.name !== name), { ...data, name }];
    warnings.push(...assumed);
  }
  const lookId = (source.lookId ?? '') + files.map(({ bytes }) => `+${contentId(bytes)}`).join('');
  return { ...opened, source: { ...source, lookId, dataFiles: files.map(toFile) } };
}

async function readCuts({ name, bytes }: NamedBytes, mesh: WritableMesh): Promise<Model['cutsFrom']> {
  // A patch lists only its vertices, and so is a mask.
  const options = isFreeSurferPatch(bytes)
    ? { mask: await readData(bytes, name, mesh, { kind: 'values' }) }
    : { cutsFrom: await readMesh(bytes, name) };
  const cut = await within(name, () => maskMesh(mesh, options));
  const isMasked = new Uint8Array(faceCount(mesh)).fill(cut.masked ? 1 : 0);
  for (const face of cut.masked?.faces ?? []) isMasked[face] = 0;
  const { uvs, uvIndices } = cut.masked ? mesh : cut;
  return { id: contentId(bytes), mask: maskOf(isMasked), seams: uvs && { uvs, uvIndices } };
}

async function withReferences(opened: Opened, files: References<NamedBytes>): Promise<Opened> {
  const [{ model, source }, { cutsFrom, like }] = [opened, files];
  if (cutsFrom) model.cutsFrom = await readCuts(cutsFrom, model.surface.mesh);
  if (like) {
    const { positions, indices, faceStarts } = await readMesh(like.bytes, like.name);
    const mesh = { positions, indices, faceStarts };
    const { layout } = await within(like.name, () => new Likeness(mesh, {}));
    model.like = { id: contentId(like.bytes), mesh, layout };
  }
  const lookId = [source.lookId, cutsFrom?.name, model.cutsFrom?.id, like?.name, model.like?.id].join('/');
  return { ...opened, source: { ...source, lookId, references: await mapReferences(files, toFile) } };
}

async function openProject({ name, bytes }: NamedBytes): Promise<Opened> {
  const project = readProject(bytes, name);
  const { files, regions, weights, settings, image, data, marks = NO_MARKS, map } = project;
  return within(name, async () => {
    const opened = await withReferences(await withDataFiles(await openMesh(files, regions), data), project);
    const { surface } = opened.model;
    // Throws if that vertex is on no boundary loop.
    new SurfaceEngine(surface).land(settings.outerVertex ?? undefined);
    const painting = weights ? (await readFaceWeights(weights, surface.mesh)).weights : opened.weights;
    const masks = [marks.mask, joinedMasks(marks.mask, opened.model.cutsFrom?.mask)];
    if (map && !masks.some((mask) => fitsMesh(map, surface.mesh, mask)))
      throw new EquimapError('INVALID_FILE', 'its map was not made from its mesh');
    return { ...opened, project: { weights: painting, marks, map, settings, image: image && toFile(image) } };
  });
}

/** Opens a sample, a project, or a mesh file with the files that it refers to. */
export async function open(request: SourceRequest): Promise<Opened> {
  const { sample, files, dataFiles = [], references, regions } = request;
  const [read, data] = await Promise.all([files, dataFiles].map((each) => Promise.all(each.map(readBytes))));
  if (!sample && isProjectName(read[0].name)) return openProject(read[0]);
  const opened = await withDataFiles(await (sample ? openSample(sample) : openMesh(read, regions)), data);
  return withReferences(opened, await mapReferences(references, readBytes));
}

/** The files in a ZIP archive; a project is left as it is. */
export async function openArchive(file: File): Promise<File[]> {
  return filesInArchive(await readBytes(file))?.map(toFile) ?? [file];
}
