import { gzipSync, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { loadTable } from '../../../../src/io/table/load-table.ts';
import { readNumbers } from '../../../../src/io/table/numbers.ts';
import { failureOf } from '../../../support/failure.ts';
import { fixture, tableOf } from '../../../support/maps.ts';

const lastNumbers = (table) => [...readNumbers(table, table.columns.at(-1))];

describe('JSON', () => {
  const records = [
    { k: 'a', n: 1.234 },
    { k: 'b', n: 5 },
    { k: 'c', n: null },
  ];

  it.each(
    Object.entries({
      records,
      rows: [
        ['k', 'n'],
        ['a', 1.234],
        ['b', '5'],
        ['c', null],
      ],
      'keys and values': { a: 1.234, b: 5, c: null },
      'records by key': { a: { n: 1.234 }, b: { n: 5 }, c: { n: null } },
      columns: { k: ['a', 'b', 'c'], n: [1.234, 5, null] },
      "pandas' columns": { k: { 0: 'a', 1: 'b', 2: 'c' }, n: { 0: 1.234, 1: 5, 2: null } },
      "pandas' split": { columns: ['n'], index: ['a', 'b', 'c'], data: [[1.234], [5], [null]] },
      'records after a note': [{ page: 1 }, records.map(({ k, n }) => ({ country: { id: k }, n }))],
      'wrapped records': { source: { by: 'us' }, data: records },
    }),
  )('is read as %s', (_, json) => {
    const table = tableOf(JSON.stringify(json, null, 1));
    expect([table.columns.at(-2).cells, lastNumbers(table), table.warnings]).toEqual([
      ['a', 'b', 'c'],
      [1.234, 5, Number.NaN],
      [],
    ]);
  });

  it('is not turned by a missing value that is written as text', () => {
    const table = tableOf(JSON.stringify({ m: { a: 1, b: 2, c: 3 }, n: { a: 4, b: 5, c: 'n/a' } }));
    expect([table.columns[0].cells, lastNumbers(table)]).toEqual([
      ['a', 'b', 'c'],
      [4, 5, Number.NaN],
    ]);
  });

  it('is read with a record a line', () => {
    expect(lastNumbers(tableOf(records.map((record) => JSON.stringify(record)).join('\r\n')))).toEqual([
      1.234,
      5,
      Number.NaN,
    ]);
  });

  it.each([
    ['[{"k":"a","n":1},\n{"k"', 'the JSON is damaged or cut short'],
    ['{"type":"FeatureCollection","features":[{"a":1}]}', 'this is a map'],
    ['[{"n":1},{"n":"many"},{"n":3}]', 't.csv, record 2: "many"'],
  ])('refuses %j', async (text, message) =>
    expect(await failureOf(() => lastNumbers(tableOf(text)))).toContain(message),
  );
});

describe('a second row of the header', () => {
  it('describes the columns', () => {
    const { columns, lines } = tableOf(fixture('acs.csv'));
    expect([columns[2].name, columns[2].description, lines[0]]).toEqual([
      'B01003_001E',
      'Estimate!!Total',
      3,
    ]);
  });

  it('may stand under the names of groups of columns', () => {
    expect(tableOf('Place,Figures\nname,people\na,1\nb,2').columns[1]).toEqual({
      name: 'Figures',
      description: 'people',
      cells: ['1', '2'],
    });
  });

  it('is not what a mistyped first value is taken for', async () => {
    expect(await failureOf(() => lastNumbers(tableOf('k,n\na,many\nb,2\nc,3')))).toContain('line 2: "many"');
  });
});

/** A workbook with a sheet for each list of rows, which start at B2. */
function workbook(sheets: Record<string, (string | number)[][]>) {
  const names = Object.keys(sheets);
  const cell = (value, place) =>
    typeof value === 'number'
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const sheet = (rows) =>
    `<worksheet><sheetData>${rows.map((row, r) => `<row r="${r + 2}">${row.map((value, c) => cell(value, `${'BCD'[c]}${r + 2}`)).join('')}</row>`).join('')}</sheetData></worksheet>`;
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const files = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${names.map((name, s) => `<sheet name="${name}" sheetId="${s + 1}" r:id="s${s}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, s) => `<Relationship Id="s${s}" Type="${type}/worksheet" Target="worksheets/${s}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(names.map((name, s) => [`xl/worksheets/${s}.xml`, sheet(sheets[name])])),
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
}

describe('a workbook', () => {
  const bytes = workbook({
    Notes: [['About this file']],
    Data: [['People by place'], [], ['k', 'n'], ['a', 1.234], ['b', 5], ['c', ':']],
    Old: [
      ['k', 'n'],
      ['a', 7],
    ],
  });

  it('gives the sheet with the most numbers, and says so', async () => {
    const table = await loadTable(bytes, 'w.xlsx');
    expect([table.columns.map(({ name }) => name), lastNumbers(table), table.lines]).toEqual([
      ['k', 'n'],
      [1.234, 5, Number.NaN],
      [5, 6, 7],
    ]);
    expect(table.warnings).toEqual([expect.stringMatching(/"Data", and left out "Notes", "Old"/)]);
  });

  it('gives the sheet that is named', async () => {
    expect(lastNumbers(await loadTable(bytes, 'w.xlsx', { sheet: 'old' }))).toEqual([7]);
    expect(await failureOf(() => loadTable(bytes, 'w.xlsx', { sheet: 'x' }))).toContain(
      'the choices are "Notes", "Data", "Old"',
    );
  });

  it('is refused if damaged', async () => {
    const { 'xl/worksheets/1.xml': _, ...rest } = unzipSync(bytes);
    for (const damaged of [bytes.subarray(0, 300), zipSync(rest)])
      expect(await failureOf(() => loadTable(damaged, 'w.xlsx'))).toMatch(/^INVALID_FILE w.xlsx: .*damaged/);
  });
});

it('reads a table out of gzip, and out of a ZIP archive with notes', async () => {
  const csv = strToU8('k,n\na,10\nb,20');
  const zipped = await loadTable(
    zipSync({ 'Metadata.csv': strToU8('about,this\n'.repeat(9)), 'data.csv': csv }),
    't.zip',
  );
  expect([zipped, await loadTable(gzipSync(csv), 't.csv.gz')].map(lastNumbers)).toEqual([
    [10, 20],
    [10, 20],
  ]);
  expect(zipped.warnings).toEqual(['t.zip: read "data.csv", and left out "Metadata.csv"']);
});
