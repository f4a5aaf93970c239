// Data on a surface: a number for each vertex or face, which is a value or the key of a label. A mesh carries its data as
// its properties, so that whatever renumbers, masks or resamples a mesh takes them along.

import { cornerFaces, faceCount } from '../../mesh/mesh.ts';
import { counted, EquimapError, quote } from '../../messages.ts';
import type { LabelTable, WritableMesh } from '../mesh-file.ts';

export interface SurfaceData {
  name: string;
  per: 'vertex' | 'face';
  /** NaN where there is none. */
  values: Float64Array;
  /** If it is there, the values are its keys, and are never blended. */
  labels?: LabelTable;
}

export type Properties = Pick<WritableMesh, 'vertexProperties' | 'faceProperties' | 'labelTables'>;

const LABELS_NAME =
  /label|region|parcel|zone|class|segment|material|atlas|(^|[^a-z])tags?$|(^|[^a-z]|entity|cell|point|face|group|block|part)ids?$/i;
const MOST_LABELS = 1000;

export function dataOf({ vertexProperties, faceProperties, labelTables }: Properties): SurfaceData[] {
  const listed = (per: SurfaceData['per'], properties: Properties['faceProperties']): SurfaceData[] =>
    Array.from(properties ?? [], ([name, values]) => ({ name, per, values, labels: labelTables?.get(name) }));
  return [...listed('face', faceProperties), ...listed('vertex', vertexProperties)];
}

export function propertiesOf(data: SurfaceData[]): Properties {
  const mapOf = <Value>(entries: [string, Value][]): Map<string, Value> | undefined =>
    entries.length > 0 ? new Map(entries) : undefined;
  const on = (kind: SurfaceData['per']): Properties['faceProperties'] =>
    mapOf(data.filter(({ per }) => per === kind).map(({ name, values }) => [name, values]));
  return {
    vertexProperties: on('vertex'),
    faceProperties: on('face'),
    labelTables: mapOf(
      data.flatMap(({ name, labels }): [string, LabelTable][] => (labels ? [[name, labels]] : [])),
    ),
  };
}

export function checkData(mesh: WritableMesh, { name, per, values }: SurfaceData): void {
  const count = per === 'face' ? faceCount(mesh) : mesh.positions.length / 3;
  if (values?.length === count) return;
  const held = `the data ${quote(String(name))} hold ${counted(values?.length ?? 0, 'value')}`;
  const has = counted(count, per === 'face' ? per : 'vertex');
  throw new EquimapError('INVALID_VALUES', `${held}, but the mesh has ${has}`);
}

/** The mesh with more properties, which replace any of the same names. */
export function withData<Kind extends WritableMesh>(mesh: Kind, data: readonly SurfaceData[] = []): Kind {
  if (data.length === 0) return mesh;
  for (const each of data) checkData(mesh, each);
  const own = dataOf(mesh).filter((old) => !data.some(({ name }) => name === old.name));
  return { ...mesh, ...propertiesOf([...own, ...data]) };
}

/** The same data for another mesh, which took them along as properties. */
export const carriedTo = (mesh: Properties, data: readonly SurfaceData[]): SurfaceData[] =>
  data.flatMap(({ name, per }) => dataOf(mesh).find((own) => own.name === name && own.per === per) ?? []);

/** A table for whole numbers that a file gives no names: each is called by its number. Undefined if they are not such. */
export function numberedLabels(values: Float64Array): LabelTable | undefined {
  const keys = new Set<number>();
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || keys.add(value).size > MOST_LABELS) return undefined;
  }
  return new Map([...keys].sort((a, b) => a - b).map((key) => [key, { name: String(key) }]));
}

/** VTK, PLY and tables do not say which numbers are labels, but their names mostly do. */
export const guessedLabels = (data: Pick<SurfaceData, 'name' | 'values'>): LabelTable | undefined =>
  LABELS_NAME.test(data.name) ? numberedLabels(data.values) : undefined;

/** For a format with a row for each vertex. A vertex takes the mean of its faces' values, or the label of its first. */
export function onVertices(mesh: WritableMesh, data: SurfaceData): SurfaceData {
  if (data.per === 'vertex') return data;
  const [sums, counts] = [0, 1].map(() => new Float64Array(mesh.positions.length / 3));
  cornerFaces(mesh).forEach((face, corner) => {
    const v = mesh.indices[corner];
    if (Number.isNaN(data.values[face]) || (data.labels && counts[v] > 0)) return;
    sums[v] += data.values[face];
    counts[v]++;
  });
  return { ...data, per: 'vertex', values: sums.map((total, v) => total / counts[v]) };
}
