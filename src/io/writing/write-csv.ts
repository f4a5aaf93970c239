import Papa from 'papaparse';
import { encodeLines } from '../../support/bytes.ts';
import type { SurfaceData } from '../data/surface-data.ts';
import type { WritableMesh } from '../mesh-file.ts';

type Column = [name: string, cellAt: (vertex: number) => string | number];

/** A header, then a row for each vertex. Labels get a column of keys and one of names, and a missing value an empty cell. */
export function* encodeCsv(mesh: WritableMesh, data: SurfaceData[]): Generator<Uint8Array> {
  const { positions, uvs, uvIndices } = mesh;
  const axes = (names: string, values: ArrayLike<number>): Column[] =>
    Array.from(names, (name, k) => [name, (v) => values[names.length * v + k]]);
  const columns: Column[] = [
    ['vertex', (v) => v],
    ...axes('xyz', positions),
    ...(uvs && !uvIndices ? axes('uv', uvs) : []),
    ...data.flatMap(({ name, values, labels }): Column[] => {
      const numbers: Column = [name, (v) => (Number.isNaN(values[v]) ? '' : values[v])];
      return labels ? [numbers, [`${name} name`, (v) => labels.get(values[v])?.name ?? '']] : [numbers];
    }),
  ];
  // Names that a spreadsheet would run as formulas are made into text.
  const line = (cells: (string | number)[]): string =>
    Papa.unparse([cells], { escapeFormulae: /^(?!-\d+$)[=+\-@\t\r]/ });
  yield* encodeLines(-1, positions.length / 3, (v) =>
    line(columns.map(([name, cellAt]) => (v < 0 ? name : cellAt(v)))),
  );
}
