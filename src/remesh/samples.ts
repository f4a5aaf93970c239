import { concatenated, gather } from '../support/arrays.ts';
/** Points on the old surface. */
export interface Samples {
  /** The old triangle that each point lies on. */
  sourceTriangles: Uint32Array;
  /** Three barycentric coordinates for each point. */
  weights: Float64Array;
}

/** `count` samples, each where `find` has set a locator. */
export function sampleWith(
  locator: { triangle: number; weights: Float64Array },
  count: number,
  find: (sample: number) => void,
): Samples {
  const weights = new Float64Array(3 * count);
  const sourceTriangles = new Uint32Array(count).map((_, sample) => {
    find(sample);
    weights.set(locator.weights, 3 * sample);
    return locator.triangle;
  });
  return { sourceTriangles, weights };
}

/** The samples with the given numbers. */
export function pickSamples({ sourceTriangles, weights }: Samples, picked: Uint32Array): Samples {
  return { sourceTriangles: picked.map((i) => sourceTriangles[i]), weights: gather(weights, 3, picked) };
}

export function joinSamples(first: Samples, second: Samples): Samples {
  return {
    sourceTriangles: concatenated([first.sourceTriangles, second.sourceTriangles]),
    weights: concatenated([first.weights, second.weights]),
  };
}

/** A new mesh whose vertices are samples. */
export interface Tiling {
  samples: Samples;
  triangles: Uint32Array;
  /** For each triangle with a side on a feature curve, an old one on the same side of it; else -1. */
  beside?: Int32Array;
}

/** Blends values of `width` numbers at each sample; `corners` names the value at each old triangle corner. */
export function interpolate(
  { sourceTriangles, weights }: Samples,
  corners: Uint32Array,
  values: ArrayLike<number>,
  width: number,
): Float64Array {
  const blended = new Float64Array(width * sourceTriangles.length);
  for (let i = 0; i < sourceTriangles.length; i++) {
    const a = width * corners[3 * sourceTriangles[i]];
    const b = width * corners[3 * sourceTriangles[i] + 1];
    const c = width * corners[3 * sourceTriangles[i] + 2];
    for (let k = 0; k < width; k++) {
      const first = values[a + k];
      const second = values[b + k];
      const third = values[c + k];
      const value = weights[3 * i] * first + weights[3 * i + 1] * second + weights[3 * i + 2] * third;
      // Rounding must not push a colour past 1, or lift a vertex off a level plane.
      blended[width * i + k] = Math.min(
        Math.max(value, Math.min(first, second, third)),
        Math.max(first, second, third),
      );
    }
  }
  return blended;
}
