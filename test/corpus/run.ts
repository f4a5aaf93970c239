// Runs the built command over real meshes and maps, which are not part of this repository, and fails on a
// flip, a crossing or a missed figure. The folder holds corpus/ and an independent judge, tools/check.mjs.
// Further arguments name the parts to run.
import { readdirSync } from 'node:fs';
import { finish } from './demand.ts';

const PARTS = readdirSync(import.meta.dirname)
  .map((name) => name.replace(/\.ts$/, ''))
  .filter((name) => name !== 'run' && name !== 'demand');
for (const part of process.argv.length > 3 ? process.argv.slice(3) : PARTS) await import(`./${part}.ts`);
finish();
