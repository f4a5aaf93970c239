import { spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, inject, onTestFinished } from 'vitest';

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

/** Gives a function that makes a folder holding `files`, to run the command in as it is shipped. */
export function useCli({ ownCopy = false } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'equimap-cli-'));
  // A copy finds the packages that a test puts beside it.
  if (ownCopy) cpSync(join(inject('command'), '../..'), home, { recursive: true });
  const main = ownCopy ? join(home, 'cli/main.js') : inject('command');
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
