import { EquimapError } from '../../errors.ts';
import type { Population } from '../../flatten/types.ts';
import { faceCount, type Mesh } from '../../mesh/mesh.ts';
import { concatenate, encodeLines } from '../../support/bytes.ts';
import { counted, quote, quoteAll } from '../../support/messages.ts';
import type { MeshFile } from '../mesh-file.ts';
import { readMesh, sniffFormat } from '../read-mesh.ts';
import type { DecimalMark } from '../text/numerals.ts';
import { readNumbers } from './numbers.ts';
import { type Column, isNumberColumn, readTable, type Table } from './read-table.ts';

export interface WeightsOptions {
  /** What the numbers are. Default `weights`: one a face or, if that is how many there are, one a vertex. */
  kind?: keyof Population;
  /** The table's column or the PLY's property, where more than one could be meant. */
  value?: string;
  /** A WHATWG label such as `windows-1250`, for text that is neither UTF-8 nor UTF-16. */
  encoding?: string;
  /** The decimal mark, where the numbers leave a doubt. */
  decimal?: DecimalMark;
}

/** Exactly one of the population's three arrays is set. */
export interface WeightsFile extends Partial<Record<keyof Population, Float64Array>> {
  /** What was assumed in reading. */
  warnings: string[];
}

interface Values {
  /** The file, and the property if it is one. */
  source: string;
  numbers: Float64Array;
  place(index: number): string;
  warnings: string[];
  /** Set where the file says what its values belong to. */
  per?: 'face' | 'vertex';
  /** The header of a list, which may really be a mistyped first value. */
  heading?: string;
}

const VALUE_NAME = /^(weights?|population|values?)\b/i;
const INDEX_NAME = /^(#|i|id|idx|index|no\.?|nr\.?|n|(face|vertex|triangle)([ _.]?(id|index|number))?)$/i;

function fail(place: string, cause: string): never {
  throw new EquimapError('INVALID_VALUES', `${place}: ${cause}`);
}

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
    throw new EquimapError('INVALID_OPTION', `${file}: there is no ${what} ${quote(value)}${others}`);
  }
  if (likely.length === 0) fail(file, `there is no ${what} of numbers to take weights from`);
  const named = likely.length > 1 ? likely.filter(({ name }) => VALUE_NAME.test(name)) : likely;
  if (named.length === 1) return named[0];
  return fail(file, `more than one ${what} could be meant; set value to one of ${names(likely)}`);
}

const countsUp = ({ cells }: Column): boolean =>
  /^0*[01]$/.test(cells[0]) && cells.every((cell, row) => Number(cell) === Number(cells[0]) + row);

/** The rows in the order of the face or vertex numbers that they carry, for a sheet that has been sorted. */
function rowOrder(table: Table, index: Column | undefined): number[] {
  const rows = [...table.lines.keys()];
  if (!index) return rows;
  const numbers = index.cells.map(Number);
  rows.sort((a, b) => numbers[a] - numbers[b]);
  const stray = rows.find((row, k) => numbers[row] !== Math.min(1, numbers[rows[0]]) + k);
  if (stray === undefined) return rows;
  const cause = `${quote(index.cells[stray])} in ${quote(index.name)} repeats a number or leaves a gap`;
  return fail(`${table.name}, line ${table.lines[stray]}`, `${cause}; they must count up from 0 or 1`);
}

/** Values in a single row, as a column. */
function upright(table: Table): Table {
  if (table.hasHeader || table.lines.length > 1) return table;
  const cells = table.columns.map((column) => column.cells[0]);
  return { ...table, columns: [{ name: 'row', cells }], lines: cells.map(() => table.lines[0]) };
}

