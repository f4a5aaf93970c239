import { constants } from 'node:buffer';
import { expect, it } from 'vitest';
import { readMesh } from '../../../src/io/read-mesh.ts';
import { readTable } from '../../../src/io/table/read-table.ts';
import { encodeMesh } from '../../../src/io/writing/write-mesh.ts';
import { bytesOf, objText } from '../../support/mesh-files.ts';
import { grid } from '../../support/meshes.ts';

it('reads an OBJ that is longer than any string', async () => {
  const mesh = grid(2);
  const comment = constants.MAX_STRING_LENGTH;
  const bytes = Buffer.alloc(comment + 1000, '#');
  bytes.write(`\n${objText(mesh)}`, comment);
  expect(await readMesh(bytes, 'a.obj')).toMatchObject(mesh);
});

it('writes an OBJ in pieces that do not grow with the mesh', async () => {
  const longest = async (cells: number) =>
    Math.max(...[...(await encodeMesh(grid(cells), 'obj'))].map((chunk) => chunk.length));
  expect(await longest(256)).toBeLessThan(2 * (await longest(64)));
});

it.each(['x', '1'])('gets through cells of a million "%s"', (letter) => {
  const cell = `${letter.repeat(1e6)}!`;
  expect(readTable(bytesOf(`${cell}\n1\n2\n3\n${cell}\n`), 't.csv').lines).toEqual([2, 3, 4, 5]);
});
