// Turns what the user drops or changes into the next job.

import sampleTable from '../../../../assets/generated/us-states.csv?raw';
import sampleMap from '../../../../assets/generated/us-states.topojson?raw';
import { checkByteCount, extensionOf } from '../../../engine/vocabulary.ts';
import type { Job, Settings } from './messages.ts';
import { storedSettings } from './storage.ts';

export const MAP_FILES = '.geojson,.topojson,.json,.zip';
export const ACCEPTED_FILES = `${MAP_FILES},.csv,.tsv,.tab,.txt,.xlsx,.gz`;
/** So much of either end of a file is searched for what it is. */
const SNIFFED_BYTES = 65_536;
/** No real file has this date, so it marks the sample's through every copy. */
const SAMPLE_DATE = -1;

export const isSample = (file: File | undefined): boolean => file?.lastModified === SAMPLE_DATE;

/** Files that have been open before get their settings back. */
export const resumed = (job: Job): Job => ({ ...job, settings: storedSettings(job) ?? job.settings });

export function sampleJob(): Job {
  const file = (text: string, name: string): File => new File([text], name, { lastModified: SAMPLE_DATE });
  const [map, table] = [file(sampleMap, 'us-states.topojson'), file(sampleTable, 'us-states.csv')];
  return resumed({ map, table, overlays: [], settings: {} });
}

/** JSON and ZIP files may be maps or tables. An archive lists its files at its end. */
async function isMap(file: File): Promise<boolean> {
  const extension = extensionOf(file.name);
  if (extension !== 'json' && extension !== 'zip') return ['geojson', 'topojson', 'shp'].includes(extension);
  const ends = await new Blob([file.slice(0, SNIFFED_BYTES), file.slice(-SNIFFED_BYTES)]).text();
  const mark = extension === 'zip' ? /\.shp/i : /"(FeatureCollection|Feature|Topology|coordinates|arcs)"/;
  return mark.test(ends.replaceAll('\0', ''));
}

/** A file on the disk cannot be read once it has been changed there, so the page works on a copy. */
export const copyOf = async (file: File): Promise<File> =>
  new File([await file.arrayBuffer()], file.name, { lastModified: file.lastModified });

export async function sortFiles(given: File[]): Promise<{ map?: File; table?: File }> {
  for (const { size, name } of given) checkByteCount(size, name);
  const files = await Promise.all(given.map(copyOf));
  const areMaps = await Promise.all(files.map(isMap));
  const [maps, tables] = [true, false].map((wanted) => files.filter((_, i) => areMaps[i] === wanted));
  if (maps.length <= 1 && tables.length <= 1) return { map: maps[0], table: tables[0] };
  if (files.some(({ name }) => extensionOf(name) === 'shp'))
    throw new Error('Put the files of a shapefile in a ZIP archive, and open that.');
  throw new Error('Open one map and one table at a time. Borders or towns go in with "Add a layer".');
}

/** The settings that do not depend on the table. */
function ofMap({ object, projection, layers, labels, insets, missing }: Settings): Settings {
  return { object, projection, layers, labels, insets, missing };
}

/** A new map or table takes the old one's place. The other stays, so the two can be dropped one at a time. */
export function withFiles(job: Job, { map, table }: { map?: File; table?: File }): Job {
  if (!map) return resumed({ ...job, table, settings: ofMap(job.settings) });
  const kept = isSample(job.table) ? undefined : job.table;
  return resumed({ map, table: table ?? kept, overlays: [], settings: {} });
}

export function withSettings(job: Job, change: Settings): Job {
  // Another object has other properties, and another sheet or encoding has other columns.
  const isRenaming = 'object' in change || 'encoding' in change || 'sheet' in change;
  const { property, key, value, color, label, where, ...unnamed } = job.settings;
  return { ...job, settings: { ...(isRenaming ? unnamed : job.settings), ...change } };
}
