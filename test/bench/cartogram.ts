import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { cartogram, cartogramSteps } from '../../src/api/cartogram.ts';
import { readMap } from '../../src/io/map/read-map.ts';
import { readTable } from '../../src/io/table/read-table.ts';
import { crossingsOf, polygonsOf, worstError } from '../support/maps.ts';
import { printTable, type Row } from './table.ts';

/** go-cart is run only on maps of up to this many regions; on more it can take many minutes. */
const PEER_REGIONS = 100;
const MAP_FILE = /\.(geo|topo)?json$/i;
const TABLE_FILE = /\.(csv|tsv)$/i;
const require = createRequire(import.meta.url);

interface Case {
  map: string;
  table?: string;
  options?: object;
}

const BUILT_IN: Case[] = [
  {
    map: 'assets/generated/us-states.topojson',
    table: 'assets/generated/us-states.csv',
    options: { value: 'Population' },
  },
  {
    map: 'node_modules/us-atlas/counties-10m.json',
    table: 'node_modules/vega-datasets/data/unemployment.tsv',
    options: { object: 'counties' },
  },
];

/** CPU seconds, over all threads: the figure that a busy machine disturbs least. */
async function timed<Result>(work: () => Result | Promise<Result>) {
  const began = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(began);
  return { result, seconds: (user + system) / 1e6 };
}

const quality = (geojson, values: number[]) => ({
  'worst area error (%)': 100 * worstError(geojson, values),
  crossings: crossingsOf(geojson),
});

/** The winding that go-cart needs, the opposite of GeoJSON's. */
const clockwise = (feature) => ({
  type: 'MultiPolygon',
  coordinates: polygonsOf(feature).map((rings) => rings.map((ring) => ring.toReversed())),
});

/** go-cart takes planar maps only, so it is handed the projected one, and its time leaves the projecting out. */
async function runGoCart(map, options) {
  const { geojson, regions } = (await cartogramSteps(map, options).next()).value.snapshot();
  const features = geojson.features
    .map((feature, f) => ({
      type: 'Feature',
      geometry: clockwise(feature),
      properties: { value: regions[f].value },
    }))
    .filter((_, f) => regions[f].status === 'sized');
  const wasm = require.resolve('go-cart-wasm/dist/cart.wasm');
  const goCart = await require('go-cart-wasm')({ wasmBinary: readFileSync(wasm), locateFile: () => wasm });
  const { result, seconds } = await timed(() =>
    goCart.makeCartogram({ type: 'FeatureCollection', features }, 'value'),
  );
  return {
    seconds,
    ...quality(
      result,
      result.features.map(({ properties }) => properties.value),
    ),
  };
}

async function measure({ map: mapPath, table: tablePath, options: given }: Case): Promise<Row[]> {
  const map = readMap(readFileSync(mapPath), mapPath);
  const options = {
    ...given,
    name: mapPath,
    table: tablePath && readTable(readFileSync(tablePath), tablePath),
  };
  const { result, seconds } = await timed(() => cartogram(map, options));
  const { regions, triangles, steps } = result.report;
  const shared = { map: basename(mapPath), regions };
  const values = result.regions.map(({ status, value }) => (status === 'sized' ? value : 0));
  const ours = {
    ...shared,
    tool: 'equimap',
    'CPU seconds': seconds,
    ...quality(result.geojson, values),
    triangles,
    steps,
  };
  if (regions > PEER_REGIONS) return [ours];
  const { seconds: theirs, ...figures } = await runGoCart(map, options);
  return [
    ours,
    { ...shared, tool: 'go-cart-wasm', 'CPU seconds': theirs, ...figures, 'times as long': theirs / seconds },
  ];
}

/** Each map among `files` goes with the table that follows it, or else with a property of its own. */
export async function benchCartogram(files: string[]): Promise<void> {
  const given = files.flatMap((map, i) =>
    MAP_FILE.test(map) ? { map, table: TABLE_FILE.test(files[i + 1] ?? '') ? files[i + 1] : undefined } : [],
  );
  const rows: Row[] = [];
  for (const entry of [...given, ...BUILT_IN]) rows.push(...(await measure(entry)));
  printTable('Cartograms (the first row includes compiling)', rows);
}
