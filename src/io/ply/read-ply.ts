// three's PLYLoader splits quads, drops larger polygons and face properties, and rounds to single precision.

import { gather } from '../../mesh/arrays.ts';
import { LIMITS } from '../../mesh/limits.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { splitVertices } from '../../mesh/split-vertices.ts';
import { GrowingArray } from '../../support/growing-array.ts';
import { counted, quoteAll } from '../../support/messages.ts';
import { type Asset, type AssetImage, IDENTITY } from '../asset.ts';
import { errorAt, MeshBuilder, scaleColors } from '../mesh-builder.ts';
import type { MeshFile, ReadOptions } from '../mesh-file.ts';
import { findResource } from '../resources.ts';
import { narrowText } from '../text/decode.ts';
import { Scanner } from '../text/scanner.ts';
import { type PlyData, plyData } from './data.ts';
import { type PlyElement, type PlyProperty, readPlyHeader } from './header.ts';

type Columns = Map<string, Float64Array>;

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
  for (const [k, part] of parts.entries()) {
    for (let i = 0; i < part.length; i++) values[parts.length * i + k] = part[i];
  }
  return values;
}

/** PLY repeats a UV at every corner. Equal ones at a vertex are shared again, so that only seams part. */
function shareUvs(
  { positions, indices }: MeshFile,
  cornerUvs: Float64Array,
): Pick<MeshFile, 'uvs' | 'uvIndices'> {
  const areAlike = (a: number, b: number): boolean =>
    cornerUvs[2 * a] === cornerUvs[2 * b] && cornerUvs[2 * a + 1] === cornerUvs[2 * b + 1];
  const split = splitVertices(indices, positions.length / 3, areAlike);
  return { uvs: gather(cornerUvs, 2, split.corners), uvIndices: split.indices };
}

class PlyReader {
  readonly textures: string[];
  private readonly data: PlyData;
  private readonly elements: PlyElement[];
  private readonly builder: MeshBuilder;
  private readonly vertexElement: PlyElement;
  private readonly cornerUvs = new GrowingArray(Float64Array);
  private vertexColumns: Columns = new Map();
  private faceColumns: Columns = new Map();

  constructor(bytes: Uint8Array, name: string) {
    const scanner = new Scanner(narrowText(bytes), name);
    const header = readPlyHeader(scanner);
    const vertexElements = header.elements.filter((element) => element.name === 'vertex');
    if (vertexElements.length !== 1) throw errorAt(scanner, 'the header must have one "vertex" element');
    this.textures = header.textures;
    this.vertexElement = vertexElements[0];
    this.elements = header.elements.filter(({ properties }) => properties.length > 0);
    this.data = plyData(scanner, header);
    this.builder = new MeshBuilder(this.data);
    if (this.axes().slice(0, 2).includes(-1))
      throw errorAt(scanner, 'the vertices have no "x" and "y" properties');
  }

  read(): MeshFile {
    const { builder, data } = this;
    const unread: string[] = [];
    for (const element of this.elements) {
      const hasCorners = element.properties.some(isCornerList);
      if (element === this.vertexElement) this.readVertices();
      else if (element.name === 'face' && hasCorners) this.readFaces(element);
      else if (element.name === 'tristrips' && hasCorners) this.readStrips(element);
      else {
        this.readRecords(element, () => false);
        if (element.count > 0) unread.push(element.name);
        continue;
      }
      const isUnread = (list: PlyProperty): boolean =>
        !!list.lengthType && !isCornerList(list) && list.name !== 'texcoord';
      unread.push(...element.properties.filter(isUnread).map(({ name }) => name));
    }
    if (unread.length > 0)
      builder.warnings.push(`${data.name}: left out the elements and lists ${quoteAll(unread)}`);
    if (data.hasMore())
      builder.warnings.push(`${data.place()}: left out data that the header does not mention`);
    return this.withExtras(builder.finish());
  }

  private axes(): number[] {
    const { properties } = this.vertexElement;
    return [...'xyz'].map((axis) =>
      properties.findIndex((p) => !p.lengthType && p.name.toLowerCase() === axis),
    );
  }

  /**
   * Hands each list item to `onItem`, and each record's single values to `onRecord`, which says whether to
   * keep them. Gives the kept values of the properties in `wanted`.
   */
  private readRecords(
    { count, properties }: PlyElement,
    onRecord: (values: Float64Array) => boolean,
    wanted: number[] = [],
    onItem?: (property: number, item: number) => void,
  ): Columns {
    const { data } = this;
    const values = new Float64Array(properties.length);
    const columns = wanted.map(() => new Float64Array(count));
    let kept = 0;
    for (let record = 0; record < count; record++) {
      for (let p = 0; p < properties.length; p++) {
        const { type, lengthType } = properties[p];
        const value = data.next(lengthType ?? type);
        values[p] = value;
        if (!lengthType) continue;
        if (!(Number.isInteger(value) && value >= 0))
          throw errorAt(data, `a list cannot have ${value} items`);
        for (let k = 0; k < value; k++) {
          const item = data.next(type);
          onItem?.(p, item);
        }
      }
      data.endRecord();
      if (!onRecord(values)) continue;
      for (let c = 0; c < wanted.length; c++) columns[c][kept] = values[wanted[c]];
      kept++;
    }
    return new Map(wanted.map((p, c) => [properties[p].name, columns[c].subarray(0, kept)]));
  }

