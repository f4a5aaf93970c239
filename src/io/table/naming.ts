import type { Table } from './types.ts';

/** Where a row is in its file, for messages. */
export const rowName = ({ counting, lines }: Table, row: number): string =>
  `${counting ?? 'line'} ${lines[row]}`;

export const rowPlace = (table: Table, row: number): string => `${table.name}, ${rowName(table, row)}`;

export function nameColumns(header: string[], width: number): string[] {
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, c) => {
    const given = header[c]?.replace(/\s+/g, ' ') || `column ${c + 1}`;
    const name = taken.has(given) ? `${given} (column ${c + 1})` : given;
    taken.add(name);
    return name;
  });
}

/** A cell that has a type, as text. A third decimal gets a fourth, or 1.234 could be read as a thousand. */
export function cellText(value: unknown): string {
  if (typeof value === 'number') return String(value).replace(/\.\d{3}$/, '$&0');
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace(/T00:00:00.000Z$/, '');
  return value === null || value === undefined ? '' : String(value).trim();
}
