// Parsers for the values of flags.
import { InvalidArgumentError } from 'commander';

export function refuseValue(expected: string): never {
  throw new InvalidArgumentError(`It must be ${expected}.`);
}

/** Unlike `Number`, this does not take an empty text for 0. */
export const toNumber = (text: string): number => Number(text.trim() || Number.NaN);

export const numberParser =
  (expected: string, isValid: (value: number) => boolean) =>
  (text: string): number =>
    isValid(toNumber(text)) ? toNumber(text) : refuseValue(expected);

/** Takes 5000, 5,000, 5_000 and 5e3. */
export function parseCount(text: string): number {
  const count = toNumber(/^\d{1,3}([,_]\d{3})+$/.test(text) ? text.replace(/[,_]/g, '') : text);
  return Number.isSafeInteger(count) && count >= 0 ? count : refuseValue('a whole number');
}

/** Takes 0.01 and 1%. */
export function parseFraction(text: string): number {
  const fraction = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (fraction > 0 && fraction < 1) return fraction;
  return refuseValue('between 0 and 1, such as 0.01, or a percentage, such as 1%');
}

export const parseDistance = numberParser(
  "a distance in the mesh's units, such as 0.001",
  (x) => x >= 0 && x < Infinity,
);

export function parseAngle(text: string): number {
  const angle = toNumber(text.replace(/°$/, ''));
  return Number.isFinite(angle) ? angle : refuseValue('an angle in degrees, such as 90 or -15');
}

export const parseQuality = (text: string): number =>
  /^(100|[1-9]\d?)$/.test(text) ? Number(text) : refuseValue('a whole number from 1 to 100');

/** Takes 2, 16:9 and 4/3. */
export function parseAspect(text: string): number {
  const [width, height = 1, ...more] = text.split(/[:/x]/).map(Number);
  const isValid = width > 0 && height > 0 && more.length === 0;
  return isValid ? width / height : refuseValue('a width over a height, such as 2 or 16:9');
}

export function parseCorners(text: string): number[] {
  if (/^\s*\d+(\s*,\s*\d+){3}\s*$/.test(text)) return text.split(',').map(Number);
  return refuseValue('four vertex numbers, such as 0,12,168,156');
}

export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
