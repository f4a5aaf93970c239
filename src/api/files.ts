// Files are taken and given as bytes, so that these work in a browser too. A name is for the format and for messages.

import type { AssetFiles, AssetOptions } from '../atlas/types.ts';
import * as atlas from '../engine/atlas-engine.ts';
import * as masks from '../io/data/mask.ts';
import * as data from '../io/data/read-data.ts';
import * as maps from '../io/map/read-map.ts';
import type { MeshFile, OutputFormat, ReadOptions, WritableMesh } from '../io/mesh-file.ts';
import * as meshes from '../io/read-mesh.ts';
import * as workbooks from '../io/table/load-table.ts';
import * as tables from '../io/table/read-table.ts';
import type { Table } from '../io/table/table.ts';
import * as weights from '../io/table/weights.ts';
import * as writing from '../io/writing/write-mesh.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { validateMesh } from '../mesh/validate.ts';
import { named, type OptionNames, unknownOptions, warnOnConsole } from './option-names.ts';

type LoadMapOptions = NonNullable<Parameters<typeof maps.loadMap>[2]>;

const VALUE_OPTIONS = { kind: true, value: true, encoding: true, decimal: true, readResource: true } as const;

/** The result, whose warnings now begin with those about the options. */
function checked<Options, Result extends { warnings: string[] }>(
  name: string,
  options: Options,
  known: OptionNames<Options>,
  result: Result,
): Result {
  result.warnings.unshift(...unknownOptions(name, options, known));
  return result;
}

/**
 * Reads OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer, told apart by their contents or else by the end of `name`.
 * @example
 * const mesh = await readMesh(await readFile('face.obj'), 'face.obj');
 */
export async function readMesh(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Promise<MeshFile> {
  const mesh = await meshes.readMesh(bytes, name, options);
  return checked('readMesh', options, { asset: true, readResource: true }, mesh);
}

/**
 * The contents of a mesh file. Vertices and faces keep their order.
 * @example
 * await writeFile('face-uv.obj', await writeMesh(mesh, 'obj', { map: await flatten(mesh) }));
 */
export async function writeMesh(
  mesh: WritableMesh,
  format: OutputFormat,
  options: writing.WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const known: OptionNames<writing.WriteOptions> = named(
    'map sphere unitSquare flat keepVertices data onWarning',
  );
  const { onWarning = warnOnConsole } = options;
  for (const warning of unknownOptions('writeMesh', options, known)) onWarning(warning, 'left-out');
  return writing.writeMesh(mesh, format, options);
}

/**
 * Writes a mesh that was read with `asset` together with its materials: a GLB, or an OBJ with its MTL and images. The
 * end of `name` gives the format. A glTF that becomes a GLB keeps its whole scene.
 * @example
 * const { files } = await writeAsset(model, 'even.glb', { map: await unwrap(model) });
 * for (const { name, bytes } of files) await writeFile(name, bytes);
 */
export async function writeAsset(
  mesh: WritableMesh,
  name: string,
  options: AssetOptions = {},
): Promise<AssetFiles> {
  const known: OptionNames<AssetOptions> = named(
    'map uvSet textureFormat textureQuality bakeColors mergeMaterials onProgress signal',
  );
  return checked('writeAsset', options, known, await atlas.writeAsset(mesh, name, options));
}

/**
 * Reads numbers for a mesh's faces or vertices from a list, a CSV or TSV table, or the arrays of PLY, VTK, GIFTI or FreeSurfer.
 * @example
 * const { weights } = await readWeights(await readFile('nose.txt'), 'nose.txt', mesh);
 */
export async function readWeights(
  bytes: Uint8Array,
  name: string,
  mesh: Mesh,
  options: weights.WeightsOptions = {},
): Promise<weights.WeightsFile> {
  const file = await weights.readWeights(bytes, name, mesh, options);
  return checked('readWeights', options, VALUE_OPTIONS, file);
}

/**
 * Reads values or labels for a mesh's vertices or faces, from the files that `readWeights` reads, and from FreeSurfer's
 * atlases and regions. Values may be negative or missing.
 * @example
 * const atlas = await readData(await readFile('lh.aparc.annot'), 'lh.aparc.annot', cortex);
 */
export async function readData(
  bytes: Uint8Array,
  name: string,
  mesh: Mesh,
  options: data.DataOptions = {},
): Promise<data.DataFile> {
  return checked('readData', options, VALUE_OPTIONS, await data.readData(bytes, name, mesh, options));
}

/**
 * The mesh with fewer faces and all of its vertices, so that data for the whole surface still fit. Read weights and data
 * for the result: those of faces are then picked to match.
 * @example
 * const masked = maskMesh(cortex, { mask: atlas, without: ['unknown', 'corpuscallosum'] });
 */
export function maskMesh<Kind extends WritableMesh>(mesh: Kind, options: masks.MaskOptions): Kind {
  const known: OptionNames<masks.MaskOptions> = { mask: true, only: true, without: true, cutsFrom: true };
  unknownOptions('maskMesh', options, known).forEach(warnOnConsole);
  validateMesh(mesh);
  return masks.maskMesh(mesh, options);
}

/**
 * Reads a table of values for `cartogram` from text: CSV, TSV or JSON.
 * @example
 * const table = readTable(await readFile('population.csv'), 'population.csv');
 */
export function readTable(bytes: Uint8Array, name: string, options: tables.TableOptions = {}): Table {
  const table = tables.readTable(bytes, name, options);
  return checked('readTable', options, { encoding: true, allowList: true }, table);
}

/**
 * As `readTable`, and workbooks and compressed tables too, whose readers are loaded when one is met.
 * @example
 * const table = await loadTable(await readFile('census.xlsx'), 'census.xlsx', { sheet: '2020' });
 */
export async function loadTable(
  bytes: Uint8Array,
  name: string,
  options: workbooks.LoadTableOptions = {},
): Promise<Table> {
  const table = await workbooks.loadTable(bytes, name, options);
  return checked('loadTable', options, { encoding: true, sheet: true }, table);
}

/**
 * Reads GeoJSON, TopoJSON or a zipped shapefile for `cartogram`.
 * @example
 * const map = await loadMap(await readFile('counties.zip'), 'counties.zip');
 */
export async function loadMap(
  bytes: Uint8Array,
  name: string,
  options: LoadMapOptions = {},
): Promise<maps.MapSource> {
  const known: OptionNames<LoadMapOptions> = { encoding: true, warnings: true };
  for (const warning of unknownOptions('loadMap', options, known))
    if (options.warnings) options.warnings.push(warning);
    else warnOnConsole(warning);
  return maps.loadMap(bytes, name, options);
}
