import { dataOf, guessedLabels, type Properties, propertiesOf } from '../io/data/surface-data.ts';
import { gather } from '../mesh/arrays.ts';
import type { Surface } from '../mesh/surface.ts';
import { interpolate, type Samples } from './samples.ts';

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
