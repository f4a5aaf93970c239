import type { Pin } from '../../flatten/types.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { counted, invalidValues, quoteAll } from '../../messages.ts';
import type { DecimalMark } from '../text/numerals.ts';
import { isNumberColumn } from './column-kinds.ts';
import { readNumbers } from './numbers.ts';
import { readTable } from './read-table.ts';
import type { Column } from './table.ts';

const NAMES = [
  /^(vertex|vertices|vert|node|index|idx|id)([ _.]?(id|idx|index|no|number))?$/i,
  /^[uxs]$/i,
  /^[vyt]$/i,
];

const DEGREES = [/^(lon|long|lng|longitude)$/i, /^(lat|latitude)$/i];

const namesOf = (columns: Column[]): string => quoteAll(columns.map(({ name }) => name));

/**
 * Reads rows of vertex, u and v: from columns of those names, or else from the only three that hold numbers. A longitude
 * and a latitude, in degrees, become the u and v of the sphere.
 */
export function readPins(
  bytes: Uint8Array,
  name: string,
  mesh: Mesh,
  { encoding, decimal }: { encoding?: string; decimal?: DecimalMark } = {},
): { pins: Pin[]; warnings: string[] } {
  const table = readTable(bytes, name, { encoding });
  const matching = (pattern: RegExp) => table.columns.find((column) => pattern.test(column.name)) ?? [];
  const called = (exact: string, i: number) =>
    table.columns.find((column) => column.name.toLowerCase() === exact) ?? matching(NAMES[i]);
  const degrees = DEGREES.flatMap(matching);
  const named =
    degrees.length === 2 ? [called('vertex', 0), degrees].flat() : ['vertex', 'u', 'v'].flatMap(called);
  const columns = named.length === 3 ? named : table.columns.filter(isNumberColumn);
  if (columns.length !== 3)
    throw invalidValues(
      name,
      `pins need the columns vertex, u and v, and this has ${namesOf(table.columns)}`,
    );
  if (named.length < 3 && table.hasHeader)
    table.warnings.push(`${name}: took ${namesOf(columns)} for vertex, u and v`);
  const [vertices, us, vs] = columns.map((column) => readNumbers(table, column, decimal));
  const count = mesh.positions.length / 3;
  const size = counted(count, 'vertex');
  const pins = table.lines.map((line, row): Pin => {
    const [place, vertex] = [`${name}, line ${line}`, vertices[row]];
    if (!Number.isFinite(vertex + us[row] + vs[row]))
      throw invalidValues(place, 'a pin needs three numbers: vertex, u and v');
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < count))
      throw invalidValues(place, `there is no vertex ${vertex}; the mesh has ${size}, counted from 0`);
    const first = vertices.indexOf(vertex);
    if (us[first] !== us[row] || vs[first] !== vs[row])
      throw invalidValues(place, `vertex ${vertex} is pinned elsewhere on line ${table.lines[first]}`);
    if (degrees.length < 2) return { vertex, u: us[row], v: vs[row] };
    if (Math.abs(vs[row]) > 90)
      throw invalidValues(place, `a latitude is from -90 to 90, and this is ${vs[row]}`);
    return { vertex, u: (((us[row] / 360) % 1) + 1.5) % 1, v: vs[row] / 180 + 0.5 };
  });
  return { pins, warnings: table.warnings };
}
