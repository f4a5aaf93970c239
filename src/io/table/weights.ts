import { EquimapError } from '../../errors.ts';
import { withoutNoise } from '../../flatten/population.ts';
import type { Population } from '../../flatten/types.ts';
import { gather } from '../../mesh/arrays.ts';
import { faceCount, type Mesh } from '../../mesh/mesh.ts';
import { concatenate, encodeLines } from '../../support/bytes.ts';
import { counted, quote, quoteAll } from '../../support/messages.ts';
import { isFreeSurferLabels, isFreeSurferValues, readFreeSurferValues } from '../brain/freesurfer.ts';
import type { MeshFile, ReadOptions } from '../mesh-file.ts';
import { readMesh, sniffFormat } from '../read-mesh.ts';
import { isGifti } from '../signatures.ts';
import type { DecimalMark } from '../text/numerals.ts';
import { CHANCE_NUMBERING, type ColumnKind, describeUnusable, isNumbering, kindOf } from './column-kinds.ts';
import { readNumbers } from './numbers.ts';
import { readTable } from './read-table.ts';
import type { Column, Table } from './types.ts';

export interface WeightsOptions extends Pick<ReadOptions, 'readResource'> {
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
const INDEX_NAME =
  /^(#|i|id|idx|index|no\.?|nr\.?|n|(face|vertex|triangle)s?([ _.]?(id|idx|index|no|number))?)$/i;
const NOT_WEIGHTS = /^(red|green|blue|alpha|flags|texnumber|(.*_)?(id|idx|index|label))$/i;

const LABELS_ARE_NO_AMOUNTS =
  'it holds labels, whose numbers only name regions, so label 30 would get 30 times the area of label 1; give amounts, such as a thickness';

/** Up to this many lines too many, the file is read, so that the error can give their number. */
const SPARE_LINES = 100_000;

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
function rowOrder(table: Table, index: Column): number[] {
  const rows = [...table.lines.keys()];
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

/** The column of weights, where the user has named none. Row numbers, years and the like are never taken for it. */
function guessColumn({ name, columns, hasHeader, warnings }: Table, index: Column | undefined): Column {
  const others = columns.filter((column) => column !== index);
  if (columns.length === 1 && !index) {
    const { cells } = columns[0];
    if (!hasHeader && cells.length > CHANCE_NUMBERING && countsUp(columns[0]))
      warnings.push(
        `${name}: the values count up from ${cells[0]}, as row numbers do, and were taken as weights`,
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
    if (meant) fail(name, `the column ${describeUnusable(meant)}; mend it, or set value to another`);
  }
  return choose(columns, amounts, name, 'column');
}

function tableValues(bytes: Uint8Array, name: string, options: WeightsOptions): Values {
  const table = upright(readTable(bytes, name, { encoding: options.encoding, allowList: true }));
  const { columns, lines, warnings } = table;
  const asked = options.value === undefined ? undefined : choose(columns, [], name, 'column', options.value);
  const isIndex = (column: Column): boolean =>
    INDEX_NAME.test(column.name)
      ? column.cells.every((cell) => /^\d+$/.test(cell)) && (columns.length > 1 || isNumbering(column))
      : columns.length > 1 && !VALUE_NAME.test(column.name) && countsUp(column);
  const index = columns.find((column) => column !== asked && isIndex(column));
  const column = asked ?? guessColumn(table, index);
  const numbers = readNumbers(table, column, options.decimal);
  const order = index && rowOrder(table, index);
  const per = /^(face|vertex)/i.exec(index?.name ?? '')?.[0].toLowerCase() as Values['per'];
  const heading = table.hasHeader && columns.length === 1 ? column.name : undefined;
  const place = (i: number): string => `${name}, line ${lines[order?.[i] ?? i]}`;
  return {
    source: name,
    numbers: order ? gather(numbers, 1, order) : numbers,
    place,
    warnings,
    per,
    heading,
  };
}

/** Refuses at a glance a file that has far more lines of numbers than the mesh can use. */
function checkLength(bytes: Uint8Array, name: string, mesh: Mesh): void {
  const [faces, vertices] = [faceCount(mesh), mesh.positions.length / 3];
  const most = Math.max(faces, vertices) + SPARE_LINES;
  for (let at = 1, lines = 0; at < bytes.length; at++) {
    const startsNumber = bytes[at - 1] === 10 && bytes[at] >= 48 && bytes[at] <= 57;
    if (!startsNumber || ++lines <= most) continue;
    const size = `${counted(faces, 'face')} and ${counted(vertices, 'vertex', 'vertices')}`;
    fail(name, `more than ${counted(most, 'line')} of values, but the mesh has ${size}`);
  }
}

function propertyValues(
  file: Pick<MeshFile, 'faceProperties' | 'vertexProperties' | 'labelProperties'>,
  name: string,
  { kind, value }: WeightsOptions,
): Values {
  const onFaces = [...(file.faceProperties ?? [])].map((entry) => ['face', ...entry] as const);
  const onVertices = [...(file.vertexProperties ?? [])].map((entry) => ['vertex', ...entry] as const);
  const all = (kind === 'vertexWeights' ? [...onVertices, ...onFaces] : [...onFaces, ...onVertices]).map(
    ([per, property, numbers]) => ({ per, name: property, numbers }),
  );
  const isLabels = (property: string): boolean => file.labelProperties?.includes(property) ?? false;
  const likely = all.filter((property) => !NOT_WEIGHTS.test(property.name) && !isLabels(property.name));
  if (likely.length === 0 && file.labelProperties?.length) fail(name, LABELS_ARE_NO_AMOUNTS);
  const {
    per,
    numbers,
    name: property,
  } = choose(all, likely, name, /\.gii/i.test(name) ? 'data array' : 'PLY property', value);
  const source = `${name}, property ${quote(property)}`;
  if (isLabels(property)) fail(source, LABELS_ARE_NO_AMOUNTS);
  return { source, numbers, place: (i) => `${source} of ${per} ${i} (counting from 0)`, warnings: [], per };
}

function fitToMesh(
  { source, numbers: given, place, warnings, per, heading }: Values,
  mesh: Mesh,
  kind: keyof Population,
): WeightsFile {
  const { values: numbers, warnings: noise } = withoutNoise(source, given);
  warnings.push(...noise);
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

/** Reads numbers for a mesh's faces or vertices from a list, a CSV or TSV table, a PLY property, GIFTI or FreeSurfer. */
export async function readWeights(
  bytes: Uint8Array,
  name: string,
  mesh: Mesh,
  options: WeightsOptions = {},
): Promise<WeightsFile> {
  let properties: Parameters<typeof propertyValues>[0] | undefined;
  if (isFreeSurferLabels(bytes, name)) fail(name, LABELS_ARE_NO_AMOUNTS);
  if (isGifti(bytes, name)) {
    const { readGiftiData } = await import('../brain/read-gifti.ts');
    properties = await readGiftiData(bytes, name, mesh.positions.length / 3, options);
  } else if (isFreeSurferValues(bytes))
    properties = { vertexProperties: new Map([['values', readFreeSurferValues(bytes, name)]]) };
  else if (sniffFormat(bytes) === 'ply') properties = await readMesh(bytes, name);
  else checkLength(bytes, name, mesh);
  const values = properties ? propertyValues(properties, name, options) : tableValues(bytes, name, options);
  return fitToMesh(values, mesh, options.kind ?? 'weights');
}

/** One number a line, exactly as `readWeights` gives them back. */
export function writeWeights(values: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  // A fourth decimal keeps 1.125 from looking like a thousand and more.
  const line = (i: number): string => String(values[i]).replace(/^\d{1,3}\.\d{3}$/, '$&0');
  return concatenate(encodeLines(0, values.length, line));
}
