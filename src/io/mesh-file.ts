import { faceStart, type Mesh } from '../mesh/mesh.ts';
import { EquimapError } from '../messages.ts';
import { byteText, type NamedBytes, sliceOf } from '../support/bytes.ts';
import type { Asset, AssetImage } from './asset.ts';

export const MESH_EXTENSIONS = [
  'obj',
  'off',
  'ply',
  'stl',
  'gltf',
  'glb',
  'gii',
  'vtk',
  'vtp',
  'vtu',
] as const;
export const UV_FORMATS = ['obj', 'ply', 'glb'] as const;
export const OUTPUT_FORMATS = [
  ...UV_FORMATS,
  'gii',
  'gii.gz',
  'stl',
  'off',
  'vtk',
  'vtp',
  'freesurfer',
  'csv',
  'shape.gii',
  'func.gii',
  'label.gii',
] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const DATA_KINDS = ['values', 'labels'] as const;

export const verticesOf = (mesh: Mesh, face: number): number[] | Float64Array =>
  sliceOf(mesh.indices, faceStart(mesh, face), faceStart(mesh, face + 1));

/** In `normalIndices`, a corner that has no normal. */
export const NO_NORMAL = 0xffffffff;

/** A line of an OBJ file that is neither a vertex nor a face: an object, group, material or polyline. */
export interface Statement {
  /** The number of faces that come before it. */
  face: number;
  /** Undecoded, so that a material's name still matches its MTL file whatever their encoding. */
  bytes: Uint8Array;
}

export const hasKeyword = ({ bytes }: Statement, keyword: 'mtllib' | 'usemtl'): boolean =>
  byteText(bytes.subarray(0, keyword.length)).toLowerCase() === keyword;

export const namesMaterials = (statement: Statement): boolean =>
  hasKeyword(statement, 'mtllib') || hasKeyword(statement, 'usemtl');

/** By key. A colour is r, g, b and alpha, from 0 to 1. */
export type LabelTable = Map<number, { name: string; color?: number[] }>;

/** Where a surface from GIFTI or FreeSurfer lies in its scan, and what is known of it, in GIFTI's words. */
export interface Imaging {
  /** Of the file, of its points and of its triangles. The scan's volume geometry is among those of the points. */
  metadata: Record<'file' | 'points' | 'triangles', Map<string, string>>;
  /** From the stored coordinates into other spaces. Each matrix is 4 by 4, row after row. */
  transforms: { from: string; to: string; matrix: number[] }[];
}

/** A mesh with whatever else its file held that can be written out again. It is structured-cloneable. */
export interface MeshFile extends Mesh {
  positions: Float64Array;
  indices: Uint32Array;
  faceStarts?: Uint32Array;
  colors?: Float64Array;
  uvs?: Float64Array;
  uvIndices?: Uint32Array;
  /** x, y, z triples. */
  normals?: Float64Array;
  /** A `normals` entry for each face corner, or 0xffffffff for none. Left out with one entry a vertex. */
  normalIndices?: Uint32Array;
  /** In the file's order. */
  statements?: Statement[];
  /** A PLY, GIFTI or VTK file's further numbers for each vertex, by name. */
  vertexProperties?: Map<string, Float64Array>;
  /** A PLY or VTK file's further numbers for each face, by name. */
  faceProperties?: Map<string, Float64Array>;
  /** The part of a brain that it is, in GIFTI's words, such as `CortexLeft`. */
  anatomy?: string;
  imaging?: Imaging;
  /** For each property whose numbers only name regions, what they stand for. */
  labelTables?: Map<string, LabelTable>;
  /** Set by `maskMesh`: how many faces the mesh had before, and which of them it has kept. */
  masked?: { faceCount: number; faces: Uint32Array };
  /** The format (STL) cannot share vertices between faces, so its copies are merged when it is written. */
  isSoup?: boolean;
  /** Materials, images and the rest of a glTF's scene, if `readMesh` was asked for them. */
  asset?: Asset;
  /** Words for what the file holds that is no part of a mesh, such as "2 materials". A writer names what it drops. */
  contents?: string[];
  /** What was left out or assumed in reading. */
  warnings: string[];
}

/** What the writers take: a mesh, with any of a file's extras. */
export type WritableMesh = Mesh & Omit<MeshFile, keyof Mesh | 'warnings'>;

export interface ReadOptions {
  /** Read materials and images too, for `writeAsset`. */
  asset?: boolean;
  /** Gives a file that the model names, by its path relative to the model. Nothing is ever fetched. */
  readResource?: (path: string) => Promise<Uint8Array | undefined> | Uint8Array | undefined;
}

/** An address, an absolute path, or one that climbs out of the model's folder. */
export const leavesFolder = (path: string): boolean => /^([a-z][\w+.-]*:|\/)|(^|\/)\.\.\/|\0/i.test(path);

export const fileNameOf = (path: string): string => path.slice(path.search(/[^/\\]*$/));

/**
 * An image or a material library, which a mesh can do without. Exporters often write the path that it had on their
 * own machine, so it is looked for by its bare name too, and never outside the model's folder.
 */
export async function findResource(
  path: string,
  { readResource }: ReadOptions,
): Promise<NamedBytes | undefined> {
  const given = path.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
  for (const name of new Set([given, fileNameOf(given), `textures/${fileNameOf(given)}`])) {
    if (leavesFolder(name) || /(^|\/)\.{0,2}$/.test(name)) continue;
    try {
      const bytes = await readResource?.(name);
      if (bytes) return { name, bytes };
    } catch (error) {
      // A caller's reader may throw for a file that is not there. One that has thought about it is heard.
      if (error instanceof EquimapError) throw error;
    }
  }
  return undefined;
}

/** One that is not to be had keeps its name, for messages. */
export const findImage = async (path: string, options: ReadOptions): Promise<AssetImage> =>
  (await findResource(path, options)) ?? { name: path };
