import type { Settings, Target, UnwrapSettings } from '../../../engine/vocabulary.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { faceCount } from '../../../mesh/mesh.ts';
import type { Marks } from '../painting/marks.ts';
import type { MapKind, SettingSignals } from './settings.ts';

/** All that a map depends on, besides the mesh and the weights. */
export interface Recipe {
  /** `slow` is the paper's flow in small steps. */
  kind: MapKind | 'sphere' | 'slow';
  settings: Settings & UnwrapSettings & { target?: Target };
}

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
  warnings: string[];
}

/** It reads only the signals that matter to the map, so that no other change starts a run. */
export function recipeOf(given: SettingSignals, marks: { value: Marks }, isWatching = false): Recipe {
  const kind = isWatching ? 'slow' : given.map.value;
  if (kind === 'conformal') return { kind, settings: {} };
  if (kind === 'unwrap') {
    const { markedEdges, clearedEdges } = marks.value;
    const { seams, stretch, unwrapTolerance, size, padding } = given;
    return {
      kind,
      settings: {
        seams: seams.value,
        stretch: stretch.value,
        tolerance: unwrapTolerance.value,
        size: size.value,
        padding: Math.round(padding.value),
        markedEdges,
        clearedEdges,
      },
    };
  }
  const [asked, tolerance] = [
    kind === 'paper' || kind === 'slow' ? 'free' : given.target.value,
    given.tolerance.value,
  ];
  if (asked === 'sphere' && kind === 'refined') return { kind: 'sphere', settings: { tolerance } };
  const target = asked === 'sphere' ? 'free' : asked;
  return {
    kind,
    settings: {
      backend: given.backend.value,
      init: given.init.value === 'auto' ? undefined : given.init.value,
      tolerance,
      outerVertex: given.outerVertex.value ?? undefined,
      target,
      ...(target === 'rectangle' && {
        aspect: given.aspect.value,
        corners: marks.value.corners ?? undefined,
      }),
      pins: kind === 'refined' ? marks.value.pins[target] : [],
    },
  };
}

export const keyOf = (recipe: Recipe): string => JSON.stringify(recipe);

/** Whether the map's own coordinates mean something, so that an export must not fit it to the unit square. */
export const hasOwnFrame = ({ kind, settings: { target = 'free', pins } }: Recipe): boolean =>
  kind === 'unwrap' || target !== 'free' || Boolean(pins?.length);

export function fitsMesh({ uvs, uvIndices, reversedFaces }: FinishedMap, mesh: Mesh): boolean {
  const fits =
    uvIndices.length === 0
      ? uvs.length === mesh.positions.length
      : uvIndices.length === mesh.indices.length && uvIndices.every((entry) => 2 * entry + 1 < uvs.length);
  return fits && uvs.every(Number.isFinite) && reversedFaces.every((face) => face < faceCount(mesh));
}
