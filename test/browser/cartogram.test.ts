import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { launchBrowser, openPage, type Site, serveViewer } from '../support/browser.ts';
import { box, crossingsOf, fixture, gridMap, mapOf, region, worstError } from '../support/maps.ts';

const GRID = JSON.stringify(gridMap(2));
const TABLE = 'name;a;b;Color\nr0;1;4;#ff0000\nr1;2;3;\nr2;3;2;\nr3;10;1;#0000ff\n';

let browser: Browser;
let site: Site;
let page: Page;
let errors: string[];

/** Waits until the run has ended and its last frame is on the screen. */
async function settled() {
  await page.waitForSelector('#workspace[aria-busy="false"]');
  await page.waitForFunction(() => /^(Finished|$)/.test(document.querySelector('#step').textContent));
  await painted();
}

async function painted() {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.waitForFunction(() => !document.querySelector('canvas[aria-busy="true"]'));
}

async function drop(files: Record<string, string | Uint8Array>) {
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]] as const),
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
  await settled();
}

async function exportedBytes(label: string) {
  await page.getByRole('button', { name: 'Export' }).click();
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: label }).click();
  return readFileSync(await (await download).path());
}

const exported = async (label: string) => (await exportedBytes(label)).toString();
const exportedValues = async () =>
  JSON.parse(await exported('Shapes (GeoJSON)')).features.map(({ properties }) => properties.value);

/** How many pixels of a view have exactly this colour. */
function pixelsOf(view: string, color: number[]) {
  return page.locator(`#${view} canvas[role=img]`).evaluate((canvas: HTMLCanvasElement, rgb) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) if (rgb.every((value, k) => data[i + k] === value)) count++;
    return count;
  }, color);
}

const blueOverRed = async (view: string) =>
  (await pixelsOf(view, [0, 0, 255])) / (await pixelsOf(view, [255, 0, 0]));

async function hover(view: string, across: number, down: number) {
  const { x, y, width, height } = await page.locator(`#${view}`).boundingBox();
  await page.mouse.move(x + across * width, y + down * height);
}

