import { describe, expect, it } from 'vitest';
import { isNumberColumn } from '../../../../src/io/table/column-kinds.ts';
import { readNumbers } from '../../../../src/io/table/numbers.ts';
import { readTable } from '../../../../src/io/table/read-table.ts';
import { decodeText } from '../../../../src/io/text/decode.ts';
import { failureOf } from '../../../support/failure.ts';
import { bytesOf } from '../../../support/mesh-files.ts';

const tableOf = (text: string) => readTable(bytesOf(text), 't.csv');

function lastColumn(text: string, decimal?: 'point' | 'comma') {
  const table = tableOf(text);
  const numbers = [...readNumbers(table, table.columns[table.columns.length - 1], decimal)];
  return { numbers, warnings: table.warnings };
}

describe('decodeText', () => {
  const text = 'name,value\nZürich €,1\n';
  const utf16 = Buffer.from(text, 'utf16le');
  const utf32 = Buffer.from(Uint32Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer);

  it.each([
    ['UTF-8', bytesOf(text)],
    ['UTF-8 with a mark', bytesOf(`\ufeff${text}`)],
    ['UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 without one', utf16],
    ['big-endian UTF-16 without one', Buffer.from(utf16).swap16()],
    ['UTF-32', utf32],
    ['a DOS end-of-file byte', bytesOf(`${text}\x1a`)],
  ])('reads %s', (_, bytes) => {
    const warnings: string[] = [];
    expect(decodeText(bytes, 'f', undefined, warnings)).toBe(text);
    expect(warnings).toEqual([]);
  });

  it('takes other text for Windows-1252, line by line, and says so', () => {
    const warnings: string[] = [];
    const bytes = Buffer.concat([Buffer.from('Z\xfcrich \x80\n', 'latin1'), bytesOf('Genève\n')]);
    expect(decodeText(bytes, 'f', undefined, warnings)).toBe('Zürich €\nGenève\n');
    expect(warnings).toEqual([expect.stringMatching(/^f: .*Windows-1252.*"Zürich €"/)]);
  });

  it('follows a stated encoding, and refuses a wrong or unknown one', async () => {
    const bytes = Uint8Array.of(0xa3, 0xf3, 0x64, 0x9f);
    expect(decodeText(bytes, 'f', 'windows-1250')).toBe('Łódź');
    expect(await failureOf(() => decodeText(bytes, 'f', 'utf-8'))).toMatch(/^INVALID_FILE f: .*utf-8/);
    expect(await failureOf(() => decodeText(bytes, 'f', 'klingon'))).toMatch(/^INVALID_OPTION .*klingon/);
  });

  it('names what a file is when it is not text', async () => {
    expect(await failureOf(() => decodeText(bytesOf('PK\x03\x04'), 'a.xlsx'))).toMatch(/workbook.*CSV/);
    expect(await failureOf(() => decodeText(bytesOf('a,1\nb\0,2\n'), 'f'))).toMatch(/line 2: a zero byte/);
  });
});

