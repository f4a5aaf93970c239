import { EquimapError } from '../errors.ts';
import { landOf } from '../flatten/land.ts';
import { trianglePopulation } from '../flatten/population.ts';
import { describeStretch } from '../flatten/result/convergence.ts';
import { describeGrossErrors, measureQuality } from '../flatten/result/quality.ts';
import { triangleShapes } from '../flatten/triangle-shapes.ts';
import type { Population, Quality } from '../flatten/types.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import { loopLength, sum } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/surface.ts';
import { validateMesh } from '../mesh/validate.ts';
import { counted, percent, rounded } from '../support/messages.ts';
import { repairLayers, sharedPopulation } from './coincident-layers.ts';
import { cutIntoIslands, findIslands } from './find-islands.ts';
import { layOut } from './pack/layout.ts';
import type { ResolvedUnwrap } from './settings.ts';
import { resolveUnwrap } from './settings.ts';
import type { UnwrapReport, UnwrapSettings } from './types.ts';

/** Below this fill, most of a texture is wasted. */
const POOR_FILL = 0.3;

export interface Unwrapped {
  /** Cut into the islands. It has no triangles for the further uses of a mesh. */
  surface: Surface;
  /** u, v for each of its vertices. */
  points: Float64Array;
  /** The area due to each of its triangles, in the mesh's own units. */
  targets: Float64Array;
  report: UnwrapReport;
}

function shortfalls(
  { errorP99, areaStretchP95, flips, crossings }: Quality,
  { tolerance, allowedStretch, seams }: ResolvedUnwrap,
): string[] {
  const misses: [boolean, string][] = [
    [flips + crossings > 0, `the map is folded (flipped faces: ${flips}, boundary crossings: ${crossings})`],
    [
      errorP99 > tolerance,
      `the map misses its tolerance: 99% of faces are within ${percent(errorP99)} of their area (asked: ${percent(tolerance)})`,
    ],
    [
      seams === 'auto' && areaStretchP95 > allowedStretch,
      `95% of the area has a stretch under ${rounded(areaStretchP95)} (asked: ${allowedStretch}); smoother weights or a larger tolerance help`,
    ],
  ];
  return misses.flatMap(([isMissed, words]) => (isMissed ? words : []));
}

/** Yields the rough share that is done. */
export function* unwrapSteps(
  mesh: WritableMesh,
  options: UnwrapSettings & Population,
): Generator<number, Unwrapped> {
  const began = performance.now();
  const settings = resolveUnwrap(options);
  const { size, padding } = settings;
  validateMesh(mesh);
  const repaired = repairLayers(mesh);
  const uncut = repaired.surface;
  const shapes = triangleShapes(uncut.positions, uncut.triangles);
  const { values: targets, warnings } = trianglePopulation(
    { ...uncut, mesh },
    sharedPopulation(mesh, options),
    shapes,
  );
  const search = findIslands(mesh, uncut, targets, settings);
  let step = search.next();
  for (let done = 0.1; !step.done; step = search.next(), done += (0.85 - done) / 20) yield done;
  yield 0.85;
  const layout = layOut(step.value, padding / size, settings.seams === 'auto');
  if (!layout) {
    const cause = `${counted(step.value.length, 'island')} with ${counted(padding, 'texel')} between them do not fit in ${size}`;
    throw new EquimapError('INVALID_OPTION', `${cause}; set size larger, or set padding smaller`);
  }
  const { surface, points } = cutIntoIslands(mesh, repaired, layout.islands, layout.points);
  const quality = measureQuality(surface, points, targets);
  const { outlines, holes, area } = landOf(surface);
  const misses = shortfalls(quality, settings);
  const waste = `the islands fill only ${percent(layout.fill)} of the texture; ${settings.seams === 'auto' ? 'set size larger, or set padding smaller' : 'set seams to "auto" for a better fit'}`;
  const report: UnwrapReport = {
    converged: misses.length === 0,
    ...quality,
    islands: outlines.length,
    fill: layout.fill,
    outline:
      sum([...outlines, ...holes].map((loop) => loopLength(surface.positions, loop))) / Math.sqrt(area),
    size,
    padding,
    repairs: surface.repairs,
    seconds: (performance.now() - began) / 1000,
    warnings: [
      ...surface.warnings,
      ...warnings,
      ...(misses.length > 0 ? misses : describeGrossErrors(surface, points, targets, settings.tolerance)),
      ...(settings.seams === 'auto' ? [] : describeStretch(quality)),
      ...(layout.fill < POOR_FILL ? [waste] : []),
    ],
  };
  return { surface, points, targets, report };
}
