// Gastner and Newman's cartogram of a square, by cosine series and small steps, sharing nothing with the product.
import { centresOf } from './judge.ts';
import { grid, transformed } from './meshes.ts';

const SIDE = 99;
/** The sea is a box about twice as wide as the square, in cells of size 1. */
const BOX = 199;
const MARGIN = (BOX - SIDE) / 2;
/** Velocities are tabulated on whole coordinates this far round the square. */
const SLACK = 30;
const WINDOW = SIDE + 2 * SLACK + 1;

type Density = (x: number, y: number) => number;

/** The four populations of the paper's Table 2, about the square's centre, with the distances it reports. */
export const TABLE_2: { name: string; density: Density; published: number }[] = [
  { name: 'ramp', density: (x, y) => 5 + (x + y) / 50, published: 0.0009 },
  { name: 'hill', density: (x, y) => 1 + Math.exp(-(x * x + y * y) / 1000), published: 0.0015 },
  { name: 'stripes', density: (x) => 2.5 + Math.sin((Math.PI * x) / 25), published: 0.0013 },
  {
    name: 'checks',
    density: (x, y) => 1.5 + Math.sin((Math.PI * x) / 25) * Math.sin((Math.PI * y) / 25),
    published: 0.0026,
  },
];

export function table2Input(density: Density) {
  const mesh = transformed(grid(SIDE), (x, y) => [SIDE * x, SIDE * y, 0]);
  return { mesh, weights: centresOf(mesh).map(([x, y]) => density(x - SIDE / 2, y - SIDE / 2)) };
}

const table = (rows: number, columns: number, entry: (i: number, j: number) => number) =>
  Array.from({ length: rows }, (_, i) => new Float64Array(columns).map((_, j) => entry(i, j)));

/** a times the transpose of b, over their first `terms` columns. */
function product(a: Float64Array[], b: Float64Array[], terms: number) {
  return table(a.length, b.length, (i, j) => {
    const [left, right] = [a[i], b[j]];
    let total = 0;
    for (let k = 0; k < terms; k++) total += left[k] * right[k];
    return total;
  });
}

const wave = (mode: number) => (Math.PI * mode) / BOX;

function cosineCoefficients(density: Density) {
  const land = table(SIDE, SIDE, (i, j) => density(i + 0.5 - SIDE / 2, j + 0.5 - SIDE / 2));
  const mean = land.reduce((total, row) => total + row.reduce((a, b) => a + b), 0) / SIDE ** 2;
  const cells = table(BOX, BOX, (i, j) => land[i - MARGIN]?.[j - MARGIN] ?? mean);
  const analysis = table(BOX, BOX, (mode, i) => ((mode ? 2 : 1) / BOX) * Math.cos(wave(mode) * (i + 0.5)));
  return product(analysis, product(analysis, cells, BOX), BOX);
}

/** Where each vertex of the square ends up: x, y. */
export function gastnerNewman(density: Density): number[][] {
  const coefficients = cosineCoefficients(density);
  const cosines = table(WINDOW, BOX, (i, mode) => Math.cos(wave(mode) * (MARGIN - SLACK + i)));
  const slopes = table(WINDOW, BOX, (i, mode) => -wave(mode) * Math.sin(wave(mode) * (MARGIN - SLACK + i)));
  const velocityAt = (time: number) => {
    const modes = Math.min(BOX, Math.ceil(Math.sqrt(14 / time) / wave(1)) + 1);
    const decayed = table(
      modes,
      modes,
      (m, n) => coefficients[m][n] * Math.exp(-(wave(m) ** 2 + wave(n) ** 2) * time),
    );
    const alongY = product(cosines, decayed, modes);
    const rho = product(cosines, alongY, modes);
    const gradient = [
      product(slopes, alongY, modes),
      product(cosines, product(slopes, decayed, modes), modes),
    ];
    return ([x, y]: number[]) => {
      const [i, j] = [Math.floor(x) + SLACK, Math.floor(y) + SLACK];
      const [s, t] = [x - Math.floor(x), y - Math.floor(y)];
      const sample = (f: Float64Array[]) =>
        (1 - s) * ((1 - t) * f[i][j] + t * f[i][j + 1]) + s * ((1 - t) * f[i + 1][j] + t * f[i + 1][j + 1]);
      return gradient.map((component) => -sample(component) / sample(rho));
    };
  };
  let points = Array.from({ length: (SIDE + 1) ** 2 }, (_, v) => [
    v % (SIDE + 1),
    Math.floor(v / (SIDE + 1)),
  ]);
  for (let time = 0, dt = 0.5; time < BOX ** 2; time += dt, dt = Math.max(0.5, 0.15 * time)) {
    const velocity = velocityAt(time + dt / 2);
    const moved = (from: number[], at: number[], by: number) => velocity(at).map((v, k) => from[k] + by * v);
    points = points.map((point) => moved(point, moved(point, point, dt / 2), dt));
  }
  return points;
}

/** The mean distance between the two maps over the square's side, with their centroids aligned. */
export function mapDistance(reference: number[][], uvs: Float64Array): number {
  const offsets = reference.map(([x, y], v) => [uvs[2 * v] - x, uvs[2 * v + 1] - y]);
  const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  const shift = [0, 1].map((k) => mean(offsets.map((offset) => offset[k])));
  return mean(offsets.map(([x, y]) => Math.hypot(x - shift[0], y - shift[1]))) / SIDE;
}
