import { counted, type EquimapError, invalidOption, invalidValues, quote } from '../../messages.ts';
import { DECIMAL_MARKS, type DecimalMark, isMissing, type Numeral, readNumeral } from '../text/numerals.ts';
import { isNumberColumn } from './column-kinds.ts';
import { type Column, rowPlace, type Table } from './table.ts';

const SAMPLE_ROWS = 1000;

/** A column read with both decimal marks: NaN where a cell is missing, or is no number with that mark. */
type Readings = Record<DecimalMark, Float64Array>;

function cellError(table: Table, column: Column, row: number, cause: string): EquimapError {
  const within = table.columns.length > 1 ? ` in ${quote(column.name)}` : '';
  const cell = quote(column.cells[row]) + within;
  return invalidValues(rowPlace(table, row), `${cell} ${cause}`);
}

function readBothWays(table: Table, column: Column): Readings {
  const point = new Float64Array(column.cells.length).fill(Number.NaN);
  const comma = point.slice();
  let unit: string | undefined;
  const [flagged, abbreviated]: number[][] = [[], []];
  for (let row = 0; row < point.length; row++) {
    const cell = column.cells[row];
    const numeral = readNumeral(cell);
    if (!numeral && isMissing(cell)) continue;
    if (!numeral) throw cellError(table, column, row, 'is not a finite number');
    if (numeral.flag) flagged.push(row);
    if (numeral.magnitude) abbreviated.push(row);
    point[row] = numeral.point;
    comma[row] = numeral.comma;
    if (numeral.point === 0 || numeral.comma === 0) continue;
    unit ??= numeral.unit;
    if (unit !== numeral.unit)
      throw cellError(table, column, row, 'is not in the unit of the values above it');
  }
  const metres = unit === 'm' ? [column.cells.findIndex((cell) => cell.endsWith('m'))] : [];
  for (const [rows, what] of [
    [metres, 'was read as metres, and so were the others; for millions, write a capital M'],
    [flagged, 'has a flag, which was left out'],
    [abbreviated, 'was multiplied out, taking K, M, B and T for thousand, million, billion and trillion'],
  ] as const) {
    const others = rows.length > 1 ? ` (and ${counted(rows.length - 1, 'more value')} like it)` : '';
    if (rows.length > 0) table.warnings.push(cellError(table, column, rows[0], what + others).message);
  }
  return { point, comma };
}

/** The mark without which a numeral would be no number. */
function requiredMark({ point, comma }: Pick<Numeral, DecimalMark>): DecimalMark | undefined {
  if (Number.isFinite(point) === Number.isFinite(comma)) return undefined;
  return Number.isFinite(point) ? 'point' : 'comma';
}

const firstRowNeeding = (mark: DecimalMark, { point, comma }: Readings): number =>
  point.findIndex((value, row) => requiredMark({ point: value, comma: comma[row] }) === mark);

/** The mark that the table's other numbers show, if they agree. */
function markOfTable(table: Table): DecimalMark | undefined {
  const cells = table.columns.filter(isNumberColumn).flatMap((column) => column.cells.slice(0, SAMPLE_ROWS));
  const shown = new Set(cells.map(readNumeral).map((numeral) => numeral && requiredMark(numeral)));
  const marks = DECIMAL_MARKS.filter((mark) => shown.has(mark));
  return marks.length === 1 ? marks[0] : undefined;
}

/** For a column whose only marks are like those of "1,234", which may be a thousand or a little over one. */
function settleDoubt(table: Table, column: Column, { point, comma }: Readings, row: number): DecimalMark {
  const shown = markOfTable(table);
  if (shown) return shown;
  const usual = table.delimiter === ';' ? 'comma' : 'point';
  const hasPoint = point[row] < comma[row];
  // If every value is in the same doubt, the two readings differ by a common factor, which changes no map.
  const keepsRatios = point.every((value, r) => !value || (hasPoint ? value < comma[r] : value > comma[r]));
  const isUsual = hasPoint && usual === 'point';
  const fix = 'set decimal to "point" or "comma"';
  if (!keepsRatios && !isUsual)
    throw cellError(table, column, row, `may mean ${point[row]} or ${comma[row]}; ${fix}`);
  const reading = `was read as ${usual === 'point' ? point[row] : comma[row]}; if that is wrong, ${fix}`;
  if (!keepsRatios || !isUsual) table.warnings.push(cellError(table, column, row, reading).message);
  return usual;
}

function chooseMark(table: Table, column: Column, readings: Readings): DecimalMark {
  const [pointRow, commaRow] = DECIMAL_MARKS.map((mark) => firstRowNeeding(mark, readings));
  if (pointRow >= 0) return commaRow >= 0 && commaRow < pointRow ? 'comma' : 'point';
  if (commaRow >= 0) return 'comma';
  const doubtful = readings.point.findIndex((value, row) => !Object.is(value, readings.comma[row]));
  return doubtful < 0 ? 'point' : settleDoubt(table, column, readings, doubtful);
}

/**
 * A column's numbers, with NaN for missing values. The decimal mark is `decimal`, or the one that the
 * numbers themselves show; where they leave a doubt, that is an error or is added to the table's warnings.
 */
export function readNumbers(table: Table, column: Column, decimal?: DecimalMark): Float64Array {
  if (decimal !== undefined && !DECIMAL_MARKS.includes(decimal))
    throw invalidOption(`decimal must be "point" or "comma", not ${quote(String(decimal))}`);
  const readings = readBothWays(table, column);
  const mark = decimal ?? chooseMark(table, column, readings);
  const misfit = firstRowNeeding(mark === 'point' ? 'comma' : 'point', readings);
  if (misfit >= 0) {
    const source = decimal ? 'as was asked for' : 'which the values above it use';
    throw cellError(table, column, misfit, `is not a number with a decimal ${mark}, ${source}`);
  }
  return readings[mark];
}
