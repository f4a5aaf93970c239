import { mkdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { cartogram } from '../../src/api/cartogram.ts';
import { cartogramSvg } from '../../src/cartogram/draw/svg.ts';
import { readMap } from '../../src/io/map/read-map.ts';
import { launchBrowser } from '../support/browser.ts';
import { tableOf } from '../support/maps.ts';

const at = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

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
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ deviceScaleFactor: 1.5, viewport: { width: 1100, height: 1200 } });
    await page.setContent(svg.slice(svg.indexOf('<svg')));
    mkdirSync(at('docs/pictures'), { recursive: true });
    await page.locator('svg').screenshot({ path: at('docs/pictures/cartogram.png') });
  } finally {
    await browser.close();
  }
}
