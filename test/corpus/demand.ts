import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const shared = resolve(process.argv[2]);
export const check = await import(pathToFileURL(join(shared, 'tools/check.mjs')).href);
export const scratch = mkdtempSync(join(tmpdir(), 'equimap-corpus-'));
export const corpusAt = (name) => join(shared, 'corpus', name);
export const caseAt = (name) => join(shared, 'cases', name);
export const meshAt = (name) => join(shared, 'corpus/meshes', name);
export const mapAt = (name) => join(shared, 'corpus/maps', name);
const tally = { passed: 0, failed: 0 };

/** Runs the command, which must succeed, and gives its output's path and its report. */
export const reported = (output, ...args) => run([0], output, args);

/** The same for a map that may miss its tolerance, as long as it says so. */
export const attempted = (output, ...args) => run([0, 3], output, args);

function run(codes, output, args) {
  const path = join(scratch, output);
  rmSync(path, { force: true });
  const cli = resolve(import.meta.dirname, '../../dist/cli/main.js');
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, ...args, '-o', path, '--json'], {
    encoding: 'utf8',
  });
  if (!codes.includes(status) || !existsSync(path)) throw new Error(`exit code ${status}: ${stderr.trim()}`);
  return { path, report: JSON.parse(stdout) };
}

export const equimap = (output, ...args) => reported(output, ...args).path;

/** `bounds` gives, for some figures, the most allowed or the [least, most]. Wait for it if `measure` is async. */
export async function demand(title, measure, bounds) {
  let faults: string[];
  try {
    const measured = measure();
    const figures = measured instanceof Promise ? await measured : measured;
    faults = Object.entries(bounds).flatMap(([name, bound]) => {
      const [least, most] = Array.isArray(bound) ? bound : [0, bound];
      return figures[name] >= least && figures[name] <= most
        ? []
        : `${name} is ${figures[name]}, outside ${least} to ${most}`;
    });
  } catch (error) {
    faults = [error.message];
  }
  tally[faults.length > 0 ? 'failed' : 'passed']++;
  console.log(faults.length > 0 ? `FAIL ${title}: ${faults.join('; ')}` : `ok   ${title}`);
}

export const SOUND = { flips: 0, crossings: 0 };

export function finish(part) {
  rmSync(scratch, { recursive: true });
  console.log(
    `${part}: ${tally.passed} passed, ${tally.failed} failed, in ${Math.round(process.uptime())} s`,
  );
  process.exitCode = tally.failed > 0 ? 1 : 0;
}
