import { CommanderError } from 'commander';
import { EquimapError } from '../messages.ts';

/** Ctrl-C is not here: the process ends by the signal, which a shell reports as 130 and which stops its loops. */
export const EXIT = { done: 0, failed: 1, usage: 2, inexact: 3 } as const;

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Names come from users and their files, and must neither break the line nor steer the terminal. */
export function printLine(text: string): void {
  const line = text.replace(/\s*\n\s*/g, ' ').replace(/\p{Cc}/gu, '?');
  process.stderr.write(`${line.trim()}\n`);
}

const QUOTED_OR_OPTION =
  /"[^"]*"|\b(set|and|use) (property|key|value|object|projection|decimal|encoding|density|seams|stretch|tolerance|size|padding|target|method|corners|vertices|triangles|edgeLength|deviation|where|sheet|layers|missing|breaks|years|font|grid|weld|mask|kind|data|keepVertices|range|palette|preset|uvSet)\b|^(vertices|triangles|edgeLength)(?=:)/g;

/** The library's messages say "set value to"; on the command line that option is a flag. */
export function asFlags(message: string): string {
  return message.replace(QUOTED_OR_OPTION, (match, verb, option, leading) => {
    const flag = (leading ?? option)?.replace(/[A-Z]/g, (letter: string) => `-${letter.toLowerCase()}`);
    if (leading) return `--${flag}`;
    return option ? `${verb} --${flag}` : match;
  });
}

function describe(error: unknown): string {
  if (error instanceof EquimapError) return asFlags(error.message);
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && /alloc|memory/i.test(message))
    return 'out of memory; simplify the input, or use a machine with more';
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
