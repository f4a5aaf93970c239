// Takes the detail in a model's textures for its population, after Sander, Gortler, Snyder and Hoppe (2002).
// A texel's error goes as its area times the squared gradient of the texture on the surface. For a given number of
// texels, the sum of the errors is least where their density is about in proportion to the gradient itself.

import { baseColorOf } from '../../io/asset.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import type { UncutSurface } from '../../mesh/cut/seams.ts';
import { faceCount } from '../../mesh/mesh.ts';
import type { Repaired } from '../../mesh/repair/repair.ts';
import { edgeLength, edgesWhere, nextHalfEdge, triangleOf, uvsJump } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import type { Watching } from '../../support/drain.ts';
import { spreadPoint } from '../bake/paint.ts';
import { imageReader, Sampler, toLevels } from '../bake/sampler.ts';
import { shownTextures, Triangles } from '../bake/triangles.ts';
import type { Originals } from '../coincident-layers.ts';
import type { ResolvedUnwrap } from '../settings.ts';
import { UNWRAP_DEFAULTS, type UnwrapSettings } from '../types.ts';
import { findStacks } from './stacks.ts';

/** Samples of each texture: for each triangle, and spread over the surface. */
const SAMPLES = { each: 12, all: 200_000 };
/** The base colour is seen as it is. The other textures only bend the light. */
const OTHER_TEXTURES = 0.1;

export interface Detail {
  /** For each face, the squared gradient of its textures, summed over its surface. */
  energies: Float64Array;
  stacks: Originals;
}

/** The squared difference between nearby pixels, in the mean over a triangle. */
function meanContrast(sampler: Sampler, t: number, count: number, isTransparent: boolean): number {
  const { uvs, image, use, place, value } = sampler;
  const [weights, levels] = [new Float64Array(3), new Float32Array(12)];
  let total = 0;
  for (let i = 0; i < count; i++) {
    spreadPoint(i, weights);
    const u = weights[0] * uvs[6 * t] + weights[1] * uvs[6 * t + 2] + weights[2] * uvs[6 * t + 4];
    const v = weights[0] * uvs[6 * t + 1] + weights[1] * uvs[6 * t + 3] + weights[2] * uvs[6 * t + 5];
    // Over one pixel alone, grain that no smaller texture can hold would count for more than edges do.
    const apart = 1 + (i % 3);
    for (let step = 0; step < 3; step++) {
      place[0] = u + (step === 1 ? apart / image.width : 0);
      place[1] = v + (step === 2 ? apart / image.height : 0);
      sampler.sample();
      for (let k = 0; k < 3 && isTransparent; k++) value[k] *= value[3];
      toLevels(value, use.kind === 'color', levels, 4 * step);
    }
    for (let k = 0; k < (isTransparent ? 4 : 3); k++)
      total += (levels[4 + k] - levels[k]) ** 2 + (levels[8 + k] - levels[k]) ** 2;
  }
  return total / count;
}

/** Undefined if the model's textures show no detail, or it has none. */
export async function findDetail(mesh: WritableMesh, { signal }: Watching): Promise<Detail | undefined> {
  const { asset } = mesh;
  if (!asset) return undefined;
  const triangles = new Triangles(mesh, asset);
  const [areas, energies] = [triangles.areas(), new Float64Array(faceCount(mesh))];
  const [shown, total] = [triangles.shownAreas(), sum(areas)];
  // Baking names the images that cannot be read.
  const readImage = imageReader(asset, () => {});
  const uses = shownTextures(triangles).flat();
  for (const { material, use, group } of uses.sort((a, b) => a.use.image - b.use.image)) {
    const image = await readImage(use.image);
    signal?.throwIfAborted();
    if (!image) continue;
    const sampler = new Sampler(image, { ...use, isNearest: false }, triangles.oldUvs(use));
    const isBase = use === baseColorOf(material);
    for (const t of group) {
      const pixels = sampler.pixelsIn(t);
      const count = Math.min(Math.ceil(pixels), SAMPLES.each + Math.floor((SAMPLES.all * areas[t]) / total));
      const contrast = meanContrast(sampler, t, count, isBase && material.alphaMode !== 'OPAQUE');
      energies[triangles.faces[t]] +=
        (isBase ? 1 : OTHER_TEXTURES) * pixels * contrast * (shown[t] / areas[t]) || 0;
    }
  }
  return sum(energies) > 0 ? { energies, stacks: findStacks(triangles) } : undefined;
}

