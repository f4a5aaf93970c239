// Values that come with the features, or in an array.

import { EquimapError } from '../../errors.ts';
import type { DecimalMark } from '../../io/text/numerals.ts';
import { isMissing, readNumeral } from '../../io/text/numerals.ts';
import { quote } from '../../support/messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import type { Field } from './join/loose-key.ts';

export function toNumber(given: unknown, decimal: DecimalMark | undefined, describe: () => string): number {
  if (typeof given === 'number') return given;
  const text = String(given ?? '').trim();
  if (isMissing(text)) return Number.NaN;
  const value = readNumeral(text)?.[decimal ?? 'point'] ?? Number.NaN;
  if (!Number.isNaN(value)) return value;
  throw new EquimapError(
    'INVALID_VALUES',
    `${describe()} is ${quote(text)}, which is not a number with a decimal ${decimal ?? 'point'}`,
  );
}

export function propertyNumbers(
  { features }: GeoMap,
  { name, cells }: Field,
  decimal: DecimalMark | undefined,
  describe: (feature: number) => string,
): Float64Array {
  return Float64Array.from(features, ({ properties, id }, f) =>
    toNumber(cells[f] && (properties?.[name] ?? id), decimal, () => describe(f)),
  );
}
