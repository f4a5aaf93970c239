import type { Analysis } from './analyse.ts';
import * as wasm from './wasm/kernels.generated.js';

/** Subtrees are split until none has more than this share of the work. */
const LARGEST_SHARE = 0.3;

/** A run of fronts that depends on no other. */
export type Subtree = [firstFront: number, endFront: number];

/** At most `most` subtrees that hold most of the work, the largest last. The other fronts lie above them. */
export function independentSubtrees(
  { parents, frontStarts, rest, lastChild, siblings }: Analysis,
  most: number,
): Subtree[] {
  const work = new Float64Array(parents.length);
  const sizes = new Uint32Array(parents.length);
  let roots: number[] = [];
  wasm.weighSubtrees({ parents, frontStarts, restStarts: rest.starts, work, sizes });
  for (let root = parents.indexOf(-1); root >= 0; root = parents.indexOf(-1, root + 1)) roots.push(root);
  const total = roots.reduce((all, root) => all + work[root], 0);
  for (let splits = 0; ; splits++) {
    roots = roots.sort((a, b) => work[a] - work[b]).slice(-most);
    const largest = roots[roots.length - 1];
    const isEven = roots.length > 1 && work[largest] < 1.25 * work[roots[roots.length - 2]];
    if (isEven || work[largest] < LARGEST_SHARE * total || lastChild[largest] < 0 || splits === most) break;
    roots.pop();
    for (let child = lastChild[largest]; child >= 0; child = siblings[child]) roots.push(child);
  }
  return roots.map((root) => [root + 1 - sizes[root], root + 1]);
}