describe('readTable', () => {
  it.each([
    ['commas', 'name,value\nA,1\n"B, b",2\n', [2, 3]],
    ['semicolons', 'name;value\nA;1\nB, b;2', [2, 3]],
    ['tabs and CR LF', 'name\tvalue\r\nA\t1\r\nB, b\t2\r\n', [2, 3]],
    ['CR', 'name,value\rA,1\r"B, b",2\r', [2, 3]],
    ['a sep line', 'sep=|\nname|value\nA|1\nB, b|2\n', [3, 4]],
    ['aligned text', 'name    value\nA       1\n"B, b"  2\n', [2, 3]],
    ['a title and blank rows', 'People, by place;\n\nname;value\nA;1\n;\nB, b;2\n', [4, 6]],
    ['metadata', 'Exported:,today\n\nname,value\nA,1\n"B, b",2\n', [4, 5]],
    ['comments', '# made by hand\nname,value\nA,1\n# B is next\n"B, b",2\n', [3, 5]],
    ['units', 'name,value\n-,[kg]\nA,1\n"B, b",2\n', [3, 4]],
    ['a note below', 'name,value\nA,1\n"B, b",2\n\nSource: a census\n', [2, 3]],
    ['padding', ' name , value ,\n A , 1 ,\n"B, b", "2",\n', [2, 3]],
    ['a cell of two lines', '"name\n",value\nA,1\n"B, b",2\n', [3, 4]],
  ])('reads %s, and knows the lines', (_, text, lines) => {
    expect(tableOf(text)).toMatchObject({
      columns: [
        { name: 'name', cells: ['A', 'B, b'] },
        { name: 'value', cells: ['1', '2'] },
      ],
      lines,
      warnings: [],
    });
  });

  it('tells a header from data', () => {
    expect(tableOf('A,1\nB,2\n')).toMatchObject({ hasHeader: false, lines: [1, 2] });
    expect(tableOf('A,n/a\nB,2\nC,3').hasHeader).toBe(false);
    expect(tableOf('place,2019,2020\nA,5,6\nB,7,8').columns.map(({ name }) => name)).toEqual([
      'place',
      '2019',
      '2020',
    ]);
    expect(tableOf('all,more\nplace,x,x\nA,5,6\nB,7,8').columns.map(({ name }) => name)).toEqual([
      'place',
      'x',
      'x (column 3)',
    ]);
  });

  it('keeps leading zeros, and finds the columns of numbers', () => {
    const { columns } = tableOf('id,name,value,color\n007,A,,#ff0000\n="008",B,2,#00ff00\n');
    expect(columns[0].cells).toEqual(['007', '008']);
    expect(columns.map(isNumberColumn)).toEqual([true, false, true, false]);
  });

  it('leaves out a row of totals, and says so', () => {
    expect(lastColumn('name,value\nA,1\nB,2\nTotal,3\n')).toEqual({
      numbers: [1, 2],
      warnings: [expect.stringContaining('line 4')],
    });
  });

  it.each([
    ['', /is empty/],
    ['name,value\n', /no rows/],
    ['name,value\nA,1\nB,2\nC,1,234\n', /line 4: 3 cells in a table of 2/],
    ['name,value\nA,1\n"B,2\nC,3\n', /line 3: a quoted cell/],
  ])('refuses %j', async (text, message) => {
    expect(await failureOf(() => tableOf(text))).toMatch(message);
  });
});

describe('readNumbers', () => {
  it.each([
    ['1,234.5', 1234.5],
    ['1.234,5', 1234.5],
    ['1.234.567', 1234567],
    ['12,34,567', 1234567],
    ['1\u202f234,5', 1234.5],
    ['1’234.5', 1234.5],
    ['0,125', 0.125],
    ['1,5E+03', 1500],
    ['1.5D-1', 0.15],
    ['.5', 0.5],
    ['−2', -2],
    ['(2)', -2],
    ['$12.50', 12.5],
    ['45 %', 45],
    ['１２', 12],
    ['N/A', Number.NaN],
  ])('reads %s', (cell, value) => {
    expect(lastColumn(`name\tvalue\nA\t${cell}\nB\t0\n`)).toEqual({ numbers: [value, 0], warnings: [] });
  });

  it('settles "1.234" by the rest of its column or table', () => {
    expect(lastColumn('n;v\nA;1.234\nB;2,5')).toEqual({ numbers: [1234, 2.5], warnings: [] });
    expect(lastColumn('n;v\nA;1.234\nB;2.5')).toEqual({ numbers: [1.234, 2.5], warnings: [] });
    expect(lastColumn('n;w;v\nA;0,5;1.234\nB;1;950')).toEqual({ numbers: [1234, 950], warnings: [] });
  });

  it('never settles it silently otherwise', async () => {
    expect(await failureOf(() => lastColumn('n;v\nA;950\nB;1.234'))).toMatch(
      /line 3: .*1.234 or 1234.*decimal/,
    );
    expect(await failureOf(() => lastColumn('n,v\nA,950\nB,"1,234"'))).toMatch(/line 3: .*1234 or 1.234/);
    expect(lastColumn('n,v\nA,950\nB,1.234').warnings).toEqual([
      expect.stringContaining('was read as 1.234'),
    ]);
    expect(lastColumn('n;v\nA;950\nB;1.234', 'comma')).toEqual({ numbers: [950, 1234], warnings: [] });
  });

  it.each([
    ['A;1\nB;lots', /line 3: "lots" in "v" is not/],
    ['A;1\nB;1e999', /line 3: .*finite/],
    ['A;1\nB;0x10', /line 3/],
    ['A;1.5\nB;2,5', /line 3: .*decimal point/],
    ['A;45%\nB;0.5', /line 3: .*unit/],
  ])('refuses %j', async (rows, message) => {
    expect(await failureOf(() => lastColumn(`n;v\n${rows}\nC;0\nD;0`))).toMatch(message);
  });
});
