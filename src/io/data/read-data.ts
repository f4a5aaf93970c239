import { invalidValues, oneOf } from '../../messages.ts';
import { DATA_KINDS, type WritableMesh } from '../mesh-file.ts';
import type { ValueOptions, Values } from './read-values.ts';
import { chooseValues, keptValues, ownerOf, readValues } from './read-values.ts';
import { dataOf, guessedLabels, numberedLabels, type SurfaceData } from './surface-data.ts';

export interface DataOptions extends ValueOptions {
  /** What the numbers are. Default: what the file says; else labels if they are whole and named like them, such as `region`. */
  kind?: (typeof DATA_KINDS)[number];
}

export interface DataFile extends SurfaceData {
  /** What was assumed in reading. */
  warnings: string[];
}

function asData(read: Values, mesh: WritableMesh, kind: DataOptions['kind']): DataFile {
  const { name, source, warnings } = read;
  if (kind !== undefined) oneOf('kind', kind, DATA_KINDS);
  if (read.values.every(Number.isNaN)) throw invalidValues(source, 'every value is missing');
  const per = ownerOf(read, mesh, ['vertex', 'face']);
  const data = { name, per, values: keptValues(read.values, per, mesh), warnings };
  if (kind === 'values') return data;
  const labels = read.labels ?? (kind ? numberedLabels(read.values) : guessedLabels(read));
  if (kind && !labels)
    throw invalidValues(source, 'labels must be whole numbers, and at most 1,000 different ones');
  if (!kind && labels && !read.labels)
    warnings.push(`${source}: taken as labels by its name; if they are amounts, set kind to "values"`);
  return { ...data, labels };
}

/** One of the arrays of the file that the mesh itself was read from. A mask has already been applied to those. */
export const propertyData = (mesh: WritableMesh, name: string, { value, kind }: DataOptions): DataFile =>
  asData(chooseValues(dataOf(mesh), name, value, 'data'), { ...mesh, masked: undefined }, kind);

export async function readData(
  bytes: Uint8Array,
  name: string,
  mesh: WritableMesh,
  options: DataOptions = {},
): Promise<DataFile> {
  return asData(await readValues(bytes, name, mesh, options, 'data'), mesh, options.kind);
}
