import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { WritableMesh } from '../../../engine/vocabulary.ts';
import { edgeLength, sumByPiece } from '../../../mesh/topology.ts';
import { counted } from '../../../messages.ts';
import type { TaskName } from '../state/settings.ts';
import { bendAt } from './drawn-mesh.ts';
import type { Model } from './model.ts';

export interface Suited {
  task: TaskName;
  /** It follows the model's name. */
  because: string;
}

/** A scan with a few stray crumbs is still one surface. */
const MAIN_PIECE = 0.95;
/** In radians. */
const [SHARP, FLAT] = [0.9, 0.002];
/** A model has hard edges if sharp ones carry this share of its bending, or any of it while this share of its area is in flats. */
const HARD = { bending: 0.4, flats: 0.5, someBending: 0.05 };
/** A flat has at least this share of the area, so that the split triangles of a scan are none. So many places are tried. */
const FLATS = { least: 0.002, samples: 60 };

function shareInFlats(model: Model, areas: Float64Array, area: number): number {
  const isInFlat = (start: number): boolean => {
    const reached = new Set([start]);
    let total = 0;
    for (const t of reached) {
      total += areas[t];
      if (total > FLATS.least * area) return true;
      for (let h = 3 * t; h < 3 * t + 3; h++)
        if (model.twins[h] >= 0 && bendAt(model, h) < FLAT) reached.add((model.twins[h] / 3) | 0);
    }
    return false;
  };
  let [tried, found] = [0, 0];
  for (let t = 0, covered = 0; t < areas.length; t++)
    for (covered += areas[t]; (tried + 0.5) * area < covered * FLATS.samples; tried++)
      found += Number(isInFlat(t));
  return found / tried;
}

function hasHardEdges(model: Model, areas: Float64Array, area: number): boolean {
  const { triangles } = model.joined;
  // Some thousands of edges tell as much as all of them. The stride shares no factor with the 3 sides or a 4-way split.
  const stride = 6 * Math.floor(triangles.length / 200_000) + 1;
  let [bending, sharp] = [0, 0];
  for (let h = 0; h < triangles.length; h += stride) {
    const angle = bendAt(model, h);
    const amount = angle * edgeLength(model.joined, h);
    bending += amount;
    if (angle > SHARP) sharp += amount;
  }
  return (
    sharp > HARD.bending * bending ||
    (sharp > HARD.someBending * bending && shareInFlats(model, areas, area) > HARD.flats)
  );
}

/** The task that a model is first shown in. */
export function suitedTask(model: Model): Suited {
  const { surface, baseColors, cut } = model;
  const { asset, uvs }: WritableMesh = surface.mesh;
  const { pieces, shapes, area } = new SurfaceEngine(surface).land();
  const pieceAreas = sumByPiece({ triangles: surface.triangles, pieces }, shapes.areas);
  const unwrap = (because: string): Suited => ({ task: 'unwrap', because });
  if (baseColors?.textures.length || (uvs && asset && asset.images.length + asset.missing.length > 0))
    return unwrap('is textured');
  if (!pieceAreas.some((each) => each > MAIN_PIECE * area))
    return unwrap(`is in ${counted(pieces.count, 'piece')}`);
  if (hasHardEdges(model, shapes.areas, area)) return unwrap('has hard edges');
  if (cut.borders.length > 0) return { task: 'flatten', because: 'is an open surface' };
  const vertices = surface.uncutVertex.reduce((count, v, copy) => count + Number(v === copy), 0);
  const { splitEdges, splitVertices } = surface.repairs;
  return pieces.count === 1 && vertices - shapes.areas.length / 2 === 2 && splitEdges + splitVertices === 0
    ? { task: 'sphere', because: 'is smooth and closed' }
    : unwrap('is closed, but no sphere in its topology');
}
