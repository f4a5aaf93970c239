import { readFileSync } from 'node:fs';
import { lab } from 'd3-color';
import pixelWidth from 'string-pixel-width';
import { beforeAll, describe, expect, it } from 'vitest';
import { cartogram } from '../../../../src/api/cartogram.ts';
import { cartogramSvg } from '../../../../src/cartogram/draw/svg.ts';
import { featuresAt, gridMap, polygonsOf, readSvg, rowMap, tableOf } from '../../../support/maps.ts';

describe("us-atlas's states", () => {
  let svg: string;
  beforeAll(async () => {
    const map = JSON.parse(readFileSync('node_modules/us-atlas/states-10m.json', 'utf8'));
    const table = tableOf(
      readFileSync('node_modules/vega-datasets/data/population_engineers_hurricanes.csv'),
    );
    svg = cartogramSvg(await cartogram(map, { table, value: 'population' }));
  });

  it('cover a quarter of the picture, with insets that hide nothing', () => {
    const picture = readSvg(svg);
    expect(picture.landShare).toBeGreaterThan(0.25);
    const held = picture.group('insets').rect.map(({ x, y, width, height }) => {
      const isIn = ([u, v]) => u > +x && u < +x + +width && v > +y && v < +y + +height;
      return picture.features.filter((feature) => polygonsOf(feature).flat(2).some(isIn)).map(({ id }) => id);
    });
    expect(held).toEqual(expect.arrayContaining([['Alaska'], ['Hawaii']]));
    expect(held.flat().filter((id) => !/Alaska|Hawaii|Rico|Islands|Guam|Samoa/.test(id))).toEqual([]);
  });

  it('have each label inside its own state', () => {
    const picture = readSvg(svg);
    const { text } = picture.group('labels');
    expect(text.length).toBeGreaterThan(35);
    for (const { x, y, 'font-size': size, '#text': words } of text) {
      const half = pixelWidth(words, { size: +size }) / 2;
      const corners = [-1, -0.5, 0, 0.5, 1].flatMap((across) =>
        [-0.75, 0.2].map((down) => [+x + across * half, +y + down * size]),
      );
      for (const corner of corners)
        expect(featuresAt(picture, corner)[0]?.id).toContain(words.replaceAll(' ', '-'));
    }
  });

  it('have ids of their own, and no coordinate finer than a tenth of a pixel', () => {
    const ids = [...svg.matchAll(/<path id="([^"]+)"/g)].map(([, id]) => id);
    expect(new Set(ids).size).toBe(svg.match(/<path /g).length);
    expect(svg).not.toMatch(/ d="[^"]*\.\d\d/);
  });
});

describe('colours', () => {
  const coloured = async (cells) => {
    const rows = cells.map((cell, f) => `r${f},1,${cell}`);
    return readSvg(
      cartogramSvg(
        await cartogram(gridMap(cells.length, 1), {
          table: tableOf(['k,n,c', ...rows].join('\n')),
          value: 'n',
          color: 'c',
        }),
      ),
    );
  };
  const labelOf = ({ group, words }, fill) =>
    words('legend').slice(2)[
      group('legend')
        .rect.slice(1)
        .findIndex((rect) => rect.fill === fill)
    ];

  it.each([[[3, 14, 15, 92, 65, 35, 89, 79, 32, 38, 46, 26]], [[-8, -3, -0.5, 0, 2, 7, 11]]])(
    'put %j in the classes that the legend gives',
    async (amounts) => {
      const picture = await coloured(amounts);
      for (const [f, { fill }] of picture.features.entries()) {
        const [low, high] = labelOf(picture, fill)
          .replace('under', '-Infinity to')
          .replace('or more', 'to Infinity')
          .split(' to ')
          .map(Number);
        expect([low <= amounts[f], amounts[f] < high]).toEqual([true, true]);
      }
      expect(new Set(picture.features.map(({ fill }) => fill)).size).toBeGreaterThan(4);
    },
  );

  it('darken as amounts rise', async () => {
    const lightness = (await coloured([10, 20, 30, 40])).features.map(({ fill }) => lab(fill).l);
    expect(new Set(lightness).size).toBe(4);
    expect(lightness).toEqual(lightness.toSorted((a, b) => b - a));
  });

  it('name categories, as text', async () => {
    const picture = await coloured(['<b>&', 'west', '', 'west']);
    expect(picture.features.map(({ fill }) => labelOf(picture, fill))).toEqual([
      '<b>&',
      'west',
      'Not known',
      'west',
    ]);
  });
});

it("puts go-cart's insets on the sides that they name", async () => {
  const table = tableOf('k,n,Color,Inset\nr0,1,,R\nr1,2,,C\nr2,2,,\nr3,1,,T');
  const { features } = readSvg(cartogramSvg(await cartogram(gridMap(4, 1), { table })));
  const along = (axis, ...numbers) =>
    numbers.flatMap((f) =>
      polygonsOf(features[f])
        .flat(2)
        .map((point) => point[axis]),
    );
  expect(Math.min(...along(0, 0))).toBeGreaterThan(Math.max(...along(0, 1, 2)));
  expect(Math.max(...along(1, 3))).toBeLessThan(Math.min(...along(1, 1, 2)));
});

it('writes the title and credit as text, and makes ids of any names', async () => {
  const map = rowMap(['legend', 'São Tomé', 'São Tomé', '01', '"><'].map((name) => ({ name })));
  const { words, features } = readSvg(
    cartogramSvg(await cartogram(map, { values: [1, 1, 1, 1, 1] }), {
      title: 'A < B',
      credit: '&c.',
      labels: false,
    }),
  );
  expect(['title', 'credit', 'labels'].map(words)).toEqual([['A < B'], ['&c.'], []]);
  expect(features.map(({ id }) => id)).toEqual([
    'legend-2',
    'Sao-Tome',
    'Sao-Tome-2',
    'region-01',
    'region-',
  ]);
});
