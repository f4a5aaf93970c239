// Splits a made thing into panels: flat or rolled faces, which unroll without stretch, and the curved parts between
// them. A grown thing has none, and stays whole.

import { angleDefects, type TriangleShapes, triangleShapes } from '../../flatten/triangle-shapes.ts';
import type { UncutSurface } from '../../mesh/cut/seams.ts';
import { normalOf } from '../../mesh/geometry.ts';
import {
  edgeLength,
  nextHalfEdge,
  previousHalfEdge,
  regionsBetween,
  sumByPiece,
  triangleOf,
} from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';

/** The cosines of the bend that is still flat, of a bend that may be a crease, and of one that always is. */
export const [FLAT, SOFT, HARD] = [0.01, 0.35, 1.3].map(Math.cos);
/** A fillet begins where one facet has this many times the area of the next, for each of its sides. */
const FILLET = 3;
/** A lid, whose rim is a crease even if soft, has this many sides, and this area over its perimeter squared. A disk has 0.08. */
const LID = { sides: 6, roundness: 0.04 };
/** In radians: the curvature that a developable panel may enclose, and the net curvature of a rough one. */
const DEVELOPABLE = 0.02;
const ROUGH = 0.5;
/** A panel is large if it has this share of its piece. */
const LARGE = 0.012;
/** Fillets part a region if this share of it then lies in large developable panels, and soft creases if in one. */
const WORTH_PARTING = 0.23;
/** A piece is a made thing if this share of it is developable by design. Other pieces have only very large panels. */
const MADE = 0.4;
const VERY_LARGE = 0.025;
/** A piece is tiny if it has this share of the model. */
const TINY = 0.005;

/** A surface with what tells its panels apart. */
export interface Bent extends UncutSurface {
  shapes: TriangleShapes;
  /** For each half-edge, its length, and the angle by which the surface bends there: below 0 in a valley. */
  lengths: Float64Array;
  bends: Float64Array;
  /** For each triangle, a unit vector, or zero if it has no area. */
  normals: Float64Array;
  /** 1 for the half-edges that must be seams, and for those that are not to be if there is any other way. */
  isGiven: Uint8Array;
  isJoined: Uint8Array;
}

/** The same with the cost of a seam along each half-edge, and its mirror image if the model is symmetric. */
export interface Priced extends Bent {
  costs: Float64Array;
  mirror?: Int32Array;
}

export interface Panels {
  /** For each triangle, the first one of its panel, and the area of its piece. */
  panelOf: Uint32Array;
  pieceAreas: Float64Array;
  /** 1 for each triangle of a developable panel. */
  isDevelopable: Uint8Array;
  /** 1 for each triangle of a panel that is so, or nearly. */
  isPlain: Uint8Array;
  /** 1 for the half-edges inside a flat face of a developable panel. */
  isAcrossFlat: Uint8Array;
  /** The angle defect of each vertex. */
  curvatures: Float64Array;
}

const cosineOf = (normals: Float64Array, s: number, t: number): number =>
  normals[3 * s] * normals[3 * t] +
  normals[3 * s + 1] * normals[3 * t + 1] +
  normals[3 * s + 2] * normals[3 * t + 2];

export function measureBends(surface: UncutSurface): Omit<Bent, 'isGiven' | 'isJoined'> {
  const { positions, triangles, twins, areas } = surface;
  const normals = new Float64Array(triangles.length);
  for (let t = 0; t < areas.length; t++) {
    const normal = normalOf(positions, triangles, t);
    for (let k = 0; k < 3 && areas[t] > 0; k++) normals[3 * t + k] = normal[k] / areas[t];
  }
  const [lengths, bends] = [0, 0].map(() => new Float64Array(twins.length));
  for (let h = 0; h < twins.length; h++) {
    lengths[h] = edgeLength(surface, h);
    if (twins[h] < h) continue;
    const [t, apex] = [triangleOf(h), triangles[previousHalfEdge(twins[h])]];
    let rise = 0;
    for (let k = 0; k < 3; k++)
      rise += normals[3 * t + k] * (positions[3 * apex + k] - positions[3 * triangles[h] + k]);
    const cosine = Math.max(-1, Math.min(1, cosineOf(normals, t, triangleOf(twins[h]))));
    bends[h] = bends[twins[h]] = (rise > 0 ? -1 : 1) * Math.acos(cosine);
  }
  return { ...surface, normals, shapes: triangleShapes(positions, triangles), lengths, bends };
}