  private readVertices(): void {
    const [x, y, z] = this.axes();
    const others = this.vertexElement.properties.flatMap(({ lengthType }, p) =>
      lengthType || p === x || p === y || p === z ? [] : [p],
    );
    const addVertex = (values: Float64Array): boolean => {
      this.builder.addVertex(values[x], values[y], z < 0 ? 0 : values[z]);
      return true;
    };
    this.vertexColumns = this.readRecords(this.vertexElement, addVertex, others);
  }

  private readFaces(element: PlyElement): void {
    const { builder, cornerUvs } = this;
    const corners = element.properties.findIndex(isCornerList);
    const uvs = element.properties.findIndex(({ name }) => name === 'texcoord');
    const singles = element.properties.flatMap(({ lengthType }, p) => (lengthType ? [] : [p]));
    const endFace = (): boolean => {
      const isFace = builder.endFace();
      cornerUvs.length = Math.min(cornerUvs.length, 2 * builder.cornerCount);
      return isFace;
    };
    this.faceColumns = this.readRecords(element, endFace, singles, (property, item) => {
      if (property === corners) builder.addCorner(item, this.vertexElement.count);
      else if (property === uvs && cornerUvs.length < 6 * LIMITS.triangles) cornerUvs.push(item);
    });
  }

  /** In a strip every other triangle runs backwards, and -1 starts a new one. */
  private readStrips(element: PlyElement): void {
    const { builder } = this;
    const corners = element.properties.findIndex(isCornerList);
    let [length, older, newer] = [0, 0, 0];
    const endStrip = (): boolean => {
      length = 0;
      return false;
    };
    this.readRecords(element, endStrip, [], (property, vertex) => {
      if (property !== corners) return;
      length = vertex === -1 ? 0 : length + 1;
      if (length >= 3 && older !== newer && newer !== vertex && vertex !== older) {
        const triangle = length % 2 === 1 ? [older, newer, vertex] : [newer, older, vertex];
        for (const corner of triangle) builder.addCorner(corner, this.vertexElement.count);
        builder.endFace();
      }
      [older, newer] = [newer, vertex];
    });
  }

  private withExtras(mesh: MeshFile): MeshFile {
    const { vertexColumns, cornerUvs, builder } = this;
    const red = this.vertexElement.properties.find(({ name }) => /^((diffuse_)?red|r)$/.test(name));
    const colors = takeColumns(vertexColumns, COLOR_NAMES);
    const normals = takeColumns(vertexColumns, NORMAL_NAMES);
    const uvs = takeColumns(vertexColumns, UV_NAMES);
    if (colors) mesh.colors = scaleColors(colors, red?.type.full);
    if (normals) mesh.normals = normals;
    if (uvs) mesh.uvs = uvs;
    if (cornerUvs.length === 2 * mesh.indices.length)
      Object.assign(mesh, shareUvs(mesh, cornerUvs.toArray()));
    else if (cornerUvs.length > 0)
      mesh.warnings.push(`${this.data.name}: left out the file's UVs, because some faces have none`);
    const faceColumns = [...this.faceColumns].filter(([, values]) => values.length === builder.faceCount);
    if (vertexColumns.size > 0) mesh.vertexProperties = vertexColumns;
    if (faceColumns.length > 0) mesh.faceProperties = new Map(faceColumns);
    return mesh;
  }
}

/** One material for each texture; `texnumber` says which a face has. */
async function readPlyAsset(mesh: MeshFile, textures: string[], options: ReadOptions): Promise<Asset> {
  const images: AssetImage[] = [];
  for (const name of textures) images.push((await findResource(name, options)) ?? { name });
  const numbers = mesh.faceProperties?.get('texnumber') ?? new Float64Array(faceCount(mesh));
  const use = { slot: 'map_Kd', kind: 'color', uvSet: 0, transform: IDENTITY, isNearest: false } as const;
  return {
    materials: images.map((_, image) => ({
      name: `material ${image + 1}`,
      color: [1, 1, 1, 1],
      alphaMode: 'OPAQUE',
      textures: [{ ...use, image, wrap: ['repeat', 'repeat'] }],
    })),
    faceMaterials: Int32Array.from(numbers, (number) => (images[number] ? number : -1)),
    images,
    uvSets: [],
    missing: [],
  };
}

export async function readPly(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  const reader = new PlyReader(bytes, name);
  const [mesh, { textures }] = [reader.read(), reader];
  if (textures.length === 0) return mesh;
  mesh.contents = [counted(textures.length, 'texture')];
  if (options.asset) mesh.asset = await readPlyAsset(mesh, textures, options);
  return mesh;
}
