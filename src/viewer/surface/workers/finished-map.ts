import { SphereEngine } from '../../../engine/sphere-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import { gather } from '../../../mesh/arrays.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { cutAlong } from '../model/cut.ts';
import type { FinishedMap } from '../state/recipe.ts';

/** A finished map as points of a surface that has the model's triangles, with the engine for that. */
export function unpack(
  model: Surface,
  map: FinishedMap,
): { engine: SurfaceEngine | SphereEngine; points: Float64Array } {
  if (map.uvIndices.length > 0) {
    const { surface, points } = cutAlong(model, map);
    return { engine: new SurfaceEngine(surface), points };
  }
  const engine = SphereEngine.of(model.mesh);
  const { triangles, sourceCorner, positions, mesh } = engine.surface;
  const sources = new Uint32Array(positions.length / 3);
  for (let h = 0; h < triangles.length; h++) sources[triangles[h]] = mesh.indices[sourceCorner[h]];
  return { engine, points: gather(map.uvs, 3, sources) };
}
