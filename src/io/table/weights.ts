import { withoutNoise } from '../../flatten/population.ts';
import type { Population } from '../../flatten/types.ts';
import { invalidValues } from '../../messages.ts';
import { concatenate, encodeLines } from '../../support/bytes.ts';
import type { ValueOptions, Values } from '../data/read-values.ts';
import { chooseValues, countsOf, keptValues, ownerOf, readValues } from '../data/read-values.ts';
import { dataOf } from '../data/surface-data.ts';
import type { WritableMesh } from '../mesh-file.ts';

export interface WeightsOptions extends ValueOptions {
  /** What the numbers are. Default `weights`: one a face or, if that is how many there are, one a vertex. */
  kind?: keyof Population;
}

/** Exactly one of the population's three arrays is set. */
export interface WeightsFile extends Partial<Record<keyof Population, Float64Array>> {
  /** What was assumed in reading. */
  warnings: string[];
}

const OWNERS = { weights: ['face', 'vertex'], population: ['face'], vertexWeights: ['vertex'] } as const;
const useOf = (kind?: keyof Population) => (kind === 'vertexWeights' ? kind : 'weights');

/** A vertex that a mask has left without faces may have any value, or none. */
function withoutMaskedVertices(values: Float64Array, { indices }: WritableMesh): Float64Array {
  const used = new Float64Array(values.length);
  for (let corner = 0; corner < indices.length; corner++) used[indices[corner]] = values[indices[corner]];
  return used;
}

function asWeights(read: Values, mesh: WritableMesh, kind: keyof Population = 'weights'): WeightsFile {
  const { source, place, warnings, per, labels } = read;
  if (labels)
    throw invalidValues(
      source,
      'it holds labels, whose numbers only name regions, so label 30 would get 30 times the area of label 1; give amounts, such as a thickness',
    );
  const owner = ownerOf(read, mesh, OWNERS[kind]);
  const kept =
    mesh.masked && owner === 'vertex'
      ? withoutMaskedVertices(read.values, mesh)
      : keptValues(read.values, owner, mesh);
  const { values, warnings: noise } = withoutNoise(source, kept);
  warnings.push(...noise);
  const bad = values.findIndex((value) => !(value >= 0 && value < Infinity));
  if (bad >= 0) {
    const value = values[bad];
    throw invalidValues(
      place((owner === 'face' ? mesh.masked?.faces[bad] : undefined) ?? bad),
      Number.isNaN(value) ? 'the value is missing' : `${value} is ${value < 0 ? 'negative' : 'not finite'}`,
    );
  }
  if (!values.some((value) => value > 0))
    throw invalidValues(source, 'every value is zero, which leaves no area to share out');
  if (kind === 'weights' && !per && countsOf(mesh).face === countsOf(mesh).vertex)
    warnings.push(`${source}: taken as one weight a face, though the mesh has just as many vertices`);
  return { [owner === 'vertex' ? 'vertexWeights' : kind]: values, warnings };
}

/** Weights from a property of the file that the mesh itself was read from. A mask has already been applied to those. */
export function propertyWeights(
  mesh: WritableMesh,
  name: string,
  { value, kind }: WeightsOptions = {},
): WeightsFile {
  const read = chooseValues(dataOf(mesh), name, value, useOf(kind));
  return asWeights(read, read.per === 'face' ? { ...mesh, masked: undefined } : mesh, kind);
}

export async function readWeights(
  bytes: Uint8Array,
  name: string,
  mesh: WritableMesh,
  options: WeightsOptions = {},
): Promise<WeightsFile> {
  return asWeights(await readValues(bytes, name, mesh, options, useOf(options.kind)), mesh, options.kind);
}

/** One number a line, exactly as `readWeights` gives them back. */
export function writeWeights(values: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  // A fourth decimal keeps 1.125 from looking like a thousand and more.
  const line = (i: number): string => String(values[i]).replace(/^\d{1,3}\.\d{3}$/, '$&0');
  return concatenate(encodeLines(0, values.length, line));
}
