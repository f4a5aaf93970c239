import { rgb } from 'd3-color';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { decode } from 'fast-png';
import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { writeFigure } from '../../../src/index.ts';
import { failureOf } from '../../support/failure.ts';
import { centresOf } from '../../support/judge.ts';
import { shoelace } from '../../support/maps.ts';
import { textOf } from '../../support/mesh-files.ts';
import { grid, pointsOf, transformed } from '../../support/meshes.ts';

// A sheet of 40 by 10 mm is its own map, and is drawn 1,000 by 250 pixels.
const mesh = { ...transformed(grid(40, 10), (x, y) => [40 * x, 10 * y, 0]), anatomy: 'Other' };
const map = { uvs: mesh.positions.filter((_, i) => i % 3 < 2), uvIndices: mesh.indices };
const field = (valueAt, more = {}) => ({
  name: 'depth',
  per: 'vertex',
  values: Float64Array.from(pointsOf(mesh), valueAt),
  ...more,
});
const labels = new Map([
  [1, { name: 'west <&> co', color: [1, 0, 0, 1] }],
  [7, { name: 'east', color: [0, 0, 1, 1] }],
  [9, { name: 'nowhere' }],
]);
const halves = field(([x]) => (x < 10.5 ? 1 : 7), { labels });

async function drawn(options, ofMap = map) {
  const warnings = [];
  const text = textOf(
    await writeFigure(mesh, ofMap, 'svg', { ...options, onWarning: (warning) => warnings.push(warning) }),
  );
  new XMLParser().parse(text, true);
  const embedded = /base64,([^"]*)/.exec(text)?.[1];
  const image = embedded && decode(Buffer.from(embedded, 'base64'));
  /** The colour at so many millimetres along the sheet. */
  const colorAt = (x) => [0, 1, 2].map((k) => image.data[image.channels * (250 * image.width + 50 * x) + k]);
  return {
    text,
    warnings,
    colorAt,
    words: Array.from(text.matchAll(/>([^<]+)<\/text>/g), ([, word]) => word),
  };
}

function expectColor(actual, css) {
  const { r, g, b } = rgb(css);
  expect(Math.max(...[r, g, b].map((value, k) => Math.abs(value - actual[k])))).toBeLessThan(5);
}

test('values go through viridis, with round ends, a caption and units', async () => {
  const { colorAt, words, warnings } = await drawn({ data: field(([x]) => x / 10), units: 'mm' });
  for (const x of [4, 20, 33]) expectColor(colorAt(x), interpolateViridis(x / 40));
  expect([words.slice(0, 6), warnings]).toEqual([['depth (mm)', '0', '1', '2', '3', '4'], []]);
});

test('signed values are white at 0, even in a lopsided range', async () => {
  const data = field(([x]) => x - 10);
  for (const options of [{ data }, { data, range: [-5, 30] }]) {
    const { colorAt } = await drawn(options);
    expectColor(colorAt(10), interpolateRdBu(0.5));
    expectColor(colorAt(25), interpolateRdBu(0.25));
  }
});

test('a threshold and missing values leave the underlay bare, which is dark above 0', async () => {
  const data = field(([x]) => (x > 35 ? Number.NaN : x));
  const { colorAt } = await drawn({
    data,
    threshold: 20,
    range: [0, 40],
    palette: 'black,red',
    underlay: field(([x]) => x - 10),
  });
  expect([colorAt(3), colorAt(18), colorAt(38)]).toEqual([200, 140, 140].map((grey) => [grey, grey, grey]));
  expectColor(colorAt(30), 'rgb(191, 0, 0)');
});

test.each([
  ['vertices', halves, 10.5],
  [
    'faces',
    { ...halves, per: 'face', values: Float64Array.from(centresOf(mesh), ([x]) => (x < 10 ? 1 : 7)) },
    10,
  ],
])(
  'labels of %s are regions of their own colours and areas, with their names as text',
  async (_, data, border) => {
    const { text, words } = await drawn({ data });
    const areaOf = (color) =>
      Math.abs(
        shoelace(
          new RegExp(`fill="${color}" d="M([^"]*)Z`)
            .exec(text)[1]
            .split('L')
            .map((pair) => pair.split(',').map(Number)),
        ),
      );
    expect(areaOf('#ff0000') / (25 * border * 250)).toBeCloseTo(1, 2);
    expect(areaOf('#ff0000') + areaOf('#0000ff')).toBeCloseTo(1000 * 250, -2);
    expect(words.filter((word) => /east|west|nowhere/.test(word))).toHaveLength(4);
    expect(Number(/<text x="([\d.]+)"[^>]*>west/.exec(text)[1])).toBeLessThan(25 * border);
  },
);

test('the square has the area that it says, and is left out if the areas are not true', async () => {
  const { text, words } = await drawn({ data: halves });
  const side = Number(/<rect width="([\d.]+)" height="[\d.]+" fill="none"/.exec(text)[1]);
  expect([words.at(-1), (side / 25) ** 2]).toEqual(['5 mm²', expect.closeTo(5, 1)]);
  const weighted = await drawn(
    { data: halves },
    { ...map, uvs: map.uvs.map((value, i) => (i % 2 ? value : value ** 2 / 40)) },
  );
  expect([weighted.text.includes('mm²'), weighted.warnings]).toEqual([
    false,
    [expect.stringMatching(/no key/)],
  ]);
});

test('a PNG shows outlines over values', async () => {
  const { width, data, channels } = decode(
    await writeFigure(mesh, map, 'png', { data: field(() => 1), range: [1, 2], outlines: halves }),
  );
  const at = (x) => [...data.subarray(channels * (width * 100 + 2 * (30 + 25 * x))).subarray(0, 3)];
  expect(width).toBe(2120);
  expectColor(at(5), interpolateViridis(0));
  expect(Math.min(...at(10.5))).toBeGreaterThan(200);
});

test.each([
  [{ data: { ...halves, values: [1, 2] } }, /2 values.*451 vertices/],
  [{ data: field(([x]) => x), range: [2, 1] }, /range is 2,1/],
  [{ data: halves, palette: 'rainbow' }, /no palette "rainbow"/],
  [{ outlines: field(([x]) => x / 7) }, /must be labels/],
])('refusal %#', async (options, cause) => {
  expect(await failureOf(() => writeFigure(mesh, map, 'svg', options))).toMatch(cause);
});
