import { expect, test } from 'vitest';
import { encodeObj } from '../../../../src/io/obj/write-obj.ts';
import { concatenate } from '../../../../src/support/bytes.ts';
import { textOf } from '../../../support/mesh-files.ts';
import { seededRandom } from '../../../support/meshes.ts';

const linesOf = (mesh) => textOf(concatenate(encodeObj({ indices: [], ...mesh }))).split('\n');

function misprinted(values) {
  const lines = linesOf({ positions: values.flatMap((value) => [value, -value, 1]) });
  return values.filter((value, i) => lines[i] !== `v ${value} ${-value} 1`);
}

const stepped = (value, steps) =>
  new Float64Array(
    new BigInt64Array(Float64Array.of(value).buffer).map((bits) => bits + BigInt(steps)).buffer,
  )[0];

test.each([
  ['doubles', (value) => value],
  ['singles, whose last digit is often a tie', Math.fround],
  ['short decimals', (value, i) => Number(value.toPrecision(1 + (i % 16)))],
  ['whole numbers', Math.round],
])('an OBJ file prints %s as JavaScript does', (_, round) => {
  const random = seededRandom(7);
  const values = Array.from({ length: 50_000 }, (_, i) => round(10 ** (26 * random() - 9), i));
  expect(misprinted(values)).toEqual([]);
});

test('and the numbers beside each power of two and of ten, where the spacing or the count of digits changes', () => {
  const powers = Array.from({ length: 100 }, (_, i) => [2 ** (i - 35), Number(`1e${i - 35}`)]).flat();
  const values = powers.flatMap((power) => [-3, -2, -1, 0, 1, 2, 3].map((steps) => stepped(power, steps)));
  expect(misprinted([...values, 0, Number.MIN_VALUE, Number.MAX_VALUE])).toEqual([]);
});

test('extreme numbers keep their places among positions and colours', () => {
  const mesh = { positions: [1, 2e-9, 3, 4e30, 5, 6], colors: [0.1, 0.2, 3e-8, 0.4, 5e-7, 0.6] };
  expect(linesOf(mesh)).toEqual(['v 1 2e-9 3 0.1 0.2 3e-8', 'v 4e+30 5 6 0.4 5e-7 0.6', '']);
});
