import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { cartogram } from '../../src/api/cartogram.ts';
import { cartogramSvg } from '../../src/cartogram/draw/svg.ts';
import { svgToPng } from '../../src/io/figure/rasterize.ts';
import { readMap } from '../../src/io/map/read-map.ts';
import { launchBrowser, openPage, serveViewer } from '../support/browser.ts';
import { tableOf } from '../support/maps.ts';

const at = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const save = async (name: string, svg: string, width: number) =>
  writeFileSync(at(`docs/pictures/${name}.png`), await svgToPng(svg, { width }));

/** Writes docs/pictures/cartogram.png: the US states by population. */
export async function cartogramPictures(): Promise<void> {
  const map = readMap(readFileSync(at('node_modules/us-atlas/states-10m.json')), 'states-10m.json');
  const text = readFileSync(
    at('node_modules/vega-datasets/data/population_engineers_hurricanes.csv'),
    'utf8',
  );
  const rows = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data.map(
    ({ state, population, engineers }) => ({
      State: state,
      People: population,
      'Engineers per 1,000 workers': (1000 * Number(engineers)).toFixed(2),
    }),
  );
  const result = await cartogram(map, {
    table: tableOf(Papa.unparse(rows)),
    value: 'People',
    color: 'Engineers per 1,000 workers',
    missing: 'drop',
    layers: [],
  });
  const svg = cartogramSvg(result, {
    title: 'The United States, sized by population',
    credit:
      'Source: U.S. Census Bureau (American Community Survey 2016, and boundaries), by way of vega-datasets and us-atlas.',
  });
  await save('cartogram', svg, 1560);
}

/** Writes the pictures of the walk-through, from the sample files and with its options. Build the command first. */
export async function cartogramWalkthroughPictures(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'equimap-pictures-'));
  const run = (...args: string[]) =>
    execFileSync(process.execPath, [at('dist/cli/main.js'), ...args], { cwd: folder });
  const draw = (...args: string[]) => run('cartogram', 'states.geojson', ...args);
  run('samples', '.');
  draw('population.csv', '--width', '1040', '-o', at('docs/pictures/cartogram-first.png'));
  draw(
    ...'population.csv --palette YlOrRd --breaks 2M,5M,10M,20M --width 1040'.split(' '),
    ...['--title', 'Where Americans live', '--credit', 'Source: U.S. Census Bureau, 2016'],
    ...['-o', at('docs/pictures/cartogram-coloured.png')],
  );
  draw('years.csv', '--series', 'Year', '-o', 'years.svg');
  const years = [1981, 2001, 2021].map((year) => readFileSync(join(folder, `years.${year}.svg`), 'utf8'));
  const [width, height] = /width="(\d+)" height="(\d+)"/.exec(years[0]).slice(1).map(Number);
  const row = years.map((svg, y) => svg.replace(/^.*?<svg /s, `<svg x="${y * width}" `)).join('');
  await save(
    'cartogram-series',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${3 * width}" height="${height}">${row}</svg>`,
    1800,
  );

  const [browser, site] = await Promise.all([launchBrowser(), serveViewer()]);
  try {
    const { page } = await openPage(browser, `${site.url}cartogram.html`, {
      viewport: { width: 1600, height: 800 },
    });
    const chooser = page.waitForEvent('filechooser');
    await page.getByRole('button', { name: 'Open', exact: true }).click();
    await (await chooser).setFiles(['states.geojson', 'years.csv'].map((name) => join(folder, name)));
    await page.getByTitle("Read and edit the regions' values").click();
    await page.waitForSelector('#years:not([hidden])');
    await page.waitForSelector('#step:has-text("Finished")');
    await page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
    await page.screenshot({ path: at('docs/pictures/cartogram-page.png') });
  } finally {
    await Promise.all([browser.close(), site.close()]);
    rmSync(folder, { recursive: true });
  }
}
