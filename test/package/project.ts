// The package as a user gets it: packed, and installed in a project of its own outside the checkout.
import { exec } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import manifest from '../../package.json' with { type: 'json' };
import { ROOT } from '../support/manual.ts';

// Vitest's NODE_ENV would turn the release build into a development one.
const { NODE_ENV: _, ...env } = process.env;
export const shell = (command: string, cwd: string) => promisify(exec)(command, { cwd, env });
export const install = (what: string, cwd: string) =>
  shell(`npm install --prefer-offline --no-audit --no-fund ${what}`, cwd);

/** Runs once before the tests of this folder, which find the project by `inject('project')`. */
export default async function setUp({ provide }) {
  const project = mkdtempSync(join(tmpdir(), 'equimap-user-'));
  await shell(`npm pack --pack-destination "${project}"`, ROOT);
  const [tarball] = readdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module", "private": true }');
  await install(`./${tarball}`, project);
  provide('project', project);
  provide('installedKilobytes', Number.parseInt((await shell('du -sk node_modules', project)).stdout, 10));
  const peers = ['three', '@types/three'].map((name) => `"${name}@${manifest.devDependencies[name]}"`);
  await install(peers.join(' '), project);
  await shell('npx --no equimap samples .', project);
  return () => rmSync(project, { recursive: true, force: true });
}
