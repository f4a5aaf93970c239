// In the worker: from a job's files to a run that has drawn its first step.

import * as engine from '../../../engine/cartogram-engine.ts';
import { readNumeral } from '../../../engine/cartogram-vocabulary.ts';
import type { Cartogram, CartogramIteration, CartogramOptions } from '../../../engine/vocabulary.ts';
import { counted } from '../../../messages.ts';
import { messageOf } from '../../shell/worker-calls.ts';
import { type Edits, type Job, type Opened, signatureOf, stemOf, type ValueRow } from './messages.ts';

export interface Run extends Pick<Opened, 'choices' | 'sheets' | 'scope' | 'time' | 'rows' | 'obstacle'> {
  steps: AsyncGenerator<CartogramIteration, Cartogram>;
  first: CartogramIteration;
  csv?(): string;
  /** All the years, or those of `years`. */
  series?(years?: string): ReturnType<engine.Sizing['series']>;
}

/** What has been read from the files of the last job, since the next mostly has the same. */
let readings = new Map<string, unknown>();

type Reader = <Read>(file: File, how: unknown[], read: (bytes: Uint8Array) => Promise<Read>) => Promise<Read>;

function reader(): Reader {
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
function regionIds({ names }: engine.MapData): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name} #${counts.get(name)}`;
  });
}

type Edited = { data: engine.MapData; rows(): ValueRow[] };

/** The data with the typed values in it, and the rows that show it. Features that share a table's row share its edit. */
function edited(map: engine.KeyedMap, data: engine.MapData, ids: string[], edits: Edits = []): Edited {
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
      return { warnings, source: await engine.loadMap(bytes, file.name, { encoding, warnings }) };
    });
  const [{ source, warnings }, ...others] = await Promise.all([job.map, ...job.overlays].map(mapFrom));
  const { name: tableName = '' } = job.table ?? {};
  const table =
    job.table &&
    (await read(job.table, ['table', encoding, sheet], (bytes) =>
      // A table that was saved again may no longer have that sheet.
      engine
        .loadTable(bytes, tableName, { encoding, sheet })
        .catch(() => engine.loadTable(bytes, tableName, { encoding })),
    ));
  const { name } = job.map;
  const asked = engine.objectNames(source).find((key) => key === job.settings.object);
  const geoMap = engine.toGeoMap(source, name, asked);
  const map = engine.keyedMap(geoMap, await engine.loadCountries());
  const breaks = job.settings.breaks
    ?.split(/[,; ]+/)
    .filter(Boolean)
    .map((text) => readNumeral(text.replace(/m$/, 'M'))?.point ?? Number.NaN);
  const settings = engine.withKnownFields({ ...job.settings, breaks }, map, table);
  const choices = engine.findChoices(source, map, { ...settings, table });
  const { value, where, object } = choices.taken;
  const overlays = Object.fromEntries(others.map((other, i) => [job.overlays[i].name, other.source]));
  const options: CartogramOptions = { ...settings, value, where, name, table, overlays, signal };
  const files = [stemOf(signatureOf(job.map)), object, stemOf(signatureOf(job.table)), table?.sheets?.[0]];
  const scope = JSON.stringify([...files, value, where]);
  const filledWith = (number: number): engine.MapData =>
    engine.mapData(engine.keyedMap(geoMap), { values: map.features.map(() => number) });
  const blank = filledWith(Number.NaN);
  const ids = regionIds(blank);
  const readingWarnings = [...warnings, ...others.flatMap((other) => other.warnings)];
  const start = async (years: engine.MapData[], year = 0, using = options) => {
    const steps = new engine.Sizing(source, map, years, using).steps(year);
    return { steps, first: (await steps.next()).value as CartogramIteration };
  };
  const withEdits = (data: engine.MapData, own = scope) =>
    edited(map, { ...data, warnings: [...readingWarnings, ...data.warnings] }, ids, allEdits[own]);

  // The years of a table are all read, to share a scale and colours, but only the one that is shown is solved.
  const byColumn = choices.years.length > 1 && choices.years.includes(value ?? '');
  const series = byColumn ? undefined : choices.selectors.find(({ isTime }) => isTime)?.name;
  const fixed = Object.fromEntries(Object.entries(where ?? {}).filter(([column]) => column !== series));
  const scopeOf = ({ value: column, time }: engine.MapData): string =>
    JSON.stringify([...files, column, series ? { ...where, [series]: time } : where]);
  const readYears = (years?: string): engine.MapData[] =>
    engine.seriesData(map, { ...options, where: fixed, series, years: years?.split(',') });
  const allEdited = (years: engine.MapData[]): engine.MapData[] =>
    years.map((data) => withEdits(data, scopeOf(data)).data);
  const measure = byColumn ? choices.years[0] : value;
  const shared = { ...settings, value: measure, where: fixed, title: '', credit: '' };
  // A fault in another year is no reason to refuse this one.
  const years = await read(job.map, [signatureOf(job.table), shared], async () =>
    byColumn || series ? readYears() : [],
  ).catch((error) => {
    readingWarnings.push(`the years cannot share one scale: ${error.message}`);
    return [];
  });
  const year = years.findIndex((data) => scopeOf(data) === scope);

  const known = { choices, sheets: table?.sheets ?? [], scope, rows: table ? [] : withEdits(blank).rows() };
  try {
    const isByHand = !table && value === undefined && allEdits[scope]?.length > 0;
    const { data, rows } = withEdits(years[year] ?? (isByHand ? blank : engine.mapData(map, options)));
    known.rows = rows();
    const csv = (): string => engine.valuesCsv(map, data);
    if (year < 0) return { ...known, csv, ...(await start([data])) };
    const all = (some?: string) =>
      new engine.Sizing(source, map, allEdited(some ? readYears(some) : years), options).series();
    return { ...known, csv, time: data.time, series: all, ...(await start(allEdited(years), year)) };
  } catch (error) {
    const obstacle = messageOf(error);
    return { ...known, obstacle, ...(await start([filledWith(1)], 0, { ...options, missing: 'keep' })) };
  }
}
