import { trianglePopulation } from '../flatten/population.ts';
import { triangleShapes } from '../flatten/triangle-shapes.ts';
import type { Population } from '../flatten/types.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { repairSurface } from '../mesh/prepare.ts';
import { validateMesh } from '../mesh/validate.ts';
import { type Watching, watch } from '../support/drain.ts';
import { cutIntoIslands, findIslands } from './find-islands.ts';
import { type ResolvedUnwrap, resolveUnwrap } from './settings.ts';

/** `flatten` keeps areas more strictly than the search does, so the search aims at this power of the bound. */
const MARGIN = 0.88;

/** A surface with `unwrap`'s seams, for the solver of `flatten`, and a map of it for that to start from. */
export async function cutForFlatten(
  mesh: Mesh,
  options: Partial<ResolvedUnwrap> & Population & Watching,
): Promise<{ surface: Surface; points: Float64Array }> {
  const settings = resolveUnwrap(options);
  validateMesh(mesh);
  const repaired = repairSurface(mesh);
  const { surface } = repaired;
  const shapes = triangleShapes(surface.positions, surface.triangles);
  const { values } = trianglePopulation({ ...surface, mesh }, options, shapes);
  const search = findIslands(mesh, surface, values, {
    ...settings,
    stretch: settings.stretch ** MARGIN,
    allowedStretch: settings.allowedStretch ** MARGIN,
  });
  return cutIntoIslands(mesh, repaired, await watch(search, { signal: options.signal }));
}
