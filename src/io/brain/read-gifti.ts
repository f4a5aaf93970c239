import { EquimapError } from '../../errors.ts';
import { counted } from '../../support/messages.ts';
import { numberedLabels, propertiesOf, type SurfaceData } from '../data/surface-data.ts';
import { errorAt, MeshBuilder } from '../mesh-builder.ts';
import type { LabelTable, MeshFile, ReadOptions } from '../mesh-file.ts';
import { type DataArray, readDataArrays } from './gifti-arrays.ts';

/** A time series may have thousands. */
const MOST_PROPERTIES = 256;
const ANATOMY = 'AnatomicalStructurePrimary';
const NOT_DATA = ['POINTSET', 'TRIANGLE', 'NODE_INDEX'];

/** Each column of data. Those of a sparse file are spread over `count` vertices, with NaN between. */
function dataIn(
  { arrays, labels }: { arrays: DataArray[]; labels: LabelTable },
  count: number,
): SurfaceData[] {
  const nodes = arrays.find(({ intent }) => intent === 'NODE_INDEX')?.values;
  const data: SurfaceData[] = [];
  for (const { intent, metadata, columns, values } of arrays.filter(
    ({ intent }) => !NOT_DATA.includes(intent),
  )) {
    for (let column = 0; column < columns && data.length < MOST_PROPERTIES; column++) {
      const given = values.filter((_, i) => i % columns === column);
      const spread = nodes ? new Float64Array(count).fill(Number.NaN) : given;
      for (const [i, node] of nodes?.entries() ?? []) spread[node] = given[i];
      const name = metadata.get('Name')?.replace(/^.*[/\\]/, '') || (intent === 'LABEL' ? 'label' : 'data');
      data.push({
        name: data.some((other) => other.name === name) || columns > 1 ? `${name} ${data.length + 1}` : name,
        per: 'vertex',
        values: spread,
        labels: intent === 'LABEL' ? new Map([...(numberedLabels(spread) ?? []), ...labels]) : undefined,
      });
    }
  }
  return data;
}

/** The data that a GIFTI file holds for each of `count` vertices. */
export async function readGiftiData(
  bytes: Uint8Array,
  name: string,
  count: number,
  options: ReadOptions = {},
): Promise<SurfaceData[]> {
  return dataIn(await readDataArrays(bytes, name, options), count);
}

/** Coordinates are taken as they are stored, as nibabel and Workbench take them. */
export async function readGifti(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  const { metadata, labels, arrays } = await readDataArrays(bytes, name, options);
  const [pointSets, triangleSets] = ['POINTSET', 'TRIANGLE'].map((kind) =>
    arrays.filter(({ intent }) => intent === kind),
  );
  const [[points], [triangles]] = [pointSets, triangleSets];
  if (!points || !triangles) {
    const held = points
      ? 'points but no triangles'
      : triangles
        ? 'triangles but no points'
        : 'data for vertices but no surface; give it as weights or as data';
    throw new EquimapError('INVALID_MESH', `${name}: the file holds ${held}`);
  }
  let [array, row] = [points, 0];
  const cursor = { name, place: (): string => `${array.place}, row ${row} (counting from 0)` };
  const builder = new MeshBuilder(cursor);
  for (array of [points, triangles]) {
    const { columns, values } = array;
    row = 0;
    if (columns !== 3) throw errorAt(cursor, `it has ${counted(columns, 'column')}, not 3`);
    if (array === points ? builder.addVertices(values) : builder.addTriangles(values)) continue;
    for (; 3 * row < values.length; row++) {
      if (array === points) builder.addVertex(values[3 * row], values[3 * row + 1], values[3 * row + 2]);
      else {
        for (let k = 0; k < 3; k++) builder.addCorner(values[3 * row + k], builder.vertexCount);
        builder.endFace();
      }
    }
  }
  const data = dataIn({ arrays, labels }, builder.vertexCount);
  const fitting = data.filter(({ values }) => values.length === builder.vertexCount);
  const unread = pointSets.length + triangleSets.length - 2 + data.length - fitting.length;
  if (unread > 0) builder.warnings.push(`${name}: left out ${counted(unread, 'further data array')}`);
  return {
    ...builder.finish(),
    ...propertiesOf(fitting),
    anatomy: points.metadata.get(ANATOMY) ?? metadata.get(ANATOMY),
    imaging: {
      metadata: { file: metadata, points: points.metadata, triangles: triangles.metadata },
      transforms: points.transforms,
    },
  };
}
