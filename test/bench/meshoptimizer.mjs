// The peer of `remesh --deviation`, as a process: node meshoptimizer.mjs IN.obj OUT.obj TRIANGLES
import { readFileSync, writeFileSync } from 'node:fs';
import { MeshoptSimplifier } from 'meshoptimizer';
import { readMesh, writeMesh } from '../../dist/lib/index.js';

const [input, output, triangles] = process.argv.slice(2);
const { positions, indices } = await readMesh(readFileSync(input), input);
await MeshoptSimplifier.ready;
const [kept] = MeshoptSimplifier.simplify(
  Uint32Array.from(indices),
  Float32Array.from(positions),
  3,
  3 * Number(triangles),
  1,
);
const [numbers, count] = MeshoptSimplifier.compactMesh(kept);
const fewer = new Float64Array(3 * count);
numbers.forEach((number, v) => {
  if (number < count) fewer.set(positions.subarray(3 * v, 3 * v + 3), 3 * number);
});
writeFileSync(output, await writeMesh({ positions: fewer, indices: kept }, 'obj'));
