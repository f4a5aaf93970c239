// three's PLYLoader splits quads, drops larger polygons and face properties, and rounds to single precision.

import { faceCount, LIMITS } from '../../mesh/mesh.ts';
import { splitVertices } from '../../mesh/split-vertices.ts';
import { counted, errorAt, quoteAll } from '../../messages.ts';
import { GrowingArray, gather, indicesOf } from '../../support/arrays.ts';
import { type Asset, emptyAsset, IDENTITY, type TextureUse, whiteMaterial } from '../asset.ts';
import { MeshBuilder, scaleColors } from '../mesh-builder.ts';
import { findImage, type MeshFile, type ReadOptions } from '../mesh-file.ts';
import { narrowText } from '../text/decode.ts';
import { Scanner } from '../text/scanner.ts';
import type { Columns, PlyElement, PlyHeader, PlyProperty } from './elements.ts';
import { PlyData, readPlyHeader } from './elements.ts';

const COLOR_NAMES = ['red green blue', 'diffuse_red diffuse_green diffuse_blue', 'r g b'];
const NORMAL_NAMES = ['nx ny nz', 'normal_x normal_y normal_z'];
const UV_NAMES = ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'];

const isCornerList = ({ name, lengthType }: PlyProperty): boolean =>
  lengthType !== undefined && /^vertex_ind(ex|ices)$/i.test(name);

/** Takes the first full set of columns out of `columns`, and gives them interleaved. */
function takeColumns(columns: Columns, nameSets: string[]): Float64Array | undefined {
  const names = nameSets.map((set) => set.split(' ')).find((set) => set.every((name) => columns.has(name)));
  if (!names) return undefined;
  const parts = names.flatMap((name) => columns.get(name) ?? []);
  for (const name of names) columns.delete(name);
  const values = new Float64Array(parts.length * parts[0].length);
  for (const [k, part] of parts.entries())
    for (let i = 0; i < part.length; i++) values[parts.length * i + k] = part[i];
  return values;
}

/** PLY repeats a UV at every corner. Equal ones at a vertex are shared again, so that only seams part. */
function shareUvs({ positions, indices }: MeshFile, cornerUvs: Float64Array): Partial<MeshFile> {
  const areAlike = (a: number, b: number): boolean =>
    cornerUvs[2 * a] === cornerUvs[2 * b] && cornerUvs[2 * a + 1] === cornerUvs[2 * b + 1];
  const split = splitVertices(indices, positions.length / 3, areAlike);
  return { uvs: gather(cornerUvs, 2, split.corners), uvIndices: split.indices };
}

/** The places among an element's properties of those that are no lists. */
const singlesOf = ({ properties }: PlyElement): number[] => indicesOf(properties, (each) => !each.lengthType);

/** In a strip every other triangle runs backwards, and -1 starts a new one. */
function readStrips(data: PlyData, element: PlyElement, builder: MeshBuilder, vertexCount: number): void {
  const corners = element.properties.findIndex(isCornerList);
  let [length, older, newer] = [0, 0, 0];
  const endStrip = (): boolean => {
    length = 0;
    return false;
  };
  data.readRecords(element, endStrip, [], (property, vertex) => {
    if (property !== corners) return;
    length = vertex === -1 ? 0 : length + 1;
    if (length >= 3 && older !== newer && newer !== vertex && vertex !== older) {
      const triangle = length % 2 === 1 ? [older, newer, vertex] : [newer, older, vertex];
      for (const corner of triangle) builder.addCorner(corner, vertexCount);
      builder.endFace();
    }
    [older, newer] = [newer, vertex];
  });
}

/** Gives the mesh the colours, normals and UVs that are among the vertices' columns, and the rest as properties. */
function addVertexColumns(mesh: MeshFile, columns: Columns, { properties }: PlyElement): void {
  const red = properties.find(({ name }) => /^((diffuse_)?red|r)$/.test(name));
  const [colors, normals, uvs] = [COLOR_NAMES, NORMAL_NAMES, UV_NAMES].map((names) =>
    takeColumns(columns, names),
  );
  if (colors) mesh.colors = scaleColors(colors, red?.type.full);
  if (normals) mesh.normals = normals;
  if (uvs) mesh.uvs = uvs;
  if (columns.size > 0) mesh.vertexProperties = columns;
}

