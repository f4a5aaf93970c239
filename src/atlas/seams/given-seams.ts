// Seams that the mesh, the painting or the user dictate. They have 1 for both half-edges of an edge.

import { weightedQuantiles } from '../../flatten/result/quality.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import { markDiagonals, type UncutSurface } from '../../mesh/cut/seams.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { markEdges, nextHalfEdge, regionsBetween, triangleOf, uvsJump } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import type { ResolvedUnwrap } from '../settings.ts';

/** A patch of other weight is cut out only if it has this share of the surface, which is half of what may stretch. */
const LEAST_PATCH = 0.025;

export const either = (a: Uint8Array, b: Uint8Array): Uint8Array => a.map((mark, h) => mark | b[h]);

/** The edges between pairs of the mesh's vertices. */
function edgesBetween(surface: UncutSurface, mesh: Mesh, pairs: ArrayLike<number> = []): Uint8Array {
  const count = mesh.positions.length / 3;
  const keyOf = (a: number, b: number): number => Math.min(a, b) * count + Math.max(a, b);
  const keys = new Set<number>();
  for (let i = 0; i + 1 < pairs.length; i += 2) keys.add(keyOf(pairs[i], pairs[i + 1]));
  const vertexAt = (h: number): number => mesh.indices[surface.sourceCorner[h]];
  const isGiven = (h: number): boolean => keys.has(keyOf(vertexAt(h), vertexAt(nextHalfEdge(h))));
  return markEdges(surface.twins, (h, twin) => keys.size > 0 && (isGiven(h) || isGiven(twin)));
}

/**
 * The rims of sharply painted patches. Two triangles share the length of their edge, so where their weights differ
 * by a factor, one of them has at least its root for a stretch.
 */
function weightJumps(surface: UncutSurface, targets: Float64Array, stretch: number): Uint8Array {
  const { twins, areas } = surface;
  const logs = targets.map((target, t) => Math.log(target / areas[t]));
  const isJump = markEdges(surface.twins, (h, twin) => {
    const jump = Math.abs(logs[triangleOf(h)] - logs[triangleOf(twin)]);
    return jump > 1.3 * Math.log(stretch) && jump < Infinity;
  });
  if (!isJump.includes(1)) return isJump;
  const patchOf = regionsBetween(twins, isJump);
  const sizes = new Float64Array(areas.length);
  for (let t = 0; t < areas.length; t++) sizes[patchOf[t]] += Math.max(areas[t], targets[t]);
  const least = LEAST_PATCH * sum(areas);
  return markEdges(surface.twins, (h, twin) => {
    const [a, b] = [patchOf[triangleOf(h)], patchOf[triangleOf(twin)]];
    return a !== b && Math.min(sizes[a], sizes[b]) > least / 10 && Math.max(sizes[a], sizes[b]) > least;
  });
}

export interface GivenEdges {
  /** Those that must be seams, those that the user has cleared, and those that no seam may follow. */
  isGiven: Uint8Array;
  isCleared: Uint8Array;
  isDiagonal: Uint8Array;
  /** Between materials, or on the mesh's own UV seams. */
  isBorder: Uint8Array;
}

export function givenEdges(
  mesh: WritableMesh,
  surface: UncutSurface,
  targets: Float64Array,
  settings: ResolvedUnwrap,
): GivenEdges {
  const { seams, stretch, markedEdges, clearedEdges } = settings;
  const [isMarked, isCleared] = [markedEdges, clearedEdges].map((pairs) =>
    edgesBetween(surface, mesh, pairs),
  );
  const [own, isDiagonal] = [
    markEdges(surface.twins, uvsJump(mesh, surface.sourceCorner)),
    markDiagonals(surface),
  ];
  const suggested =
    seams === 'auto' ? weightJumps(surface, targets, stretch) : seams === 'keep' ? own : isMarked;
  const isGiven = suggested.map((mark, h) => (isDiagonal[h] ? 0 : isMarked[h] || (isCleared[h] ? 0 : mark)));
  const materialAt = (h: number): number | undefined =>
    mesh.asset?.faceMaterials[surface.sourceFace[triangleOf(h)]];
  const isBorder = markEdges(surface.twins, (h, twin) => own[h] || materialAt(h) !== materialAt(twin));
  return { isGiven, isCleared, isDiagonal, isBorder };
}

/** 1 for each triangle that is painted nearly twice as large as usual or more, and is among the largest. */
export function paintedTriangles({ areas }: UncutSurface, targets: Float64Array): Uint8Array {
  const densities = targets.map((target, t) => (areas[t] > 0 ? target / areas[t] : 0));
  const [usual, high] = weightedQuantiles(densities, areas, [0.5, 0.85]);
  const least = Math.max(1.8 * usual, high);
  return new Uint8Array(areas.length).map((_, t) => Number(densities[t] > least));
}
