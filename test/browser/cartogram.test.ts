import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { unzipSync } from 'fflate';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, inject, it } from 'vitest';
import { launchBrowser, openPage, staysTrue } from '../support/browser.ts';
import {
  areaOf,
  box,
  crossingsOf,
  fixture,
  gifFrames,
  gridMap,
  mapOf,
  region,
  worstError,
} from '../support/maps.ts';

const GRID = JSON.stringify(gridMap(2));
const TABLE = 'name;a;b;Color\nr0;1;4;#ff0000\nr1;2;3;\nr2;3;2;\nr3;10;1;#0000ff\n';

let browser: Browser;
let page: Page;
let errors: string[];

/** Waits until the run has ended and its last frame is on the screen. */
async function settled() {
  await staysTrue(
    page,
    () =>
      document.querySelector('#workspace[aria-busy="false"]') &&
      /^(Finished|$)/.test(document.querySelector('#step').textContent),
  );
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

const press = (name: string) => page.getByRole('button', { name, exact: true }).click();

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

beforeAll(async () => {
  browser = await launchBrowser();
  ({ page, errors } = await openPage(browser, `${inject('site').url}cartogram.html`, {
    reducedMotion: 'reduce',
  }));
});
// Files that come again would get their settings and typed values back.
beforeEach(() => settled().then(() => page.evaluate(() => localStorage.clear())));
afterEach(() => expect(errors).toEqual([]));
afterAll(() => browser?.close());

describe('the cartogram page', () => {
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
    expect(await exported('Picture (SVG)')).toContain('>Mine &amp; &lt;yours&gt;</text>');
    expect(await exported('Values (CSV)')).toContain('r1,12.5');
    expect(await page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name))).toEqual([
      'equimap-cartograms',
    ]);
    await page.getByTitle("Read and edit the regions' values").click();
    await press('Undo');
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

  it('shows the years on one scale and in one palette, and exports them', async () => {
    await drop({ 'grid.geojson': GRID, 'harvest.csv': 'name,1990,2020\nr0,1,6\nr1,1,6\nr2,4,6\nr3,2,6\n' });
    await page.getByLabel('Palette').selectOption('Viridis');
    await page.getByLabel('Breaks').fill('1.5, 5');
    await page.keyboard.press('Enter');
    await settled();
    const key = await page.textContent('#color-key');
    expect(key).toBe('harvestunder 1.51.5 to 55 or more');
    const late = JSON.parse(await exported('Shapes (GeoJSON)')).features.map(areaOf);
    await page.getByLabel('Years', { exact: true }).press('Home');
    const download = page.waitForEvent('download');
    const early = JSON.parse(await exported('Shapes (GeoJSON)')).features.map(areaOf);
    expect([late[0] / early[0], late[2] / early[2]]).toEqual([expect.closeTo(6, 1), expect.closeTo(1.5, 2)]);
    expect([(await download).suggestedFilename(), await page.textContent('#color-key')]).toEqual([
      'grid-cartogram-1990.geojson',
      key,
    ]);
    expect(gifFrames(await exportedBytes('Animation (GIF)'))).toBe(7);
    await page.getByLabel('Years to export').fill('2020');
    expect(Object.keys(unzipSync(await exportedBytes('Every year (ZIP)')))).toEqual([
      '2020.geojson',
      '2020.svg',
    ]);
  });

  it('names its own controls in its messages', async () => {
    await drop({ 'grid.geojson': GRID, 'few.csv': 'name,rate\nr0,3\nr1,4\n' });
    expect(await page.textContent('#note-list')).toMatch(
      /set "Values are" to "Rates or shares".*set "With no value" to "Leave out"/,
    );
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

describe('work on the cartogram page', () => {
  const SIX = { 'six.geojson': fixture('six.geojson'), 'long.csv': fixture('long.csv') };
  const IN_2021 = [1221, 3421, 581, 7821, 931, 2321];
  const cell = (name: string) => page.getByLabel(`Value of ${name}`, { exact: true });
  const shown = () =>
    page.locator('#values td input').evaluateAll((all) => all.map(({ value }) => value && Number(value)));

  async function showValues() {
    await settled();
    if (await page.isHidden('#values')) await press('Values');
  }

  async function type(name: string, text: string, key?: string) {
    await cell(name).click({ clickCount: 3 });
    await page.keyboard.type(text);
    if (key) await page.keyboard.press(key).then(settled);
  }

  const reload = () => page.reload().then(showValues);
  const toYear = (key: string) => page.getByLabel('Years', { exact: true }).press(key).then(settled);
  beforeEach(() => drop(SIX).then(showValues));

  it('stays, with its year, title and colours, when a table does not fit', async () => {
    await toYear('Home');
    await page.locator('#setting-title').pressSequentially('Trees');
    await page.getByLabel('Colour by').selectOption('Code');
    await settled();
    const before = await exported('Picture (SVG)');
    for (const name of ['other.csv', 'long.csv']) {
      await drop({ [name]: 'name,n\nr0,1\nr1,2\nr2,3\nr3,4\n' });
      expect(await page.getByRole('alert').textContent()).toMatch(/does not fit, so nothing has changed/);
      expect(await exported('Picture (SVG)')).toBe(before);
    }
    await press('Use it anyway');
    await settled();
    expect(await page.textContent('#obstacle')).toContain('no row matches');
    await reload();
    expect(await exported('Picture (SVG)')).toBe(before);
    await drop({ 'grid.csv': TABLE });
    await drop({ 'grid.geojson': GRID });
    expect(await shown()).toEqual([1, 2, 3, 10]);
  });

  it('undoes and redoes one edit at a time, also after a reload', async () => {
    await type('Alder', '20.4m', 'Enter');
    await type('Birch', '3k', 'Tab');
    await type('Cedar', '5 km', 'Enter');
    expect(await page.locator('#values input:invalid').count()).toBe(1);
    await press('Undo');
    await settled();
    expect(await shown()).toEqual(IN_2021.with(0, 20_400_000));
    await page.keyboard.press('Control+z');
    await reload();
    expect(await shown()).toEqual(IN_2021);
    await press('Redo');
    await page.keyboard.press('Control+Shift+z');
    await settled();
    expect(await shown()).toEqual(IN_2021.with(0, 20_400_000).with(1, 3000));
  });

  it('keeps typed values through a reload before Enter, files saved again, and the sample', async () => {
    const expected = IN_2021.with(1, 77);
    await type('Birch', '77');
    await reload();
    expect(await shown()).toEqual(expected);
    await drop({ 'long (1).csv': `${fixture('long.csv')}\n` });
    expect(await shown()).toEqual(expected);
    const map = JSON.parse(String(SIX['six.geojson']));
    await drop({ 'six.geojson': JSON.stringify({ ...map, features: map.features.reverse() }) });
    expect(await shown()).toEqual(expected);
    await press('Sample');
    await settled();
    await reload();
    await press('Recent');
    await press('six.geojson + long (1).csv');
    await settled();
    expect(await shown()).toEqual(expected);
  });

  it('keeps what two tabs have typed, and each tab its own files', async () => {
    const [first, second] = [page, await page.context().newPage()];
    await second.goto(first.url());
    await type('Alder', '11', 'Enter');
    await page.locator('#setting-title').pressSequentially('Trees');
    page = second;
    await showValues();
    await expect.poll(shown, { timeout: 60_000 }).toEqual(IN_2021.with(0, 11));
    await type('Birch', '22', 'Enter');
    await page.getByLabel('Far islands').selectOption('In place');
    await press('Sample');
    await settled();
    await second.close();
    page = first;
    await reload();
    expect(await shown()).toEqual(IN_2021.with(0, 11).with(1, 22));
    expect(await page.inputValue('#setting-title')).toBe('Trees');
  });

  it('stops the years for typing, and gives the value to the year that was shown', async () => {
    const years = Array.from({ length: 40 }, (_, y) => 1980 + y);
    await drop({
      'wide.csv': `name,${years}\n${['Alder', 'Birch', 'Cedar'].map((name) => `${name},${years.map((year) => 10 * year)}`).join('\n')}`,
    });
    await press('Play the years');
    await page.waitForFunction(() => /^198[1-9]/.test(document.querySelector('#year-label').textContent));
    await type('Birch', '4321', 'Enter');
    const year = Number(await page.textContent('#year-label'));
    expect([
      await page.getByRole('button', { name: 'Pause' }).count(),
      ...(await shown()).slice(0, 2),
    ]).toEqual([0, 10 * year, 4321]);
    await toYear('ArrowRight');
    expect((await shown())[1]).toBe(10 * (year + 1));
  });

  it('exports on the first click after typing, a table that joins although names repeat', async () => {
    const twins = JSON.stringify(
      mapOf(...['01', '02', '03'].map((code, i) => region('Lake', [box(1000 * i, 0, 1000)], { code }))),
    );
    await drop({ 'twins.geojson': twins, 'twins.csv': 'code,n\n01,1.2340\n02,2\n03,3\n' });
    await page.locator('#values td input').nth(1).click({ clickCount: 3 });
    await page.keyboard.type('9');
    // By the mouse, since a locator would wait for a disabled button.
    const { x, y } = await page.getByRole('button', { name: 'Export' }).boundingBox();
    await page.mouse.click(x + 10, y + 10, { delay: 1 });
    const download = page.waitForEvent('download');
    await press('Values (CSV)');
    await drop({ 'again.csv': readFileSync(await (await download).path()) });
    expect([await page.textContent('#cartogram-caption'), await shown()]).toEqual([
      'n · again.csv',
      [1.234, 9, 3],
    ]);
  });

  it('opens all that the release c0aa767 stored', async () => {
    await page.evaluate(
      async ({ files, signatures, work }) => {
        const done = (request) =>
          new Promise((resolve) => Object.assign(request, { onsuccess: () => resolve(request.result) }));
        const file = ({ text, name, lastModified }) => new File([text], name, { lastModified });
        const store = (await done(indexedDB.open('equimap-cartograms')))
          .transaction('work', 'readwrite')
          .objectStore('work');
        store.clear();
        store.put(
          { map: file(files.map), table: file(files.table), overlays: files.overlays.map(file) },
          'files',
        );
        store.put(signatures, 'signatures');
        // And a value for an earlier copy of the table, which that release no longer applied.
        work.edits[Object.keys(work.edits).at(-1).replace('long.csv 244', 'long.csv 240')] = { 0: 5 };
        await done(store.put(work, 'work'));
        localStorage.clear();
        sessionStorage.clear();
      },
      JSON.parse(String(fixture('storage-c0aa767.json'))),
    );
    await reload();
    await reload();
    expect(await shown()).toEqual([1220, 3420, 42, 7820, 930, 2320]);
    const svg = await exported('Picture (SVG)');
    for (const text of ['Trees', 'Source: mine', 'Oakham', 'Code']) expect(svg).toContain(`>${text}</text>`);
    await press('Redo');
    await settled();
    expect((await shown())[0]).toBe(5);
    await toYear('End');
    expect(await shown()).toEqual(IN_2021.with(1, 5000).with(4, ''));
    await press('Sample');
    await settled();
    expect(await cell('Texas').inputValue()).toBe('777');
  });
});