function readElements(scanner: Scanner, { encoding, elements }: PlyHeader): MeshFile {
  const [vertices, ...others] = elements.filter(({ name }) => name === 'vertex');
  if (!vertices || others.length > 0) throw errorAt(scanner, 'the header must have one "vertex" element');
  const [x, y, z] = [...'xyz'].map((axis) =>
    singlesOf(vertices).find((p) => vertices.properties[p].name.toLowerCase() === axis),
  );
  if (x === undefined || y === undefined)
    throw errorAt(scanner, 'the vertices have no "x" and "y" properties');
  const data = new PlyData(scanner, encoding);
  const builder = new MeshBuilder(data);
  const cornerUvs = new GrowingArray(Float64Array);
  const addVertex = (values: Float64Array): boolean => {
    builder.addVertex(values[x], values[y], z === undefined ? 0 : values[z]);
    return true;
  };
  const endFace = (): boolean => {
    const isFace = builder.endFace();
    cornerUvs.length = Math.min(cornerUvs.length, 2 * builder.cornerCount);
    return isFace;
  };
  let [vertexColumns, faceColumns]: Columns[] = [new Map(), new Map()];
  const unread: string[] = [];
  for (const element of elements.filter(({ properties }) => properties.length > 0)) {
    const { name, properties, count } = element;
    const corners = properties.findIndex(isCornerList);
    const uvs = properties.findIndex((property) => property.name === 'texcoord');
    if (element === vertices) {
      const further = singlesOf(element).filter((p) => p !== x && p !== y && p !== z);
      vertexColumns = data.readRecords(element, addVertex, further);
    } else if (name === 'face' && corners >= 0) {
      faceColumns = data.readRecords(element, endFace, singlesOf(element), (property, item) => {
        if (property === corners) builder.addCorner(item, vertices.count);
        else if (property === uvs && cornerUvs.length < 6 * LIMITS.triangles) cornerUvs.push(item);
      });
    } else if (name === 'tristrips' && corners >= 0) readStrips(data, element, builder, vertices.count);
    else {
      data.readRecords(element, () => false);
      if (count > 0) unread.push(name);
      continue;
    }
    for (const list of properties)
      if (list.lengthType && !isCornerList(list) && list.name !== 'texcoord') unread.push(list.name);
  }
  const { warnings } = builder;
  if (unread.length > 0) warnings.push(`${data.name}: left out the elements and lists ${quoteAll(unread)}`);
  if (data.hasMore()) warnings.push(`${data.place()}: left out data that the header does not mention`);

  const mesh = builder.finish();
  addVertexColumns(mesh, vertexColumns, vertices);
  if (cornerUvs.length === 2 * mesh.indices.length) Object.assign(mesh, shareUvs(mesh, cornerUvs.toArray()));
  else if (cornerUvs.length > 0)
    warnings.push(`${data.name}: left out the file's UVs, because some faces have none`);
  const ofAllFaces = [...faceColumns].filter(([, values]) => values.length === builder.faceCount);
  if (ofAllFaces.length > 0) mesh.faceProperties = new Map(ofAllFaces);
  return mesh;
}

/** One material for each texture; `texnumber` says which a face has. */
async function readPlyAsset(mesh: MeshFile, textures: string[], options: ReadOptions): Promise<Asset> {
  const asset = emptyAsset(faceCount(mesh));
  const use = { slot: 'map_Kd', kind: 'color', uvSet: 0, transform: IDENTITY, isNearest: false } as const;
  for (const [image, path] of textures.entries()) {
    const texture: TextureUse = { ...use, image, wrap: ['repeat', 'repeat'] };
    asset.materials.push({ ...whiteMaterial(`material ${image + 1}`), textures: [texture] });
    asset.images.push(await findImage(path, options));
  }
  const numbers = mesh.faceProperties?.get('texnumber') ?? new Float64Array(faceCount(mesh));
  return {
    ...asset,
    faceMaterials: Int32Array.from(numbers, (number) => (asset.images[number] ? number : -1)),
  };
}

export async function readPly(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  const scanner = new Scanner(narrowText(bytes), name);
  const header = readPlyHeader(scanner);
  const [mesh, { textures }] = [readElements(scanner, header), header];
  if (textures.length === 0) return mesh;
  mesh.contents = [counted(textures.length, 'texture')];
  if (options.asset) mesh.asset = await readPlyAsset(mesh, textures, options);
  return mesh;
}
