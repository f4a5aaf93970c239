import type { Surface } from '../../../mesh/mesh.ts';
import { findTwins, nextHalfEdge, rimOf, triangleOf } from '../../../mesh/topology.ts';
import { gather } from '../../../support/arrays.ts';

/** How one map opens the model's triangles. Maps differ in their seams, and so in their vertices. */
export interface Cut {
  /** The map's vertex at each corner of the model's triangles. */
  triangles: Uint32Array;
  /** The model's vertex for each of the map's. */
  sources: Uint32Array;
  /** Pairs of the map's vertices: the boundary that the mesh came with, and both sides of each seam. */
  borders: Uint32Array;
  seams: Uint32Array;
  /** For each half-edge, 1 if it is on a seam. */
  isSeam: Uint8Array;
}

/** `triangles` are those of `model`, on other vertices. Where `kept` is negative they are masked, and have no outline. */
export function cutOf(model: Surface, triangles: Uint32Array, vertexCount: number, kept?: Int32Array): Cut {
  const sources = new Uint32Array(vertexCount);
  for (let h = 0; h < triangles.length; h++) sources[triangles[h]] = model.triangles[h];
  const twins = findTwins(triangles, vertexCount);
  const joined = findTwins(
    model.triangles.map((v) => model.uncutVertex[v]),
    model.uncutVertex.length,
  );
  const isSeam = new Uint8Array(triangles.length);
  const [borders, seams]: number[][] = [[], []];
  const isKept = (h: number): boolean => h >= 0 && (kept?.[triangleOf(h)] ?? 0) >= 0;
  for (const h of rimOf(twins).filter(isKept)) {
    isSeam[h] = Number(isKept(joined[h]));
    (isSeam[h] ? seams : borders).push(triangles[h], triangles[nextHalfEdge(h)]);
  }
  return { triangles, sources, borders: Uint32Array.from(borders), seams: Uint32Array.from(seams), isSeam };
}

/** The model cut where some UVs jump, and those UVs for its vertices. It is the model itself if that is how that is cut. */
export function cutAlong(
  model: Surface,
  { uvs, uvIndices }: { uvs: Float64Array; uvIndices: Uint32Array },
): { surface: Surface; points: Float64Array } {
  const { sourceCorner, uncutVertex } = model;
  const numbers = new Map<number, number>();
  const [firstCorners, firstCopies] = [[] as number[], new Int32Array(uncutVertex.length).fill(-1)];
  let isSame = true;
  const triangles = model.triangles.map((v, h) => {
    const key = uvIndices[sourceCorner[h]] * uncutVertex.length + uncutVertex[v];
    const number = numbers.get(key) ?? firstCorners.push(h) - 1;
    numbers.set(key, number);
    if (firstCopies[uncutVertex[v]] < 0) firstCopies[uncutVertex[v]] = number;
    isSame &&= model.triangles[firstCorners[number]] === v;
    return number;
  });
  const sources = firstCorners.map((h) => model.triangles[h]);
  const entries = firstCorners.map((h) => uvIndices[sourceCorner[h]]);
  if (isSame && sources.length === uncutVertex.length) {
    const own = new Uint32Array(sources.length);
    for (const [i, v] of sources.entries()) own[v] = entries[i];
    return { surface: model, points: gather(uvs, 2, own) };
  }
  const cornerVertex = model.cornerVertex.map((v) => firstCopies[uncutVertex[v]]);
  for (let h = 0; h < triangles.length; h++) cornerVertex[sourceCorner[h]] = triangles[h];
  const surface = {
    ...model,
    triangles,
    cornerVertex,
    positions: gather(model.positions, 3, sources),
    uncutVertex: Uint32Array.from(sources, (v) => firstCopies[uncutVertex[v]]),
  };
  return { surface, points: gather(uvs, 2, entries) };
}
