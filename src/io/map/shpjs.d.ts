declare module 'shpjs' {
  import type { Geometry } from 'geojson';

  export function parseShp(shp: Uint8Array): (Geometry | null)[];
  export function parseDbf(
    dbf: Uint8Array,
    encoding: string,
  ): Record<string, string | number | boolean | Date>[];
}
