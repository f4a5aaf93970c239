// Cuts a surface until it lies flat enough: first by what its curvature foretells, then by what the real map shows.

import { triangleStretches } from '../flatten/result/quality.ts';
import { unfold } from '../flatten/start/unfold.ts';
import { triangleOf } from '../mesh/topology.ts';
import { unsolvable } from '../messages.ts';
import { bestBy, dot, sum } from '../support/arrays.ts';
import { cutAlong, cutAsOwed, cutMirrored, type FlatIsland, type Island } from './islands/island.ts';
import { overlapsItself, partOverlaps } from './islands/overlaps.ts';
import { relax, solveInScaffold } from './islands/relax.ts';
import { unrolled } from './panels/unroll.ts';
import { Chords } from './seams/chords.ts';
import { foreseenSlits, relievingSlits, unrollingSlits } from './seams/slits.ts';
import type { ResolvedUnwrap } from './settings.ts';

/** The share of the area that may end over the bound on stretch: 5%, less a little for rounding. */
const STRETCHED_SHARE = 0.048;
/** For some rounds, a flat or rolled face is held to this power of the bound. */
const STRICT_ROUNDS = 2;
const FLAT_ALLOWANCE = 0.25;
/** The share of an island's stretched area that one round of slits is expected to relieve. */
const RELIEF = 0.5;
/** A face is slit beforehand only for this power of the bound, and else waits for what its real map shows. */
const DOUBT = 1.7;
const MOST_ROUNDS = 40;
/** A mean stretch of this many times the bound. */
const MANGLED = 1.5;

interface Solved {
  island: FlatIsland;
  /** 1 for each triangle that is stretched too far, and the area of those. */
  marks: Uint8Array;
  area: number;
  isHopeless?: boolean;
}

function overStretched(island: FlatIsland, stretch: number, onFlat: number): Solved {
  const stretches = triangleStretches(island, island.points);
  const marks = new Uint8Array(stretches.length);
  let area = 0;
  for (let t = 0; t < marks.length; t++) {
    if (stretches[t] <= (island.isFlat[t] ? onFlat : stretch)) continue;
    marks[t] = 1;
    area += island.shapes.areas[t];
  }
  return { island, marks, area };
}

/** A disk in its first map. Where rounding defeats that, it is slit further, or in the end cut into its faces. */
function layFlat(disk: Island): FlatIsland[] {
  const points = unfold(disk);
  if (points) return [{ ...disk, points }];
  const slits = relievingSlits(disk, new Uint8Array(disk.targets.length).fill(1));
  const parts = cutAlong(disk, slits ?? disk.isDiagonal.map((isDiagonal) => 1 - isDiagonal));
  if (slits || parts.length > 1) return parts.flatMap(layFlat);
  throw unsolvable('a polygon cannot be laid flat; triangulate the mesh');
}

/** A part of a badly stretched map has a better start in a map of its own. */
function restartIfMangled(island: FlatIsland, stretch: number): void {
  const meanStretch = (points: Float64Array): number =>
    dot(triangleStretches(island, points), island.shapes.areas) / island.area;
  const inherited = meanStretch(island.points);
  const points = inherited > MANGLED * stretch ? unfold(island) : undefined;
  if (!points || meanStretch(points) >= inherited) return;
  island.points = points;
  island.boosts.fill(1);
}

/** Slits an island where it is marked as stretched or, if no slit can help, halves that area. */
function relieve(island: FlatIsland, marks: Uint8Array): FlatIsland[] | undefined {
  const slits = relievingSlits(island, marks);
  if (slits) return cutMirrored(island, slits, false);
  const chords = new Chords(island);
  const isNear = (h: number): number => marks[triangleOf(h)] + marks[triangleOf(island.twins[h])];
  const chord = bestBy(chords.all, ({ halfEdge, cost, balance }) => (isNear(halfEdge) * balance) / cost);
  return chord && chords.cut(chord);
}

