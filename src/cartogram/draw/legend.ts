import { grouped, roundDown } from '../../messages.ts';
import type { CartogramRegion, CartogramStage } from '../types.ts';

export const STAGE_LABELS: Record<CartogramStage, string> = {
  initial: 'Projected map',
  resize: 'Resizing',
  refine: 'Refining',
  fit: 'Fitting areas',
};

/** 1234567.5 as 1,234,567.5, in any locale. */
const formatValue = (value: number): string =>
  String(Number(value.toPrecision(15))).replace(/(?<=^-?)\d+/, (whole) => grouped(Number(whole)));

/** As `formatValue`, but 2 billion rather than a row of zeros to count. */
export function formatRound(value: number): string {
  const size = Math.abs(value);
  if (size < 1e6 || size >= 1e15) return formatValue(value);
  const thousands = Math.floor(Math.log10(size) / 3);
  return `${formatValue(value / 1000 ** thousands)} ${['million', 'billion', 'trillion'][thousands - 2]}`;
}

export const formatError = (error: number): string =>
  Math.abs(error) < 1e-6 ? 'under 0.0001%' : `${formatValue(Number((100 * error).toPrecision(2)))}%`;

export const describeValue = ({ value }: CartogramRegion): string =>
  value === null ? 'no data' : formatValue(value);

/** The key to the areas. `side` is in the map's units, at most `longest`, and 0 where no square would be true. */
export function areaLegend(
  valuePerArea: number | null,
  value: string | undefined,
  longest: number,
): { side: number; label: string } {
  if (valuePerArea === null)
    return { side: 0, label: `Each area is its true area scaled by ${value ?? 'its value'}` };
  const round = roundDown(valuePerArea * longest * longest);
  return { side: Math.sqrt(round / valuePerArea), label: `${value ?? 'Value'}: ${formatRound(round)}` };
}

/** A column's name as a heading. "pH" stays as it is. */
export const capitalized = (text: string): string =>
  text.replace(/^\p{Ll}(?!\p{Lu})/u, (first) => first.toUpperCase());
