// Installs what a fresh machine lacks: the npm packages and, with --browser, Chromium.
// Plain JavaScript, because nothing is installed when it runs.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findBrowser } from './find-browser.mjs';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** @param {string} command @returns {void} */
function run(command) {
  console.error(`equimap set-up: ${command}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  if (spawnSync(command, { cwd: ROOT, env, shell: true, stdio: 'inherit' }).status === 0) return;
  console.error(`equimap set-up: "${command}" failed`);
  process.exit(1);
}

/** @param {string} path @returns {string} */
const readIfThere = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

/** @returns {boolean} */
function packagesAreCurrent() {
  /** @type {Record<string, { version: string, optional?: boolean }>} */
  const locked = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).packages;
  return Object.entries(locked).every(
    ([folder, { version, optional }]) =>
      !folder ||
      optional ||
      JSON.parse(readIfThere(join(ROOT, folder, 'package.json')) || '{}').version === version,
  );
}

/** @returns {void} */
function installBrowser() {
  if (/^ID=debian$/m.test(readIfThere('/etc/os-release'))) {
    const asRoot = process.getuid?.() === 0 ? '' : 'sudo ';
    run(`${asRoot}apt-get update`);
    run(`${asRoot}apt-get install --yes chromium-headless-shell fonts-liberation`);
  } else {
    run('npx playwright-core install --with-deps --no-shell chromium');
  }
}

if (!packagesAreCurrent()) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
if (process.argv.includes('--browser') && !(await findBrowser())) installBrowser();