describe('the cartogram page', () => {
  beforeAll(async () => {
    [browser, site] = await Promise.all([launchBrowser(), serveViewer(['cartogram.html'])]);
    ({ page, errors } = await openPage(browser, `${site.url}cartogram.html`));
  });
  beforeEach(settled);
  afterEach(() => expect(errors).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  it('opens on the sample, solved', async () => {
    expect(await page.textContent('#figures')).toMatch(/Regions51.*Border crossings0/);
    expect(await page.textContent('#key-label')).toMatch(/^Population: [125]0? million$/);
    const { features } = JSON.parse(await exported('Shapes (GeoJSON)'));
    const pair = ['California', 'Wyoming'].map((name) =>
      features.find(({ properties }) => properties.name === name),
    );
    expect(worstError({ features: pair }, [39_250_017, 585_501])).toBeLessThan(0.001);
  });

  it('draws dropped files with the right areas, and goes back through the iterations', async () => {
    await drop({ 'grid.geojson': GRID, 'grid.csv': TABLE });
    expect(await blueOverRed('map-view')).toBeCloseTo(1, 1);
    expect((await blueOverRed('cartogram-view')) / 10).toBeCloseTo(1, 1);
    await page.getByLabel('Iteration').fill('1');
    await painted();
    expect(await page.textContent('#step')).toMatch(/^Resizing · step 1/);
    expect(await blueOverRed('cartogram-view')).toSatisfy((ratio) => ratio > 1.5 && ratio < 8);
    await page.getByRole('button', { name: 'Replay' }).click();
  });

  it('switches column, and exports what is shown', async () => {
    await drop({ 'grid.geojson': GRID, 'grid.csv': TABLE });
    await page.getByLabel('Size by').selectOption('b');
    await settled();
    const geojson = JSON.parse(await exported('Shapes (GeoJSON)'));
    expect(worstError(geojson, [4, 3, 2, 1])).toBeLessThan(0.001);
    expect(crossingsOf(geojson)).toBe(0);
    expect(await exported('Picture (SVG)')).toContain('<title>r0: 4</title>');
  });

  it('gives name, value and error on hover, also after zooming, and keeps names as text', async () => {
    const name = '<img src=x> & "co"';
    await drop({
      'own.json': JSON.stringify(
        mapOf(
          region(name, [box(0, 0, 1000)], { n: 3000 }),
          region('east', [box(1000, 0, 1000)], { n: 1000 }),
        ),
      ),
    });
    await page.getByRole('button', { name: 'Remove the table' }).click();
    await settled();
    await hover('map-view', 0.55, 0.5);
    expect(await page.textContent('#region-name')).toBe('east');
    await hover('cartogram-view', 0.55, 0.5);
    expect(await page.textContent('#region-name')).toBe(name);
    expect(await page.textContent('#region-figures')).toMatch(/^n3,000Area error.*0\.00\d+%$/);
    await hover('map-view', 0.3, 0.5);
    await page.mouse.wheel(0, -1000);
    await expect
      .poll(() => hover('map-view', 0.55, 0.5).then(() => page.textContent('#region-name')), {
        timeout: 30_000,
      })
      .toBe(name);
    const svg = await exported('Picture (SVG)');
    const title = (text) =>
      new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('path title').textContent;
    expect(await page.evaluate(title, svg)).toBe(`${name}: 3,000`);
  });

  it('takes the map and the table one at a time, and says what is missing or wrong', async () => {
    await page.getByRole('button', { name: 'Sample' }).click();
    await drop({ 'grid.geojson': GRID });
    expect(await page.textContent('#obstacle')).toContain('Now drop a table');
    expect(await page.getByRole('button', { name: 'Export' }).isDisabled()).toBe(true);
    await drop({ 'bad.csv': 'name,n\nr0,1\nr1,-5\n' });
    expect(await page.textContent('#obstacle')).toContain('bad.csv, line 3');
    await drop({ 'part.csv': 'name,n\nr0,1\nr1,5\nr2,2\nr7,1\n' });
    expect(await page.isHidden('#obstacle')).toBe(true);
    expect(await page.textContent('#note-list')).toMatch(/matching no region: "r7".*no value.*"r3"/);
  });

  it('keeps its work when a file cannot be read', async () => {
    await drop({ 'grid.geojson': GRID, 'grid.csv': TABLE });
    const before = await exported('Shapes (GeoJSON)');
    await drop({ 'cut.geojson': GRID.slice(0, 100) });
    expect(await page.getByRole('alert').textContent()).toMatch(/^cut.geojson.*damaged/);
    expect(await exported('Shapes (GeoJSON)')).toBe(before);
  });

  it('zooms both views together', async () => {
    await drop({ 'grid.geojson': GRID, 'grid.csv': TABLE });
    const before = await pixelsOf('map-view', [0, 0, 255]);
    await hover('cartogram-view', 0.5, 0.5);
    await page.mouse.wheel(0, -150);
    await expect
      .poll(async () => (await pixelsOf('map-view', [0, 0, 255])) / before, { timeout: 30_000 })
      .toBeGreaterThan(1.3);
  });

  it('takes edited values, keeps its work over a reload, and gives the edits back', async () => {
    await drop({ 'grid.geojson': GRID, 'grid.csv': TABLE });
    await page.getByLabel('Size by').selectOption('b');
    await settled();
    await page.locator('#setting-title').fill('Mine & <yours>');
    await page.getByTitle("Read and edit the regions' values").click();
    for (const [text, faults] of [
      ['many', 1],
      ['12,5', 0],
    ] as const) {
      await page.getByLabel('Value of r1').fill(text);
      await page.keyboard.press('Enter');
      expect(await page.locator('#values input:invalid').count()).toBe(faults);
    }
    await settled();
    await page.reload();
    await settled();
    expect(worstError(JSON.parse(await exported('Shapes (GeoJSON)')), [4, 12.5, 2, 1])).toBeLessThan(0.001);
    expect(await exported('Picture (SVG)')).toContain('>Mine &#38; &#60;yours&#62;</text>');
    expect(await exported('Values (CSV)')).toContain('r1,12.5');
    expect(await page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name))).toEqual([
      'equimap-cartograms',
    ]);
    await page.getByTitle("Read and edit the regions' values").click();
    await page.getByRole('button', { name: 'Undo the edits' }).click();
    await settled();
    expect(await exportedValues()).toEqual([4, 3, 2, 1]);
  });

  it.each([
    ['long.csv', 21],
    ['packedkey.tsv', 5],
  ])('plays through the years of %s', async (table, added) => {
    await drop({ 'six.geojson': fixture('six.geojson'), [table]: fixture(table) });
    expect(await page.textContent('#year-label')).toBe('2021');
    await page.getByLabel('Years', { exact: true }).fill('0');
    await settled();
    expect((await exportedValues())[0]).toBeLessThan(1200 + added);
    await page.getByRole('button', { name: 'Play the years' }).click();
    await page.getByRole('button', { name: 'Play the years' }).waitFor();
    expect((await exportedValues())[0]).toBe(1200 + added);
  });

  it('reads a zipped shapefile and a workbook, and exports degrees and a PNG', async () => {
    await drop({ 'six.zip': fixture('six-shapefile.zip'), 'six.xlsx': fixture('six.xlsx') });
    const [{ geometry, properties }] = JSON.parse(await exported('Shapes in degrees')).features;
    expect([properties.value, geometry.coordinates[0][0].map((degrees) => Math.round(degrees / 10))]).toEqual(
      [1200, [1, 5]],
    );
    const [, fill] = /id="Dogwood" fill="#(\w+)"/.exec(await exported('Picture (SVG)'));
    const { data, width, channels } = decode(await exportedBytes('Picture (PNG)'));
    const color = Buffer.from(fill, 'hex');
    let count = 0;
    for (let i = 0; i < data.length; i += channels)
      if (data[i] === color[0] && data[i + 1] === color[1] && data[i + 2] === color[2]) count++;
    expect(width).toBeGreaterThan(2000);
    expect((count * channels) / data.length).toBeGreaterThan(0.15);
  });

  it('draws far islands in insets, which makes room for the mainland', async () => {
    await drop({
      'far.geojson': fixture('faraway.geojson'),
      'far.json': '[{"name":"West","n":1,"Color":"red"},{"name":"East","n":3}]',
    });
    const inInsets = await pixelsOf('cartogram-view', [255, 0, 0]);
    await page.getByLabel('Far islands').selectOption('In place');
    await settled();
    expect(inInsets).toBeGreaterThan(20 * (await pixelsOf('cartogram-view', [255, 0, 0])));
  });
});
