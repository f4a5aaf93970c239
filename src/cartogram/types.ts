import type { Feature, FeatureCollection, Geometry } from 'geojson';

export const DEFAULT_TOLERANCE = 0.001;
export const PROJECTIONS = ['auto', 'none', 'screen', 'azimuthal', 'albers', 'equal-earth'] as const;

/** `none` and `screen` say that the map is flat already, with y up and y down. The others take degrees. */
export type Projection = (typeof PROJECTIONS)[number];
export type GlobeProjection = Exclude<Projection, 'auto' | 'none' | 'screen'>;

export type MapFeature = Feature<Geometry | null>;
export type MapFeatures = FeatureCollection<Geometry | null>;

/** What one feature stands for, and how well it came out. */
export interface CartogramRegion {
  name: string;
  /** Null if it has none. Features that share a table row each carry the whole value. */
  value: number | null;
  /** `missing` keeps its area, `zero` shrinks to a floor, and `no-area` is a point, a line or nothing. */
  status: 'sized' | 'missing' | 'zero' | 'no-area';
  /** `#rrggbb`: from the table, or chosen to differ from its neighbours. */
  color: string;
  /** Area / target area - 1. Null if it has no area. */
  error: number | null;
}

export interface CartogramReport {
  /** False if a region misses the tolerance or borders cross; `warnings` then says how. */
  converged: boolean;
  /** Of |area / target area - 1| over the regions, measured on the finished outlines. */
  errorMedian: number;
  errorMax: number;
  /** The name of the region with the largest error. */
  worstRegion: string;
  /** Pairs of border segments that cross, and places where a ring touches itself. */
  crossings: number;
  regions: number;
  projection: Exclude<Projection, 'auto'>;
  /** The feature property and the table column that were joined. Null without a table. */
  property: string | null;
  key: string | null;
  /** The column or property that the values came from. Null if they were given as an array. */
  value: string | null;
  density: boolean;
  /** The value that one unit of area stands for. Null with `density`, where there is no such scale. */
  valuePerArea: number | null;
  /** Names of the regions that have no value, and keys of the rows that match no region. */
  missingRegions: string[];
  unmatchedRows: string[];
  /** Triangles of the background mesh at its finest. */
  triangles: number;
  steps: number;
  /** Time spent computing; time spent by whoever watches the iterations is left out. */
  seconds: number;
  warnings: string[];
}

export interface Cartogram {
  /** Planar, with the map's total area. Its features gain `area_error` and, if so, `value_missing`. */
  geojson: MapFeatures;
  /** One for each feature. */
  regions: CartogramRegion[];
  report: CartogramReport;
}

/** Regions move towards their sizes on a coarse mesh, shapes settle on finer ones, and areas are made exact. */
export type CartogramStage = 'initial' | 'resize' | 'refine' | 'fit';

export interface CartogramIteration {
  stage: CartogramStage;
  /** Counts up from 0, which is the projected map before anything has moved. */
  step: number;
  /** The worst region's |area / target area - 1|. */
  error: number;
  /** How the map was made flat. With `screen`, y runs down. */
  projection: CartogramReport['projection'];
  /** Draws the map as it stands at this step. It costs nothing until it is called, which may be later. */
  snapshot(): Pick<Cartogram, 'geojson' | 'regions'>;
}