/** For each triangle, the first one of its flat face. One without area is given that face's normal. */
function findFacets({ twins, areas }: Bent, normals: Float64Array): Int32Array {
  const facetOf = new Int32Array(areas.length).fill(-1);
  for (let seed = 0; seed < areas.length; seed++) {
    if (facetOf[seed] >= 0 || areas[seed] === 0) continue;
    const members = [seed];
    facetOf[seed] = seed;
    for (const t of members) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const other = triangleOf(twins[h]);
        if (twins[h] < 0 || facetOf[other] >= 0) continue;
        if (areas[other] === 0) normals.copyWithin(3 * other, 3 * seed, 3 * seed + 3);
        if (cosineOf(normals, seed, other) > FLAT) facetOf[members[members.push(other) - 1]] = seed;
      }
    }
  }
  return facetOf.map((facet, t) => (facet < 0 ? t : facet));
}

/** The regions between borders. All but `of` have their entry at a region's first triangle. */
interface Regions {
  of: Uint32Array;
  areas: Float64Array;
  /** The curvature inside, with its sign. */
  net: Float64Array;
  isDevelopable: Uint8Array;
}

function regionsWithin(bent: Bent, curvatures: Float64Array, isBorder: Uint8Array): Regions {
  const { triangles, twins, isGiven } = bent;
  const count = triangles.length / 3;
  const of = regionsBetween(twins, isBorder);
  const [areas, net, total, most] = [0, 0, 0, 0].map(() => new Float64Array(count));
  for (let t = 0; t < count; t++) areas[of[t]] += bent.areas[t];
  const isDone = new Uint8Array(curvatures.length);
  for (let h = 0; h < twins.length; h++)
    if (twins[h] < 0 || isGiven[h] || of[triangleOf(h)] !== of[triangleOf(twins[h])])
      isDone[triangles[h]] = 1;
  for (let h = 0; h < twins.length; h++) {
    const v = triangles[h];
    if (isDone[v]) continue;
    const region = of[triangleOf(h)];
    isDone[v] = 1;
    net[region] += curvatures[v];
    total[region] += Math.abs(curvatures[v]);
    most[region] = Math.max(most[region], curvatures[v]);
  }
  // A cone has one curved vertex, and unrolls once it is slit to there.
  const isDevelopable = new Uint8Array(count).map((_, t) => Number(total[t] - most[t] < DEVELOPABLE));
  return { of, areas, net, isDevelopable };
}

