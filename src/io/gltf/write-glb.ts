import type { Accessor, GLTF, TypedArray, vec3 } from '@gltf-transform/core';
import { Document, Logger, WebIO } from '@gltf-transform/core';
import { Box3 } from 'three/src/math/Box3.js';
import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { cornerFaces, type Mesh } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { entriesOf, splitVertices } from '../../mesh/split-vertices.ts';
import { countingNumbers, gather, groupBy } from '../../support/arrays.ts';
import { once } from '../../support/once.ts';
import type { Asset } from '../asset.ts';
import type { WritableMesh } from '../mesh-file.ts';
import type { Warn } from '../writing/losses.ts';
import { completeNormals } from '../writing/normals.ts';
import { checkRoundedUvs, singlePositions, toSingle } from '../writing/single-precision.ts';
import { areTangentsAlike, cornerTangents, flipV } from '../writing/tangents.ts';
import type { OpenDocument } from './document.ts';

/** A mesh far from the origin would lose its detail in single precision, so its node holds the offset. */
function chooseOrigin(positions: Float64Array): vec3 {
  if (positions.every((value) => Math.fround(value) === value)) return [0, 0, 0];
  const box = new Box3().setFromArray(positions);
  const size = Math.max(...box.getSize(new Vector3()));
  return [...box.getCenter(new Vector3())].map((value) => (Math.abs(value) > 4 * size ? value : 0)) as vec3;
}

/** The triangles of each material that has any, as places in `corners`. */
function groupByMaterial(mesh: Mesh, corners: Uint32Array, asset?: Asset): Map<number, ArrayLike<number>> {
  if (!asset) return new Map([[-1, countingNumbers(corners.length)]]);
  const faceOf = cornerFaces(mesh);
  return groupBy(corners.keys(), (at) => asset.faceMaterials[faceOf[corners[at]]]);
}

/**
 * One mesh of triangles, with a primitive for each of the asset's materials. Vertices keep their numbers; the copies
 * that seams and hard edges need follow. `sets` are the same mesh with each of its sets of UVs, and it has the last itself.
 */
export async function encodeGlb(
  mesh: WritableMesh,
  warn: Warn,
  asset?: Asset,
  sets: Mesh[] = [mesh],
): Promise<Uint8Array[]> {
  const { indices, colors } = mesh;
  const [{ uvs }] = sets;
  const { normals, normalIndices = indices } = mesh.normals ? completeNormals(mesh) : mesh;
  const corners = triangleCorners(mesh);
  const atCorners = (entries: ArrayLike<number>): Uint32Array => corners.map((corner) => entries[corner]);
  const [vertexOf, normalOf] = [indices, normalIndices].map(atCorners);
  const uvsOf = sets.map(({ uvIndices = indices }) => atCorners(uvIndices));
  const textures = asset?.materials.flatMap((material) => material.textures) ?? [];
  const hasNormalMap = textures.some(({ kind }) => kind === 'normal');
  const tangents =
    hasNormalMap && normals && uvs
      ? await cornerTangents(
          gather(mesh.positions, 3, vertexOf),
          gather(normals, 3, normalOf),
          gather(uvs, 2, uvsOf[0]),
        )
      : undefined;
  const areAlike = (a: number, b: number): boolean =>
    uvsOf.every((uvOf) => uvOf[a] === uvOf[b]) &&
    normalOf[a] === normalOf[b] &&
    areTangentsAlike(tangents, a, b);
  const split = splitVertices(vertexOf, mesh.positions.length / 3, areAlike);
  const sources = entriesOf(split, vertexOf);
  const { document, write } = asset
    ? await (await import('./document.ts')).openMaterials(asset, warn)
    : plainDocument();
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
  const accessor = (type: GLTF.AccessorType, array: TypedArray): Accessor =>
    document.createAccessor('', buffer).setType(type).setArray(array);
  const attributes = new Map<string, Accessor>();
  const add = (name: string, type: GLTF.AccessorType, values: ArrayLike<number>): unknown =>
    attributes.set(name, accessor(type, toSingle(values, 'GLB')));

  const origin = chooseOrigin(gather(mesh.positions, 3, sources));
  add('POSITION', 'VEC3', gather(singlePositions(mesh, 'GLB', warn, origin), 3, sources));
  // A vertex that no face uses needs a normal and a tangent too.
  const orFirst = (entries: Uint32Array, count: number): Uint32Array =>
    entries.map((entry) => (entry < count ? entry : 0));
  if (normals)
    add('NORMAL', 'VEC3', gather(normals, 3, orFirst(entriesOf(split, normalOf), normals.length / 3)));
  if (tangents) add('TANGENT', 'VEC4', gather(tangents, 4, orFirst(split.corners, corners.length)));
  for (const [set, each] of sets.entries()) {
    if (!each.uvs) continue;
    // glTF's v points down, and its colours are linear.
    const rounded = toSingle(flipV(each.uvs), 'GLB');
    if (each === mesh) checkRoundedUvs(mesh, flipV(rounded), 'GLB', warn);
    add(`TEXCOORD_${set}`, 'VEC2', gather(rounded, 2, entriesOf(split, uvsOf[set])));
  }
  // A texture that was baked for a further set finds the new UVs there too.
  const first = attributes.get('TEXCOORD_0');
  for (const { uvSet } of textures)
    for (let set = 1; first && set <= uvSet; set++) attributes.set(`TEXCOORD_${set}`, first);
  if (colors) add('COLOR_0', 'VEC3', gather(colors, 3, sources).map(SRGBToLinear));

  const materials = document.getRoot().listMaterials();
  // glTF's default material is a metal, and an open surface needs both of its sides drawn.
  const plain = once(() => document.createMaterial().setMetallicFactor(0).setDoubleSided(true));
  const made = document.createMesh();
  for (const [material, places] of groupByMaterial(mesh, corners, asset)) {
    const primitive = document.createPrimitive().setMaterial(materials[material] ?? plain());
    const own = Uint32Array.from(places).map((place) => split.indices[place]);
    primitive.setIndices(accessor('SCALAR', own));
    for (const [name, attribute] of attributes) primitive.setAttribute(name, attribute);
    made.addPrimitive(primitive);
  }
  for (const material of materials) if (material.listParents().length === 1) material.dispose();
  const node = document.createNode().setTranslation(origin).setMesh(made);
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return [await write()];
}

function plainDocument(): OpenDocument {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  return { document, write: () => new WebIO().writeBinary(document) };
}
