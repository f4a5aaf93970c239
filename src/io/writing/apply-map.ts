import type { FlatMap } from '../../flatten/types.ts';
import { boundsOf, loopNormal } from '../../mesh/geometry.ts';
import { faceStart } from '../../mesh/mesh.ts';
import { invalidMesh } from '../../messages.ts';
import { concatenated, gather, sum } from '../../support/arrays.ts';
import { NO_NORMAL, verticesOf, type WritableMesh } from '../mesh-file.ts';

export type Uvs = Pick<FlatMap, 'uvs' | 'uvIndices'> & Partial<Pick<FlatMap, 'reversedFaces'>>;
export type MappedMesh = WritableMesh & Required<Pick<WritableMesh, 'uvs'>>;

/** Turns the normals of rewound faces, unless they were right all along and only the winding was wrong. */
function turnNormals(mesh: WritableMesh, faces: Uint32Array): Partial<WritableMesh> {
  const { normals, positions, indices } = mesh;
  if (!normals) return {};
  const normalIndices = Uint32Array.from(mesh.normalIndices ?? indices);
  const opposites = new Map<number, number>();
  for (const face of faces) {
    const entries = normalIndices.subarray(faceStart(mesh, face), faceStart(mesh, face + 1));
    const own = loopNormal(positions, verticesOf(mesh, face));
    const agreement = sum(gather(normals, 3, entries).map((value, i) => value * own[i % 3]));
    if (!(agreement > 0)) continue;
    for (const [i, entry] of entries.entries()) {
      if (entry === NO_NORMAL) continue;
      if (!opposites.has(entry)) opposites.set(entry, normals.length / 3 + opposites.size);
      entries[i] = opposites.get(entry) as number;
    }
  }
  if (opposites.size === 0) return { normals, normalIndices: mesh.normalIndices };
  const turned = gather(normals, 3, [...opposites.keys()]).map((value) => 0 - value);
  return { normals: concatenated([normals, turned]), normalIndices };
}

/** The mesh with some faces turned round. */
function rewind<Kind extends WritableMesh>(mesh: Kind, faces: Uint32Array): Kind {
  const turned = (corners?: ArrayLike<number>): Uint32Array | undefined => {
    const copy = corners && Uint32Array.from(corners);
    // The first corner stays first, so that a quad is still split along the same diagonal.
    for (const face of faces) copy?.subarray(faceStart(mesh, face) + 1, faceStart(mesh, face + 1)).reverse();
    return copy;
  };
  const [indices, uvIndices, normalIndices] = [mesh.indices, mesh.uvIndices, mesh.normalIndices].map(turned);
  return { ...mesh, indices, uvIndices, normalIndices };
}

/** The mesh with the map for its UVs, and with the faces that ran against their neighbours turned round. */
export function applyMap(mesh: WritableMesh, { uvs, uvIndices, reversedFaces }: Uvs): MappedMesh {
  if (!reversedFaces?.length) return { ...mesh, uvs, uvIndices };
  return rewind({ ...mesh, ...turnNormals(mesh, reversedFaces), uvs, uvIndices }, reversedFaces);
}

export interface OnSphere {
  positions: Float64Array;
  reversedFaces?: Uint32Array;
}

/** The mesh at its places on the sphere, which are its normals too if it had any. */
export function onSphere(mesh: WritableMesh, { positions, reversedFaces }: OnSphere): WritableMesh {
  if (positions.length !== mesh.positions.length)
    throw invalidMesh('the sphere lacks a place for some vertices; was it made from this mesh?');
  const radius = Math.hypot(...positions.subarray(0, 3));
  const normals = mesh.normals && positions.map((x) => x / radius);
  const placed = { ...mesh, positions, normals, normalIndices: undefined };
  return reversedFaces?.length ? rewind(placed, reversedFaces) : placed;
}

/** Scales the UVs, equally both ways, to fill the unit square in one direction and be centred in the other. */
export function fitUnitSquare(mesh: MappedMesh): MappedMesh {
  const [left, bottom, right, top] = boundsOf(gather(mesh.uvs, 2, mesh.uvIndices ?? mesh.indices));
  const side = Math.max(right - left, top - bottom) || 1;
  const corner = [left - (side - (right - left)) / 2, bottom - (side - (top - bottom)) / 2];
  // The limits hold rounding errors and the UVs of unused vertices.
  const uvs = Float64Array.from(mesh.uvs).map((value, i) =>
    Math.min(1, Math.max(0, (value - corner[i % 2]) / side)),
  );
  return { ...mesh, uvs };
}

/** The same mesh on other vertices; `sources` gives the old vertex that each takes its values from. */
export function onVertices(mesh: WritableMesh, sources: Uint32Array): WritableMesh {
  const properties = [...(mesh.vertexProperties ?? [])];
  return {
    ...mesh,
    positions: gather(mesh.positions, 3, sources),
    colors: mesh.colors && gather(mesh.colors, 3, sources),
    vertexProperties: new Map(properties.map(([name, values]) => [name, gather(values, 1, sources)])),
  };
}

/** The map itself as a mesh in the plane z = 0, with one vertex for each UV. */
export function layFlat(mesh: MappedMesh): MappedMesh {
  const { uvs, indices, uvIndices = indices } = mesh;
  const sources = new Uint32Array(uvs.length / 2).map((_, uv) => uv);
  for (let corner = indices.length - 1; corner >= 0; corner--) sources[uvIndices[corner]] = indices[corner];
  const positions = new Float64Array(3 * sources.length).map((_, i) =>
    i % 3 < 2 ? uvs[i - Math.floor(i / 3)] : 0,
  );
  const flat = { positions, indices: uvIndices, uvs, uvIndices: undefined, isSoup: false };
  return { ...onVertices(mesh, sources), ...flat, normals: undefined, normalIndices: undefined };
}
