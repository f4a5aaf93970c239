import { atCentres, type Sample, type TriangleMesh } from './sample.ts';

const CELLS = 28;

/** From a direction to the surface: five arms round a domed middle. */
function starfishAt(x: number, y: number, z: number): number[] {
  const length = Math.hypot(x, y, z);
  const [across, angle] = [Math.hypot(x, y) / length, Math.atan2(x, y)];
  const arm = ((1 + Math.cos(5 * angle)) / 2) ** 1.3;
  const reach = 0.55 + 0.5 * across ** 4 * arm;
  return [(reach * x) / length, (reach * y) / length, ((0.34 - 0.1 * across ** 2 * (1 - arm)) * z) / length];
}

/** A cube with `cells` along each edge, blown up into a surface. `surfaceAt` is given each vertex's direction, in order. */
export function roundSurface(
  cells: number,
  surfaceAt: (x: number, y: number, z: number) => number[],
): TriangleMesh {
  const numbers = new Map<string, number>();
  const [positions, indices]: number[][] = [[], []];
  const vertexAt = (cell: number[]): number => {
    const [x, y, z] = cell.map((i) => Math.tan((Math.PI / 2) * (i / cells - 0.5)));
    if (!numbers.has(String(cell))) numbers.set(String(cell), positions.push(...surfaceAt(x, y, z)) / 3 - 1);
    return numbers.get(String(cell)) as number;
  };
  for (let side = 0; side < 6; side++) {
    for (let cell = 0; cell < cells * cells; cell++) {
      const [i, j] = [cell % cells, Math.floor(cell / cells)];
      const ring = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ].map(([u, v]) => {
        const place = side < 3 ? [cells, u, v] : [0, v, u];
        return vertexAt([0, 1, 2].map((axis) => place[(axis + side) % 3]));
      });
      const turn = Number(2 * i < cells !== 2 * j < cells);
      indices.push(...[0, 1, 2, 0, 2, 3].map((corner) => ring[(corner + turn) % 4]));
    }
  }
  return { positions: Float64Array.from(positions), indices: Uint32Array.from(indices) };
}

/** A closed surface of genus 0, for the sphere. Its population is its area. */
export function starfish(): Sample {
  const mesh = roundSurface(CELLS, starfishAt);
  return { mesh, weights: atCentres(mesh, () => 1) };
}
