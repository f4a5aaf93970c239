import { strFromU8, strToU8, zipSync } from 'fflate';
import { checkNesting, crc32, isRecord, unzip } from '../../../engine/containers.ts';
import { attempt, errorAt, quote } from '../../../messages.ts';
import type { NamedBytes } from '../../../support/bytes.ts';
import { isMarks, type Marks } from '../painting/marks.ts';
import { ATLAS_FIELDS, type Atlas, type FinishedMap } from '../state/recipe.ts';
import { firstBadSetting, isCount, type SettingValues, withTask } from '../state/settings.ts';
import type { References, Regions } from './mesh-origin.ts';

// The format is described in docs/project-format.md.

const FORMAT = 'equimap-project';
const VERSION = 3;
const MANIFEST = 'project.json';
const MAP_ARRAYS = ['uvs', 'uvIndices', 'reversedFaces'] as const;

export const PROJECT_EXTENSION = 'equimap';

/** Browsers and mail programs sometimes add `.zip` to a project's name. */
export const isProjectName = (name: string): boolean => /\.(equimap|zip)$/i.test(name);

export interface Project extends References<NamedBytes> {
  /** The mesh file, and then the files that it refers to. */
  files: NamedBytes[];
  /** A weights file. */
  weights?: NamedBytes;
  image?: NamedBytes;
  /** Files of values or labels. */
  data?: NamedBytes[];
  regions?: Regions;
  marks?: Marks;
  /** The map that the settings gave. */
  map?: FinishedMap;
  settings: Partial<SettingValues>;
}

type Fail = (cause: string) => never;
/** The file whose path a field of the manifest holds. */
type FileAt = (field: string, path: unknown) => NamedBytes;
type Json = Record<string, unknown>;

export const contentId = (bytes: Uint8Array): string => `${crc32(bytes)}-${bytes.length}`;

export function writeProject(project: Project): Uint8Array {
  const { files, weights, image, data, cutsFrom, like, regions, marks, map, settings } = project;
  const entries: Record<string, Uint8Array> = {};
  const store = (folder: string, { name, bytes }: NamedBytes): string => {
    entries[folder + name] = bytes;
    return folder + name;
  };
  const [mesh, ...resources] = files.map((file) => store('mesh/', file));
  const storeArray = (name: string, array: Float64Array | Uint32Array): string =>
    store('map/', { name: `${name}.bin`, bytes: new Uint8Array(array.slice().buffer) });
  const manifest = {
    format: FORMAT,
    version: VERSION,
    mesh,
    resources,
    weights: weights && store('', weights),
    image: image && store('image/', image),
    data: data?.length ? data.map((file) => store('data/', file)) : undefined,
    cutsFrom: cutsFrom && store('cuts/', cutsFrom),
    like: like && store('like/', like),
    settings,
    marks,
    map: map && {
      ...map,
      ...Object.fromEntries(MAP_ARRAYS.map((name) => [name, storeArray(name, map[name])])),
    },
    regions: regions && { eyes: Array.from(regions.eyes), nose: Array.from(regions.nose) },
  };
  const text = JSON.stringify(manifest, null, 2).replace(/\n {6}(?=\d)/g, ' ');
  return zipSync({ [MANIFEST]: strToU8(`${text}\n`), ...entries }, { level: 3 });
}

function readManifest(bytes: Uint8Array | undefined, name: string, fail: Fail): Json {
  if (!bytes) fail(`not an equimap project: it has no ${MANIFEST}`);
  const text = strFromU8(bytes);
  checkNesting(text, `${name}, ${MANIFEST}`);
  const manifest: unknown = attempt(() => JSON.parse(text));
  if (manifest === undefined) fail(`${MANIFEST} is not valid JSON`);
  if (!isRecord(manifest) || manifest.format !== FORMAT)
    fail(`not an equimap project: "format" is not "${FORMAT}"`);
  const { version } = manifest;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1)
    fail(`${MANIFEST} has no valid "version"`);
  if (version > VERSION) {
    const cause = `saved by a newer equimap, in version ${version} of the format; this one reads version ${VERSION}`;
    throw errorAt(name, `${cause}. Update equimap to open it`, 'UNSUPPORTED_FORMAT');
  }
  return manifest;
}

