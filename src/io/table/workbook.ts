import { XMLParser } from 'fast-xml-parser';
import readSheets from 'read-excel-file/universal';
import { asDamage, errorAt, invalidOption, quote, quoteAll } from '../../messages.ts';
import { greatest, sum } from '../../support/arrays.ts';
import { decodeText } from '../text/decode.ts';
import { losesDigits } from '../text/json.ts';
import { readNumeral } from '../text/numerals.ts';
import { tableFromRows } from './read-table.ts';
import { Rows } from './rows.ts';
import { cellText, checkTableSize, type Table } from './table.ts';

function rowsOf(data: unknown[][]): { rows: Rows; numbers: number } {
  const rows = new Rows();
  let numbers = 0;
  // A table need not start in column A.
  const indent = data.reduce((least, row) => {
    const first = row.findIndex((cell) => cellText(cell) !== '');
    return first < 0 ? least : Math.min(least, first);
  }, Infinity);
  data.forEach((row, r) => {
    const cells = row.slice(indent).map(cellText);
    rows.add(r + 1, cells);
    numbers += cells.filter(readNumeral).length;
  });
  return { rows, numbers };
}

/** The names of the sheets that a spreadsheet does not show. `index` is the workbook's xl/workbook.xml. */
function hiddenSheets(index: string): string[] {
  const parser = new XMLParser({
    ignoreAttributes: false,
    removeNSPrefix: true,
    trimValues: false,
    htmlEntities: true,
  });
  const sheets: Record<string, string>[] = [parser.parse(index).workbook?.sheets?.sheet ?? []].flat();
  return sheets.filter((sheet) => /hidden/i.test(sheet['@_state'])).map((sheet) => sheet['@_name']);
}

/** The sheet of that name, or else the visible one with the most numbers: the others are usually notes. */
export async function readWorkbook(
  bytes: Uint8Array,
  index: Uint8Array,
  name: string,
  asked?: string,
): Promise<Table> {
  const parseNumber = (text: string): string | number => (losesDigits(text) ? text : Number(text));
  const open = async () => ({
    given: await readSheets(new Uint8Array(bytes).buffer, { parseNumber }),
    hidden: hiddenSheets(decodeText(index, name)),
  });
  const { given, hidden } = await open().catch((cause: unknown) => {
    throw asDamage(cause, name, 'the workbook is damaged; save it again as XLSX or CSV');
  });
  checkTableSize(name, { cells: sum(given.map(({ data }) => data.length * (data[0]?.length ?? 0))) });
  const all = given.map(({ sheet, data }) => ({ sheet, ...rowsOf(data) }));
  const filled = all.filter(({ rows }) => rows.length > 0);
  const sheets = filled.map(({ sheet }) => sheet);
  if (filled.length === 0) throw errorAt(name, 'the workbook is empty');
  const visible = filled.filter(({ sheet }) => !hidden.includes(sheet));
  const choices = quoteAll(sheets);
  if (asked === undefined && visible.length === 0)
    throw errorAt(name, `only hidden sheets hold anything; set sheet to one of ${choices}`);
  const taken =
    asked === undefined
      ? greatest(visible, ({ numbers }) => numbers)
      : filled.find(({ sheet }) => sheet.toLowerCase() === String(asked).toLowerCase());
  if (!taken)
    throw invalidOption(`${name}: there is no sheet ${quote(String(asked))}; the choices are ${choices}`);
  const rest = sheets.filter((sheet) => sheet !== taken.sheet);
  const others = asked === undefined ? rest : [];
  const unseen = others.filter((sheet) => hidden.includes(sheet));
  const choice = `${name}: read the sheet ${quote(taken.sheet)}, and left out ${quoteAll(others)}${unseen.length > 0 ? ` (hidden: ${quoteAll(unseen)})` : ''}; set sheet to read another`;
  const table = tableFromRows(taken.rows, ',', name, others.length > 0 ? [choice] : []);
  return { ...table, counting: 'row', sheets: [taken.sheet, ...rest] };
}
