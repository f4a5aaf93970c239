import type { Feature, FeatureCollection, Geometry } from 'geojson';

export const DEFAULT_TOLERANCE = 0.001;
export const PROJECTIONS = ['auto', 'none', 'screen', 'azimuthal', 'albers', 'equal-earth'] as const;

/** `none` and `screen` say that the map is flat already, with y up and y down. The others take degrees. */
export type Projection = (typeof PROJECTIONS)[number];
export type GlobeProjection = Exclude<Projection, 'auto' | 'none' | 'screen'>;

/** The usual ones of tables that are not UTF-8, the likeliest first. */
export const ENCODINGS =
  'windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 macintosh shift_jis euc-jp gbk big5 euc-kr'.split(
    ' ',
  );

export const MISSING_MODES = ['keep', 'drop', 'zero'] as const;
export type MissingMode = (typeof MISSING_MODES)[number];

/** An equal-area projection of the sphere with the Earth's area, from degrees to metres. */
export interface Plane {
  name: GlobeProjection;
  /** The point that becomes the origin. */
  longitude: number;
  latitude: number;
  /** Those of `albers`. */
  parallels?: [south: number, north: number];
}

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
  /** What a picture may write on it, the best first. */
  labels?: string[];
}

export type InsetSide = 'left' | 'right' | 'top' | 'bottom';

/** Land that pictures draw apart from the rest, at the same scale. */
export interface Inset {
  name: string;
  polygons: [feature: number, polygon: number][];
  /** Where the table asks for it. */
  side?: InsetSide;
  /** Undoes the projection's turn and shear there, and keeps areas: x, y go to ax + by, cx + dy. */
  upright?: [a: number, b: number, c: number, d: number];
}

/** Land that pictures leave out: far specks, or land with no value that would take over the frame. */
export interface Omission {
  polygons: Inset['polygons'];
  isSpecks: boolean;
  /** What it is and why, as in "Antarctica (no data)". */
  note: string;
}

/** What the pictures of a series share. */
export interface SeriesFrame {
  /** For each feature and polygon, the box that holds it in every year. */
  reach: [number, number, number, number][][];
  /** For each inset, the most width and height that its land has in any year. */
  insetSizes: number[][];
  /** What the values are, without the year. */
  measure: string;
  hasMissing: boolean;
}

/** Borders, towns and the like, which move with the map and are not sized. */
export interface MapLayer {
  name: string;
  geojson: MapFeatures;
}

export interface ColorKey {
  title: string;
  entries: { color: string; label: string }[];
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
  /** Each pair of them that joined something, in order, with the number of features that it joined. */
  joins: { property: string; key: string; features: number }[];
  /** The column or property that the values came from. Null if they were given as an array. */
  value: string | null;
  density: boolean;
  /** What became of the regions with no value. */
  missing: MissingMode;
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
  /** Planar, with the map's total area. Its features gain `value`, `area_error` and, if so, `value_missing`. */
  geojson: MapFeatures;
  /** One for each feature. */
  regions: CartogramRegion[];
  report: CartogramReport;
  layers?: MapLayer[];
  /** What the values are, in words, such as "Population, 2021". */
  caption?: string;
  /** What the regions' colours stand for, if anything. */
  colorKey?: ColorKey;
  insets?: Inset[];
  omitted?: Omission[];
  /** In a series: the year, and what all the years' pictures share. */
  time?: string;
  frame?: SeriesFrame;
  /** The projection, if the map was in degrees. */
  plane?: Plane;
}

/** All that a picture needs of the map at one step. */
export type Snapshot = Omit<Cartogram, 'report'>;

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
  snapshot(): Snapshot;
}
