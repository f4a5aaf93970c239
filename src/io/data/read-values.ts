// Finds a number for each face or vertex in a file of any kind. What they may be is for weights and data to say.

import { faceCount } from '../../mesh/mesh.ts';
import { counted, invalidOption, invalidValues, quote, quoteAll } from '../../messages.ts';
import { gather } from '../../support/arrays.ts';
import { readFreeSurferData } from '../brain/freesurfer-data.ts';
import type { ReadOptions, WritableMesh } from '../mesh-file.ts';
import { readMesh, sniffFormat } from '../read-mesh.ts';
import { isGifti } from '../signatures.ts';
import type { ColumnKind } from '../table/column-kinds.ts';
import { CHANCE_NUMBERING, describeUnusable, isNumbering, kindOf } from '../table/column-kinds.ts';
import { readNumbers } from '../table/numbers.ts';
import { readTable } from '../table/read-table.ts';
import type { Column, Table } from '../table/table.ts';
import { type DecimalMark, isMissing } from '../text/numerals.ts';
import { dataOf, type SurfaceData } from './surface-data.ts';

export interface ValueOptions extends Pick<ReadOptions, 'readResource'> {
  /** The table's column, or the file's array or property, where more than one could be meant. */
  value?: string;
  /** A WHATWG label such as `windows-1250`, for text that is neither UTF-8 nor UTF-16. */
  encoding?: string;
  /** The decimal mark, where the numbers leave a doubt. */
  decimal?: DecimalMark;
}

export interface Values extends Pick<SurfaceData, 'name' | 'values' | 'labels'> {
  /** The file, and the property if it is one. */
  source: string;
  place(index: number): string;
  warnings: string[];
  /** Set where the file says what its values belong to. */
  per?: SurfaceData['per'];
  /** The header of a list, which may really be a mistyped first value. */
  heading?: string;
}

/** What the values are for, which decides among several arrays. */
export type Use = 'weights' | 'vertexWeights' | 'data';