/** Of the squared gradient. A smooth texture calls for a half; grain and edges, whose error falls more slowly, for more. */
const POWER = 0.6;
/** The least density over the mean by area, and the most over the mean by texels. */
const RANGE = { least: 1 / 8, most: 8 };

/** Texels per area, for each triangle of the surface. Its mean is about 1. */
export function detailDensities({ surface, sides }: Repaired, { energies }: Detail): Float64Array {
  const { triangles, sourceFace, areas, positions } = surface;
  const [shared, faceAreas] = [new Float64Array(energies.length), new Float64Array(energies.length)];
  for (const [face, original] of sides.original.entries()) shared[original] += energies[face];
  for (const [t, face] of sourceFace.entries()) faceAreas[face] += areas[t];
  const own = areas.map((_, t) => (shared[sourceFace[t]] / faceAreas[sourceFace[t]]) ** POWER || 0);
  // A map cannot follow jumps from one face to the next, so each goes halfway to what is round its corners.
  const [amounts, around] = [new Float64Array(positions.length / 3), new Float64Array(positions.length / 3)];
  for (const [h, v] of triangles.entries()) {
    const t = triangleOf(h);
    amounts[v] += areas[t] > 0 ? own[t] * areas[t] : 0;
    around[v] += areas[t];
  }
  const densities = own.map((density, t) => {
    const corners = Array.from(triangles.subarray(3 * t, 3 * t + 3), (v) => amounts[v] / around[v] || 0);
    return (density + sum(corners) / 3) / 2;
  });
  const [area, texels, squares] = [0, 1, 2].map((power) =>
    sum(areas.map((each, t) => each * densities[t] ** power)),
  );
  const mean = texels / area;
  return densities.map((density) =>
    Math.max(RANGE.least, Math.min(density, (RANGE.most * squares) / texels) / mean || 0),
  );
}

/** Some stretch and area error are no faults where texels are only read, and padding takes texels. */
const DEFAULTS = { stretch: 2.5, tolerance: 0.3, padding: 2 };
/** The old seams are given up where their length, over the root of the area, passes this share of the size in paddings. */
const MOST_OUTLINE = 0.7;

/**
 * Fills in what the user left open. Colours often jump at the old seams, and a jump inside an island costs more than
 * its padding would; so those are kept, unless they are as many as a scan's can be.
 */
export function detailSettings(
  mesh: WritableMesh,
  surface: UncutSurface,
  given: UnwrapSettings,
): Partial<ResolvedUnwrap> {
  const { stretch = DEFAULTS.stretch, tolerance = DEFAULTS.tolerance } = given;
  const { size = UNWRAP_DEFAULTS.size, padding = DEFAULTS.padding } = given;
  const { twins, sourceCorner, areas } = surface;
  const seams = edgesWhere(twins, uvsJump(mesh, sourceCorner)).flatMap((h) => [h, twins[h]]);
  const length = sum(seams.map((h) => edgeLength(surface, h)));
  const isKept =
    given.seams !== 'none' && length / Math.sqrt(sum(areas)) < (MOST_OUTLINE * size) / Math.max(1, padding);
  const kept = (isKept ? seams : [])
    .flatMap((h) => [h, nextHalfEdge(h)])
    .map((h) => mesh.indices[sourceCorner[h]]);
  const markedEdges = [...Array.from(given.markedEdges ?? []), ...kept];
  return { ...given, markedEdges, stretch, allowedStretch: given.stretch ?? Infinity, tolerance, padding };
}
