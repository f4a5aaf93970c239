import { describe, expect, it } from 'vitest';
import { cartogram } from '../../../../src/api/cartogram.ts';
import { cartogramSvg } from '../../../../src/cartogram/draw/svg.ts';
import { useCli } from '../../../support/cli.ts';
import {
  box,
  crossingsOf,
  gridMap,
  mapOf,
  region,
  shoelace,
  tableOf,
  worstError,
} from '../../../support/maps.ts';

const outlinesOf = (svg: string) =>
  [...svg.matchAll(/ d="M([^"]*)Z"/g)].map(([, path]) =>
    path.split('L').map((pair) => pair.split(',').map(Number)),
  );

describe('SVG', () => {
  it('has a legend square whose area stands for the value beside it', async () => {
    const svg = cartogramSvg(
      await cartogram(gridMap(2), { table: tableOf('k,People\nr0,1000000\nr1,2000000\nr2,3000000\nr3,') }),
    );
    const [, side, value] =
      /id="legend".*\n<rect [^>]* width="([\d.]+)".*\n<text[^>]*>People: ([\d,]+)</.exec(svg);
    const perPixel = Number(value.replaceAll(',', '')) / Number(side) ** 2;
    expect((Math.abs(shoelace(outlinesOf(svg)[1])) * perPixel) / 2e6).toBeCloseTo(1, 2);
    expect(svg).toContain('<title>r1: 2,000,000</title>');
    expect(svg).toMatch(/fill="url\(#no-data\)" d="[^"]*"><title>r3: no data/);
  });

  it.each([
    ['none', 1],
    ['screen', -1],
  ] as const)('is upright for the projection %s', async (projection, sign) => {
    const svg = cartogramSvg(await cartogram(gridMap(1, 2), { values: [1, 1], projection }));
    const [first, second] = outlinesOf(svg).map((ring) => Math.min(...ring.map(([, y]) => y)));
    expect(Math.sign(first - second)).toBe(sign);
  });

  it("keeps users' names as text", async () => {
    const name = '</title><script>alert("&")</script>\u0001\ud800';
    const svg = cartogramSvg(await cartogram(mapOf(region(name, [box(0, 0, 1000)], { '<b>': 5 }))));
    expect(new Set(svg.match(/(?<=<)[a-z]+/g))).toEqual(
      new Set(['svg', 'title', 'defs', 'pattern', 'rect', 'g', 'path', 'text']),
    );
    expect(svg).toContain('&lt;script&gt;alert(&quot;&amp;&quot;)');
    expect(svg.isWellFormed() && !svg.includes('\u0001')).toBe(true);
  });

  it("uses the table's colours, and tells neighbours apart elsewhere", async () => {
    const rows = gridMap(5).features.map((_, f) => `r${f},1,${f === 12 ? 'red' : ''}`);
    const svg = cartogramSvg(
      await cartogram(gridMap(5), { table: tableOf(['k,n,Color', ...rows].join('\n')) }),
    );
    const fills = [...svg.matchAll(/<path id="\w+" fill="([^"]*)"/g)].map(([, fill]) => fill);
    expect(fills[12]).toBe('#ff0000');
    expect(fills.filter((fill, f) => fill === fills[f + 5] || (f % 5 < 4 && fill === fills[f + 1]))).toEqual(
      [],
    );
  });
});

describe('equimap cartogram', () => {
  const folderWith = useCli();
  const files = {
    'm.geojson': JSON.stringify(gridMap(2)),
    't.csv': 'k;a;b\nr0;1,5;4\nr1;3;3\nr2;6;2\nr3;12;1\nr9;1;1\n',
  };

  it('writes GeoJSON and SVG, and reports', async () => {
    const folder = folderWith(files);
    const { code, stdout, stderr } = await folder.run(
      'cartogram m.geojson t.csv --value a -o out.geojson --json',
    );
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      converged: true,
      property: 'name',
      key: 'k',
      unmatchedRows: ['r9'],
    });
    expect(stderr).toContain('warning: t.csv: left out 1 row matching no region: "r9"');
    const written = JSON.parse(folder.read('out.geojson').toString());
    expect(worstError(written, [1.5, 3, 6, 12])).toBeLessThan(0.001);
    expect(crossingsOf(written)).toBe(0);
    await folder.run('cartogram m.geojson t.csv --value b --density -o out.svg');
    expect(folder.read('out.svg').toString()).toContain('<title>r0: 4</title>');
  });

  it('names the flag that would settle a choice, and writes nothing', async () => {
    const folder = folderWith(files);
    const { code, stderr } = await folder.run('cartogram m.geojson t.csv -o out.svg');
    expect(code).toBe(1);
    expect(stderr).toMatch(/^[^\n]*set --value to one of "a", "b"\n$/);
    expect(folder.list()).toEqual(['m.geojson', 't.csv']);
  });

  it('writes a map that misses its tolerance, and exits with 3', async () => {
    const folder = folderWith(files);
    const { code, stderr } = await folder.run(
      'cartogram m.geojson t.csv --value a --tolerance 1e-30 -o out.geojson',
    );
    expect(code).toBe(3);
    expect(stderr).toContain('the tolerance');
    expect(folder.list()).toContain('out.geojson');
  });
});
