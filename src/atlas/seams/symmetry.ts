// Pairs the edges of a symmetric model, so that a seam and its mirror image can be cut together.

import type { UncutSurface } from '../../mesh/cut/seams.ts';
import { findExactMirror, type Plane } from '../../mesh/symmetry/mirror-plane.ts';
import { groupByKey, nextHalfEdge, triangleOf } from '../../mesh/topology.ts';

/** A piece is symmetric if this share of its edges have an image. The diagonals of quads may have none. */
const PAIRED = 0.55;
/** A painting is lopsided if more than this share of a piece's edges differ from their image by this factor. */
const LOPSIDED = { share: 0.01, factor: 1.5 };
/** Factors on an edge's cost: in the plane, where it is cut only once, beside the plane, and with no image. */
const IN_PLANE = 0.6;
const BESIDE_PLANE = 2.5;
const UNPAIRED = 8;

export interface Symmetry {
  plane: Plane;
  /** For each half-edge of the uncut surface, the one in the mirrored triangle, which runs the other way; or -1. */
  mirror: Int32Array;
  /** What each half-edge's cost is multiplied by. */
  factors: Float64Array;
  /** 1 for the half-edges whose image has been cut. They are cut when their island's turn comes. */
  isOwed: Uint8Array;
}

export function findSymmetry(surface: UncutSurface, targets: Float64Array): Symmetry | undefined {
  const { positions, triangles, twins, pieces, areas } = surface;
  const found = findExactMirror(positions, triangles);
  if (!found) return undefined;
  const { plane, places, images } = found;
  const cornerPlaces = triangles.map((v) => places[v]);
  const { starts, entries } = groupByKey(cornerPlaces, places.length);
  const mirror = twins.map((_, h) => {
    const [from, to] = [images[triangles[nextHalfEdge(h)]], images[triangles[h]]];
    for (let k = starts[from]; k < starts[from + 1]; k++)
      if (cornerPlaces[nextHalfEdge(entries[k])] === to) return entries[k];
    return -1;
  });
  const [surplus, lopsided] = [0, 0].map(() => new Float64Array(pieces.count));
  const densityAt = (h: number): number => targets[triangleOf(h)] / areas[triangleOf(h)];
  const isBeside = new Uint8Array(places.length);
  const isPaired = mirror.map((image, h) => {
    if (image < 0 || mirror[image] !== h) return 0;
    return Number(twins[h] < 0 ? twins[image] < 0 : mirror[twins[h]] === twins[image]);
  });
  for (let h = 0; h < twins.length; h++) {
    const piece = pieces.ofVertex[triangles[h]];
    const ratio = isPaired[h] ? densityAt(h) / densityAt(mirror[h]) : 1;
    surplus[piece] += isPaired[h] - PAIRED;
    lopsided[piece] += Number(Math.max(ratio, 1 / ratio) > LOPSIDED.factor) - LOPSIDED.share;
    if (mirror[h] === h) isBeside[triangles[h]] = 1;
  }
  const factors = new Float64Array(twins.length).map((_, h) => {
    const piece = pieces.ofVertex[triangles[h]];
    const isSymmetric = surplus[piece] > 0 && lopsided[piece] < 0;
    if (!isPaired[h] || !isSymmetric) {
      mirror[h] = -1;
      return isSymmetric ? UNPAIRED : 1;
    }
    if (mirror[h] === twins[h]) return IN_PLANE;
    // A seam there would leave a strip of one face between itself and its image.
    const leavesStrip = mirror[h] !== h && isBeside[triangles[h]] && isBeside[triangles[nextHalfEdge(h)]];
    return leavesStrip ? BESIDE_PLANE : 1;
  });
  return { plane, mirror, factors, isOwed: new Uint8Array(twins.length) };
}