const VALUE_NAME = /^(weights?|population|values?)\b/i;
const INDEX_NAME =
  /^(#|i|id|idx|index|no\.?|nr\.?|n|(face|vertex|triangle)s?([ _.]?(id|idx|index|no|number))?)$/i;
const NOT_WEIGHTS = /^(red|green|blue|alpha|flags|texnumber|(.*_)?(id|idx|index|label))$/i;

/** Up to this many lines too many, the file is read, so that the error can give their number. */
const SPARE_LINES = 100_000;

/** The choice called `value`; without that, the only likely one, or the only one named like a weight. */
function choose<Choice extends { name: string }>(
  all: Choice[],
  likely: Choice[],
  file: string,
  what: string,
  value?: string,
): Choice {
  const names = (choices: Choice[]): string => quoteAll(choices.map(({ name }) => name));
  if (value !== undefined) {
    const exact = all.find(({ name }) => name === value);
    const found = exact ?? all.find(({ name }) => name.toLowerCase() === value.trim().toLowerCase());
    if (found) return found;
    const others = all.length > 0 ? ` among ${names(all)}` : '';
    throw invalidOption(`${file}: there is no ${what} ${quote(value)}${others}`);
  }
  if (likely.length === 0) throw invalidValues(file, `there is no ${what} of numbers to take`);
  const named = likely.length > 1 ? likely.filter(({ name }) => VALUE_NAME.test(name)) : likely;
  if (named.length === 1) return named[0];
  throw invalidValues(file, `more than one ${what} could be meant; set value to one of ${names(likely)}`);
}

const countsUp = ({ cells }: Column): boolean =>
  /^0*[01]$/.test(cells[0]) && cells.every((cell, row) => Number(cell) === Number(cells[0]) + row);

/** The rows in the order of the face or vertex numbers that they carry, for a sheet that has been sorted. */
function rowOrder(table: Table, index: Column): number[] {
  const rows = [...table.lines.keys()];
  const numbers = index.cells.map(Number);
  rows.sort((a, b) => numbers[a] - numbers[b]);
  const stray = rows.find((row, k) => numbers[row] !== Math.min(1, numbers[rows[0]]) + k);
  if (stray === undefined) return rows;
  const cause = `${quote(index.cells[stray])} in ${quote(index.name)} repeats a number or leaves a gap`;
  throw invalidValues(
    `${table.name}, line ${table.lines[stray]}`,
    `${cause}; they must count up from 0 or 1`,
  );
}

/** Values in a single row, as a column. */
function upright(table: Table): Table {
  if (table.hasHeader || table.lines.length > 1) return table;
  const cells = table.columns.map((column) => column.cells[0]);
  return { ...table, columns: [{ name: 'row', cells }], lines: cells.map(() => table.lines[0]) };
}

/** The column of weights, where the user has named none. Row numbers, years and the like are never taken for it. */
function guessColumn({ name, columns, hasHeader, warnings }: Table, index: Column | undefined): Column {
  const others = columns.filter((column) => column !== index);
  if (columns.length === 1 && !index) {
    const { cells } = columns[0];
    if (!hasHeader && cells.length > CHANCE_NUMBERING && countsUp(columns[0]))
      warnings.push(
        `${name}: the values count up from ${cells[0]}, as row numbers do, and were taken as they are`,
      );
    return columns[0];
  }
  const kinds = new Map(others.map((column) => [column, kindOf(column)]));
  const ofKind = (kind: ColumnKind): Column[] => others.filter((column) => kinds.get(column) === kind);
  const amounts = ofKind('amounts');
  const isNamed = (column: Column): boolean => VALUE_NAME.test(column.name);
  const named = others.filter(isNamed);
  if (!named.some((column) => amounts.includes(column))) {
    const meant =
      named[0] ?? ofKind('unreadable')[0] ?? (amounts.length === 0 ? ofKind('empty')[0] : undefined);
    if (meant && kinds.get(meant) === 'labels') return meant;
    if (meant)
      throw invalidValues(name, `the column ${describeUnusable(meant)}; mend it, or set value to another`);
  }
  return choose(columns, amounts, name, 'column');
}

/** A column of words as labels, numbered in the order in which they first come. */
function namedLabels({ cells }: Column): Pick<Values, 'values' | 'labels'> {
  const keys = new Map(
    [...new Set(cells.filter((cell) => !isMissing(cell)))].map((name, key) => [name, key + 1]),
  );
  return {
    values: Float64Array.from(cells, (cell) => keys.get(cell) ?? Number.NaN),
    labels: new Map(Array.from(keys, ([name, key]) => [key, { name }])),
  };
}

function tableValues(bytes: Uint8Array, name: string, options: ValueOptions, use: Use): Values {
  const table = upright(readTable(bytes, name, { encoding: options.encoding, allowList: true }));
  const { columns, lines, warnings } = table;
  const asked = options.value === undefined ? undefined : choose(columns, [], name, 'column', options.value);
  const isIndex = (column: Column): boolean =>
    INDEX_NAME.test(column.name)
      ? column.cells.every((cell) => /^\d+(\.0+)?$/.test(cell)) && (columns.length > 1 || isNumbering(column))
      : columns.length > 1 && !VALUE_NAME.test(column.name) && countsUp(column);
  const index = columns.find((column) => column !== asked && isIndex(column));
  const [only, ...more] = columns.filter((column) => column !== index);
  const column = asked ?? (use === 'data' && only && more.length === 0 ? only : guessColumn(table, index));
  const { values, labels } =
    use === 'data' && kindOf(column) === 'text'
      ? namedLabels(column)
      : { values: readNumbers(table, column, options.decimal) };
  const order = index && rowOrder(table, index);
  const per = /^(face|vertex)/i.exec(index?.name ?? '')?.[0].toLowerCase() as Values['per'];
  const heading = table.hasHeader && columns.length === 1 ? column.name : undefined;
  const place = (i: number): string => `${name}, line ${lines[order?.[i] ?? i]}`;
  return {
    source: name,
    name: table.hasHeader ? column.name : name.replace(/^.*[/\\]|\.\w+$/g, ''),
    values: order ? gather(values, 1, order) : values,
    labels,
    place,
    warnings,
    per,
    heading,
  };
}

/** Files of values go by the whole mesh, before any mask. */
export const countsOf = (mesh: WritableMesh): Record<SurfaceData['per'], number> => ({
  face: mesh.masked?.faceCount ?? faceCount(mesh),
  vertex: mesh.positions.length / 3,
});

/** Refuses at a glance a file that has far more lines of numbers than the mesh can use. */
function checkLength(bytes: Uint8Array, name: string, mesh: WritableMesh): void {
  const { face: faces, vertex: vertices } = countsOf(mesh);
  const most = Math.max(faces, vertices) + SPARE_LINES;
  for (let at = 1, lines = 0; at < bytes.length; at++) {
    const startsNumber = bytes[at - 1] === 10 && bytes[at] >= 48 && bytes[at] <= 57;
    if (!startsNumber || ++lines <= most) continue;
    const size = `${counted(faces, 'face')} and ${counted(vertices, 'vertex')}`;
    throw invalidValues(name, `more than ${counted(most, 'line')} of values, but the mesh has ${size}`);
  }
}

/** One of the arrays of a file, or of the properties of a mesh. */
export function chooseValues(all: SurfaceData[], name: string, value: string | undefined, use: Use): Values {
  const sorted =
    use === 'weights' ? all : all.toSorted((a, b) => Number(a.per === 'face') - Number(b.per === 'face'));
  const amounts = sorted.filter((data) => !NOT_WEIGHTS.test(data.name) && !data.labels);
  const weights = amounts.length > 0 ? amounts : sorted.filter(({ labels }) => labels).slice(0, 1);
  const likely = use === 'data' ? sorted : weights;
  const chosen = choose(sorted, likely, name, /\.ply$/i.test(name) ? 'PLY property' : 'data array', value);
  const source = `${name}, property ${quote(chosen.name)}`;
  const place = (i: number): string => `${source} of ${chosen.per} ${i} (counting from 0)`;
  return { ...chosen, source, place, warnings: [] };
}

/** From a list, a CSV or TSV table, or the arrays of a PLY, VTK, GIFTI or FreeSurfer file. */
export async function readValues(
  bytes: Uint8Array,
  name: string,
  mesh: WritableMesh,
  options: ValueOptions,
  use: Use,
): Promise<Values> {
  const { vertex: vertices } = countsOf(mesh);
  const arrays = isGifti(bytes, name)
    ? await (await import('../brain/read-gifti.ts')).readGiftiData(bytes, name, vertices, options)
    : /^(ply|vt.)$/.test(sniffFormat(bytes) ?? '')
      ? dataOf(await readMesh(bytes, name))
      : await readFreeSurferData(bytes, name, vertices);
  if (arrays) return chooseValues(arrays, name, options.value, use);
  checkLength(bytes, name, mesh);
  return tableValues(bytes, name, options, use);
}

/** Whether the values belong to the faces or to the vertices, by their number. The first of `allowed` that fits is taken. */
export function ownerOf(
  { source, values, per, heading }: Values,
  mesh: WritableMesh,
  allowed: readonly SurfaceData['per'][],
): SurfaceData['per'] {
  const counts = countsOf(mesh);
  const owner = allowed.find((item) => counts[item] === values.length && (per ?? item) === item);
  if (owner) return owner;
  const found = counted(values.length, per ? `${per} value` : 'value');
  const under = heading ? ` under the heading ${quote(heading)}` : '';
  const needed = allowed.map((item) => `one for each ${item} (${counted(counts[item], 'value')})`);
  throw invalidValues(source, `${found}${under}, but the mesh needs ${needed.join(' or ')}`);
}

/** Those of the faces that a mask has kept. */
export const keptValues = (
  values: Float64Array,
  per: SurfaceData['per'],
  mesh: WritableMesh,
): Float64Array => (mesh.masked && per === 'face' ? gather(values, 1, mesh.masked.faces) : values);
