// The sample map is us-atlas (Copyright Michael Bostock, ISC), from the U.S. Census Bureau's boundaries. Its
// values are the Bureau's 2016 estimates and NOAA's hurricane landfalls, as vega-datasets has them.
import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import Papa from 'papaparse';

const MODULES = new URL('../../node_modules/', import.meta.url);
const OUTPUT = new URL('../../assets/generated/', import.meta.url);
/** The atlas is drawn for a screen, y down, with an Earth of radius 1300. Exports are of more use with y up. */
const METRES_PER_PIXEL = 6_371_007 / 1300;

interface StateRow {
  state: string;
  population: number;
  /** A share of those in work. */
  engineers: number;
  hurricanes: number;
}

async function statesTable(): Promise<string> {
  const text = await readFile(
    new URL('vega-datasets/data/population_engineers_hurricanes.csv', MODULES),
    'utf8',
  );
  const { data } = Papa.parse<StateRow>(text, { header: true, dynamicTyping: true, skipEmptyLines: true });
  const rows = data
    // The map has the fifty states and the District of Columbia.
    .filter(({ state }) => state !== 'Puerto Rico')
    .map(({ state, population, engineers, hurricanes }) => ({
      State: state,
      Population: population,
      'Engineers (%)': (100 * engineers).toFixed(2),
      'Hurricane landfalls': hurricanes,
    }));
  return Papa.unparse(rows, { newline: '\n' });
}

/** Writes the sample as the two files that a user would bring: us-states.topojson and us-states.csv; and the capitals. */
export async function generateUsStates(): Promise<void> {
  const topology = JSON.parse(await readFile(new URL('us-atlas/states-albers-10m.json', MODULES), 'utf8'));
  const { scale, translate } = topology.transform;
  const toMetres = ([x, y]: number[]): number[] => [METRES_PER_PIXEL * x, -METRES_PER_PIXEL * y];
  const transform = { scale: toMetres(scale), translate: toMetres(translate) };
  const credit =
    'us-atlas, Copyright 2013-2019 Michael Bostock, ISC licence; boundaries by the U.S. Census Bureau';
  await mkdir(OUTPUT, { recursive: true });
  await writeFile(
    new URL('us-states.topojson', OUTPUT),
    JSON.stringify({
      credit,
      ...topology,
      objects: { states: topology.objects.states },
      bbox: undefined,
      transform,
    }),
  );
  await copyFile(
    new URL('vega-datasets/data/us-state-capitals.json', MODULES),
    new URL('us-capitals.json', OUTPUT),
  );
  await writeFile(new URL('us-states.csv', OUTPUT), `${await statesTable()}\n`);
}