function tableValues(bytes: Uint8Array, name: string, options: WeightsOptions): Values {
  const table = upright(readTable(bytes, name, { encoding: options.encoding, allowList: true }));
  const { columns, lines, warnings } = table;
  const numeric = columns.length > 1 ? columns.filter(isNumberColumn) : columns;
  const isIndex = (column: Column): boolean =>
    column.name !== options.value &&
    (INDEX_NAME.test(column.name) ? column.cells.every((cell) => /^\d+$/.test(cell)) : countsUp(column));
  const index = numeric.length > 1 ? numeric.find(isIndex) : undefined;
  const column = choose(
    columns,
    numeric.filter((other) => other !== index),
    name,
    'column',
    options.value,
  );
  const numbers = readNumbers(table, column, options.decimal);
  const order = rowOrder(table, index === column ? undefined : index);
  const per = /^(face|vertex)/i.exec(index?.name ?? '')?.[0].toLowerCase() as Values['per'];
  const heading = table.hasHeader && columns.length === 1 ? column.name : undefined;
  const place = (i: number): string => `${name}, line ${lines[order[i]]}`;
  return { source: name, numbers: numbers.map((_, i) => numbers[order[i]]), place, warnings, per, heading };
}

function propertyValues(file: MeshFile, name: string, { kind, value }: WeightsOptions): Values {
  const onFaces = [...(file.faceProperties ?? [])].map((entry) => ['face', ...entry] as const);
  const onVertices = [...(file.vertexProperties ?? [])].map((entry) => ['vertex', ...entry] as const);
  const all = (kind === 'vertexWeights' ? [...onVertices, ...onFaces] : [...onFaces, ...onVertices]).map(
    ([per, property, numbers]) => ({ per, name: property, numbers }),
  );
  const likely = all.filter((property) => !/^(red|green|blue|alpha|flags|texnumber)$/.test(property.name));
  const { per, numbers, name: property } = choose(all, likely, name, 'PLY property', value);
  const source = `${name}, property ${quote(property)}`;
  return { source, numbers, place: (i) => `${source} of ${per} ${i} (counting from 0)`, warnings: [], per };
}

function fitToMesh(
  { source, numbers, place, warnings, per, heading }: Values,
  mesh: Mesh,
  kind: keyof Population,
): WeightsFile {
  const bad = numbers.findIndex((value) => !(value >= 0 && value < Infinity));
  if (bad >= 0) {
    const value = numbers[bad];
    fail(
      place(bad),
      Number.isNaN(value) ? 'the value is missing' : `${value} is ${value < 0 ? 'negative' : 'not finite'}`,
    );
  }
  const counts = { face: faceCount(mesh), vertex: mesh.positions.length / 3 };
  const allowed = ({ weights: ['face', 'vertex'], population: ['face'], vertexWeights: ['vertex'] } as const)[
    kind
  ];
  const owner = allowed.find((item) => counts[item] === numbers.length && (per ?? item) === item);
  if (!owner) {
    const found = counted(numbers.length, per ? `${per} value` : 'value');
    const needed = allowed
      .map((item) => `one for each ${item} (${counted(counts[item], 'value')})`)
      .join(' or ');
    fail(
      source,
      `${found}${heading ? ` under the heading ${quote(heading)}` : ''}, but the mesh needs ${needed}`,
    );
  }
  if (!numbers.some((value) => value > 0))
    fail(source, 'every value is zero, which leaves no area to share out');
  if (kind === 'weights' && !per && counts.face === counts.vertex) {
    warnings.push(`${source}: taken as one weight a face, though the mesh has just as many vertices`);
  }
  return { [owner === 'vertex' ? 'vertexWeights' : kind]: numbers, warnings };
}

/** Weights from a property of the PLY file that the mesh itself was read from. */
export function propertyWeights(mesh: MeshFile, name: string, options: WeightsOptions = {}): WeightsFile {
  return fitToMesh(propertyValues(mesh, name, options), mesh, options.kind ?? 'weights');
}

/** Reads numbers for a mesh's faces or vertices from a list, a CSV or TSV table, or a PLY property. */
export async function readWeights(
  bytes: Uint8Array,
  name: string,
  mesh: Mesh,
  options: WeightsOptions = {},
): Promise<WeightsFile> {
  const isPly = sniffFormat(bytes) === 'ply';
  const values = isPly
    ? propertyValues(await readMesh(bytes, name), name, options)
    : tableValues(bytes, name, options);
  return fitToMesh(values, mesh, options.kind ?? 'weights');
}

/** One number a line, exactly as `readWeights` gives them back. */
export function writeWeights(values: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  // A fourth decimal keeps 1.125 from looking like a thousand and more.
  const line = (i: number): string => String(values[i]).replace(/^\d{1,3}\.\d{3}$/, '$&0');
  return concatenate(encodeLines(0, values.length, line));
}
