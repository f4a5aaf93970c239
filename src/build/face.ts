// The sample face is MediaPipe's canonical face model (Copyright The MediaPipe Authors, Apache-2.0), smoothed.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { PbfReader } from 'pbf';
import { findTwins, nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';

interface Triangles {
  positions: Float64Array;
  indices: Uint32Array;
}

const MODEL = 'geometry_pipeline_metadata_landmarks.binarypb';
const MESH_FIELD = 1;
const VERTEX_FIELD = 3;
const INDEX_FIELD = 4;
/** x, y, z, u, v. */
const VERTEX_SIZE = 5;
const OUTPUT = new URL('../../assets/generated/', import.meta.url);

/** The package keeps its assets in one blob, and their offsets in the script that loads it. */
async function readModel(): Promise<Uint8Array> {
  const asset = (ending: string): string =>
    createRequire(import.meta.url).resolve(`@mediapipe/face_mesh/face_mesh_solution_packed_assets${ending}`);
  const loader = await readFile(asset('_loader.js'), 'utf8');
  const offsets = new RegExp(`${MODEL}", "start": (\\d+), "end": (\\d+)`).exec(loader);
  if (!offsets) throw new Error(`@mediapipe/face_mesh no longer lists ${MODEL}`);
  return (await readFile(asset('.data'))).subarray(Number(offsets[1]), Number(offsets[2]));
}

function decodeModel(bytes: Uint8Array): Triangles {
  const vertices: number[] = [];
  const indices: number[] = [];
  const reader = new PbfReader(bytes);
  const readMeshField = (field: number): void => {
    if (field === VERTEX_FIELD) reader.readPackedFloat(vertices);
    if (field === INDEX_FIELD) reader.readPackedVarint(indices);
  };
  reader.readFields((field) => {
    if (field === MESH_FIELD) reader.readMessage(readMeshField, undefined);
  }, undefined);
  return {
    positions: Float64Array.from(vertices.filter((_, i) => i % VERTEX_SIZE < 3)),
    indices: Uint32Array.from(indices),
  };
}

/** One round of Loop subdivision. The old vertices keep their numbers. */
function subdivide({ positions, indices }: Triangles): Triangles {
  const oldCount = positions.length / 3;
  const twins = findTwins(indices, oldCount);
  const midpoint = new Uint32Array(indices.length);
  const valence = new Uint32Array(oldCount);
  const onBoundary = new Uint8Array(oldCount);
  let count = oldCount;
  indices.forEach((v, h) => {
    midpoint[h] = twins[h] < 0 || twins[h] > h ? count++ : midpoint[twins[h]];
    valence[v]++;
    if (twins[h] < 0) onBoundary[v] = 1;
  });

  const smooth = new Float64Array(3 * count);
  const add = (to: number, from: number, weight: number): void => {
    for (let axis = 0; axis < 3; axis++) smooth[3 * to + axis] += weight * positions[3 * from + axis];
  };
  const pull = (v: number, towards: number, weight: number): void => {
    add(v, towards, weight);
    add(v, v, -weight);
  };
  smooth.set(positions);
  indices.forEach((from, h) => {
    const to = indices[nextHalfEdge(h)];
    if (twins[h] < 0) {
      add(midpoint[h], from, 1 / 2);
      add(midpoint[h], to, 1 / 2);
      pull(from, to, 1 / 8);
      pull(to, from, 1 / 8);
      return;
    }
    add(midpoint[h], from, 3 / 8);
    add(midpoint[h], indices[previousHalfEdge(h)], 1 / 8);
    const n = valence[from];
    if (!onBoundary[from]) pull(from, to, (5 / 8 - (3 / 8 + Math.cos((2 * Math.PI) / n) / 4) ** 2) / n);
  });

  const quarters = new Uint32Array(4 * indices.length);
  for (let h = 0; h < indices.length; h += 3) {
    const [a, b, c] = indices.subarray(h, h + 3);
    const [ab, bc, ca] = midpoint.subarray(h, h + 3);
    quarters.set([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], 4 * h);
  }
  return { positions: smooth, indices: quarters };
}

/** Writes the sample face as a module, which every bundler and runtime can load. Its units are centimetres. */
export async function generateFace(): Promise<void> {
  const { positions, indices } = subdivide(subdivide(decodeModel(await readModel())));
  const source = [
    '/*! From the canonical face model of MediaPipe. Copyright The MediaPipe Authors, Apache-2.0. */',
    `export const positions: string = '${Array.from(positions, (value) => Number(value.toFixed(4)))}';`,
    `export const indices: string = '${indices}';`,
  ];
  await mkdir(OUTPUT, { recursive: true });
  await writeFile(new URL('face.ts', OUTPUT), `${source.join('\n')}\n`);
}
