import { CommanderError } from 'commander';
import { EquimapError } from '../errors.ts';
import { asFlags } from './flags/flag-names.ts';

/** Ctrl-C is not here: the process ends by the signal, which a shell reports as 130 and which stops its loops. */
export const EXIT = { done: 0, failed: 1, usage: 2, inexact: 3 } as const;

/** Names come from users and their files, and must neither break the line nor steer the terminal. */
export function printLine(text: string): void {
  process.stderr.write(
    `${text
      .replace(/\s*\n\s*/g, ' ')
      .replace(/\p{Cc}/gu, '?')
      .trim()}\n`,
  );
}

function describe(error: unknown): string {
  if (error instanceof EquimapError) return asFlags(error.message);
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && /alloc|memory/i.test(message)) {
    return 'out of memory; simplify the input, or use a machine with more';
  }
  return `unexpected failure, which is a bug in equimap: ${message} (EQUIMAP_DEBUG=1 shows where)`;
}

/** Prints a failure as one line, and gives the exit code that goes with it. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  printLine(`error: ${describe(error)}`);
  if (process.env.EQUIMAP_DEBUG) console.error(error);
  return error instanceof EquimapError && error.code === 'INVALID_OPTION' ? EXIT.usage : EXIT.failed;
}
