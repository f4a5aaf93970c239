import type { Feature, FeatureCollection, Geometry } from 'geojson';
import type { MapSource } from '../io/map/read-map.ts';
import type { Table } from '../io/table/table.ts';
import type { DecimalMark } from '../io/text/numerals.ts';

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

/** For some columns, the text that a row must have there. */
export type Where = Record<string, string | number>;

/** The values come from `table`, `values` or, with neither, a property of the features. */
export interface CartogramOptions {
  table?: Table;
  /** One for each feature, in order. Null, undefined and NaN are missing values. */
  values?: ArrayLike<number | null | undefined>;
  /** A region with no value keeps its area (the default), is dropped from the map, or counts as zero. */
  missing?: MissingMode;
  /** The feature property that the table's keys refer to; `id` is the feature's own id. */
  property?: string;
  /** The table's column of keys. */
  key?: string;
  /** The table's column of values or, without a table, the feature property that holds them. */
  value?: string;
  /** Picks the rows that have these values in these columns, such as `{ Year: 2021 }`. */
  where?: Where;
  /** The decimal mark of numbers written as text. Default: the one that they show. */
  decimal?: DecimalMark;
  /** Values are densities, such as percentages: each region's area is multiplied by its value. */
  density?: boolean;
  /** The column or property to colour by: numbers on a scale, or categories. Default: a column `Color`. */
  color?: string;
  /** A scheme such as `viridis`, `RdBu_r` or `Set2`, or colours with commas. Without `color`, a scale colours the values. */
  palette?: string;
  /** Where the classes of a scale meet. Default: up to six classes of about equal count. */
  breaks?: number[];
  /** The column or property to label the regions with. Default: a column `Label`, or else their names. */
  label?: string;
  /** The TopoJSON object, or the shapefile of an archive, to size. Default: the one with the most regions. */
  object?: string;
  /** The file's other objects that move with the map. Default: all but those with more regions than it has. */
  layers?: string[];
  /** More maps to move with it, in the same coordinates, by name. */
  overlays?: Record<string, MapSource>;
  /** What messages call the map, such as its file's name. */
  name?: string;
  /** Default `auto`: an equal-area projection that suits the map if it is in degrees, and none if not. */
  projection?: Projection;
  /** The relative area error that every region must stay within. Default 0.001. */
  tolerance?: number;
  /** Stops the run between two iterations; it then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface SeriesOptions {
  /** The column that tells a region's rows apart. Where the years are columns instead, any name will do. Default `Year`. */
  series?: string;
  /** The years to take, singly or as ranges such as `1950..2020` and, for every tenth, `1950..2020/10`. Default: all. */
  years?: (string | number)[];
}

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
