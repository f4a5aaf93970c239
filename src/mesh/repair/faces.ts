import { firstEqual, mixBits } from '../../support/arrays.ts';
import { faceCount, faceStart, type Mesh } from '../mesh.ts';
import { triangulatePolygon } from '../planar/polygon.ts';
import { triangleOf } from '../topology.ts';

/** A mesh whose `indices` have been welded. */
export interface WeldedMesh extends Mesh {
  indices: Uint32Array;
}

/** The triangles of a mesh's faces. Those of one face are consecutive, and faces keep their order. */
export interface FaceTriangles {
  triangles: Uint32Array;
  /** The face of each triangle. */
  sourceFace: Uint32Array;
  /** The mesh corner of each triangle corner. */
  sourceCorner: Uint32Array;
  /** For each face, the one with the same vertices in the same cycle that owns their triangles. */
  original: Uint32Array;
  /** For each face that is its own original, 1 if another runs the other way round its vertices. */
  isTwoSided: Uint8Array;
}

/** 1 if two faces list the same vertices the same way round, -1 if the other way round, else 0. */
export function compareCycles(mesh: WeldedMesh, faceA: number, faceB: number): number {
  const a = mesh.indices.subarray(faceStart(mesh, faceA), faceStart(mesh, faceA + 1));
  const b = mesh.indices.subarray(faceStart(mesh, faceB), faceStart(mesh, faceB + 1));
  const shift = b.indexOf(a[0]);
  if (shift < 0 || a.length !== b.length) return 0;
  const matches = (way: number): boolean =>
    a.every((v, i) => v === b[(b.length + shift + way * i) % b.length]);
  return [1, -1].find(matches) ?? 0;
}

function findOriginals(mesh: WeldedMesh): Uint32Array {
  const { indices } = mesh;
  const hashes = new Int32Array(faceCount(mesh));
  for (let face = 0, corner = 0; face < hashes.length; face++) {
    for (const end = faceStart(mesh, face + 1); corner < end; corner++)
      hashes[face] += mixBits(indices[corner] + 1);
  }
  return firstEqual(hashes, (a, b) => compareCycles(mesh, a, b) !== 0);
}

/** A polygon's corners without those that stay in place (a, a) or go out and straight back (a, b, a). */
function essentialCorners(indices: Uint32Array, start: number, end: number): number[] {
  const kept: number[] = [];
  const vertex = (i: number): number => indices[kept[i]];
  for (let corner = start; corner < end; corner++) {
    if (kept.length > 1 && vertex(kept.length - 2) === indices[corner]) kept.pop();
    else if (kept.length === 0 || vertex(kept.length - 1) !== indices[corner]) kept.push(corner);
  }
  let first = 0;
  while (kept.length - first > 2) {
    const last = kept.length - 1;
    if (vertex(last) === vertex(first) || vertex(last - 1) === vertex(first)) kept.pop();
    else if (vertex(last) === vertex(first + 1)) first++;
    else break;
  }
  return first > 0 ? kept.slice(first) : kept;
}

/** Writes the corners of a polygon's triangles to `out` from place `at` on, and returns how many. */
function splitPolygon(mesh: WeldedMesh, start: number, end: number, out: Uint32Array, at: number): number {
  const corners = essentialCorners(mesh.indices, start, end);
  if (corners.length < 3) return 0;
  const ring = corners.map((corner) => mesh.indices[corner]);
  const places = triangulatePolygon(mesh.positions, ring);
  for (let i = 0; i < places.length; i++) out[at + i] = corners[places[i]];
  return places.length;
}

/** Splits faces into triangles, leaving out duplicates and faces with fewer than three different vertices. */
export function triangulateFaces(mesh: WeldedMesh, original = findOriginals(mesh)): FaceTriangles {
  const { indices } = mesh;
  const sourceFace = new Uint32Array(indices.length - 2 * original.length);
  const sourceCorner = new Uint32Array(3 * sourceFace.length);
  const triangles = new Uint32Array(sourceCorner.length);
  const isTwoSided = new Uint8Array(original.length);
  let h = 0;
  for (let face = 0; face < original.length; face++) {
    if (original[face] !== face) {
      if (compareCycles(mesh, original[face], face) < 0) isTwoSided[original[face]] = 1;
      continue;
    }
    const start = faceStart(mesh, face);
    const end = faceStart(mesh, face + 1);
    if (end - start > 3) {
      for (const stop = h + splitPolygon(mesh, start, end, sourceCorner, h); h < stop; h++) {
        triangles[h] = indices[sourceCorner[h]];
        sourceFace[triangleOf(h)] = face;
      }
      continue;
    }
    const a = indices[start];
    const b = indices[start + 1];
    const c = indices[start + 2];
    if (a === b || b === c || c === a) continue;
    sourceFace[h / 3] = face;
    for (let corner = start; corner < end; corner++, h++) {
      sourceCorner[h] = corner;
      triangles[h] = indices[corner];
    }
  }
  return {
    triangles: triangles.subarray(0, h),
    sourceFace: sourceFace.subarray(0, h / 3),
    sourceCorner: sourceCorner.subarray(0, h),
    original,
    isTwoSided,
  };
}

/** For each corner of the mesh its surface vertex, also where the corner is in no triangle. */
export function cornerVertices(mesh: WeldedMesh, faces: FaceTriangles): Uint32Array {
  const { indices } = mesh;
  const { triangles, sourceCorner, original } = faces;
  const vertices = new Int32Array(indices.length).fill(-1);
  for (let h = 0; h < triangles.length; h++) vertices[sourceCorner[h]] = triangles[h];
  if (!vertices.includes(-1)) return new Uint32Array(vertices.buffer);

  const anyCopy = new Int32Array(mesh.positions.length / 3).fill(-1);
  for (let h = triangles.length - 1; h >= 0; h--) anyCopy[indices[sourceCorner[h]]] = triangles[h];
  const copyInOriginal = new Int32Array(anyCopy.length);
  for (let face = 0; face < original.length; face++) {
    const start = faceStart(mesh, face);
    const end = faceStart(mesh, face + 1);
    if (original[face] !== face) continue;
    // A corner that was left out falls on the one before it, and a face that was left out on one point.
    let previous = -1;
    for (let i = start; i < end; i++) if (vertices[i] >= 0) previous = vertices[i];
    for (let i = start; i < end && previous < 0; i++) previous = anyCopy[indices[i]];
    for (let i = start; i < end; i++) {
      if (vertices[i] < 0) vertices[i] = Math.max(previous, 0);
      previous = vertices[i];
    }
  }
  for (let face = 0; face < original.length; face++) {
    if (original[face] === face) continue;
    const [start, end, from] = [face, face + 1, original[face]].map((each) => faceStart(mesh, each));
    for (let i = from; i < from + end - start; i++) copyInOriginal[indices[i]] = vertices[i];
    for (let i = start; i < end; i++) vertices[i] = copyInOriginal[indices[i]];
  }
  return new Uint32Array(vertices.buffer);
}
