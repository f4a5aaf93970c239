// The subdivided icosahedron, carried back from a map onto the sphere, as in Praun and Hoppe (2003).

import { sampleWith, type Tiling } from '../samples.ts';
import { SphereLocator } from './sphere-locator.ts';

const GOLDEN = (1 + Math.sqrt(5)) / 2;
const CORNERS = [
  [-1, GOLDEN, 0],
  [1, GOLDEN, 0],
  [-1, -GOLDEN, 0],
  [1, -GOLDEN, 0],
  [0, -1, GOLDEN],
  [0, 1, GOLDEN],
  [0, -1, -GOLDEN],
  [0, 1, -GOLDEN],
  [GOLDEN, 0, -1],
  [GOLDEN, 0, 1],
  [-GOLDEN, 0, -1],
  [-GOLDEN, 0, 1],
];
const FACES = [
  0, 11, 5, 0, 5, 1, 0, 1, 7, 0, 7, 10, 0, 10, 11, 1, 5, 9, 5, 11, 4, 11, 10, 2, 10, 7, 6, 7, 1, 8, 3, 9, 4,
  3, 4, 2, 3, 2, 6, 3, 6, 8, 3, 8, 9, 4, 9, 5, 2, 4, 11, 6, 2, 10, 8, 6, 7, 9, 8, 1,
];
/** The angle between neighbouring corners. */
const SIDE = Math.atan(2);

const countAt = (frequency: number): number => 10 * frequency * frequency + 2;

/** Into how many parts each edge is cut for the count nearest to this. */
export function frequencyFor(vertices: number): number {
  const lower = Math.max(1, Math.floor(Math.sqrt((vertices - 2) / 10)));
  return vertices - countAt(lower) <= countAt(lower + 1) - vertices ? lower : lower + 1;
}

/** An icosahedron with its edges cut into equal arcs, on the unit sphere. Its own corners are the first 12 vertices. */
export function icosphere(frequency: number): { directions: Float64Array; triangles: Uint32Array } {
  const directions = new Float64Array(3 * countAt(frequency));
  const triangles = new Uint32Array(60 * frequency * frequency);
  const shared = new Map<string, number>();
  let [count, at] = [0, 0];
  const vertexAt = (corners: number[], steps: number[]): number => {
    const key = steps.includes(0)
      ? corners
          .flatMap((corner, i) => (steps[i] ? `${corner}:${steps[i]}` : []))
          .sort()
          .join()
      : undefined;
    const known = key === undefined ? undefined : shared.get(key);
    if (known !== undefined) return known;
    const place = [0, 1, 2].map((k) =>
      corners.reduce(
        (total, corner, i) => total + Math.sin((SIDE * steps[i]) / frequency) * CORNERS[corner][k],
        0,
      ),
    );
    const length = Math.hypot(...place);
    directions.set(
      place.map((value) => value / length),
      3 * count,
    );
    if (key !== undefined) shared.set(key, count);
    return count++;
  };
  for (const corner of CORNERS.keys()) vertexAt([corner, 0, 0], [frequency, 0, 0]);
  for (let first = 0; first < FACES.length; first += 3) {
    const corners = FACES.slice(first, first + 3);
    for (let i = 0, above: number[] = []; i <= frequency; i++) {
      const row = Array.from({ length: i + 1 }, (_, j) => vertexAt(corners, [frequency - i, i - j, j]));
      for (let j = 0; j < i; j++) {
        for (const v of [above[j], row[j], row[j + 1]]) triangles[at++] = v;
        if (j > 0) for (const v of [above[j - 1], row[j], above[j]]) triangles[at++] = v;
      }
      above = row;
    }
  }
  return { directions, triangles };
}

/** The subdivided icosahedron nearest to a count, carried back from a map onto the sphere. */
export function tileSphere(
  oldTriangles: Uint32Array,
  points: Float64Array,
  vertices: number,
): Tiling & { directions: Float64Array } {
  const { directions, triangles } = icosphere(frequencyFor(vertices));
  const locator = new SphereLocator(points, oldTriangles);
  return {
    samples: sampleWith(locator, directions.length / 3, (v) => locator.find(directions, v)),
    triangles,
    directions,
  };
}
