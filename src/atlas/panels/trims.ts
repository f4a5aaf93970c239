// A bevel, a fillet or a rounded corner would be a scrap by itself. It goes with a neighbour, and takes the stretch.

import { DisjointSets, regionsBetween, triangleOf } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import { SCRAP } from '../islands/island.ts';
import { type Chain, chainsOf, HARD, type Panels, type Priced } from './panels.ts';

/** In radians: a vertex with more curvature than this is a corner, at which the seam must stay open. */
const CORNER = 0.7;
/** The strain that cannot be seen, the most that a trim may have, and the most for a scrap. */
const UNSEEN = 0.03;
const MOST_STRAIN = 0.2;
const SCRAP_STRAIN = 0.6;
/** The share of a model that may be strained so that it can be seen. */
const STRAINED_SHARE = 0.08;
/** A trim is at most this wide, over the length along which it is attached. */
const THIN = 0.2;

/** Closes a chain of `isSeam` for each trim, in place. Gives 1 for the trims' triangles. */
export function attachTrims(
  surface: Priced,
  panels: Panels,
  isSeam: Uint8Array,
  stretch: number,
): Uint8Array {
  const { triangles, twins, areas, mirror } = surface;
  const { curvatures, pieceAreas, isDevelopable } = panels;
  const sets = new DisjointSets(areas.length);
  const regionOf = regionsBetween(twins, isSeam);
  const regionAt = (h: number): number => regionOf[triangleOf(h)];
  const isDone = new Uint8Array(curvatures.length);
  for (let h = 0; h < twins.length; h++) if (twins[h] < 0 || isSeam[h]) isDone[triangles[h]] = 1;
  const [sizes, enclosed, strains] = [0, 0, 0].map(() => new Float64Array(areas.length));
  for (let h = 0; h < twins.length; h++) {
    sizes[regionAt(h)] += areas[triangleOf(h)] / 3;
    if (!isDone[triangles[h]]) enclosed[regionAt(h)] += Math.abs(curvatures[triangles[h]]);
    isDone[triangles[h]] = 1;
  }
  // A strip of width w that is made to turn by an angle K more over a length L is strained by K w / L.
  const strainOf = ({ edges: [h], length, curvature }: Chain): number =>
    ((curvature + enclosed[regionAt(h)] / 2) * sizes[regionAt(h)]) / length ** 2;
  const [isTrim, isHost] = [0, 0].map(() => new Uint8Array(areas.length));
  const total = sum(areas);
  let spent = 0;

  const attach = (chain: Chain, isImage = false): boolean => {
    const [h] = chain.edges;
    const [trim, host] = [regionAt(h), regionAt(twins[h])];
    const share = sizes[trim] / total;
    if (isTrim[trim] || isHost[trim] || sets.find(trim) === sets.find(host)) return false;
    if (!isTrim[host] && sizes[trim] > sizes[host]) return false;
    const strain = strainOf(chain) + strains[host];
    const isLoop = chain.edges.length > 2 && triangles[h] === triangles[twins[chain.edges.at(-1) as number]];
    const isScrap = sizes[trim] < 3 * SCRAP * pieceAreas[trim];
    const isAffordable = isImage || strain < UNSEEN || spent + share < STRAINED_SHARE;
    // A face at a right angle to its neighbour is no bevel, but a face in its own right.
    const isSquare = !isScrap && Math.cos(surface.bends[h]) < HARD;
    const most =
      isScrap && !isLoop ? SCRAP_STRAIN : Math.min(isSquare ? 2 * UNSEEN : MOST_STRAIN, stretch - 1);
    if (strain > most || !isAffordable || !(isScrap || sizes[trim] < THIN * chain.length ** 2)) return false;
    for (const side of chain.edges) isSeam[side] = isSeam[twins[side]] = 0;
    sets.join(trim, host);
    [isTrim[trim], isHost[host], strains[trim]] = [1, 1, strain];
    if (strain >= UNSEEN) spent += share;
    return true;
  };
  // Where two nets could have been joined without strain, they were kept apart for a reason.
  const chains = chainsOf(surface, panels, isSeam, CORNER).filter(
    ({ edges: [h], curvature }) =>
      curvature > 0.01 || !isDevelopable[triangleOf(h)] || !isDevelopable[triangleOf(twins[h])],
  );
  const chainOf = new Map(mirror ? chains.flatMap((chain) => chain.edges.map((h) => [h, chain])) : []);
  // Large hosts go first, so that trims spread from them. A trim takes a long side that strains it little.
  const worthOf = (chain: Chain): number =>
    (chain.length * Math.sqrt(sizes[regionAt(twins[chain.edges[0]])])) / (UNSEEN + strainOf(chain)) ** 2;
  for (const chain of chains.sort((a, b) => worthOf(b) - worthOf(a))) {
    const image = attach(chain) && mirror && chainOf.get(mirror[chain.edges[0]]);
    if (image) attach(image, true);
  }
  return Uint8Array.from(regionOf, (region) => isTrim[region]);
}
