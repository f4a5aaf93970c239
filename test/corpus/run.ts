// Runs the built command over real meshes and maps, which are not part of this repository, and fails on a
// flip, a crossing or a missed figure. The folder holds corpus/ and an independent judge, tools/check.mjs.
// Further arguments name the parts to run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';

/** A part mostly keeps one core busy. */
const AT_ONCE = 2;
/** These start first, so that none is left to run alone at the end. */
const LONGEST = ['textures', 'remesh', 'projections'];
const PARTS = readdirSync(import.meta.dirname)
  .map((name) => name.replace(/\.ts$/, ''))
  .filter((name) => name !== 'run' && name !== 'demand');

const [shared, ...named] = process.argv.slice(2);

async function runHere(part: string) {
  const { finish } = await import('./demand.ts');
  await import(`./${part}.ts`);
  finish(part);
}

async function runInProcesses(parts: string[]) {
  const [waiting, failed] = [[...parts], []];
  async function work() {
    for (let part = waiting.shift(); part; part = waiting.shift()) {
      const args = [...process.execArgv, import.meta.filename, shared, part];
      const [code] = await once(spawn(process.execPath, args, { stdio: 'inherit' }), 'exit');
      if (code !== 0) failed.push(part);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  console.log(
    failed.length > 0 ? `corpus: FAILED in ${failed.join(', ')}` : `corpus: all ${parts.length} parts passed`,
  );
  process.exitCode = failed.length > 0 ? 1 : 0;
}

if (named.length === 1) await runHere(named[0]);
else await runInProcesses(named.length > 0 ? named : [...new Set([...LONGEST, ...PARTS])]);
