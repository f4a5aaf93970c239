import { encodePng } from '../io/image/encode.ts';
import { type NamedBytes, toUtf8 } from '../support/bytes.ts';

const [SIDES, RINGS, FOOT_RINGS, TEXELS] = [48, 40, 4, 1024];
const HEIGHT = 1.2;
const TURN = 2 * Math.PI;
/** Where the painted band starts and ends, as shares of the height. */
const BAND = [0.42, 0.66];
const [GLAZE, COBALT, GOLD] = [
  [238, 233, 220],
  [30, 62, 140],
  [196, 146, 58],
];

const rounded = (values: number[]): string => values.map((value) => value.toFixed(5)).join(' ');

const radiusAt = (up: number): number =>
  0.17 +
  0.26 * Math.exp(-(((up - 0.52) / 0.27) ** 2)) -
  0.1 * Math.exp(-(((up - 0.86) / 0.1) ** 2)) +
  0.04 * up ** 12;

/** Plain glaze, a few lines, and a band of flowers, which has all the detail. */
function paintAt(u: number, up: number): number[] {
  if ([0.06, 0.95, BAND[0] - 0.012, BAND[1] + 0.012].some((line) => Math.abs(up - line) < 0.005)) return GOLD;
  if (up < 0.05 || up > 0.96) return COBALT;
  if (up < BAND[0] || up > BAND[1]) return GLAZE;
  const [x, y] = [2 * ((8 * u) % 1) - 1, (2 * (up - BAND[0])) / (BAND[1] - BAND[0]) - 1];
  const [radius, angle] = [Math.hypot(x, y), Math.atan2(y, x)];
  const petal = radius / (0.5 + 0.32 * Math.abs(Math.cos(4 * angle)));
  if (radius < 0.15) return GOLD;
  if (petal < 1) return petal > 0.35 && petal < 0.85 && Math.cos(24 * angle) > 0.6 ? COBALT : GLAZE;
  return Math.hypot(1 - Math.abs(x), 1 - Math.abs(y)) % 0.16 < 0.04 && radius > 0.95 ? GLAZE : COBALT;
}

/** Four samples a texel, for smooth edges. */
function glaze(): Promise<Uint8Array> {
  const data = new Uint8Array(4 * TEXELS * TEXELS).fill(255);
  for (let i = 0; i < TEXELS * TEXELS; i++) {
    const [x, y] = [i % TEXELS, Math.floor(i / TEXELS)];
    const [a, b, c, d] = [0, 1, 2, 3].map((k) =>
      paintAt((x + 0.25 + (k & 1) / 2) / TEXELS, 1 - (y + 0.25 + (k >> 1) / 2) / TEXELS),
    );
    for (let k = 0; k < 3; k++) data[4 * i + k] = (a[k] + b[k] + c[k] + d[k]) / 4;
  }
  return encodePng({ width: TEXELS, height: TEXELS, data });
}

/**
 * A vase about the y axis, as an OBJ with its MTL and image, and weights that favour its band. Its UVs are a lathe's: the
 * foot is squeezed into a strip, and the neck has as many texels round it as the belly.
 */
export async function vase(): Promise<{ files: NamedBytes[]; weights: Float64Array }> {
  const [points, uvs, faces, weights]: [string[], string[], string[], number[]] = [['v 0 0 0'], [], [], []];
  const normals = ['vn 0 -1 0'];
  for (let ring = 1 - FOOT_RINGS; ring <= RINGS; ring++) {
    const [row, up] = [ring + FOOT_RINGS - 1, Math.max(0, ring / RINGS)];
    const radius = radiusAt(up) * Math.min(1, 1 + ring / FOOT_RINGS);
    const slope = (radiusAt(up + 1e-4) - radiusAt(up - 1e-4)) / (2e-4 * HEIGHT);
    const corner = (rows: number, side: number): string => {
      const vertex = 2 + rows * SIDES + (side % SIDES);
      return `${vertex}/${1 + rows * (SIDES + 1) + side}/${ring > 0 ? vertex : 1}`;
    };
    for (let side = 0; side <= SIDES; side++) {
      const angle = (TURN * side) / SIDES;
      uvs.push(`vt ${(side / SIDES).toFixed(5)} ${(ring > 0 ? up : (row + 1) / 500).toFixed(5)}`);
      if (side === SIDES) break;
      const [x, z] = [-Math.sin(angle), -Math.cos(angle)];
      points.push(`v ${rounded([radius * x, HEIGHT * up, radius * z])}`);
      normals.push(`vn ${rounded([x, -slope, z].map((value) => value / Math.hypot(1, slope)))}`);
      const below = row > 0 ? corner(row - 1, side) : `1/${(RINGS + FOOT_RINGS) * (SIDES + 1) + 1}/1`;
      if (row > 0) faces.push(`f ${below} ${corner(row - 1, side + 1)} ${corner(row, side + 1)}`);
      faces.push(`f ${below} ${corner(row, side + 1)} ${corner(row, side)}`);
      while (weights.length < faces.length) weights.push(up > BAND[0] && up < BAND[1] + 0.02 ? 3 : 1);
    }
  }
  const text = (lines: string[]): Uint8Array => toUtf8(`${lines.join('\n')}\n`);
  const obj = [
    'mtllib vase.mtl',
    ...points,
    ...uvs,
    'vt 0.5 0.0005',
    ...normals,
    'usemtl porcelain',
    ...faces,
  ];
  const files = [
    { name: 'vase.obj', bytes: text(obj) },
    { name: 'vase.mtl', bytes: text(['newmtl porcelain', 'Kd 1 1 1', 'Pr 0.3', 'map_Kd vase.png']) },
    { name: 'vase.png', bytes: await glaze() },
  ];
  return { files, weights: Float64Array.from(weights) };
}
