import { invalidMesh, invalidOption, overLimit } from '../messages.ts';
import { cornerFaces, faceCount, LIMITS, type Mesh } from './mesh.ts';
import * as wasm from './wasm/kernels.generated.js';

function fail(message: string): never {
  throw invalidMesh(message);
}

function checkArray(values: ArrayLike<number> | undefined, name: string, group: number): number {
  if (typeof values !== 'object' || !Number.isInteger(values?.length))
    fail(`the mesh's ${name} must be a flat array of numbers`);
  if (values.length % group !== 0)
    fail(`the mesh's ${name} hold ${values.length} numbers, which is not a multiple of ${group}`);
  return values.length / group;
}

function checkLimit(count: number, kind: 'vertices' | 'triangles'): void {
  if (count <= LIMITS[kind]) return;
  throw overLimit(`the mesh has ${count} ${kind} and the limit is ${LIMITS[kind]}; simplify or divide it`);
}

function checkFinite(values: ArrayLike<number>, group: number, item: string, quantity: string): void {
  if (values instanceof Float64Array && wasm.areFinite({ values })) return;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    const place = `${item} ${Math.floor(i / group)} (counting from 0)`;
    fail(`${place} has a ${quantity} that is not a finite number: ${values[i]}`);
  }
}

function checkFaceStarts(starts: ArrayLike<number>, cornerCount: number): void {
  if (starts[0] !== 0 || starts[starts.length - 1] !== cornerCount)
    fail(`the mesh's faceStarts must run from 0 to the number of indices, ${cornerCount}`);
  for (let face = 0; face + 1 < starts.length; face++) {
    const size = starts[face + 1] - starts[face];
    if (!Number.isInteger(starts[face + 1]) || size < 3)
      fail(`face ${face} (counting from 0) has ${size} corners; a face needs at least 3`);
  }
}

function checkRange(mesh: Mesh, indices: ArrayLike<number>, count: number, item: string): void {
  if (indices instanceof Uint32Array && wasm.areBelow({ indices, count })) return;
  for (let corner = 0; corner < indices.length; corner++) {
    const index = indices[corner];
    if (Number.isInteger(index) && index >= 0 && index < count) continue;
    const place = `face ${cornerFaces(mesh)[corner]} (counting from 0)`;
    fail(`${place} uses ${item} ${index}, which is out of range: they run from 0 to ${count - 1}`);
  }
}

function checkAttributes(mesh: Mesh, vertexCount: number): void {
  const { colors, uvs, uvIndices, indices } = mesh;
  if (colors && checkArray(colors, 'colors', 3) !== vertexCount)
    fail(`the mesh has ${colors.length / 3} colors for ${vertexCount} vertices`);
  if (!uvs) return;
  const uvCount = checkArray(uvs, 'uvs', 2);
  if (!uvIndices && uvCount !== vertexCount)
    fail(`the mesh has ${uvCount} uvs for ${vertexCount} vertices and no uvIndices`);
  if (!uvIndices) return;
  if (checkArray(uvIndices, 'uvIndices', 1) !== indices.length)
    fail(`the mesh has ${uvIndices.length} uvIndices for ${indices.length} face corners`);
  checkRange(mesh, uvIndices, uvCount, 'uv');
}

/** Throws unless the arrays describe at least one face, within the limits. Their topology may be anything. */
export function validateMesh(mesh: Mesh): void {
  if (typeof mesh !== 'object' || mesh === null)
    fail('the mesh must be an object with positions and indices');
  const { positions, indices, faceStarts } = mesh;
  const vertexCount = checkArray(positions, 'positions', 3);
  if (vertexCount === 0) fail('the mesh is empty: it has no vertices');
  if (checkArray(indices, 'indices', faceStarts ? 1 : 3) === 0) {
    fail(
      `the mesh has ${vertexCount} vertices but no faces; a point cloud has no surface to flatten, ` +
        'so reconstruct one first (with Poisson reconstruction in MeshLab, say)',
    );
  }
  if (faceStarts) checkArray(faceStarts, 'faceStarts', 1);
  checkLimit(vertexCount, 'vertices');
  if (faceStarts) checkFaceStarts(faceStarts, indices.length);
  checkLimit(indices.length - 2 * faceCount(mesh), 'triangles');
  checkFinite(positions, 3, 'vertex', 'coordinate');
  checkRange(mesh, indices, vertexCount, 'vertex');
  checkAttributes(mesh, vertexCount);
  if (mesh.weld !== undefined && !(Number.isFinite(mesh.weld) && mesh.weld >= 0))
    throw invalidOption(`weld is ${mesh.weld}; it must be a distance in the mesh's units, 0 or more`);
}
