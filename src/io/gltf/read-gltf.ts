import type { GLTF } from '@gltf-transform/core';
import { LinearToSRGB } from 'three/src/math/ColorManagement.js';
import { Matrix3 } from 'three/src/math/Matrix3.js';
import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { asDamage, counted, errorAt } from '../../messages.ts';
import { GrowingArray, sum } from '../../support/arrays.ts';
import { toUtf8 } from '../../support/bytes.ts';
import { Memo } from '../../support/once.ts';
import type { Asset, GltfPart } from '../asset.ts';
import { checkLimit, MeshBuilder, scaleColors } from '../mesh-builder.ts';
import { type MeshFile, NO_NORMAL, type ReadOptions, type Statement } from '../mesh-file.ts';
import { decompress } from './decompress.ts';
import { type AccessorValues, extension, GltfFile } from './gltf-file.ts';
import { describeContents, readImages, readMaterials } from './materials.ts';
import * as scenes from './scene.ts';

const TRIANGLES = 4;
const STRIP = 5;
const FAN = 6;
const MOST_UV_SETS = 8;

/** Where in a primitive's list of corners each of a triangle's three is. */
function cornersOf(mode: number, triangle: number): number[] {
  if (mode === STRIP) return [triangle, triangle + 1 + (triangle % 2), triangle + 2 - (triangle % 2)];
  return mode === FAN ? [triangle + 1, triangle + 2, 0] : [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
}

const hasSurface = ({ mode = TRIANGLES, attributes }: GLTF.IMeshPrimitive): boolean =>
  [TRIANGLES, STRIP, FAN].includes(mode) && attributes.POSITION !== undefined;

/** Nodes can repeat a mesh, so a small file can describe a scene far past the limit. */
function checkClaims(file: GltfFile): void {
  const { meshes = [] } = file.json;
  const trianglesOf = ({ mode = TRIANGLES, indices, attributes }: GLTF.IMeshPrimitive): number => {
    const corners = file.accessor(indices ?? attributes.POSITION).count;
    return Math.max(1, mode === TRIANGLES ? Math.floor(corners / 3) : corners - 2) || 1;
  };
  const counts = new Memo<number>();
  let total = 0;
  for (const { mesh, node } of scenes.readScene(file).placements) {
    const count = counts.get(mesh, () => sum(meshes[mesh].primitives.filter(hasSurface).map(trianglesOf)));
    const copies = Object.values(scenes.instancingOf(node)).map((index) => file.accessor(index).count);
    total += Math.max(1, count) * Math.max(1, ...copies);
  }
  checkLimit(file.name, 'triangles', total);
}

/** An attribute of all vertices, which only some primitives may have. */
class Gathered {
  private readonly values = new GrowingArray(Float64Array);
  private given = 0;

  constructor(
    private readonly size: number,
    private readonly filler = 0,
  ) {}

  add(vertex: number, values: Iterable<number>): void {
    this.values.padTo(this.size * vertex, this.filler);
    for (const value of values) this.values.push(value);
    this.given++;
  }

  isPartial(vertexCount: number): boolean {
    return this.given > 0 && this.given < vertexCount;
  }

  toArray(vertexCount: number): Float64Array | undefined {
    if (this.given === 0) return undefined;
    this.values.padTo(this.size * vertexCount, this.filler);
    return this.values.toArray();
  }
}

/** Vertices that have been added, and the determinant of what placed them. */
type Block = Pick<GltfPart, 'firstVertex' | 'determinant'> & { count: number };

type Variants = { mappings: { material: number }[] };

class GltfReader {
  private readonly builder: MeshBuilder;
  private readonly normals = new Gathered(3);
  private readonly tangents = new Gathered(4);
  private readonly colors = new Gathered(3, 1);
  private readonly uvSets: Gathered[] = [];
  private readonly statements: Statement[] = [];
  private readonly parts: GltfPart[] = [];
  private passedOver = 0;

  constructor(
    private readonly file: GltfFile,
    private readonly scene: scenes.Scene,
  ) {
    this.builder = new MeshBuilder(file.name);
  }

  async add(placement: scenes.Placement): Promise<void> {
    const { builder, file } = this;
    const { node, mesh } = placement;
    const { primitives, weights, name: meshName } = file.entry(file.json.meshes, mesh, 'mesh');
    const name = String(node.name ?? meshName ?? '').replace(/[\s\\\p{Cc}]+/gu, '_');
    if (name) this.statements.push({ face: builder.faceCount, bytes: toUtf8(`o ${name}`) });
    const skin = node.skin === undefined ? undefined : file.entry(file.json.skins, node.skin, 'skin');
    const joints = skin && (await scenes.jointMatrices(skin, this.scene, file));
    for (const matrix of await scenes.instanceMatrices(placement, file)) {
      // The primitives of a mesh, one for each material, often share their vertices.
      const blocks = new Memo<Promise<Block>>();
      for (const [index, primitive] of primitives.entries()) {
        if (!hasSurface(primitive)) {
          this.passedOver++;
          continue;
        }
        const block = await blocks.get([primitive.attributes, primitive.targets], () =>
          this.addVertices(primitive, node.weights ?? weights ?? [], matrix, joints),
        );
        const { firstVertex, determinant } = block;
        const firstFace = builder.faceCount;
        await this.addFaces(primitive, block);
        const faceCount = builder.faceCount - firstFace;
        const { mappings = [] } = extension<Variants>(primitive, 'KHR_materials_variants');
        const variants = mappings.map(({ material }) => material);
        this.parts.push({ mesh, primitive: index, firstVertex, firstFace, faceCount, determinant, variants });
      }
    }
  }

  async finish(compression: string[]): Promise<MeshFile> {
    const { file, scene, uvSets, normals } = this;
    const { vertexCount } = this.builder;
    if (scene.hidden > 0 && vertexCount === 0)
      throw errorAt(file.name, 'every mesh is hidden by KHR_node_visibility', 'INVALID_MESH');
    const mesh = this.builder.finish();
    const warn = (warning: string): number => mesh.warnings.push(`${file.name}: ${warning}`);
    if (this.passedOver > 0) warn(`left out ${counted(this.passedOver, 'primitive')} of points or lines`);
    if (scene.hidden > 0) warn(`left out ${counted(scene.hidden, 'hidden mesh', 'hidden meshes')}`);
    const points = scene.placements.filter(
      ({ node, matrix }) => node.skin === undefined && matrix.getMaxScaleOnAxis() === 0,
    );
    const shrunk = counted(points.length, 'mesh has', 'meshes have');
    if (points.length > 0) warn(`${shrunk} a scale of 0 that no animation changes, and so no area`);
    if (this.statements.length > 0) mesh.statements = this.statements;
    const uvs = uvSets[0]?.toArray(vertexCount);
    // An asset's textures need the UVs that there are, and the primitives that lack them have no texture.
    if (uvs && (file.options.asset || !uvSets[0].isPartial(vertexCount))) mesh.uvs = uvs;
    else if (uvs) warn("left out the file's UVs, because some primitives have none");
    const [allNormals, colors] = [normals, this.colors].map((gathered) => gathered.toArray(vertexCount));
    if (allNormals) mesh.normals = allNormals;
    if (allNormals && normals.isPartial(vertexCount)) {
      const hasNormal = (v: number): boolean =>
        allNormals.subarray(3 * v, 3 * v + 3).some((value) => value !== 0);
      mesh.normalIndices = mesh.indices.map((v) => (hasNormal(v) ? v : NO_NORMAL));
    }
    if (colors) mesh.colors = scaleColors(colors, 1);
    const contents = [
      ...describeContents(file.json),
      ...compression.map((name) => `the compression ${name}`),
    ];
    if (contents.length > 0) mesh.contents = contents;
    if (file.options.asset) mesh.asset = await this.readAsset(compression);
    return mesh;
  }

  private async readAsset(compression: string[]): Promise<Asset> {
    const { file, parts } = this;
    const { json } = file;
    const { vertexCount, faceCount } = this.builder;
    const materials = readMaterials(file);
    const faceMaterials = new Int32Array(faceCount).fill(-1);
    for (const part of parts) {
      const { material } = file.entry(json.meshes, part.mesh, 'mesh').primitives[part.primitive];
      for (const index of [material ?? [], part.variants].flat()) file.entry(materials, index, 'material');
      faceMaterials.fill(material ?? -1, part.firstFace, part.firstFace + part.faceCount);
    }
    const images = await readImages(file);
    const buffers: Uint8Array[] = [];
    for (const { buffer } of json.bufferViews ?? []) buffers[buffer] = await file.buffer(buffer);
    return {
      materials,
      faceMaterials,
      images,
      uvSets: Array.from(this.uvSets, (set, i) => (i > 0 ? set?.toArray(vertexCount) : undefined)),
      tangents: this.tangents.toArray(vertexCount),
      gltf: { json, buffers, parts, compression },
      missing: [],
    };
  }

  private async addVertices(
    primitive: GLTF.IMeshPrimitive,
    weights: number[],
    placed: Matrix4,
    joints?: Matrix4[],
  ): Promise<Block> {
    const { builder, file } = this;
    const first = builder.vertexCount;
    const { count } = file.accessor(primitive.attributes.POSITION);
    checkLimit(file.name, 'vertices', first + count);
    const read = async (accessor: number, sizes: number[]): Promise<AccessorValues> => {
      const found = await file.read(accessor, sizes);
      if (found.values.length === count * found.size) return found;
      throw errorAt(file.name, `accessor ${accessor} does not fit the positions`);
    };
    /** Calls `visit` with each element of an attribute, if there is such an attribute. */
    const each = async (
      name: string,
      sizes: number[],
      visit: (v: number, values: Float64Array, at: number) => void,
    ): Promise<void> => {
      const found = await scenes.morphed(primitive, name, sizes, weights, read);
      for (let v = 0; found && v < count; v++) visit(v, found.values, v * found.size);
    };
    // Only its joints place a skinned mesh.
    const skinned = joints && (await scenes.skinning(primitive, joints, read, file));
    const matrixOf = skinned ?? ((): Matrix4 => placed);
    const determinant = count > 0 ? matrixOf(0).determinant() : 1;
    const vector = new Vector3();
    const normalMatrix = new Matrix3().getNormalMatrix(placed);
    await each('POSITION', [3], (v, values, at) => {
      vector.fromArray(values, at).applyMatrix4(matrixOf(v));
      builder.addVertex(vector.x, vector.y, vector.z);
    });
    await each('NORMAL', [3], (v, values, at) => {
      if (skinned) normalMatrix.getNormalMatrix(skinned(v));
      this.normals.add(first + v, vector.fromArray(values, at).applyNormalMatrix(normalMatrix));
    });
    // glTF's v points down, and its colours are linear.
    for (let set = 0; set < (file.options.asset ? MOST_UV_SETS : 1); set++) {
      await each(`TEXCOORD_${set}`, [2], (v, values, at) => {
        this.uvSets[set] ??= new Gathered(2);
        this.uvSets[set].add(first + v, [values[at], 1 - values[at + 1]]);
      });
    }
    await each('COLOR_0', [3, 4], (v, values, at) =>
      this.colors.add(first + v, values.slice(at, at + 3).map(LinearToSRGB)),
    );
    if (file.options.asset) {
      await each('TANGENT', [4], (v, values, at) => {
        vector.fromArray(values, at).transformDirection(matrixOf(v));
        this.tangents.add(first + v, [...vector, values[at + 3] * Math.sign(determinant)]);
      });
    }
    return { firstVertex: first, count, determinant };
  }

  private async addFaces({ mode = TRIANGLES, indices }: GLTF.IMeshPrimitive, block: Block): Promise<void> {
    const { firstVertex: first, count, determinant } = block;
    const { builder, file } = this;
    const list = indices === undefined ? undefined : (await file.read(indices, [1])).values;
    const length = list?.length ?? count;
    const triangles = mode === TRIANGLES ? length / 3 : length - 2;
    if (!Number.isInteger(triangles) || triangles < 0)
      throw errorAt(file.name, `a primitive has ${counted(length, 'corner')}, which make no whole triangles`);
    for (let triangle = 0; triangle < triangles; triangle++) {
      const [a, b, c] = cornersOf(mode, triangle).map((corner) => list?.[corner] ?? corner);
      if (Math.min(a, b, c) < 0 || Math.max(a, b, c) >= count) {
        const cause = `the triangle (${a}, ${b}, ${c}) is in a primitive with ${counted(count, 'vertex')}`;
        throw errorAt(file.name, cause, 'INVALID_MESH');
      }
      for (const vertex of determinant < 0 ? [a, c, b] : [a, b, c])
        builder.addCorner(first + vertex, first + count);
      builder.endFace();
    }
  }
}

/** The default scene as one mesh, skinned and morphed as a renderer would show it before any animation. */
export async function readGltf(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  try {
    const file = new GltfFile(bytes, name, options);
    checkClaims(file);
    const compression = await decompress(file);
    const scene = scenes.readScene(file, await scenes.grownScales(file));
    const reader = new GltfReader(file, scene);
    for (const placement of scene.placements) await reader.add(placement);
    return await reader.finish(compression);
  } catch (cause) {
    // Any field of the JSON may have any type; those that could do harm are checked where they are used.
    throw asDamage(cause, name, 'the JSON does not have the structure of glTF');
  }
}
