// What VTK's legacy and XML files both hold, and the mesh that it makes.

import { counted, errorAt, quote, quoteAll } from '../../messages.ts';
import { concatenated, gather, sum } from '../../support/arrays.ts';
import { propertiesOf, type SurfaceData } from '../data/surface-data.ts';
import { MeshBuilder } from '../mesh-builder.ts';
import type { MeshFile } from '../mesh-file.ts';

export interface Cells {
  /** Where each cell ends in `connectivity`. */
  ends: Float64Array;
  connectivity: Float64Array;
  /** VTK's number for the type of them all, or of each. */
  types: number | Float64Array;
}

export type Role = 'normals' | 'uvs' | 'colors';

export interface VtkArray {
  name: string;
  components: number;
  values: Float64Array;
  role?: Role;
}

export interface Piece {
  points: Float64Array;
  /** In the order in which the cell data count them. */
  cells: Cells[];
  pointData: VtkArray[];
  cellData: VtkArray[];
}

/** The lists of a PolyData, in the order in which its cells are counted, with their types. */
export const POLY_CELLS = { Verts: 2, Lines: 4, Polys: 7, Strips: 6 };
const [STRIP, PIXEL, QUADRATIC_TRIANGLE, QUADRATIC_QUAD] = [6, 8, 22, 23];
const POLYGONS = [5, 7, 9];
const POINTS_AND_LINES = [0, 1, 2, 3, 4, 21];
/** A vector or a tensor becomes a property for each component. */
const MOST_COMPONENTS = 9;

/** A cell's faces, or undefined if it is no surface. The middles of a quadratic cell's edges become corners. */
function facesOf(type: number, corners: Float64Array): ArrayLike<number>[] | undefined {
  if (POLYGONS.includes(type)) return [corners];
  const picked = (...faces: number[][]): number[][] => faces.map((face) => face.map((k) => corners[k]));
  if (type === PIXEL) return picked([0, 1, 3, 2]);
  if (type === QUADRATIC_TRIANGLE) return picked([0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]);
  if (type === QUADRATIC_QUAD) return picked([0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 5, 6, 7]);
  if (type !== STRIP) return undefined;
  const triangleAt = (k: number): number[] => (k % 2 ? [k + 1, k, k + 2] : [k, k + 1, k + 2]);
  const triangles = Array.from({ length: corners.length - 2 }, (_, k) => picked(triangleAt(k))[0]);
  return triangles.filter((triangle) => new Set(triangle).size === 3);
}

/** The arrays of points or of cells that every piece has, end to end. */
function joinArrays(pieces: Piece[], item: 'point' | 'cell', fileName: string): VtkArray[] {
  const lists = pieces.map((piece) => piece[`${item}Data`]);
  const counts = pieces.map(({ points, cells }) =>
    item === 'point' ? points.length / 3 : sum(cells.map(({ ends }) => ends.length)),
  );
  return lists[0].flatMap((first) => {
    const parts: Float64Array[] = [];
    for (const [p, list] of lists.entries()) {
      const part = list.find(({ name }) => name === first.name)?.values;
      if (!part) return [];
      const found = `${counted(part.length / first.components, 'value')} for ${counted(counts[p], item)}`;
      if (part.length !== first.components * counts[p])
        throw errorAt(fileName, `the array ${quote(first.name)} has ${found}`);
      parts.push(part);
    }
    return { ...first, values: concatenated(parts) };
  });
}

/** `unread` names the arrays that held no numbers. */
export function meshOfPieces(pieces: Piece[], name: string, unread: string[]): MeshFile {
  const builder = new MeshBuilder(name);
  const cellOfFace: number[] = [];
  let [cell, lines, solids] = [0, 0, 0];
  for (const { points, cells } of pieces) {
    const first = builder.vertexCount;
    builder.addVertices(points);
    for (const { ends, connectivity, types } of cells) {
      for (let k = 0; k < ends.length; k++, cell++) {
        const [start, type] = [ends[k - 1] ?? 0, typeof types === 'number' ? types : types[k]];
        if (!(ends[k] >= start && ends[k] <= connectivity.length))
          throw errorAt(name, `cell ${cell} (counting from 0) ends outside the list of corners`);
        const faces = facesOf(type, connectivity.subarray(start, ends[k]));
        if (!faces && POINTS_AND_LINES.includes(type)) lines++;
        else if (!faces) solids++;
        for (const face of faces ?? []) {
          for (let i = 0; i < face.length; i++) builder.addCorner(first + face[i], builder.vertexCount);
          if (builder.endFace()) cellOfFace.push(cell);
        }
      }
    }
  }
  if (solids > 0 && cellOfFace.length === 0)
    throw errorAt(
      name,
      `the file holds ${counted(solids, 'solid cell')} and no surface; take that from it first, as ParaView's Extract Surface does`,
      'INVALID_MESH',
    );
  const mesh = builder.finish();
  const arrays = { vertex: joinArrays(pieces, 'point', name), face: joinArrays(pieces, 'cell', name) };
  const data: SurfaceData[] = [];
  for (const per of ['vertex', 'face'] as const) {
    for (const { name: arrayName, components, values, role } of arrays[per]) {
      const own = per === 'face' ? gather(values, components, cellOfFace) : values;
      const size = role === 'uvs' ? 2 : 3;
      if (role && per === 'vertex' && components >= size)
        mesh[role] = own.filter((_, i) => i % components < size);
      else if (components > MOST_COMPONENTS) unread.push(arrayName);
      // The normals of faces follow from their corners.
      else if (role !== 'normals')
        for (let k = 0; k < components; k++)
          data.push({
            name: components > 1 ? `${arrayName} ${k}` : arrayName,
            per,
            values: own.filter((_, i) => i % components === k),
          });
    }
  }
  const lost = [
    lines > 0 && counted(lines, 'point or line cell'),
    solids > 0 && counted(solids, 'solid cell'),
    unread.length > 0 && `the arrays ${quoteAll([...new Set(unread)])}`,
  ].filter(Boolean);
  if (lost.length > 0) mesh.warnings.push(`${name}: left out ${lost.join(', ')}`);
  return { ...mesh, ...propertiesOf(data) };
}