export function findPanels(bent: Bent): Panels {
  const { triangles, twins, areas, pieces, isGiven, isJoined } = bent;
  const curvatures = angleDefects(bent);
  const pieceOf = (t: number): number => pieces.ofVertex[triangles[3 * t]];
  const totals = sumByPiece(bent, areas);
  const pieceAreas = areas.map((_, t) => totals[pieceOf(t)]);
  const normals = bent.normals.slice();
  const facetOf = findFacets(bent, normals);
  const facetAreas = new Float64Array(areas.length);
  for (let t = 0; t < areas.length; t++) facetAreas[facetOf[t]] += areas[t];
  const [sides, perimeters] = [0, 0].map(() => new Float64Array(areas.length));
  for (let h = 0; h < twins.length; h++) {
    const facet = facetOf[triangleOf(h)];
    if (twins[h] >= 0 && facet === facetOf[triangleOf(twins[h])]) continue;
    sides[facet]++;
    perimeters[facet] += bent.lengths[h];
  }
  const isLid = (t: number): boolean =>
    sides[facetOf[t]] >= LID.sides &&
    facetAreas[facetOf[t]] >
      Math.max(VERY_LARGE * pieceAreas[t], LID.roundness * perimeters[facetOf[t]] ** 2);
  const breadthOf = (t: number): number => facetAreas[facetOf[t]] / sides[facetOf[t]];
  const bordersWhere = (known: Uint8Array, test: (s: number, t: number) => boolean): Uint8Array => {
    const isBorder = known.slice();
    for (let h = 0; h < twins.length; h++)
      if (twins[h] > h && !isJoined[h] && test(triangleOf(h), triangleOf(twins[h]))) isBorder[h] = 1;
    return isBorder;
  };
  const isCrease = (s: number, t: number): boolean =>
    cosineOf(normals, s, t) < (isLid(s) || isLid(t) ? SOFT : HARD);
  let isBorder = bordersWhere(isGiven, isCrease);
  let regions = regionsWithin(bent, curvatures, isBorder);
  /** Parts the curved regions by a further kind of border, where that uncovers enough that is developable. */
  const part = (test: (s: number, t: number) => boolean, add: (a: number, b: number) => number): void => {
    const { of, isDevelopable, areas: before } = regions;
    if (of.every((region) => isDevelopable[region])) return;
    const trial = regionsWithin(bent, curvatures, bordersWhere(isBorder, test));
    const gains = new Float64Array(of.length);
    trial.areas.forEach((area, t) => {
      if (trial.isDevelopable[t] && area > LARGE * pieceAreas[t]) gains[of[t]] = add(gains[of[t]], area);
    });
    const isParted = (region: number): boolean =>
      !isDevelopable[region] && gains[region] > WORTH_PARTING * before[region];
    if (!of.some(isParted)) return;
    isBorder = bordersWhere(isBorder, (s, t) => isParted(of[s]) && trial.of[s] !== trial.of[t]);
    regions = regionsWithin(bent, curvatures, isBorder);
  };
  part(
    (s, t) => breadthOf(s) > FILLET * breadthOf(t) || breadthOf(t) > FILLET * breadthOf(s),
    (a, b) => a + b,
  );
  part((s, t) => cosineOf(normals, s, t) < SOFT, Math.max);

  // Any few triangles between creases are developable by chance, but not large, or in one plane.
  const designed = new Float64Array(pieces.count);
  regions.areas.forEach((area, t) => {
    const isFace = area > areas[t] && facetAreas[facetOf[t]] > 0.999 * area;
    if (regions.isDevelopable[t] && (isFace || area > LARGE * pieceAreas[t])) designed[pieceOf(t)] += area;
  });
  const isPanel = (region: number): boolean =>
    designed[pieceOf(region)] > MADE * pieceAreas[region] ||
    (regions.areas[region] > VERY_LARGE * pieceAreas[region] &&
      (regions.isDevelopable[region] === 1 || Math.abs(regions.net[region]) < ROUGH));
  const { of } = regions;
  if (!of.every(isPanel)) {
    isBorder = bordersWhere(isGiven, (s, t) => of[s] !== of[t] && (isPanel(of[s]) || isPanel(of[t])));
    regions = regionsWithin(bent, curvatures, isBorder);
  }
  // The wall of a tiny prism is given to the nets face by face, so that its lids need not be scraps.
  const tiny = TINY * sum(areas);
  const isFaceted = (t: number): boolean =>
    pieceAreas[t] < tiny && regions.isDevelopable[regions.of[t]] === 1;
  if (totals.some((total) => total < tiny)) {
    isBorder = bordersWhere(isBorder, (s, t) => isFaceted(s) && facetOf[s] !== facetOf[t]);
    regions = regionsWithin(bent, curvatures, isBorder);
  }
  const isDevelopable = Uint8Array.from(regions.of, (region) => regions.isDevelopable[region]);
  const isRough = (region: number): boolean =>
    regions.areas[region] < 0.98 * pieceAreas[region] && Math.abs(regions.net[region]) < ROUGH;
  const isPlain = isDevelopable.map((mark, t) => mark || Number(isRough(regions.of[t])));
  const isAcrossFlat = new Uint8Array(twins.length);
  for (let h = 0; h < twins.length; h++)
    if (twins[h] >= 0 && facetOf[triangleOf(h)] === facetOf[triangleOf(twins[h])])
      isAcrossFlat[h] = isDevelopable[triangleOf(h)];
  return { panelOf: regions.of, pieceAreas, isDevelopable, isPlain, isAcrossFlat, curvatures };
}

/** A stretch of seam between two regions that no other seam meets. `edges` are the half-edges of one side. */
export interface Chain {
  edges: number[];
  length: number;
  cost: number;
  /** The absolute curvature that closing it would enclose. */
  curvature: number;
}

/** Both sides of every chain of the seams that are not given. A chain ends at a vertex with more curvature than `most`. */
export function chainsOf(surface: Priced, { curvatures }: Panels, isSeam: Uint8Array, most: number): Chain[] {
  const { triangles, twins, isGiven, lengths, costs } = surface;
  const degrees = new Uint32Array(curvatures.length);
  for (let h = 0; h < twins.length; h++) degrees[triangles[h]] += twins[h] < 0 || isGiven[h] ? 3 : isSeam[h];
  const isPassed = (v: number): boolean => degrees[v] === 2 && Math.abs(curvatures[v]) <= most;
  const isLeft = isSeam.map((mark, h) => (isGiven[h] ? 0 : mark));
  const chains: Chain[] = [];
  // The open chains go first, from their ends. What is left are loops.
  for (const areLoops of [false, true]) {
    for (let first = isLeft.indexOf(1); first >= 0; first = isLeft.indexOf(1, first + 1)) {
      if (isPassed(triangles[first]) !== areLoops) continue;
      const chain: Chain = { edges: [], length: 0, cost: 0, curvature: 0 };
      for (let h = first; isLeft[h]; ) {
        isLeft[h] = 0;
        chain.edges.push(h);
        chain.length += lengths[h];
        chain.cost += costs[h];
        h = nextHalfEdge(h);
        if (!isPassed(triangles[h])) break;
        chain.curvature += Math.abs(curvatures[triangles[h]]);
        while (!isSeam[h]) h = nextHalfEdge(twins[h]);
      }
      chains.push(chain);
    }
  }
  return chains;
}
