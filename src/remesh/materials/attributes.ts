import { SurfaceWalker } from '../../mesh/spatial/closest-point.ts';
import type { Triangles } from '../../mesh/spatial/triangle-tree.ts';
import type { Surface } from '../../mesh/surface.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface, Triangulation } from '../closed-surface.ts';
import { interpolate, type Samples } from '../samples.ts';
import type { TriangleMesh } from '../types.ts';

/** A walk that ends this near its target, in bounding-box diagonals, has arrived. */
const ARRIVED = 1e-9;

/** For each old triangle corner, its entry in the mesh's own UVs. */
function uvCorners({ mesh, sourceCorner }: Surface): Uint32Array {
  const entries = mesh.uvIndices ?? mesh.indices;
  return sourceCorner.map((corner) => entries[corner]);
}

/** One half-edge of each inner edge across which the mesh's own UVs jump. */
export function findUvSeams(surface: Surface, { twins }: ClosedSurface): number[] {
  const { uvs } = surface.mesh;
  if (!uvs) return [];
  const corners = uvCorners(surface);
  const differ = (a: number, b: number): boolean =>
    uvs[2 * corners[a]] !== uvs[2 * corners[b]] || uvs[2 * corners[a] + 1] !== uvs[2 * corners[b] + 1];
  const seams: number[] = [];
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] > h && (differ(h, nextHalfEdge(twins[h])) || differ(nextHalfEdge(h), twins[h])))
      seams.push(h);
  }
  return seams;
}

/** A walker that cannot cross some edges. */
function fencedWalker(source: ClosedSurface, seams: number[]): SurfaceWalker {
  const twins = source.twins.slice();
  for (const h of seams) twins[h] = twins[source.twins[h]] = -1;
  return new SurfaceWalker({ ...source, twins });
}

/** The old triangle under the middle of each new one. One that lies `beside` a seam stays on that side of it. */
export function trianglesUnder(
  source: ClosedSurface,
  seams: number[],
  { positions, triangles }: Triangles,
  sourceTriangles: Uint32Array,
  beside?: Int32Array,
): Uint32Array {
  const [walker, fenced] = [new SurfaceWalker(source), fencedWalker(source, seams)];
  return new Uint32Array(triangles.length / 3).map((_, t) => {
    const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
    if (!beside || beside[t] < 0) {
      walker.walkUnder(positions, sourceTriangles, a, b, c);
      return walker.triangle;
    }
    fenced.aimAtMiddle(positions, a, b, c);
    fenced.walkFrom(beside[t]);
    return fenced.triangle;
  });
}

/**
 * Where each new triangle corner reads its UV. A triangle belongs to the island under its middle, and its
 * corners are reached from there without crossing a seam.
 */
function cornerSamples(
  source: ClosedSurface,
  seams: number[],
  mesh: Triangulation,
  samples: Samples,
  unders: Uint32Array,
): Samples {
  const nearSeam = new Uint8Array(source.positions.length / 3);
  for (const h of seams) nearSeam[source.triangles[h]] = nearSeam[source.triangles[nextHalfEdge(h)]] = 1;
  const islandWalker = fencedWalker(source, seams);
  const found: Samples = {
    sourceTriangles: new Uint32Array(mesh.triangles.length),
    weights: new Float64Array(3 * mesh.triangles.length),
  };
  for (let t = 0; t < mesh.triangles.length / 3; t++) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const v = mesh.triangles[h];
      islandWalker.aim(mesh.positions, v);
      islandWalker.walkFrom(unders[t]);
      if (islandWalker.distance > ARRIVED)
        islandWalker.walkFrom(islandWalker.triangle, islandWalker.distance);
      const end = 3 * islandWalker.triangle;
      const atSeam =
        nearSeam[source.triangles[end]] |
        nearSeam[source.triangles[end + 1]] |
        nearSeam[source.triangles[end + 2]];
      // A walk that stops short away from any seam was caught in a dent; the vertex knows better.
      const walked = atSeam || islandWalker.distance < ARRIVED;
      found.sourceTriangles[h] = walked ? islandWalker.triangle : samples.sourceTriangles[v];
      for (let k = 0; k < 3; k++)
        found.weights[3 * h + k] = walked ? islandWalker.weights[k] : samples.weights[3 * v + k];
    }
  }
  return found;
}

/** Gives corners of one vertex the same entry where their UVs agree. */
function shareUvs(
  cornerUvs: Float64Array,
  triangles: Uint32Array,
  vertexCount: number,
): Pick<TriangleMesh, 'uvs' | 'uvIndices'> {
  const uvs = new Float64Array(cornerUvs.length + 2 * vertexCount).fill(Number.NaN);
  const nextEntry = new Uint32Array(uvs.length / 2);
  let count = vertexCount;
  const uvIndices = triangles.map((vertex, h) => {
    const [u, v] = [cornerUvs[2 * h], cornerUvs[2 * h + 1]];
    const slack = 1e-9 * (Math.abs(u) + Math.abs(v) + 1e-3);
    let entry = vertex;
    while (Math.abs(uvs[2 * entry] - u) + Math.abs(uvs[2 * entry + 1] - v) > slack) {
      nextEntry[entry] ||= count++;
      entry = nextEntry[entry];
    }
    uvs[2 * entry] = u;
    uvs[2 * entry + 1] = v;
    return entry;
  });
  return { uvs: uvs.slice(0, 2 * count), uvIndices };
}

/** The new mesh in the old one's units, with its colours, and its UVs if their seams are given. */
export function carryAttributes(
  surface: Surface,
  source: ClosedSurface,
  uvSeams: number[] | undefined,
  mesh: Triangulation,
  samples: Samples,
  unders: Uint32Array,
): Omit<TriangleMesh, 'normals'> {
  const { colors, uvs, indices } = surface.mesh;
  const result: Omit<TriangleMesh, 'normals'> = {
    positions: interpolate(samples, surface.triangles, surface.positions, 3),
    indices: mesh.triangles.slice(),
  };
  if (colors)
    result.colors = interpolate(
      samples,
      surface.sourceCorner.map((corner) => indices[corner]),
      colors,
      3,
    );
  if (!uvs || !uvSeams) return result;
  if (uvSeams.length === 0) return { ...result, uvs: interpolate(samples, uvCorners(surface), uvs, 2) };
  const cornerUvs = interpolate(
    cornerSamples(source, uvSeams, mesh, samples, unders),
    uvCorners(surface),
    uvs,
    2,
  );
  return { ...result, ...shareUvs(cornerUvs, mesh.triangles, samples.sourceTriangles.length) };
}
