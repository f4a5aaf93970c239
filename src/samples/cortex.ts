import { atCentres, type Sample } from './sample.ts';
import { roundSurface } from './starfish.ts';

const CELLS = 44;
const WAVES = 24;
/** Radians of each wave in a millimetre, which sets the width of the folds. */
const WAVE_NUMBER = 0.15;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** 1 on the crown of a fold and 0 in a furrow. Furrows are the zeros of a sum of equal waves from all directions. */
function crownAt(x: number, y: number, z: number): number {
  let total = 0;
  for (let i = 0; i < WAVES; i++) {
    const [up, angle] = [(i + 0.5) / WAVES, GOLDEN_ANGLE * i];
    const along = Math.sqrt(1 - up * up) * (x * Math.cos(angle) + y * Math.sin(angle)) + up * z;
    total += Math.sin(WAVE_NUMBER * along + i * i);
  }
  return 1 - Math.exp((-8 * total * total) / WAVES);
}

/** Half an egg, with x to the right, y to the front and z up. Its inner side is flatter, and has no folds in the middle. */
function cortexAt(...direction: number[]): { place: number[]; thickness: number } {
  const [x, y, z] = direction.map((value) => value / Math.hypot(...direction));
  const smooth = [(30 - 12 * x) * x * (1 - 0.15 * y), 78 * y, (48 + 8 * z) * z * (1 - 0.12 * y)];
  const folded = 1 / (1 + Math.exp(25 * (x - 0.85)));
  const crown = crownAt(smooth[0], smooth[1], smooth[2]);
  const depth = (6 * folded * (1 - crown)) / Math.hypot(...smooth);
  return {
    place: smooth.map((value) => value * (1 - depth)),
    thickness: 1.6 + folded * (1.3 * crown + 0.4 * y),
  };
}

/** A made-up left hemisphere in millimetres, with a made-up thickness for each vertex. It is nobody's brain. */
export function cortex(): Sample & { thickness: Float64Array } {
  const thickness: number[] = [];
  const mesh = roundSurface(CELLS, (x, y, z) => {
    const point = cortexAt(x, y, z);
    thickness.push(point.thickness);
    return point.place;
  });
  return { mesh, weights: atCentres(mesh, () => 1), thickness: Float64Array.from(thickness) };
}
