import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { propertyWeights, readWeights, writeWeights } from '../../../../src/io/table/weights.ts';
import { failureOf } from '../../../support/failure.ts';
import { bytesOf, plyBytes } from '../../../support/mesh-files.ts';
import { grid, tetrahedron } from '../../../support/meshes.ts';

// Three quads on eight vertices.
const mesh = grid(3, 1, { quads: true });
const read = (text: string, options = {}) => readWeights(bytesOf(text), 'w.txt', mesh, options);
const expected = { weights: Float64Array.of(1, 2.5, 0), warnings: [] };

it.each([
  ['a list', '1\n2.5\n0\n'],
  ['a list with a mark, CR LF and blank lines', '\ufeff1\r\n\r\n2.5\r\n0'],
  ['comments', '# weights\n1 # chin\n2.5\n0\n'],
  ['a heading', 'My weights, by face\nweight\n1\n2.5\n0\n'],
  ['decimal commas', '1\n2,5\n0\n'],
  ['decimal commas throughout', '1,0\n2,5\n0,0\n'],
  ['quoted decimal commas', 'weight\n1\n"2,5"\n0\n'],
  ['numpy', '1.000000000000000000e+00\n2.500000000000000000e+00\n0.000000000000000000e+00\n'],
  ['numbered rows', '0,1\n1,2.5\n2,0\n'],
  ['rows numbered from 1, with spaces', '1 1\n2 2.5\n3 0\n'],
  ['pandas', ',0\n0,1.0\n1,2.5\n2,0.0\n'],
  ['a sorted sheet', 'face;weight\n1;2,5\n0;1\n2;0\n'],
  ['a column named for weights', 'area,Weight,note\n7,1,a\n9,2.5,b\n8,0,c\n'],
  ['a single row', '1, 2.5, 0\n'],
  ['a single row with spaces', '1 2.5 0\n'],
])('reads %s', async (_, text) => {
  expect(await read(text)).toEqual(expected);
});

it('tells vertex weights by their number, but takes a population only for faces', async () => {
  const text = '1\n2\n3\n4\n5\n6\n7\n8\n';
  expect((await read(text)).vertexWeights).toEqual(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8));
  expect((await read('1\n2\n3', { kind: 'population' })).population).toEqual(Float64Array.of(1, 2, 3));
  expect(await failureOf(() => read(text, { kind: 'population' }))).toMatch(/8 values.*face \(3 values\)$/);
});

it('says which it took when there are as many faces as vertices', async () => {
  const take = (options) => readWeights(bytesOf('1\n2\n3\n4'), 'w', tetrahedron(), options);
  expect(await take({})).toMatchObject({
    weights: { length: 4 },
    warnings: [expect.stringContaining('a face')],
  });
  expect(await take({ kind: 'vertexWeights' })).toMatchObject({ vertexWeights: { length: 4 }, warnings: [] });
});

it('asks which column is meant', async () => {
  const text = 'a,b\n7,1\n9,2.5\n8,0\n';
  expect(await failureOf(() => read(text))).toMatch(/one of "a", "b"/);
  expect(await failureOf(() => read(text, { value: 'c' }))).toMatch(/no column "c" among "a", "b"/);
  expect(await read(text, { value: 'B' })).toEqual(expected);
});

it('reads a PLY property, from another file or the mesh itself', async () => {
  const bytes = plyBytes(mesh, 'binary_big_endian', [1, 2.5, 0]);
  expect(await readWeights(bytes, 'w.ply', mesh)).toEqual(expected);
  expect(propertyWeights(await readMesh(bytes, 'm.ply'), 'm.ply', { value: 'weight' })).toEqual(expected);
  const negative = plyBytes(mesh, 'ascii', [1, -2, 0]);
  expect(await failureOf(() => readWeights(negative, 'w.ply', mesh))).toMatch(
    /"weight" of face 1 .*negative/,
  );
});

it.each([
  ['1\n\n-2\n3\n', /w.txt, line 3: -2 is negative/],
  ['1\nNaN\n3\n', /line 2: the value is missing/],
  ['inf\n2\n3\n', /line 1: "inf" is not a finite number/],
  ['1\ntwo\n3\n', /line 2: "two"/],
  ['one\n2\n3\n', /2 values under the heading "one"/],
  ['1\n2\n', /2 values, but the mesh needs .*\(3 values\).*\(8 values\)/],
  ['0\n0\n0\n', /every value is zero/],
  ['face,weight\n0,1\n0,2\n2,3\n', /line 3: .*repeats/],
])('refuses %j', async (text, message) => {
  const failure = await failureOf(() => read(text));
  expect(failure).toMatch(/^INVALID_VALUES w.txt/);
  expect(failure).toMatch(message);
});

it('reads back exactly what it writes, with no warning', async () => {
  const weight = fc.oneof(
    fc.double({ min: 1e-300, max: 1e300, noNaN: true }),
    fc.integer({ min: 1, max: 9000 }).map((n) => n / 8),
  );
  const property = fc.asyncProperty(fc.array(weight, { minLength: 3, maxLength: 3 }), async (values) => {
    expect(await readWeights(writeWeights(values), 'w', mesh)).toEqual({
      weights: Float64Array.from(values),
      warnings: [],
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
