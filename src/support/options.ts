import { invalidOption } from '../errors.ts';

export function oneOf<Choice extends string>(
  name: string,
  value: Choice,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value)) return value;
  throw invalidOption(`${name} is ${JSON.stringify(value)}; it must be one of ${choices.join(', ')}`);
}

export function checkTolerance(tolerance: number, example: number): void {
  if (Number.isFinite(tolerance) && tolerance > 0) return;
  throw invalidOption(`tolerance is ${tolerance}; it must be a number above 0, such as ${example}`);
}
