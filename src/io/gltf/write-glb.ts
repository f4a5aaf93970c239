import {
  type Accessor,
  Document,
  type GLTF,
  Logger,
  type TypedArray,
  type vec3,
  WebIO,
} from '@gltf-transform/core';
import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import { gather } from '../../mesh/arrays.ts';
import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { triangulatePolygon } from '../../mesh/planar/polygon.ts';
import { entriesOf, splitVertices } from '../../mesh/split-vertices.ts';
import type { WritableMesh } from '../mesh-file.ts';
import type { Warn } from '../writing/losses.ts';
import { completeNormals } from '../writing/normals.ts';
import { checkRoundedUvs, toSingle } from '../writing/single-precision.ts';

/** The corners of the mesh, three for each triangle, split as they were for flattening. */
function triangleCorners(mesh: WritableMesh): Uint32Array<ArrayBuffer> {
  const indices = Uint32Array.from(mesh.indices);
  const corners = new Uint32Array(3 * (indices.length - 2 * faceCount(mesh)));
  for (let face = 0, at = 0; face < faceCount(mesh); face++) {
    const start = faceStart(mesh, face);
    const ring = indices.subarray(start, faceStart(mesh, face + 1));
    const places = ring.length > 3 ? triangulatePolygon(mesh.positions, ring) : [0, 1, 2];
    for (let i = 0; i < places.length; i++) corners[at++] = start + places[i];
  }
  return corners;
}

/** A mesh far from the origin would lose its detail in single precision, so its node holds the offset. */
function chooseOrigin(positions: Float64Array): vec3 {
  if (positions.every((value) => Math.fround(value) === value)) return [0, 0, 0];
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < positions.length; i++) {
    low[i % 3] = Math.min(low[i % 3], positions[i]);
    high[i % 3] = Math.max(high[i % 3], positions[i]);
  }
  const size = Math.max(...high.map((value, axis) => value - low[axis]));
  const centre = low.map((value, axis) => (value + high[axis]) / 2);
  return centre.map((value) => (Math.abs(value) > 4 * size ? value : 0)) as vec3;
}

/** One mesh of triangles. Vertices keep their numbers; the copies that seams and hard edges need follow. */
export async function encodeGlb(mesh: WritableMesh, warn: Warn): Promise<Uint8Array[]> {
  const { indices, uvs, colors, uvIndices = indices } = mesh;
  const { normals, normalIndices = indices } = mesh.normals ? completeNormals(mesh) : mesh;
  const areAlike = (a: number, b: number): boolean =>
    uvIndices[a] === uvIndices[b] && normalIndices[a] === normalIndices[b];
  const split = splitVertices(indices, mesh.positions.length / 3, areAlike);
  const sources = entriesOf(split, indices);
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const buffer = document.createBuffer();
  const accessor = (type: GLTF.AccessorType, array: TypedArray): Accessor =>
    document.createAccessor('', buffer).setType(type).setArray(array);

  const positions = gather(mesh.positions, 3, sources);
  const origin = chooseOrigin(positions);
  const primitive = document
    .createPrimitive()
    .setIndices(
      accessor(
        'SCALAR',
        triangleCorners(mesh).map((corner) => split.indices[corner]),
      ),
    )
    .setAttribute(
      'POSITION',
      accessor(
        'VEC3',
        toSingle(
          positions.map((value, i) => value - origin[i % 3]),
          'GLB',
        ),
      ),
    );
  if (normals) {
    // A vertex that no face uses needs a normal too.
    const entries = entriesOf(split, normalIndices).map((entry) => (3 * entry < normals.length ? entry : 0));
    primitive.setAttribute('NORMAL', accessor('VEC3', Float32Array.from(gather(normals, 3, entries))));
  }
  if (uvs) {
    // glTF's v points down, and its colours are linear.
    const flip = (values: ArrayLike<number>): Float64Array =>
      Float64Array.from(values).map((value, i) => (i % 2 ? 1 - value : value));
    const rounded = toSingle(flip(uvs), 'GLB');
    checkRoundedUvs(mesh, flip(rounded), 'GLB', warn);
    primitive.setAttribute(
      'TEXCOORD_0',
      accessor('VEC2', Float32Array.from(gather(rounded, 2, entriesOf(split, uvIndices)))),
    );
  }
  if (colors)
    primitive.setAttribute(
      'COLOR_0',
      accessor('VEC3', Float32Array.from(gather(colors, 3, sources).map(SRGBToLinear))),
    );

  // glTF's default material is a metal, and an open surface needs both of its sides drawn.
  primitive.setMaterial(document.createMaterial().setMetallicFactor(0).setDoubleSided(true));
  const node = document
    .createNode()
    .setTranslation(origin)
    .setMesh(document.createMesh().addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return [await new WebIO().writeBinary(document)];
}
