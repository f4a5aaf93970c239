import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from './manual.ts';

/** Builds the command once, for all the tests that run it. */
export default async function buildCommand({ provide }) {
  const home = mkdtempSync(join(tmpdir(), 'equimap-command-'));
  writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
  const vite = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', '--mode', 'cli'];
  await promisify(execFile)(process.execPath, [...vite, '--outDir', join(home, 'cli')], { cwd: ROOT });
  provide('command', join(home, 'cli/main.js'));
  return () => rmSync(home, { recursive: true, force: true });
}
