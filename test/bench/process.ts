import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const CLI = resolve(import.meta.dirname, '../../dist/cli/main.js');
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("\\n"+process.resourceUsage().maxRSS))';
/** The exit code of a map that was written but misses its tolerance. */
const POOR_RESULT = 3;

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export function timed<Result>(work: () => Result): [seconds: number, result: Result] {
  const began = performance.now();
  const result = work();
  return [(performance.now() - began) / 1000, result];
}

/** Runs the built command as a user would, in a process of its own. */
export function timeCli(args: string[]) {
  const [seconds, run] = timed(() =>
    spawnSync(process.execPath, ['--import', REPORT_MEMORY, CLI, ...args, '--json'], { encoding: 'utf8' }),
  );
  if (run.status !== 0 && run.status !== POOR_RESULT)
    throw new Error(`equimap ${args.join(' ')} failed:\n${run.stderr}`);
  return {
    seconds,
    megabytes: Number(run.stderr.trim().split('\n').at(-1)) / 1024,
    report: JSON.parse(run.stdout),
  };
}

/** Runs a shell command in which {in} and {out} stand for two files. */
export function timeBaseline(command: string, input: string, output: string): number {
  const line = command.replaceAll('{in}', JSON.stringify(input)).replaceAll('{out}', JSON.stringify(output));
  const [seconds, run] = timed(() => spawnSync(line, { shell: true, encoding: 'utf8' }));
  if (run.status !== 0) throw new Error(`the baseline failed: ${line}\n${run.stderr}`);
  return seconds;
}
