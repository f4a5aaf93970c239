import type { Mesh } from '../mesh/mesh.ts';

const [SIDES, RINGS, BEND_RADIUS] = [40, 80, 70];

/** A bent vessel with a bulge on one side, in millimetres. It is open at both ends. */
export function vessel(): Mesh {
  const [positions, indices]: number[][] = [[], []];
  for (let v = 0; v < SIDES * (RINGS + 1); v++) {
    const [around, along] = [(2 * Math.PI * (v % SIDES)) / SIDES, Math.floor(v / SIDES) / RINGS];
    const radius = 9 - 2 * along + (3.5 + 2.5 * Math.cos(around)) * Math.exp(-50 * (along - 0.45) ** 2);
    const [out, bend] = [BEND_RADIUS + radius * Math.cos(around), 1.3 * (along - 0.5)];
    positions.push(out * Math.cos(bend), out * Math.sin(bend), -radius * Math.sin(around));
    const next = v - (v % SIDES) + ((v + 1) % SIDES);
    if (along < 1) indices.push(v, next, next + SIDES, v, next + SIDES, v + SIDES);
  }
  return { positions, indices };
}
