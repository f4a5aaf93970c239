import { landOf } from '../flatten/land.ts';
import { trianglePopulation } from '../flatten/population.ts';
import { describeStretch } from '../flatten/result/convergence.ts';
import { describeGrossErrors, measureQuality } from '../flatten/result/quality.ts';
import { triangleShapes } from '../flatten/triangle-shapes.ts';
import type { Population, Quality } from '../flatten/types.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import { loopLength } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { validateMesh } from '../mesh/validate.ts';
import { counted, invalidOption, oneOf, percent, rounded } from '../messages.ts';
import { scale, sum } from '../support/arrays.ts';
import { type Watching, watch } from '../support/drain.ts';
import { repairLayers, sharedPopulation } from './coincident-layers.ts';
import { type Detail, detailDensities, detailSettings, findDetail } from './detail/detail.ts';
import { cutIntoIslands, findIslands } from './find-islands.ts';
import { layOut } from './pack/layout.ts';
import { autoSize, type ResolvedUnwrap, resolveUnwrap } from './settings.ts';
import type { AtlasSettings, UnwrapReport } from './types.ts';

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

function shortfalls(quality: Quality, { tolerance, allowedStretch, seams }: ResolvedUnwrap): string[] {
  const { errorP99, areaStretchP95, flips, crossings } = quality;
  const misses: string[] = [];
  if (flips + crossings > 0)
    misses.push(`the map is folded (flipped faces: ${flips}, boundary crossings: ${crossings})`);
  if (errorP99 > tolerance)
    misses.push(
      `the map misses its tolerance: 99% of faces are within ${percent(errorP99)} of their area (asked: ${percent(tolerance)})`,
    );
  if (seams === 'auto' && areaStretchP95 > allowedStretch)
    misses.push(
      `95% of the area has a stretch under ${rounded(areaStretchP95)} (asked: ${allowedStretch}); smoother weights or a larger tolerance help`,
    );
  return misses;
}

/** Yields the rough share that is done. */
export function* unwrapSteps(
  mesh: WritableMesh,
  options: Partial<ResolvedUnwrap> & Population,
  detail?: Detail,
): Generator<number, Unwrapped> {
  const began = performance.now();
  const repaired = repairLayers(mesh, detail?.stacks);
  const uncut = repaired.surface;
  const settings = resolveUnwrap(detail ? detailSettings(mesh, uncut, options) : options);
  const { size, padding } = settings;
  const shapes = triangleShapes(uncut.positions, uncut.triangles);
  const population = sharedPopulation(mesh, options, detail?.stacks);
  const { values: targets, warnings } = trianglePopulation({ ...uncut, mesh }, population, shapes);
  if (detail) {
    const densities = detailDensities(repaired, detail);
    for (let t = 0; t < targets.length; t++) targets[t] *= densities[t];
    scale(targets, sum(shapes.areas) / sum(targets));
  }
  const search = findIslands(mesh, uncut, targets, settings);
  let step = search.next();
  for (let done = 0.1; !step.done; step = search.next(), done += (0.85 - done) / 20) yield done;
  yield 0.85;
  const layout = layOut(step.value, padding / size, settings.seams === 'auto');
  if (!layout) {
    const cause = `${counted(step.value.length, 'island')} with ${counted(padding, 'texel')} between them do not fit in ${size}`;
    throw invalidOption(`${cause}; set size larger, or set padding smaller`);
  }
  const { surface, points } = cutIntoIslands(mesh, repaired, layout.islands);
  const quality = measureQuality(surface, points, targets);
  const { outlines, holes, area } = landOf(surface);
  // The detail's weights are estimates, so a miss of them matters only to whoever set a tolerance.
  const tolerance = detail ? (options.tolerance ?? Infinity) : settings.tolerance;
  const misses = shortfalls(quality, { ...settings, tolerance });
  const outline =
    sum([...outlines, ...holes].map((loop) => loopLength(surface.positions, loop))) / Math.sqrt(area);
  // Where little of the square is padding, it is long islands that waste it.
  const isLong = (outline * Math.sqrt(layout.fill) * padding) / size / 2 < 0.1;
  const cure = isLong
    ? 'a long island has no edges across it to cut along, so subdivide it'
    : 'set size larger, or set padding smaller';
  const waste = `the islands fill only ${percent(layout.fill)} of the texture; ${settings.seams === 'auto' ? cure : 'set seams to "auto" for a better fit'}`;
  const report: UnwrapReport = {
    converged: misses.length === 0,
    ...quality,
    islands: outlines.length,
    fill: layout.fill,
    outline,
    size,
    padding,
    ...(detail && {
      preset: 'detail',
      stackedFaces: detail.stacks.faces.filter((original, face) => original !== face).length,
    }),
    repairs: surface.repairs,
    seconds: (performance.now() - began) / 1000,
    warnings: [
      ...surface.warnings,
      ...warnings,
      ...(misses.length > 0 ? misses : describeGrossErrors(surface, points, targets, tolerance)),
      ...(settings.seams === 'auto' || detail ? [] : describeStretch(quality)),
      ...(layout.fill < POOR_FILL ? [waste] : []),
    ],
  };
  return { surface, points, targets, report };
}

/** The same with the settings that depend on a model's textures. */
export async function unwrapModel(
  mesh: WritableMesh,
  options: AtlasSettings & Population & Watching,
): Promise<Unwrapped> {
  const { preset, size: asked = preset && 'auto' } = options;
  if (preset !== undefined) oneOf('preset', preset, ['detail']);
  validateMesh(mesh);
  const size = asked === 'auto' ? autoSize(mesh.asset) : asked;
  resolveUnwrap({ ...options, size });
  const detail = preset && (await findDetail(mesh, options));
  const unwrapped = await watch(unwrapSteps(mesh, { ...options, size }, detail), options);
  if (preset && !detail)
    unwrapped.report.warnings.unshift(
      'the model has no textures with any detail, so the detail preset changes nothing',
    );
  return unwrapped;
}

/** The weights of the detail preset, for each face. */
export async function faceDetail(mesh: WritableMesh, watching: Watching): Promise<Float64Array | undefined> {
  const detail = await findDetail(mesh, watching);
  if (!detail) return undefined;
  const repaired = repairLayers(mesh, detail.stacks);
  const weights = new Float64Array(repaired.sides.original.length).fill(1);
  for (const [t, density] of detailDensities(repaired, detail).entries())
    weights[repaired.surface.sourceFace[t]] = density;
  return weights.map((_, face) => weights[repaired.sides.original[face]]);
}
