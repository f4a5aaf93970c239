import type { AtlasSettings, FlatTarget, Settings, UnwrapReport } from '../../../engine/vocabulary.ts';
import { type Bounds, boundsOf } from '../../../mesh/geometry.ts';
import { faceCount, faceStart, type Mesh } from '../../../mesh/mesh.ts';
import type { Model } from '../model/model.ts';
import { joinedMasks, type Marks, pinsOn, type Shape } from '../painting/marks.ts';
import type { MapKind, SettingSignals, TaskName } from './settings.ts';

/** All that a map depends on, besides the mesh and the weights. */
export interface Recipe {
  kind: MapKind | 'sphere';
  settings: Settings & AtlasSettings;
  /** The faces that are left out, as in `Marks`. The map is then one of the mesh without them. */
  mask?: number[];
  /** The ids of the model's references that it follows. */
  cutsFrom?: string;
  like?: string;
  /** Whether a tube's strip has one width all along, as a grid needs. */
  isEven?: boolean;
}

export const ATLAS_FIELDS = [
  'islands',
  'fill',
  'size',
  'padding',
  'preset',
  'stackedFaces',
  'errorP99',
  'flips',
  'areaStretchMedian',
  'areaStretchP95',
] as const;
export type Atlas = Pick<UnwrapReport, (typeof ATLAS_FIELDS)[number]>;

/** A finished map, as it is exported and stored. */
export interface FinishedMap {
  /** u, v pairs; on the sphere, x, y, z for each vertex of the mesh. */
  uvs: Float64Array;
  /** An entry of `uvs` for each face corner. A sphere has none. */
  uvIndices: Uint32Array;
  reversedFaces: Uint32Array;
  /** Whether it met what its method promises. The initial and the conformal map promise nothing. */
  converged?: boolean;
  /** The mesh's vertices at a rectangle's corners. */
  corners?: number[];
  /** What an unwrap chose, and its figures, in which faces that share their texels count once. */
  atlas?: Atlas;
  warnings: string[];
}

type GivenMarks = { value: Marks };

/** The paper's flow and the conformal map have a free outline, and only refinement can match a tube's sides. */
export const canFill = (kind: Recipe['kind'], target: FlatTarget): boolean =>
  target === 'free' ||
  kind === 'refined' ||
  (target !== 'tube' && (kind === 'diffusion' || kind === 'initial'));

/** Pins and straight sides already say which way is up. */
export const canTurn = ({ target, pins }: Settings): boolean =>
  (target === 'free' || target === 'disk') && !pins?.length;

function unwrapRecipe(given: SettingSignals, marks: GivenMarks): Recipe {
  const { markedEdges, clearedEdges } = marks.value;
  const { seams, stretch, unwrapTolerance, size, padding, detail } = given;
  const settings: AtlasSettings = detail.value
    ? { preset: 'detail', size: size.value }
    : {
        seams: seams.value,
        stretch: stretch.value,
        tolerance: unwrapTolerance.value,
        size: size.value,
        padding: Math.round(padding.value),
      };
  return { kind: 'unwrap', settings: { ...settings, markedEdges, clearedEdges } };
}

function flatRecipe(given: SettingSignals, marks: GivenMarks, kind: MapKind, asked: FlatTarget): Recipe {
  const { mask } = marks.value;
  if (kind === 'conformal') return { kind, settings: {}, mask };
  if (kind === 'unwrap') return unwrapRecipe(given, marks);
  const target = canFill(kind, asked) ? asked : 'free';
  const aspect = target === 'rectangle' ? given.aspect.value : undefined;
  const pins = kind === 'refined' ? pinsOn(marks.value, { target, aspect }) : [];
  const isFlatten = given.task.value === 'flatten';
  return {
    kind,
    settings: {
      backend: given.backend.value,
      init: given.init.value === 'auto' ? undefined : given.init.value,
      tolerance: given.tolerance.value,
      outerVertex: given.outerVertex.value ?? undefined,
      target,
      ...(aspect && { aspect, corners: marks.value.corners ?? undefined }),
      pins,
      ...(isFlatten && canTurn({ target, pins }) && given.turn.value && { turn: given.turn.value }),
      ...(isFlatten && given.cuts.value && kind === 'refined' && target === 'free' && { seams: 'auto' }),
    },
    mask,
  };
}

