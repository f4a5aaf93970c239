// Turns what the user drops or changes into the next job.

import sampleTable from '../../../assets/generated/us-states.csv?raw';
import sampleMap from '../../../assets/generated/us-states.topojson?raw';
import { extensionOf } from '../../engine/vocabulary.ts';
import { EquimapError } from '../../errors.ts';
import type { Job, Settings } from './messages.ts';

export const ACCEPTED_FILES = '.geojson,.topojson,.json,.csv,.tsv,.tab,.txt';
const MAP_EXTENSIONS = ['geojson', 'topojson', 'json', 'shp', 'zip'];
/** No real file has this date, so it marks the sample's through every copy. */
const SAMPLE_DATE = -1;

export const isSample = (file: File | undefined): boolean => file?.lastModified === SAMPLE_DATE;

export function sampleJob(): Job {
  const file = (text: string, name: string): File => new File([text], name, { lastModified: SAMPLE_DATE });
  return {
    map: file(sampleMap, 'us-states.topojson'),
    table: file(sampleTable, 'us-states.csv'),
    settings: {},
  };
}

/** A new map or table takes the old one's place. The other stays, so the two can be dropped one at a time. */
export function withFiles(job: Job, files: File[]): Job {
  const maps = files.filter(({ name }) => MAP_EXTENSIONS.includes(extensionOf(name)));
  const tables = files.filter((file) => !maps.includes(file));
  if (maps.length > 1 || tables.length > 1) {
    throw new EquimapError(
      'INVALID_OPTION',
      'Open one map (GeoJSON or TopoJSON) and one table (CSV or TSV) at a time.',
    );
  }
  const { object, projection } = job.settings;
  if (maps.length === 0) return { map: job.map, table: tables[0], settings: { object, projection } };
  return { map: maps[0], table: tables[0] ?? (isSample(job.table) ? undefined : job.table), settings: {} };
}

export function withoutTable({ map, settings: { object, projection } }: Job): Job {
  return { map, settings: { object, projection } };
}

export function withSettings(job: Job, change: Settings): Job {
  // Another object has other properties, and another encoding spells the columns differently.
  const isRenaming = 'object' in change || 'encoding' in change;
  const forgotten = isRenaming ? { property: undefined, key: undefined, value: undefined } : {};
  return { ...job, settings: { ...job.settings, ...forgotten, ...change } };
}
