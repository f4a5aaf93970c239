import { execFile, spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

const ROOT = resolve(import.meta.dirname, '../..');

export interface Run {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** Starts a program. `done` gives how it ended and what it printed. */
function launch(program: string, args: string[], cwd: string) {
  const child = spawn(program, args, { cwd });
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      printed[stream] += text;
    });
  }
  onTestFinished(() => void child.kill());
  const done = new Promise<Run>((finish, fail) => {
    child.on('error', fail).on('close', (code, signal) => finish({ code, signal, ...printed }));
  });
  return { child, done };
}

/**
 * Builds the command, as it is shipped, once for the calling test file. Gives a function that makes a folder
 * holding `files`, to run it in; the folder lasts for one test.
 */
export function useCli() {
  const home = mkdtempSync(join(tmpdir(), 'equimap-cli-'));
  const main = join(home, 'cli/main.js');
  beforeAll(async () => {
    writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
    const vite = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', '--mode', 'cli'];
    await promisify(execFile)(process.execPath, [...vite, '--outDir', join(home, 'cli')], { cwd: ROOT });
  });
  afterAll(() => rmSync(home, { recursive: true, force: true }));

  return (files: Record<string, string | Uint8Array> = {}) => {
    const folder = mkdtempSync(join(home, 'work-'));
    const path = (name: string) => join(folder, name);
    for (const [name, contents] of Object.entries(files)) writeFileSync(path(name), contents);
    /** `line` is split at spaces. `nodeFlags` go to Node itself. */
    const start = (line: string, nodeFlags: string[] = []) =>
      launch(process.execPath, [...nodeFlags, main, ...line.split(' ').filter(Boolean)], folder);
    return {
      path,
      start,
      run: (line: string, nodeFlags?: string[]) => start(line, nodeFlags).done,
      /** Runs a line of `sh` in which `equimap` is the built command. */
      shell: (line: string) =>
        launch('sh', ['-c', `equimap() { "$0" "${main}" "$@"; }; ${line}`, process.execPath], folder).done,
      read: (name: string) => readFileSync(path(name)),
      list: () => readdirSync(folder).sort(),
    };
  };
}
