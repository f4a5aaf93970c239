// In the worker: from a job's files to a run that has drawn its first step.

import {
  findChoices,
  type GeoMap,
  loadCountries,
  loadMap,
  loadTable,
  type MapData,
  mapData,
  sizingSteps,
  toGeoMap,
} from '../../../engine/cartogram-engine.ts';
import type { Cartogram, CartogramIteration, CartogramOptions } from '../../../engine/vocabulary.ts';
import { counted } from '../../../support/messages.ts';
import { type Edits, type Job, type Opened, signatureOf, type ValueRow } from './messages.ts';

export interface Run extends Pick<Opened, 'choices' | 'sheets' | 'scope' | 'rows' | 'obstacle'> {
  steps: AsyncGenerator<CartogramIteration, Cartogram>;
  first: CartogramIteration;
}

/** What has been read from the files of the last job, since the next mostly has the same. */
let readings = new Map<string, unknown>();

function reader(): <Read>(
  file: File,
  how: unknown[],
  read: (bytes: Uint8Array) => Promise<Read>,
) => Promise<Read> {
  const earlier = readings;
  readings = new Map();
  return async (file, how, read) => {
    const key = JSON.stringify([signatureOf(file), how]);
    const found = earlier.get(key) ?? (await read(new Uint8Array(await file.arrayBuffer())));
    readings.set(key, found);
    return found as never;
  };
}

/** Features that share a row share its edit. */
function edited(data: MapData, edits: Edits): MapData {
  const values = data.values.slice();
  const entries = Object.entries(edits);
  for (const [feature, value] of entries) {
    const group = data.groups[Number(feature)];
    for (const f of values.keys())
      if (f === Number(feature) || (group >= 0 && data.groups[f] === group)) values[f] = value ?? Number.NaN;
  }
  const note =
    entries.length > 0 ? [`${counted(entries.length, 'value was', 'values were')} typed in by hand`] : [];
  return { ...data, values, warnings: [...note, ...data.warnings] };
}

function rowsOf({ features }: GeoMap, { names, values }: MapData, edits: Edits): ValueRow[] {
  return features.flatMap(({ geometry }, feature) =>
    /Polygon|Collection/.test(geometry?.type ?? '')
      ? {
          feature,
          name: names[feature],
          value: Number.isNaN(values[feature]) ? null : values[feature],
          isEdited: feature in edits,
        }
      : [],
  );
}

/** Throws if the files cannot be read. If only the values are at fault, the run is of the map by itself. */
export async function openJob(job: Job, signal: AbortSignal): Promise<Run> {
  const { settings } = job;
  const { encoding, sheet } = settings;
  const read = reader();
  const mapFrom = (file: File) =>
    read(file, [encoding], async (bytes) => {
      const warnings: string[] = [];
      return { warnings, source: await loadMap(bytes, file.name, { encoding, warnings }) };
    });
  const [{ source, warnings }, ...others] = await Promise.all([job.map, ...job.overlays].map(mapFrom));
  const { name: tableName = '' } = job.table ?? {};
  const table =
    job.table &&
    (await read(job.table, ['table', encoding, sheet], (bytes) => loadTable(bytes, tableName, settings)));
  const countryOf = await loadCountries();
  const { name } = job.map;
  const map = toGeoMap(source, name, settings.object);
  const choices = findChoices(source, map, table, settings, countryOf);
  const { value, where, object } = choices.taken;
  const overlays = Object.fromEntries(others.map((other, i) => [job.overlays[i].name, other.source]));
  const options: CartogramOptions = { ...settings, value, where, name, table, overlays, signal };
  const scope = JSON.stringify([
    signatureOf(job.map),
    object,
    signatureOf(job.table),
    table?.sheets?.[0],
    value,
    where,
  ]);
  const edits = job.edits[scope] ?? {};
  const start = async (data: MapData, using: CartogramOptions): Promise<Pick<Run, 'steps' | 'first'>> => {
    const all = [...warnings, ...others.flatMap((other) => other.warnings), ...data.warnings];
    const steps = sizingSteps(source, map, { ...data, warnings: all }, using);
    return { steps, first: (await steps.next()).value as CartogramIteration };
  };
  const filledWith = (number: number): MapData => mapData(map, { values: map.features.map(() => number) });
  const known = { choices, sheets: table?.sheets ?? [], scope };
  let data: MapData | undefined;
  try {
    const isByHand = !table && value === undefined && Object.keys(edits).length > 0;
    data = edited(isByHand ? filledWith(Number.NaN) : mapData(map, options, countryOf), edits);
    return { ...known, rows: rowsOf(map, data, edits), ...(await start(data, options)) };
  } catch (error) {
    const rows = data || !table ? rowsOf(map, data ?? filledWith(Number.NaN), edits) : [];
    const obstacle = error instanceof Error ? error.message : String(error);
    return { ...known, rows, obstacle, ...(await start(filledWith(1), { ...options, missing: 'keep' })) };
  }
}