function readRegions(regions: unknown, fail: Fail): Regions | undefined {
  if (regions === undefined) return undefined;
  const isFaceList = (list: unknown): list is number[] => Array.isArray(list) && list.every(isCount);
  const { eyes, nose } = isRecord(regions) ? regions : ({} as Json);
  if (isFaceList(eyes) && isFaceList(nose)) return { eyes, nose };
  return fail('"regions" must list face numbers under "eyes" and "nose"');
}

function readAtlas(atlas: Json): Atlas {
  const sound = ATLAS_FIELDS.filter(
    (field) => typeof atlas[field] === (field === 'preset' ? 'string' : 'number'),
  );
  return Object.fromEntries(sound.map((field) => [field, atlas[field]])) as Atlas;
}

function readFinishedMap(map: unknown, file: FileAt, fail: Fail): FinishedMap {
  if (!isRecord(map)) fail('"map" must be an object');
  const [uvs, uvIndices, reversedFaces] = MAP_ARRAYS.map((name) => {
    const { buffer } = file(name, map[name]).bytes.slice();
    return buffer.byteLength % (name === 'uvs' ? 8 : 4) === 0
      ? buffer
      : fail(`the map's "${name}" is cut short`);
  });
  const { converged, corners, atlas, warnings } = map;
  return {
    uvs: new Float64Array(uvs),
    uvIndices: new Uint32Array(uvIndices),
    reversedFaces: new Uint32Array(reversedFaces),
    converged: typeof converged === 'boolean' ? converged : undefined,
    corners: Array.isArray(corners) && corners.length === 4 && corners.every(isCount) ? corners : undefined,
    atlas: isRecord(atlas) ? readAtlas(atlas) : undefined,
    warnings: Array.isArray(warnings) ? warnings.map(String) : [],
  };
}

/** The files in a ZIP archive, such as a model with its textures. Undefined if it is a project. */
export function filesInArchive({ name, bytes }: NamedBytes): NamedBytes[] | undefined {
  const entries = unzip(bytes, name, /[^/]$/);
  if (entries.has(MANIFEST)) return undefined;
  return [...entries]
    .map(([path, bytes]) => ({ name: path.slice(path.lastIndexOf('/') + 1), bytes }))
    .filter(({ name }) => /^[^.]/.test(name));
}

export function readProject(bytes: Uint8Array, name: string): Project {
  const fail: Fail = (cause) => {
    throw errorAt(name, cause);
  };
  const entries = Object.fromEntries(unzip(bytes, name));
  const manifest = readManifest(entries[MANIFEST], name, fail);
  const { mesh, resources = [], data, marks, map, settings: given = {} } = manifest;
  if (marks !== undefined && !isMarks(marks))
    fail('"marks" must list edges, pins and corners by their vertices');
  if (!Array.isArray(resources)) fail('"resources" must be a list');
  if (data !== undefined && !Array.isArray(data)) fail('"data" must be a list');
  if (!isRecord(given)) fail('"settings" must be an object');
  const settings = (manifest.version as number) < 3 ? withTask(given) : given;
  const bad = firstBadSetting(settings);
  if (bad) fail(`the setting "${bad}" cannot be ${quote(JSON.stringify(settings[bad]).replaceAll('"', ''))}`);

  const file: FileAt = (field, path) => {
    if (typeof path !== 'string' || !Object.hasOwn(entries, path))
      fail(`"${field}" names no file in the project`);
    return { name: path.slice(path.lastIndexOf('/') + 1), bytes: entries[path] };
  };
  const optional = (field: string): NamedBytes | undefined =>
    manifest[field] === undefined ? undefined : file(field, manifest[field]);
  return {
    files: [file('mesh', mesh), ...resources.map((path) => file('resources', path))],
    weights: optional('weights'),
    image: optional('image'),
    data: data?.map((path) => file('data', path)),
    cutsFrom: optional('cutsFrom'),
    like: optional('like'),
    regions: readRegions(manifest.regions, fail),
    marks,
    map: map === undefined ? undefined : readFinishedMap(map, file, fail),
    settings,
  };
}
