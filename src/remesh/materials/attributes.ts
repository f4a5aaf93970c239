import { dataOf, guessedLabels, type Properties, propertiesOf } from '../../io/data/surface-data.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { gather } from '../../support/arrays.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { interpolate, type Samples } from '../samples.ts';
import type { TriangleMesh } from '../types.ts';

/** For each old triangle corner, its entry in the mesh's own UVs. */
function uvCorners({ mesh, sourceCorner }: Surface): Uint32Array {
  const entries = mesh.uvIndices ?? mesh.indices;
  return sourceCorner.map((corner) => entries[corner]);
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
  triangles: Uint32Array,
  samples: Samples,
  unders: Uint32Array,
): Omit<TriangleMesh, 'normals'> {
  const { colors, uvs, indices } = surface.mesh;
  const result: Omit<TriangleMesh, 'normals'> = {
    positions: interpolate(samples, surface.triangles, surface.positions, 3),
    indices: triangles.slice(),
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
    source.remesher.cornerSamples({ seams: Uint32Array.from(uvSeams), unders }),
    uvCorners(surface),
    uvs,
    2,
  );
  return { ...result, ...shareUvs(cornerUvs, triangles, samples.sourceTriangles.length) };
}

/**
 * The old mesh's properties on a new one. Values at vertices are interpolated, and labels are those of the nearest corner.
 * A new face has the data of the old one under it, in `faces`. The `missing` vertices are on no face, and have none.
 */
export function carryData(
  { mesh, sourceCorner }: Surface,
  samples: Samples,
  faces: Uint32Array,
  missing: Iterable<number> = [],
): Properties {
  const old = dataOf(mesh as Properties);
  if (old.length === 0) return {};
  const corners = sourceCorner.map((corner) => mesh.indices[corner]);
  const nearest = samples.sourceTriangles.map((triangle, i) => {
    const weights = samples.weights.subarray(3 * i, 3 * i + 3);
    return corners[3 * triangle + weights.indexOf(Math.max(...weights))];
  });
  return propertiesOf(
    old.map((data) => {
      if (data.per === 'face') return { ...data, values: gather(data.values, 1, faces) };
      const isLabels = data.labels ?? guessedLabels(data);
      const values = isLabels
        ? gather(data.values, 1, nearest)
        : interpolate(samples, corners, data.values, 1);
      for (const vertex of missing) values[vertex] = Number.NaN;
      return { ...data, values };
    }),
  );
}
