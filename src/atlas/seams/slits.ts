// Slits run from the seams to wherever enclosed curvature causes the most stretch, by the cheapest way. Their
// ends are the cone singularities of Ben-Chen, Gotsman and Bunin (2008), and their paths keep out of sight as in
// Sheffer and Hart (2002).

import { amountsAtVertices } from '../../flatten/land.ts';
import { weightedQuantiles } from '../../flatten/result/quality.ts';
import { CurvaturePotential } from '../../flatten/start/curvature-potential.ts';
import { angleDefects } from '../../flatten/triangle-shapes.ts';
import type { SeamTree } from '../../mesh/cut/seam-tree.ts';
import { cutHandles, PINHOLE } from '../../mesh/cut/seams.ts';
import { loopLength } from '../../mesh/geometry.ts';
import { edgeLength, triangleOf } from '../../mesh/topology.ts';
import { bestBy, sum } from '../../support/arrays.ts';
import { genusOf, type Island, seamTreeOf, turningOf, vertexCountOf } from '../islands/island.ts';

/** The share of an island that may be foreseen to stretch too far. */
const FORESEEN_SHARE = 0.05;
/** A loop that turns less than this is a hole in a wall, and would stretch all round it if it were the outline. */
const HOLE_TURNING = -0.85;
/** In radians: a vertex with less curvature than this gains nothing from a slit. */
const UNCURVED = 1e-5;
/** In radians: a cone with less curvature than this is pressed flat, with a stretch under 1.05. */
const SHALLOW = 0.25;
const MOST_ROUNDS = 200;
/** One round cuts to all peaks that score this share of the best, unless another of its slits has come near. */
const RIVAL = 0.4;
const UNTOUCHED = 0.9;
const MOST_SHIELD = 64;
const FACE_SHIELD = 4;

/** For each vertex, what a unit of seam costs there. */
function seamRates(island: Island): Float64Array {
  const { triangles, costs } = island;
  const totals = new Float64Array(vertexCountOf(island));
  const lengths = new Float64Array(totals.length);
  for (let h = 0; h < triangles.length; h++) {
    totals[triangles[h]] += costs[h];
    lengths[triangles[h]] += edgeLength(island, h);
  }
  return totals.map((total, v) => total / lengths[v] || Infinity);
}

/** For each vertex, how much less a slit wants to end there. Paint makes a peak of curvature, which is best eased from its foot, and so does a nose. */
function shieldsOf(island: Island): Float64Array {
  const { triangles, targets, shapes, source, guides } = island;
  const face = guides.pose?.portrait ? guides.pose.face : undefined;
  const densities = targets.map((target, t) => target / shapes.areas[t]);
  const [usual] = weightedQuantiles(densities, shapes.areas, [0.5]);
  const shields = new Float64Array(vertexCountOf(island)).fill(1);
  for (let h = 0; h < triangles.length; h++) {
    const paint = densities[triangleOf(h)] / usual;
    const onPaint = Math.min(MOST_SHIELD, paint * paint * paint);
    const onFace = FACE_SHIELD * (face?.[triangleOf(source[h])] ?? 0);
    shields[triangles[h]] = Math.max(shields[triangles[h]], onPaint, onFace);
  }
  return shields;
}

class Slitter {
  readonly tree: SeamTree;
  readonly potential: CurvaturePotential;

  /** The vertices that a slit may end at: not those inside a flat face, or round a hole in one. */
  private readonly ends: Uint32Array;
  private readonly rates: Float64Array;
  private readonly shields: Float64Array;
  /** The half-edges whose mirror image is in this island too, each with that image. */
  private readonly images: number[] = [];

  /** Without a `root`, seams start from where the island is best hidden. */
  constructor(island: Island, root?: number) {
    const tree = seamTreeOf(island);
    const potential = new CurvaturePotential(island);
    const isCurved = (v: number): boolean =>
      tree.boundaryEdge[v] < 0
        ? Math.abs(potential.curvatures[v]) > UNCURVED
        : !island.isFlat[triangleOf(tree.boundaryEdge[v])];
    const curved = tree.vertices.filter(isCurved);
    [this.tree, this.potential, this.ends] = [tree, potential, curved.length > 0 ? curved : tree.vertices];
    const rates = seamRates(island);
    [this.rates, this.shields] = [rates, shieldsOf(island)];
    const { source, triangles, twins, guides } = island;
    const mirror = guides.symmetry?.mirror;
    const placeOf = new Int32Array(mirror?.length ?? 0).fill(-1);
    const middle: number[] = [];
    for (let h = 0; mirror && h < source.length; h++) placeOf[source[h]] = h;
    for (let h = 0; mirror && h < source.length; h++) {
      const image = placeOf[mirror[source[h]]] ?? -1;
      if (twins[h] < 0 || image < 0 || twins[image] < 0 || island.isDiagonal[image]) continue;
      this.images.push(h, image);
      if (image === h || image === twins[h]) middle.push(h);
    }
    // Seams that start in the plane of symmetry stay one tree with their images.
    const start = bestBy(root === undefined ? middle : [], (h) => 1 / rates[triangles[h]]);
    const cheapest = this.ends.reduce((best, v) => (rates[v] < rates[best] ? v : best));
    tree.plant([root ?? triangles[start ?? -1] ?? cheapest]);
    if (start !== undefined && placeOf[mirror?.[source[start]] ?? -1] === start) tree.cut(start);
  }

