// The presets that are too slow for the page's thread.

import { faceCount, faceStart, type Mesh, type Surface } from '../../../mesh/mesh.ts';
import { sum } from '../../../support/arrays.ts';
import { bitmapOf } from '../model/base-colors.ts';
import { type FinishedMap, fittedToUnitSquare } from '../state/recipe.ts';
import { faceAreas } from './measure.ts';

/** White multiplies a face's area by this, and black divides it. */
const WHITE = 4;

interface Input {
  file: File;
  mesh: Mesh;
  /** Used if the mesh has no UVs of its own. The image then covers its square, as an exported picture does. */
  map?: FinishedMap;
  isAtlas: boolean;
}

function uvsOf({ file, mesh, map, isAtlas }: Input): [uvs: ArrayLike<number>, entries: ArrayLike<number>] {
  if (mesh.uvs) return [mesh.uvs, mesh.uvIndices ?? mesh.indices];
  if (!map?.uvIndices.length)
    throw new Error(`${file.name}: the mesh has no UVs, so the image needs a finished flat map to lie on`);
  return [isAtlas ? map.uvs : fittedToUnitSquare(map.uvs), map.uvIndices];
}

/** A weight for each face from the grey under it. Where the image is clear, that is 1. */
export async function imageWeights(input: Input): Promise<Float64Array> {
  const { file, mesh } = input;
  const [uvs, entries] = uvsOf(input);
  const bitmap = await bitmapOf(file).catch(() => {
    throw new Error(`${file.name}: not an image that this browser can read`);
  });
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.drawImage(bitmap, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const levelAt = (u: number, v: number): number => {
    const at =
      4 * (Math.floor((u - Math.floor(u)) * width) + width * Math.floor((Math.ceil(v) - v) * height));
    const grey = Math.round(0.2126 * data[at] + 0.7152 * data[at + 1] + 0.0722 * data[at + 2]);
    // Both of the two middle greys are neutral.
    return ((Math.trunc(grey - 127.5) / 127) * data[at + 3]) / 255 || 0;
  };
  return new Float64Array(faceCount(mesh)).map((_, face) => {
    const [first, end] = [faceStart(mesh, face), faceStart(mesh, face + 1)];
    const corners = Array.from({ length: end - first }, (_, i) => 2 * entries[first + i]);
    const mean = (of: (at: number) => number): number =>
      corners.reduce((total, at) => total + of(at), 0) / corners.length;
    const [u, v] = [mean((at) => uvs[at]), mean((at) => uvs[at + 1])];
    return WHITE ** mean((at) => levelAt((u + uvs[at]) / 2, (v + uvs[at + 1]) / 2));
  });
}

/** The weights that give every face the same area. */
export function equalWeights(surface: Surface): Float64Array {
  const areas = faceAreas(surface);
  const area = sum(areas);
  return areas.map((each) => (each > 0 ? area / areas.length / each : 1));
}