/** A tube or a cone is slit once. The mirror image of that slit would only halve it. */
function slitIfRolled(piece: Island): Island {
  const slits = unrollingSlits(piece);
  return slits?.includes(1) ? cutAlong(piece, slits)[0] : piece;
}

/** Yields whenever it has done some work, and returns islands that do not overlap themselves. */
export function* autoIslands(pieces: Island[], goal: ResolvedUnwrap): Generator<void, FlatIsland[]> {
  const { tolerance, allowedStretch } = goal;
  // The more of a model is a face, the nearer its aim is to what is allowed.
  const stretch =
    goal.stretch * Math.max(1, allowedStretch / goal.stretch) ** (pieces[0].guides.pose?.portrait ?? 0);
  const allowed = STRETCHED_SHARE * sum(pieces.map(({ area }) => area));
  let solved: Solved[] = [];
  let onFlat = stretch ** FLAT_ALLOWANCE;
  const isPortrait = ({ guides, source }: Island): boolean =>
    stretch > goal.stretch && source.some((h) => guides.pose?.face?.[triangleOf(h)] === 1);
  function* settle(unsettled: FlatIsland[]): Generator<void, void> {
    for (const island of unsettled.flatMap((each) => cutAsOwed(each, false) ?? each)) {
      restartIfMangled(island, stretch);
      relax(island, tolerance);
      yield;
      for (const part of isPortrait(island) ? [island] : partOverlaps(island))
        solved.push(overStretched(part, stretch, onFlat));
    }
  }
  for (const given of pieces) {
    const net = given.isFlat.includes(0) ? undefined : unrolled(given);
    const piece = net ?? slitIfRolled(given);
    const exact = net ?? (piece === given ? undefined : unrolled(piece));
    if (exact) {
      for (const island of partOverlaps(exact)) solved.push({ island, marks: new Uint8Array(0), area: 0 });
      if (solved.length % 256 === 0) yield;
      continue;
    }
    // The second of two mirrored pieces starts from the first one's seams.
    const disks = (cutAsOwed(piece, false) ?? [piece]).flatMap((part) =>
      cutMirrored(part, foreseenSlits(part, isPortrait(part) ? stretch ** DOUBT : stretch), false),
    );
    yield* settle(disks.flatMap(layFlat));
  }
  function* replace(entry: Solved, parts?: FlatIsland[]): Generator<void, void> {
    if (!parts) return;
    solved = solved.filter((other) => other !== entry);
    yield* settle(parts);
  }
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const entry of solved.slice()) yield* replace(entry, cutAsOwed(entry.island, false));
    if (round === STRICT_ROUNDS) {
      onFlat = stretch;
      for (const entry of solved)
        if (entry.area > 0) Object.assign(entry, overStretched(entry.island, stretch, onFlat));
    }
    let excess = sum(solved.map(({ area }) => area)) - allowed;
    const worst = solved
      .filter(({ area, isHopeless }) => area > 0 && !isHopeless)
      .sort((a, b) => b.area / Math.sqrt(b.island.area) - a.area / Math.sqrt(a.island.area))
      .filter(({ area }) => {
        const isNeeded = excess > 0;
        excess -= RELIEF * area;
        return isNeeded;
      });
    if (worst.length === 0) break;
    for (const entry of worst) {
      entry.isHopeless = true;
      yield* replace(entry, cutAsOwed(entry.island, false) ?? relieve(entry.island, entry.marks));
    }
  }
  const islands: FlatIsland[] = [];
  for (const { island } of solved) {
    // A scaffold keeps a face off itself with no seam, where its eyes and mouth would close too far.
    const isTangled = isPortrait(island) && overlapsItself(island);
    const spread = isTangled ? yield* solveInScaffold(island, tolerance) : undefined;
    if (spread && overStretched(spread, allowedStretch, Infinity).area <= allowed) islands.push(spread);
    else islands.push(...(isTangled ? partOverlaps(island) : [island]));
  }
  pieces[0].guides.symmetry?.isOwed.fill(0);
  return islands;
}
