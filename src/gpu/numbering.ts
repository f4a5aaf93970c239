import type { FlowProblem } from '../flatten/flow/backend.ts';
import { spatialOrder } from '../mesh/planar/kd-split.ts';
import { meshPattern } from '../sparse/pattern.ts';
import { countingNumbers, gather } from '../support/arrays.ts';
import { BLOCK_ROWS } from './buffers.ts';

const LANES = 64;

/**
 * For each row on the device, its vertex. In a block, the rows that one thread takes are neighbours in the map, while
 * threads side by side still read memory side by side. The fixed vertices stay last.
 */
export function deviceOrder({ points, domain }: FlowProblem): Uint32Array {
  const free = domain.firstFixed;
  const along = spatialOrder(points, free);
  const order = countingNumbers(points.length / 2);
  for (let first = 0, rank = 0; first < free; first += BLOCK_ROWS) {
    for (let lane = 0; lane < LANES; lane++) {
      for (let row = first + lane; row < Math.min(free, first + BLOCK_ROWS); row += LANES)
        order[row] = along[rank++];
    }
  }
  return order;
}

export function inverseOf(order: Uint32Array): Uint32Array {
  const rows = new Uint32Array(order.length);
  for (let row = 0; row < order.length; row++) rows[order[row]] = row;
  return rows;
}

export function renumbered(problem: FlowProblem, order: Uint32Array): FlowProblem {
  const [rows, given] = [inverseOf(order), problem.domain.constraints];
  const constraints = given && Uint8Array.from(order, (v) => given[v] ?? 0);
  const triangles = problem.domain.triangles.map((v) => rows[v]);
  return {
    ...problem,
    domain: { ...problem.domain, triangles, constraints },
    pattern: meshPattern(triangles, order.length),
    points: gather(problem.points, 2, order),
    excess: problem.excess && gather(problem.excess, 1, order),
  };
}
