import { atCentres, type Sample } from './sample.ts';
import { roundSurface } from './starfish.ts';

const CELLS = 44;
const WAVES = 40;
/** Radians of each wave in a millimetre, which sets the width of the folds. */
const WAVE_NUMBER = 0.3;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export const LOBES = [
  { name: 'wall', color: [0.6, 0.6, 0.6, 1] },
  { name: 'frontal', color: [0.45, 0.62, 0.83, 1] },
  { name: 'parietal', color: [0.95, 0.78, 0.35, 1] },
  { name: 'temporal', color: [0.5, 0.74, 0.5, 1] },
  { name: 'occipital', color: [0.87, 0.48, 0.46, 1] },
];

/** 1 on the crown of a fold and 0 in a furrow. A sum of equal waves from all directions winds as folds do. */
function crownAt(x: number, y: number, z: number): number {
  let total = 0;
  for (let i = 0; i < WAVES; i++) {
    const [up, angle] = [(i + 0.5) / WAVES, GOLDEN_ANGLE * i];
    const along = Math.sqrt(1 - up * up) * (x * Math.cos(angle) + y * Math.sin(angle)) + up * z;
    total += Math.sin(WAVE_NUMBER * along + i * i);
  }
  return 1 / (1 + Math.exp((-3 * total) / Math.sqrt(WAVES) - 0.8));
}

/** Half an egg, with x to the right, y to the front and z up. Its inner side is flatter, and has no folds in the middle. */
function cortexAt(...direction: number[]): { place: number[]; thickness: number; lobe: number } {
  const [x, y, z] = direction.map((value) => value / Math.hypot(...direction));
  const smooth = [(30 - 12 * x) * x * (1 - 0.15 * y), 78 * y, (48 + 8 * z) * z * (1 - 0.12 * y)];
  const folded = 1 / (1 + Math.exp(25 * (x - 0.85)));
  const crown = crownAt(smooth[0], smooth[1], smooth[2]);
  const depth = (6 * folded * (1 - crown)) / Math.hypot(...smooth);
  const along = y + 0.3 * z + 0.05 * Math.sin(7 * z);
  const lobe =
    x > 0.85 ? 0 : y < -0.7 + 0.2 * z ? 4 : z < -0.15 - 0.3 * y && y < 0.45 ? 3 : along > 0.15 ? 1 : 2;
  return {
    place: smooth.map((value) => value * (1 - depth)),
    thickness: 1.6 + folded * (1.3 * crown + 0.4 * y),
    lobe,
  };
}

/** A made-up left hemisphere in millimetres, with a made-up thickness and lobe for each vertex. It is nobody's brain. */
export function cortex(): Sample & { thickness: Float64Array; lobes: Float64Array } {
  const [thickness, lobes]: number[][] = [[], []];
  const mesh = roundSurface(CELLS, (x, y, z) => {
    const point = cortexAt(x, y, z);
    thickness.push(point.thickness);
    lobes.push(point.lobe);
    return point.place;
  });
  return {
    mesh,
    weights: atCentres(mesh, () => 1),
    thickness: Float64Array.from(thickness),
    lobes: Float64Array.from(lobes),
  };
}