function sphereRecipe({ tolerance }: SettingSignals, marks?: GivenMarks): Recipe {
  const pins = marks?.value.pins.sphere;
  return { kind: 'sphere', settings: { tolerance: tolerance.value, ...(pins?.length && { pins }) } };
}

/** A tube has one seam of its own, and takes no others. */
function withCuts(recipe: Recipe, { cutsFrom }: Model): Recipe {
  if (!cutsFrom) return recipe;
  const { settings, mask } = recipe;
  return {
    ...recipe,
    settings: cutsFrom.seams && settings.target !== 'tube' ? { ...settings, seams: 'keep' } : settings,
    mask: joinedMasks(mask, cutsFrom.mask),
    cutsFrom: cutsFrom.id,
  };
}

export const LIKE_BASES = { rectangle: 'grid', tube: 'tube', sphere: 'sphere' } as const;

/** The earlier subject's mesh, while one of its kind is asked for. */
export const followedLike = ({ like }: Model, { remeshBy }: SettingSignals): Model['like'] =>
  like && LIKE_BASES[like.layout.target] === remeshBy.value ? like : undefined;

/** What its pins are placed on. */
export const pinnedShape = ({ kind, settings }: Recipe): Shape =>
  kind === 'sphere' ? { target: kind } : settings;

/** The map of each task. Each reads only the signals that matter to it, so that no other change starts a run. */
export const RECIPES: Record<TaskName, (given: SettingSignals, marks: GivenMarks, model: Model) => Recipe> = {
  flatten: (given, marks, model) =>
    withCuts(flatRecipe(given, marks, given.map.value, given.target.value), model),
  unwrap: unwrapRecipe,
  sphere: sphereRecipe,
  remesh(given, marks, model) {
    const [basis, kind] = [given.remeshBy.value, given.remeshMap.value];
    const like = followedLike(model, given)?.id;
    // An earlier subject decides the sphere's turn, and the rectangle's corners.
    if (basis === 'sphere') return { ...sphereRecipe(given, like ? undefined : marks), like };
    if (basis === 'tube') return { ...flatRecipe(given, marks, 'refined', 'tube'), isEven: true, like };
    if (basis !== 'grid') return flatRecipe(given, marks, kind, given.target.value);
    const own = like ? { value: { ...marks.value, corners: null } } : marks;
    return { ...flatRecipe(given, own, canFill(kind, 'rectangle') ? kind : 'refined', 'rectangle'), like };
  },
};

/** Browsers keep maps under these keys, so the fields of a recipe keep their names and their order. */
export const keyOf = (recipe: Recipe): string => JSON.stringify(recipe);

/** Whether the map is made in the unit square. Any other is fitted to that when it is exported. */
export const isInUnitSquare = ({ kind, settings: { target = 'free' } }: Recipe): boolean =>
  kind === 'unwrap' || target !== 'free';

/** Some points of a map, once its bounds are fitted into the middle of the unit square. */
export function fittedToUnitSquare(
  points: Float64Array,
  [left, bottom, right, top]: Bounds = boundsOf(points),
): Float64Array {
  const [middle, side] = [[(left + right) / 2, (bottom + top) / 2], Math.max(right - left, top - bottom)];
  return points.map((value, i) => 0.5 + (value - middle[i & 1]) / side);
}

export function fitsMesh(
  { uvs, uvIndices, reversedFaces }: FinishedMap,
  mesh: Mesh,
  mask: number[] = [],
): boolean {
  const masked = mask.reduce((total, face, i) => total + (i % 2 ? 1 : -1) * faceStart(mesh, face), 0);
  const cornerCounts = [mesh.indices.length, mesh.indices.length - masked];
  const fits =
    uvIndices.length === 0
      ? uvs.length === mesh.positions.length
      : cornerCounts.includes(uvIndices.length) && uvIndices.every((entry) => 2 * entry + 1 < uvs.length);
  return fits && uvs.every(Number.isFinite) && reversedFaces.every((face) => face < faceCount(mesh));
}
