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
  Sizing,
  seriesData,
  toGeoMap,
  valuesCsv,
  withKnownFields,
} from '../../../engine/cartogram-engine.ts';
import { readNumeral } from '../../../engine/cartogram-vocabulary.ts';
import type { Cartogram, CartogramIteration, CartogramOptions } from '../../../engine/vocabulary.ts';
import { counted } from '../../../support/messages.ts';
import { type Edits, type Job, type Opened, signatureOf, stemOf, type ValueRow } from './messages.ts';

export interface Run extends Pick<Opened, 'choices' | 'sheets' | 'scope' | 'time' | 'rows' | 'obstacle'> {
  steps: AsyncGenerator<CartogramIteration, Cartogram>;
  first: CartogramIteration;
  csv?(): string;
  /** All the years, or those of `years`. */
  series?(years?: string): ReturnType<Sizing['series']>;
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
  const breaks = job.settings.breaks
    ?.split(/[,; ]+/)
    .filter(Boolean)
    .map((text) => readNumeral(text.replace(/m$/, 'M'))?.point ?? Number.NaN);
  const settings = withKnownFields({ ...job.settings, breaks }, map, table);
  const choices = findChoices(source, map, table, settings, countryOf);
  const { value, where, object } = choices.taken;
  const overlays = Object.fromEntries(others.map((other, i) => [job.overlays[i].name, other.source]));
  const options: CartogramOptions = { ...settings, value, where, name, table, overlays, signal };
  const files = [stemOf(signatureOf(job.map)), object, stemOf(signatureOf(job.table)), table?.sheets?.[0]];
  const scope = JSON.stringify([...files, value, where]);
  const ids = regionIds(map);
  const readingWarnings = [...warnings, ...others.flatMap((other) => other.warnings)];
  const start = async (sizing: Sizing, year = 0): Promise<Pick<Run, 'steps' | 'first'>> => {
    const steps = sizing.steps(year);
    return { steps, first: (await steps.next()).value as CartogramIteration };
  };
  const filledWith = (number: number): MapData => mapData(map, { values: map.features.map(() => number) });
  const withEdits = (data: MapData, own: string): MapData =>
    edited(
      { ...data, warnings: [...readingWarnings, ...data.warnings] },
      typedValues(allEdits[own] ?? [], ids, data),
    );

  // The years of a table are all read, to share a scale and colours, but only the one that is shown is solved.
  const byColumn = choices.years.length > 1 && choices.years.includes(value ?? '');
  const series = byColumn ? '\n' : choices.selectors.find(({ isTime }) => isTime)?.name;
  const { [series ?? '\n']: _, ...fixed } = where ?? {};
  const scopeOf = ({ value: column, time }: MapData): string =>
    JSON.stringify([...files, column, byColumn ? where : { ...where, [series ?? '']: time }]);
  const readYears = (years?: string): MapData[] =>
    seriesData(map, { ...options, where: fixed, series, years: years?.split(',') }, countryOf);
  const sizingOf = (years: MapData[]): Sizing =>
    new Sizing(
      source,
      map,
      years.map((data) => withEdits(data, scopeOf(data))),
      options,
    );

  const known = { choices, sheets: table?.sheets ?? [], scope };
  const rowsFor = (data: MapData): ValueRow[] =>
    rowsOf(map, ids, withEdits(data, scope), typedValues(allEdits[scope] ?? [], ids, data));
  let rows = table ? [] : rowsFor(filledWith(Number.NaN));
  try {
    const how = [
      'years',
      signatureOf(job.table),
      { ...settings, value: byColumn ? choices.years[0] : value, where: fixed, title: '', credit: '' },
    ];
    // A fault in another year is no reason to refuse this one.
    const years =
      series === undefined
        ? []
        : await read(job.map, how, async () => readYears()).catch((error) => {
            readingWarnings.push(`the years cannot share one scale: ${error.message}`);
            return [];
          });
    const year = years.findIndex((data) => scopeOf(data) === scope);
    const isByHand = !table && value === undefined && allEdits[scope]?.length > 0;
    const given = years[year] ?? (isByHand ? filledWith(Number.NaN) : mapData(map, options, countryOf));
    const data = withEdits(given, scope);
    rows = rowsFor(given);
    const csv = (): string => valuesCsv(map, data);
    if (year < 0) return { ...known, rows, csv, ...(await start(new Sizing(source, map, [data], options))) };
    const all = (some?: string) => sizingOf(some ? readYears(some) : years).series();
    return { ...known, rows, csv, time: data.time, series: all, ...(await start(sizingOf(years), year)) };
  } catch (error) {
    const obstacle = error instanceof Error ? error.message : String(error);
    return {
      ...known,
      rows,
      obstacle,
      ...(await start(new Sizing(source, map, [filledWith(1)], { ...options, missing: 'keep' }))),
    };
  }
}
