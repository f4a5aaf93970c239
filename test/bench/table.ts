export type Row = Record<string, string | number>;

function format(value: string | number | undefined): string {
  if (typeof value !== 'number') return value ?? '';
  return Number.isInteger(value) ? value.toLocaleString('en-US') : String(Number(value.toPrecision(3)));
}

/** Prints rows as a Markdown table, ready for the docs. */
export function printTable(title: string, rows: Row[]): void {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const body = rows.map((row) => line(columns.map((column) => format(row[column]))));
  console.log([`### ${title}`, '', line(columns), line(columns.map(() => '---')), ...body, ''].join('\n'));
}
