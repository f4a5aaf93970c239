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

/** The data with the typed values in it, and the rows that show it. Features that share a table's row share its edit. */
function edited(
  map: GeoMap,
  data: MapData,
  ids: string[],
  edits: Edits = [],
): { data: MapData; rows(): ValueRow[] } {
  const { groups, names } = data;
  const typed = new Map<number, number>();
  for (const [id, value] of edits) {
    const feature = /^\d+$/.test(id) ? Number(id) : ids.indexOf(id);
    for (const [f, group] of groups.entries())
      if (f === feature || (group >= 0 && group === groups[feature])) typed.set(f, value ?? Number.NaN);
  }
  const values = data.values.map((value, f) => typed.get(f) ?? value);
  const note = typed.size > 0 ? [`${counted(typed.size, 'value was', 'values were')} typed in by hand`] : [];
  const rows = (): ValueRow[] =>
    map.features.flatMap(({ geometry }, f) => {
      const value = Number.isNaN(values[f]) ? null : values[f];
      return /Polygon|Collection/.test(geometry?.type ?? '')
        ? { id: ids[f], name: names[f], value, isEdited: typed.has(f) }
        : [];
    });
  return { data: { ...data, values, warnings: [...note, ...data.warnings] }, rows };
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
  const start = async (
    years: MapData[],
    year = 0,
    using = options,
  ): Promise<Pick<Run, 'steps' | 'first'>> => {
    const steps = new Sizing(source, map, years, using).steps(year);
    return { steps, first: (await steps.next()).value as CartogramIteration };
  };
  const filledWith = (number: number): MapData => mapData(map, { values: map.features.map(() => number) });
  const withEdits = (data: MapData, own = scope) =>
    edited(map, { ...data, warnings: [...readingWarnings, ...data.warnings] }, ids, allEdits[own]);

  // The years of a table are all read, to share a scale and colours, but only the one that is shown is solved.
  const byColumn = choices.years.length > 1 && choices.years.includes(value ?? '');
  const series = byColumn ? undefined : choices.selectors.find(({ isTime }) => isTime)?.name;
  const fixed = Object.fromEntries(Object.entries(where ?? {}).filter(([column]) => column !== series));
  const scopeOf = ({ value: column, time }: MapData): string =>
    JSON.stringify([...files, column, series ? { ...where, [series]: time } : where]);
  const readYears = (years?: string): MapData[] =>
    seriesData(map, { ...options, where: fixed, series, years: years?.split(',') }, countryOf);
  const allEdited = (years: MapData[]): MapData[] => years.map((data) => withEdits(data, scopeOf(data)).data);
  const shared = {
    ...settings,
    value: byColumn ? choices.years[0] : value,
    where: fixed,
    title: '',
    credit: '',
  };
  // A fault in another year is no reason to refuse this one.
  const years = await read(job.map, [signatureOf(job.table), shared], async () =>
    byColumn || series ? readYears() : [],
  ).catch((error) => {
    readingWarnings.push(`the years cannot share one scale: ${error.message}`);
    return [];
  });
  const year = years.findIndex((data) => scopeOf(data) === scope);

  const known = {
    choices,
    sheets: table?.sheets ?? [],
    scope,
    rows: table ? [] : withEdits(filledWith(Number.NaN)).rows(),
  };
  try {
    const isByHand = !table && value === undefined && allEdits[scope]?.length > 0;
    const { data, rows } = withEdits(
      years[year] ?? (isByHand ? filledWith(Number.NaN) : mapData(map, options, countryOf)),
    );
    known.rows = rows();
    const csv = (): string => valuesCsv(map, data);
    if (year < 0) return { ...known, csv, ...(await start([data])) };
    const all = (some?: string) =>
      new Sizing(source, map, allEdited(some ? readYears(some) : years), options).series();
    return { ...known, csv, time: data.time, series: all, ...(await start(allEdited(years), year)) };
  } catch (error) {
    const obstacle = error instanceof Error ? error.message : String(error);
    return { ...known, obstacle, ...(await start([filledWith(1)], 0, { ...options, missing: 'keep' })) };
  }
}