  /** Takes in what has been cut, with its mirror image. */
  update(): void {
    const { tree, images } = this;
    const { triangles, twins } = tree.graph;
    for (let i = 0; i < images.length; i += 2) {
      if (!tree.isSeam[images[i]]) continue;
      const image = images[i + 1];
      tree.cut(image);
      for (const v of [triangles[image], triangles[twins[image]]])
        if (tree.distance[v] > 0) tree.reach(v, 0, -1);
    }
    tree.update();
  }

  solve(): Float64Array {
    const { distance } = this.tree;
    const held = new Uint8Array(distance.length);
    for (let v = 0; v < held.length; v++) held[v] = distance[v] === 0 ? 1 : 0;
    return this.potential.solve(held);
  }

  /**
   * Cuts to the peaks that do the most harm to the `suffering` area at each vertex, for their cost. Holding u at 0 in
   * one place changes it everywhere by u there times the Green's function, so one more solve weighs all places.
   */
  cutToPeaks(u: Float64Array, suffering: Float64Array): boolean {
    const { tree } = this;
    const { starts, columns } = this.potential.pattern;
    const reach = this.potential.spread(suffering.map((area, v) => area * Math.sign(u[v])));
    const scores = new Float64Array(u.length);
    for (const v of this.ends)
      if (tree.distance[v] > 0)
        scores[v] =
          (u[v] * reach[v]) / this.shields[v] / Math.sqrt(tree.distance[v] * Math.sqrt(this.rates[v]));
    const best = scores.reduce((most, score) => Math.max(most, score || 0), 0);
    const peaks: [vertex: number, distance: number][] = [];
    for (let v = 0; v < scores.length; v++) {
      let isPeak = scores[v] > 0 && scores[v] >= RIVAL * best;
      for (let slot = starts[v] + 1; isPeak && slot < starts[v + 1]; slot++)
        isPeak = scores[columns[slot]] <= scores[v];
      if (isPeak) peaks.push([v, tree.distance[v]]);
    }
    for (const [v, distance] of peaks.sort(([a], [b]) => scores[b] - scores[a])) {
      if (tree.distance[v] < UNTOUCHED * distance) continue;
      tree.connect(v);
      this.update();
    }
    return peaks.length > 0;
  }

  /** Cuts to a vertex that is far from the seams, and not in plain view. */
  cutToFarthest(): void {
    const { tree } = this;
    const score = (v: number): number => tree.distance[v] / this.rates[v] ** 1.5 / this.shields[v];
    const far = (among: Uint32Array): number =>
      among.reduce((best, v) => (score(v) > score(best) ? v : best));
    if (tree.connect(far(this.ends)) === 0) tree.connect(far(tree.vertices));
    this.update();
  }

  finish(): Uint8Array {
    this.potential.release();
    return this.tree.isSeam;
  }
}

/** The slits that a rolled face needs to lie flat: from one end of a tube to the other, or to the tip of a cone. */
export function unrollingSlits(island: Island): Uint8Array | undefined {
  const { twins, source, outlines, holes } = island;
  const { symmetry, isRolled } = island.guides;
  if (!source.some((h) => isRolled?.[triangleOf(h)]) || !outlines[0] || genusOf(island) > 0) return undefined;
  // Only in the plane of symmetry is one slit its own image.
  const costs = island.costs.map((cost, h) =>
    symmetry && symmetry.mirror[source[h]] === source[twins[h]] ? cost / 8 : cost,
  );
  const tree = seamTreeOf({ ...island, costs });
  const defects = angleDefects(island);
  const turns = turningOf(island, holes);
  const openings = holes.flatMap((hole, i) =>
    2 * Math.PI * Math.abs(turns[i] + 1) > SHALLOW ? hole[0] : [],
  );
  const tips = tree.vertices.filter((v) => tree.boundaryEdge[v] < 0 && defects[v] > SHALLOW);
  // Trims bring curvature of their own, which is theirs to bear.
  const ends = island.isFlat.includes(0) ? openings.slice(0, 1) : [...openings, ...tips];
  tree.plant([outlines[0][0]]);
  for (const end of ends) {
    tree.connect(end);
    tree.update();
  }
  return tree.isSeam;
}

/** Seams that make an island a disk, which is foreseen to lie flat within `stretch`. */
export function foreseenSlits(island: Island, stretch: number): Uint8Array {
  const [outline] = island.outlines;
  const isOpen =
    outline &&
    loopLength(island.positions, outline) >= PINHOLE * Math.sqrt(island.area) &&
    turningOf(island, [outline])[0] > HOLE_TURNING;
  const slitter = new Slitter(island, isOpen ? outline[0] : undefined);
  cutHandles(slitter.tree, Int32Array.of(genusOf(island)));
  slitter.update();
  // A cut of one edge parts no vertex, and so does not open a closed surface.
  for (let cuts = 0; !isOpen && cuts < 2 && slitter.tree.isSeam.filter(Boolean).length < 4; cuts++)
    slitter.cutToFarthest();
  const bound = Math.log(stretch);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const u = slitter.solve();
    const suffering = slitter.potential.masses.map((mass, v) => (Math.abs(u[v]) > bound ? mass : 0));
    if (sum(suffering) <= FORESEEN_SHARE * island.area || !slitter.cutToPeaks(u, suffering)) break;
  }
  return slitter.finish();
}

/** Slits that relieve the triangles which a map has stretched too far; undefined if no curvature is to blame. */
export function relievingSlits(island: Island, isStretched: Uint8Array): Uint8Array | undefined {
  const slitter = new Slitter(island, island.outlines[0][0]);
  const suffering = island.shapes.areas.map((area, t) => area * isStretched[t]);
  slitter.cutToPeaks(slitter.solve(), amountsAtVertices(island, suffering));
  const isSeam = slitter.finish();
  return isSeam.includes(1) ? isSeam : undefined;
}
