import type { GLTF } from '@gltf-transform/core';
import { LinearToSRGB } from 'three/src/math/ColorManagement.js';
import { Matrix3 } from 'three/src/math/Matrix3.js';
import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { EquimapError } from '../../errors.ts';
import { sum } from '../../mesh/geometry.ts';
import { GrowingArray } from '../../support/growing-array.ts';
import { counted } from '../../support/messages.ts';
import { type Cursor, checkLimit, errorAt, finiteOrZero, MeshBuilder, scaleColors } from '../mesh-builder.ts';
import type { MeshFile, ReadOptions, Statement } from '../mesh-file.ts';
import { entryOf, GltfAccessors } from './accessors.ts';
import { openGltf } from './container.ts';
import { type Placement, placeMeshes } from './scene.ts';

const TRIANGLES = 4;
const STRIP = 5;
const FAN = 6;

type Attributes = GLTF.IMeshPrimitive['attributes'];

/** Where in a primitive's list of corners each of a triangle's three is. */
function cornersOf(mode: number, triangle: number): number[] {
  if (mode === STRIP) return [triangle, triangle + 1 + (triangle % 2), triangle + 2 - (triangle % 2)];
  return mode === FAN ? [triangle + 1, triangle + 2, 0] : [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
}

const hasSurface = ({ mode = TRIANGLES, attributes }: GLTF.IMeshPrimitive): boolean =>
  [TRIANGLES, STRIP, FAN].includes(mode) && attributes.POSITION !== undefined;

/** Nodes can repeat a mesh, so a small file can describe a scene far past the limit. */
function checkClaims(placements: Placement[], { accessors }: GLTF.IGLTF, file: Cursor): void {
  const trianglesOf = ({ mode = TRIANGLES, indices, attributes }: GLTF.IMeshPrimitive): number => {
    const corners = entryOf(accessors, indices ?? attributes.POSITION, 'accessor', file).count;
    return Math.max(1, mode === TRIANGLES ? Math.floor(corners / 3) : corners - 2) || 1;
  };
  const counts = new Map<GLTF.IMesh, number>();
  let total = 0;
  for (const { mesh } of placements) {
    const count = counts.get(mesh) ?? sum(mesh.primitives.filter(hasSurface).map(trianglesOf));
    counts.set(mesh, count);
    total += count;
  }
  checkLimit(file, 'triangles', total);
}

class GltfReader {
  private readonly file: Cursor;
  private readonly accessors: GltfAccessors;
  private readonly builder: MeshBuilder;
  private readonly normals = new GrowingArray(Float64Array);
  private readonly uvs = new GrowingArray(Float64Array);
  private readonly colors = new GrowingArray(Float64Array);
  private readonly statements: Statement[] = [];
  private passedOver = 0;

  constructor(accessors: GltfAccessors, file: Cursor) {
    this.file = file;
    this.accessors = accessors;
    this.builder = new MeshBuilder(file);
  }

  async add({ mesh, node, matrix }: Placement): Promise<void> {
    const { builder } = this;
    const name = String(node.name ?? mesh.name ?? '').replace(/[\s\\\p{Cc}]+/gu, '_');
    if (name) this.statements.push({ face: builder.faceCount, bytes: new TextEncoder().encode(`o ${name}`) });
    // The primitives of a mesh, one for each material, often share their vertices.
    const blocks = new Map<string, [first: number, count: number]>();
    for (const primitive of mesh.primitives) {
      if (!hasSurface(primitive)) {
        this.passedOver++;
        continue;
      }
      const key = JSON.stringify(primitive.attributes);
      const block = blocks.get(key) ?? [
        builder.vertexCount,
        await this.addVertices(primitive.attributes, matrix),
      ];
      blocks.set(key, block);
      await this.addFaces(primitive, ...block, matrix.determinant() < 0);
    }
  }

  finish(): MeshFile {
    const mesh = this.builder.finish();
    const { vertexCount } = this.builder;
    if (this.passedOver > 0) {
      mesh.warnings.push(
        `${this.file.name}: left out ${counted(this.passedOver, 'primitive')} of points or lines`,
      );
    }
    if (this.statements.length > 0) mesh.statements = this.statements;
    if (this.normals.length === 3 * vertexCount) mesh.normals = this.normals.toArray();
    if (this.uvs.length === 2 * vertexCount) mesh.uvs = this.uvs.toArray();
    if (this.colors.length > 0) {
      this.colors.padTo(3 * vertexCount, 1);
      mesh.colors = scaleColors(this.colors.toArray(), 1);
    }
    return mesh;
  }

  /** Calls `visit` with each element of an attribute, if there is such an attribute. */
  private async each(
    accessor: number | undefined,
    sizes: number[],
    count: number,
    visit: (values: Float64Array, at: number) => void,
  ): Promise<void> {
    if (accessor === undefined) return;
    const { size, values } = await this.accessors.read(accessor, sizes);
    if (values.length !== count * size)
      throw errorAt(this.file, `accessor ${accessor} does not fit the positions`);
    for (let at = 0; at < values.length; at += size) visit(values, at);
  }

  private async addVertices(attributes: Attributes, matrix: Matrix4): Promise<number> {
    const { builder, normals, uvs, colors } = this;
    const positions = (await this.accessors.read(attributes.POSITION, [3])).values;
    const count = positions.length / 3;
    checkLimit(this.file, 'vertices', builder.vertexCount + count);
    if (attributes.COLOR_0 !== undefined) colors.padTo(3 * builder.vertexCount, 1);
    const vector = new Vector3();
    for (let v = 0; v < count; v++) {
      vector.fromArray(positions, 3 * v).applyMatrix4(matrix);
      builder.addVertex(vector.x, vector.y, vector.z);
    }
    const normalMatrix = new Matrix3().getNormalMatrix(matrix);
    await this.each(attributes.NORMAL, [3], count, (values, at) => {
      for (const value of vector.fromArray(values, at).applyNormalMatrix(normalMatrix))
        normals.push(finiteOrZero(value));
    });
    // glTF's v points down, and its colours are linear.
    await this.each(attributes.TEXCOORD_0, [2], count, (values, at) => {
      uvs.push(finiteOrZero(values[at]));
      uvs.push(finiteOrZero(1 - values[at + 1]));
    });
    await this.each(attributes.COLOR_0, [3, 4], count, (values, at) => {
      for (let k = 0; k < 3; k++) colors.push(LinearToSRGB(values[at + k]));
    });
    return count;
  }

  private async addFaces(
    { mode = TRIANGLES, indices }: GLTF.IMeshPrimitive,
    first: number,
    count: number,
    isMirrored: boolean,
  ): Promise<void> {
    const { builder, file } = this;
    const list = indices === undefined ? undefined : (await this.accessors.read(indices, [1])).values;
    const length = list?.length ?? count;
    const triangles = mode === TRIANGLES ? length / 3 : length - 2;
    if (!Number.isInteger(triangles) || triangles < 0) {
      throw errorAt(file, `a primitive has ${counted(length, 'corner')}, which make no whole triangles`);
    }
    for (let triangle = 0; triangle < triangles; triangle++) {
      const [a, b, c] = cornersOf(mode, triangle).map((corner) => list?.[corner] ?? corner);
      if (Math.min(a, b, c) < 0 || Math.max(a, b, c) >= count) {
        const cause = `the triangle (${a}, ${b}, ${c}) is in a primitive with ${counted(count, 'vertex', 'vertices')}`;
        throw errorAt(file, cause, 'INVALID_MESH');
      }
      for (const vertex of isMirrored ? [a, c, b] : [a, b, c])
        builder.addCorner(first + vertex, first + count);
      builder.endFace();
    }
  }
}

/** The default scene as one mesh, with its nodes' transforms applied. */
export async function readGltf(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  const file: Cursor = { name, place: () => name };
  try {
    const container = openGltf(bytes, file);
    const reader = new GltfReader(new GltfAccessors(container, file, options), file);
    const placements = placeMeshes(container.json, file);
    checkClaims(placements, container.json, file);
    for (const placement of placements) await reader.add(placement);
    const mesh = reader.finish();
    if (placements.some(({ node }) => node.extensions?.EXT_mesh_gpu_instancing)) {
      mesh.warnings.push(`${name}: took one copy of each mesh that EXT_mesh_gpu_instancing repeats`);
    }
    return mesh;
  } catch (error) {
    if (error instanceof EquimapError) throw error;
    // Any field of the JSON may have any type; those that could do harm are checked where they are used.
    throw new EquimapError('INVALID_FILE', `${name}: the JSON does not have the structure of glTF`, {
      cause: error,
    });
  }
}
