// A program in plain JavaScript has no compiler to find a misspelt option, so each public function looks for them.

import { distance } from 'fastest-levenshtein';
import { EquimapError, quote } from '../messages.ts';

/** Every option's name. The compiler keeps such a list in step with its type. */
export type OptionNames<Options> = Record<keyof Options, true>;

type Words<Text> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text;

/** Such a list, from texts that have spaces between the names. */
export const named = <Text extends string>(...texts: Text[]): Record<Words<Text>, true> =>
  Object.fromEntries(texts.flatMap((text) => text.split(' ').map((name) => [name, true]))) as never;

/** A warning for each option that the function `name` does not know. */
export function unknownOptions(name: string, options: unknown, known: Record<string, true>): string[] {
  if (typeof options !== 'object') return [];
  return Object.entries(options ?? {})
    .filter(([option, value]) => value !== undefined && !Object.hasOwn(known, option))
    .map(([option]) => {
      // Of two names as many edits away, the one of the same length is the likelier: two letters changed places.
      const farFrom = (other: string): number =>
        distance(option.toLowerCase(), other.toLowerCase()) + (other.length === option.length ? 0 : 0.5);
      const [nearest] = Object.keys(known).sort((a, b) => farFrom(a) - farFrom(b));
      return `${name} has no option ${quote(option)}, and ignored it; the nearest is ${quote(nearest)}`;
    });
}

/** Puts the warnings first in the result's report, which is replaced since a solver may keep the old one. */
export function withWarnings<Result extends { report: { warnings: string[] } }>(
  result: Result,
  warnings: string[],
): Result {
  if (warnings.length === 0) return result;
  const report = { ...result.report, warnings: [...warnings, ...result.report.warnings] };
  return Object.assign(result, { report });
}

/** A run that fails has no report to warn in, and a misspelt option may well be why it failed. */
export const failWith =
  (warnings: string[]) =>
  (error: unknown): never => {
    if (!(error instanceof EquimapError) || warnings.length === 0) throw error;
    throw new EquimapError(error.code, `${error.message} (${warnings.join('; ')})`, { cause: error });
  };

/** For a function whose result has no place for warnings. */
export function warnOnConsole(warning: string): void {
  console.warn(`equimap: ${warning}`);
}
