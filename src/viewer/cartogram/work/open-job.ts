// In the worker: from a job's files to a run that has drawn its first step.

import {
  findChoices,
  type GeoMap,
  loadCountries,
  loadMap,
  loadTable,
  type MapData,
  mapData,
  objectNames,
  sizingSteps,
  toGeoMap,
  valuesCsv,
  withKnownFields,
} from '../../../engine/cartogram-engine.ts';
import type { Cartogram, CartogramIteration, CartogramOptions } from '../../../engine/vocabulary.ts';
import { counted } from '../../../support/messages.ts';
import { type Edits, type Job, type Opened, signatureOf, stemOf, type ValueRow } from './messages.ts';

export interface Run extends Pick<Opened, 'choices' | 'sheets' | 'scope' | 'rows' | 'obstacle'> {
  steps: AsyncGenerator<CartogramIteration, Cartogram>;
  first: CartogramIteration;
  csv?(): string;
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

/** Each feature's name on the map, and which of the features with that name it is. */
function regionIds(map: GeoMap): string[] {
  const counts = new Map<string, number>();
  return mapData(map, { values: map.features.map(() => 1) }).names.map((name) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name} #${counts.get(name)}`;
  });
}

/** The typed values by feature. Features that share a row share its edit. */
function typedValues(edits: Edits, ids: string[], { groups }: MapData): Map<number, number> {
  const typed = new Map<number, number>();
  for (const [id, value] of edits) {
    const feature = /^\d+$/.test(id) ? Number(id) : ids.indexOf(id);
    for (const [f, group] of groups.entries())
      if (f === feature || (group >= 0 && group === groups[feature])) typed.set(f, value ?? Number.NaN);
  }
  return typed;
}

function edited(data: MapData, typed: Map<number, number>): MapData {
  const note = typed.size > 0 ? [`${counted(typed.size, 'value was', 'values were')} typed in by hand`] : [];
  return {
    ...data,
    values: data.values.map((value, f) => typed.get(f) ?? value),
    warnings: [...note, ...data.warnings],
  };
}

function rowsOf(
  { features }: GeoMap,
  ids: string[],
  { names, values }: MapData,
  typed: Map<number, number>,
): ValueRow[] {
  return features.flatMap(({ geometry }, f) =>
    /Polygon|Collection/.test(geometry?.type ?? '')
      ? {
          id: ids[f],
          name: names[f],
          value: Number.isNaN(values[f]) ? null : values[f],
          isEdited: typed.has(f),
        }
      : [],
  );
}

/** Throws if the files cannot be read. If only the values are at fault, the run is of the map by itself. */
export async function openJob(job: Job, allEdits: Record<string, Edits>, signal: AbortSignal): Promise<Run> {
  const { encoding, sheet } = job.settings;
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
    (await read(job.table, ['table', encoding, sheet], (bytes) =>
      // A table that was saved again may no longer have that sheet.
      loadTable(bytes, tableName, { encoding, sheet }).catch(() => loadTable(bytes, tableName, { encoding })),
    ));
  const countryOf = await loadCountries();
  const { name } = job.map;
  const map = toGeoMap(
    source,
    name,
    objectNames(source).find((key) => key === job.settings.object),
  );
  const settings = withKnownFields(job.settings, map, table);
  const choices = findChoices(source, map, table, settings, countryOf);
  const { value, where, object } = choices.taken;
  const overlays = Object.fromEntries(others.map((other, i) => [job.overlays[i].name, other.source]));
  const options: CartogramOptions = { ...settings, value, where, name, table, overlays, signal };
  const scope = JSON.stringify([
    stemOf(signatureOf(job.map)),
    object,
    stemOf(signatureOf(job.table)),
    table?.sheets?.[0],
    value,
    where,
  ]);
  const edits = allEdits[scope] ?? [];
  const ids = regionIds(map);
  const start = async (data: MapData, using: CartogramOptions): Promise<Pick<Run, 'steps' | 'first'>> => {
    const all = [...warnings, ...others.flatMap((other) => other.warnings), ...data.warnings];
    const steps = sizingSteps(source, map, { ...data, warnings: all }, using);
    return { steps, first: (await steps.next()).value as CartogramIteration };
  };
  const filledWith = (number: number): MapData => mapData(map, { values: map.features.map(() => number) });
  const known = { choices, sheets: table?.sheets ?? [], scope };
  let rows: ValueRow[] = [];
  const withEdits = (given: MapData): MapData => {
    const typed = typedValues(edits, ids, given);
    const data = edited(given, typed);
    rows = rowsOf(map, ids, data, typed);
    return data;
  };
  try {
    const byHand = table ? undefined : withEdits(filledWith(Number.NaN));
    const data =
      byHand && value === undefined && edits.length > 0
        ? byHand
        : withEdits(mapData(map, options, countryOf));
    return { ...known, rows, csv: () => valuesCsv(map, data), ...(await start(data, options)) };
  } catch (error) {
    const obstacle = error instanceof Error ? error.message : String(error);
    return { ...known, rows, obstacle, ...(await start(filledWith(1), { ...options, missing: 'keep' })) };
  }
}
