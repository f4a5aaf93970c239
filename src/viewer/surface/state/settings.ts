import type { Signal } from '@preact/signals-core';
import * as engine from '../../../engine/vocabulary.ts';

export const TASK_NAMES = ['flatten', 'unwrap', 'sphere', 'remesh'] as const;
export const FLAT_MAPS = ['refined', 'initial', 'paper', 'diffusion', 'conformal'] as const;
export const MAP_KINDS = [...FLAT_MAPS, 'unwrap'] as const;
export const COLORINGS = ['population', 'density', 'stretch', 'curvature', 'data', 'shading'] as const;
export const SPEEDS = [0.25, 0.5, 1, 2, 4] as const;
export const SIZES = ['auto', 256, 512, 1024, 2048, 4096, 8192] as const;
export const PALETTES = ['auto', 'viridis', 'magma', 'inferno', 'cividis', 'RdBu_r', 'Greys'] as const;

export type TaskName = (typeof TASK_NAMES)[number];
export type MapKind = (typeof MAP_KINDS)[number];
export type Coloring = (typeof COLORINGS)[number];

interface Rule<Value> {
  initial: Value;
  accepts(value: unknown): boolean;
}

function oneOf<const Value>(choices: readonly Value[], initial: NoInfer<Value>): Rule<Value> {
  return { initial, accepts: (value) => choices.includes(value as Value) };
}

function between(min: number, max: number, initial: number): Rule<number> & { min: number; max: number } {
  return { initial, min, max, accepts: (value) => typeof value === 'number' && value >= min && value <= max };
}

const flag = (initial: boolean): Rule<boolean> => oneOf([true, false], initial);
const STRENGTHS = { enlarge: 0.6, shrink: 0.6, set: 1, smooth: 0.8, erase: 1 };
const isStrengths = (value: unknown): boolean =>
  Object.keys(STRENGTHS).every((tool) =>
    between(0, 1, 1).accepts((value as Record<string, unknown> | null)?.[tool]),
  );
export const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

export const isRange = (value: unknown): value is [number, number] =>
  Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1];

const nullOr = <Value>(accepts: (value: unknown) => boolean): Rule<Value | null> => ({
  initial: null,
  accepts: (value) => value === null || accepts(value),
});
const text = (initial: string): Rule<string> => ({ initial, accepts: (value) => typeof value === 'string' });
const count = (initial: engine.Count): Rule<engine.Count> => ({
  initial,
  accepts: (value) => isCount(value) || (typeof value === 'string' && /^\d*\.?\d+%$/.test(value)),
});

/** Everything that a project stores besides its mesh and painting. The names are part of the file format. */
export const RULES = {
  task: oneOf(TASK_NAMES, 'flatten'),
  map: oneOf(FLAT_MAPS, 'refined'),
  backend: oneOf(engine.BACKENDS, 'auto'),
  init: oneOf(['auto', ...engine.INITIAL_MAPS], 'auto'),
  tolerance: between(0.001, 0.5, engine.DEFAULT_TOLERANCE),
  outerVertex: nullOr<number>(isCount),
  target: oneOf(engine.FLAT_TARGETS, 'free'),
  cuts: flag(false),
  turn: between(-180, 180, 0),
  aspect: between(0.1, 10, 1),
  seams: oneOf(engine.SEAM_MODES, engine.UNWRAP_DEFAULTS.seams),
  stretch: between(1.1, 4, engine.UNWRAP_DEFAULTS.stretch),
  unwrapTolerance: between(0.01, 0.5, engine.UNWRAP_DEFAULTS.tolerance),
  size: oneOf(SIZES, 'auto'),
  detail: flag(false),
  textureFormat: oneOf(['own', ...engine.TEXTURE_FORMATS], 'own'),
  textureQuality: between(1, 100, 90),
  secondUvSet: flag(false),
  padding: between(0, 32, engine.UNWRAP_DEFAULTS.padding),
  ownLook: flag(true),
  speed: oneOf(SPEEDS, 1),
  coloring: oneOf(COLORINGS, 'population'),
  /** The name of the data that are shown. The first are, if none have it. */
  data: text(''),
  palette: oneOf(PALETTES, 'auto'),
  threshold: between(0, Number.MAX_VALUE, 0),
  /** The ends of the colour bar; `null` leaves them to the data. */
  range: nullOr<[number, number]>(isRange),
  /** Names of data, as above. The underlay may also be `curvature`. */
  underlay: text(''),
  outlines: text(''),
  pattern: oneOf(['none', 'checkerboard', 'image'], 'checkerboard'),
  sea: flag(false),
  wireframe: flag(false),
  arrows: flag(false),
  /** As a share of the radius of the sphere around the mesh. */
  brushRadius: between(0.01, 0.5, 0.15),
  brushSoftness: between(0, 1, 0.6),
  brushValue: between(0.01, 100, 2),
  strengths: { initial: STRENGTHS, accepts: isStrengths } as Rule<typeof STRENGTHS>,
  mirror: flag(false),
  fillBound: oneOf(['all', 'seams', 'materials', 'creases'], 'all'),
  remeshMap: oneOf(MAP_KINDS, 'refined'),
  vertices: count(2000),
  triangles: count('50%'),
  /** In the mesh's own units; `null` gives about the usual number of vertices. */
  edgeLength: nullOr<number>((value) => typeof value === 'number' && value > 0),
  keepBoundary: flag(false),
  remeshBy: oneOf(['vertices', 'triangles', 'edge', 'deviation', 'grid', 'tube', 'sphere'], 'vertices'),
  deviation: between(0.0001, 0.1, 0.005),
  gridColumns: between(1, 1000, 64),
  tubeRows: between(1, 1000, 64),
  lattice: flag(false),
};

type SettingName = keyof typeof RULES;
export type SettingValues = { [Name in SettingName]: (typeof RULES)[Name]['initial'] };
export type SettingSignals = { [Name in SettingName]: Signal<SettingValues[Name]> };

export const SETTING_NAMES = Object.keys(RULES) as SettingName[];

/** The first setting whose value cannot be used. Names that are not known here are let through. */
export const firstBadSetting = (values: Record<string, unknown>): SettingName | undefined =>
  SETTING_NAMES.find((name) => name in values && !RULES[name].accepts(values[name]));

/** Settings from before there were tasks, when `map`, `target` and `remesh` together said what was shown. */
export function withTask(old: Record<string, unknown>): Record<string, unknown> {
  const { map = 'refined', target = 'free', remesh, remeshBy = 'vertices', ...rest } = old;
  const isSphere = target === 'sphere' && map === 'refined';
  const hadGrid = target === 'rectangle' && ['initial', 'diffusion', 'refined'].includes(map as string);
  return {
    vertices: 5000,
    stretch: 2,
    size: 2048,
    ...rest,
    task: remesh ? 'remesh' : map === 'unwrap' ? 'unwrap' : isSphere ? 'sphere' : 'flatten',
    map: map === 'unwrap' ? 'refined' : map,
    target: target === 'sphere' ? 'free' : target,
    remeshMap: remesh ? map : 'refined',
    remeshBy: isSphere ? 'sphere' : remeshBy === 'grid' && !hadGrid ? 'vertices' : remeshBy,
  };
}
