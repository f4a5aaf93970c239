import { errorAt, invalidOption, quote, quoteAll } from '../../messages.ts';
import { isZip } from '../map/read-map.ts';
import { hasSignature } from '../signatures.ts';
import { readTable, type TableOptions } from './read-table.ts';
import { TABLE_LIMITS, type Table } from './table.ts';

export interface LoadTableOptions extends Pick<TableOptions, 'encoding'> {
  /** A workbook's sheet. Default: the one with the most numbers. */
  sheet?: string;
}

/** As `readTable`, and workbooks and compressed tables too, whose readers are loaded when one is met. */
export async function loadTable(
  bytes: Uint8Array,
  name: string,
  { encoding, sheet }: LoadTableOptions = {},
): Promise<Table> {
  const readText = (text: Uint8Array, place: string): Table => {
    if (sheet !== undefined) throw invalidOption(`${name}: only a workbook has sheets`);
    return readTable(text, place, { encoding });
  };
  if (hasSignature(bytes, '\x1f\x8b')) {
    const { inflate } = await import('../brain/gzip.ts');
    return readText(inflate(bytes, name, TABLE_LIMITS.bytes), name);
  }
  if (!isZip(bytes)) return readText(bytes, name);
  const { unzip } = await import('../archive.ts');
  const files = unzip(bytes, name, /\.(csv|tsv|tab)$|^xl\/.*\.xml$/i, TABLE_LIMITS.bytes);
  const index = files.get('xl/workbook.xml');
  if (index) return (await import('./workbook.ts')).readWorkbook(bytes, index, name, sheet);
  // The World Bank, the Census Bureau and Our World in Data zip a table with notes on it.
  const isNotes = (path: string): number => Number(/metadata/i.test(path));
  const [taken, ...others] = [...files]
    .filter(([path]) => !path.startsWith('xl/'))
    .sort(([a, first], [b, second]) => isNotes(a) - isNotes(b) || second.length - first.length);
  if (!taken)
    throw errorAt(
      name,
      'the archive is no XLSX workbook and holds no CSV file; save the table as one of those',
      'UNSUPPORTED_FORMAT',
    );
  const table = readText(taken[1], name);
  if (others.length > 0)
    table.warnings.push(
      `${name}: read ${quote(taken[0])}, and left out ${quoteAll(others.map(([path]) => path))}`,
    );
  return table;
}
