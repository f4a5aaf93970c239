import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { failureOf } from '../../../support/failure.ts';

const read = (lines, name, end = '\n') => readMesh(new TextEncoder().encode(lines.join(end) + end), name);
const outcome = (reading) => reading.catch((error) => `${error.code} ${error.message}`);
/** A comment makes a line unusual, and so leaves it to the scanner. */
const commented = (lines) => lines.map((line) => `${line} #`);

const real = fc.double({ min: -1e30, max: 1e30, noNaN: true });
const numeral = fc.oneof(
  real.map(String),
  fc.tuple(real, fc.nat(20)).map(([x, digits]) => x.toExponential(digits)),
  fc.tuple(fc.integer(), fc.nat(9)).map(([x, digits]) => (x / 977).toFixed(digits)),
  fc.constantFrom('-0', '.5', '5.', '1E3', '1e-400', '9007199254740993', '0.1e+01', '+2'),
);
const numerals = (count) => fc.array(numeral, { minLength: count, maxLength: count });

test('a coordinate is the number that its digits name, however many they are', () =>
  fc.assert(
    fc.asyncProperty(fc.array(numerals(3), { minLength: 3, maxLength: 300, size: 'max' }), async (rows) => {
      const { positions } = await read([...rows.map((row) => `v ${row.join(' ')}`), 'f 1 2 3'], 'a.obj');
      expect([...positions]).toEqual(rows.flat().map(Number));
    }),
    { seed: 1, numRuns: 40 },
  ));

test('an OBJ reads the same, or fails the same, whether or not its lines are plain', () => {
  const index = fc.integer({ min: 1, max: 6 });
  const corner = fc
    .tuple(index, index, fc.constantFrom('v', 'v/t', 'v//t', 'v/t/t', 'v/', 'v/0', 'v/t/'))
    .map(([v, t, form]) => form.replace('v', v).replaceAll('t', t));
  const usual = fc.oneof(
    numerals(3).map((row) => `v ${row.join(' ')}`),
    numerals(2).map((row) => `vt\t${row.join('  ')} `),
    numerals(3).map((row) => `  vn ${row.join(' ')}`),
    fc.array(corner, { minLength: 3, maxLength: 5 }).map((corners) => `f ${corners.join(' ')}`),
  );
  const odd = fc.constantFrom(
    ...['', 'f 1/1 2/2', 'f -1 -2 -3', 'f 1/1 2/2 -1/-1', 'v 1 2 3 1 0 0', 'vt 1', 'l 1 2', 'vp 1'],
    ...['v 1,5 2 3', 'v 1 2', 'v 1e999 0 0', 'f 1 2 0', 'f 1 2 4000', 'f 1 2 99999999999', 'f 1 2 3x'],
  );
  const lines = fc.array(fc.oneof({ arbitrary: usual, weight: 60 }, { arbitrary: odd, weight: 1 }), {
    minLength: 30,
    maxLength: 250,
    size: 'max',
  });
  const kinds = new Set();
  const same = fc.asyncProperty(lines, fc.constantFrom('\n', '\r\n'), async (given, end) => {
    const expected = await outcome(read(commented(given), 'a.obj', end));
    expect(await outcome(read(given, 'a.obj', end))).toEqual(
      typeof expected === 'string' ? expected.replace('"#"', 'the end of the line') : expected,
    );
    kinds.add(typeof expected);
  });
  return fc.assert(same, { seed: 2, numRuns: 150 }).then(() => expect(kinds.size).toBe(2));
});

const facet = (i) => [
  'facet normal 0 0 1.0e+00',
  ' outer loop',
  ...[0, 1, 2].map((k) => `  vertex ${i} ${k / 3} -${i}.25e-1`),
  ' endloop',
  'endfacet',
];

test('a text STL reads on past an unusual facet, and a fault is placed on its line', async () => {
  const facets = Array.from({ length: 3000 }, (_, i) => facet(i));
  facets[1234] = facets[1234].map((line) => line.toUpperCase());
  facets[2000][0] = 'facet normal nan nan nan';
  const lines = ['solid', ...facets.flat(), 'endsolid'];
  const { positions, indices, warnings } = await read(lines, 'a.stl');
  expect([...positions]).toEqual(
    facets.flatMap((_, i) => [0, 1, 2].flatMap((k) => [i, k / 3, Number(`-${i}.25e-1`)])),
  );
  expect([...indices]).toEqual([...indices.keys()]);
  expect(warnings).toEqual([]);
  expect(await failureOf(() => read(lines.with(1 + 7 * 2500 + 3, 'vertex 1 x 2'), 'a.stl'))).toContain(
    `line ${7 * 2500 + 5}: expected a number`,
  );
});
