import { atCentres, type Sample } from './sample.ts';

/** Cells along each edge of the cube that is blown up into it. */
const CELLS = 28;

/** From a direction to the surface: five arms round a domed middle. */
function surfaceAt(x: number, y: number, z: number): number[] {
  const length = Math.hypot(x, y, z);
  const [across, angle] = [Math.hypot(x, y) / length, Math.atan2(x, y)];
  const arm = ((1 + Math.cos(5 * angle)) / 2) ** 1.3;
  const reach = 0.55 + 0.5 * across ** 4 * arm;
  return [(reach * x) / length, (reach * y) / length, ((0.34 - 0.1 * across ** 2 * (1 - arm)) * z) / length];
}

/** A closed surface of genus 0, for the sphere. Its population is its area. */
export function starfish(): Sample {
  const numbers = new Map<string, number>();
  const [positions, indices]: number[][] = [[], []];
  const vertexAt = (cell: number[]): number => {
    const [x, y, z] = cell.map((i) => Math.tan((Math.PI / 2) * (i / CELLS - 0.5)));
    if (!numbers.has(String(cell))) numbers.set(String(cell), positions.push(...surfaceAt(x, y, z)) / 3 - 1);
    return numbers.get(String(cell)) as number;
  };
  for (let side = 0; side < 6; side++) {
    for (let cell = 0; cell < CELLS * CELLS; cell++) {
      const [i, j] = [cell % CELLS, Math.floor(cell / CELLS)];
      const ring = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ].map(([u, v]) => {
        const place = side < 3 ? [CELLS, u, v] : [0, v, u];
        return vertexAt([0, 1, 2].map((axis) => place[(axis + side) % 3]));
      });
      const turn = Number(2 * i < CELLS !== 2 * j < CELLS);
      indices.push(...[0, 1, 2, 0, 2, 3].map((corner) => ring[(corner + turn) % 4]));
    }
  }
  const mesh = { positions: Float64Array.from(positions), indices: Uint32Array.from(indices) };
  return { mesh, weights: atCentres(mesh, () => 1) };
}
