// Lays islands out in the unit square, and splits those whose shape wastes more of it than a seam is worth.

import { boundsOf, loopArea, turned } from '../../mesh/geometry.ts';
import { convexHull, leftToRight } from '../../mesh/planar/convex-hull.ts';
import { edgeLength, triangleOf } from '../../mesh/topology.ts';
import { bestBy, gather, sum } from '../../support/arrays.ts';
import { cutAsOwed, type FlatIsland, type Island } from '../islands/island.ts';
import { type Chord, Chords } from '../seams/chords.ts';
import { orient } from './orient.ts';
import { type Outlined, type Packing, pack } from './pack.ts';

/** The share of the total area that a split must take off the hulls, for each root of that area that it costs. */
const SEAM_WORTH = 0.17;
/** Splitting for a better fill stops here. One island, which is the easiest to paint on, is content with less. */
const GOOD_FILL = { several: 0.62, one: 0.5 };
/** The fill that a further split must gain, for each root of the area that it costs. */
const FILL_WORTH = 0.04;
/** Below this fill, raising it by this share is worth any seam, even across a flat or rolled face. */
const LEAST_FILL = { several: 0.46, one: 0.3 };
const POOR_GAIN = 0.08;
/** Long islands are cut into lengths that suit a square with this fill. */
const BEST_FILL = 0.75;
/** How far from even, in lengths, a cut may be for an eighth of the cost. */
const SLACK = 0.08;
/** A cut between two lengths should go straight across, so hiding it counts only to this power. */
const STRAIGHT = 0.25;
/** Upright islands are turned after all if that raises a low fill by this factor. */
const WORTH_LYING = 1.2;
const MOST_SPLITS = 6;
/** Only so many chords have their hulls measured. */
const SHORTLIST = 40;

export interface Layout {
  /** Their points are u, v. */
  islands: FlatIsland[];
  fill: number;
}

const areaOf = (island: Island): number => sum(island.targets);

const outlines = new WeakMap<FlatIsland, Outlined>();

function outlineOf(island: FlatIsland): Outlined {
  const known = outlines.get(island);
  if (known) return known;
  const all = [...island.outlines, ...island.holes];
  const { angle, isSquared } = orient(island);
  const loops = all.map((loop) => turned(gather(island.points, 2, loop), angle));
  const area = sum(all.map((loop) => loopArea(island.points, loop)));
  const outlined = { loops, area, angle, isSquared, box: boundsOf(loops[0]) };
  outlines.set(island, outlined);
  return outlined;
}

function lengthOf(island: FlatIsland): number {
  const [left, bottom, right, top] = outlineOf(island).box;
  return Math.max(right - left, top - bottom);
}

/** No cut for a better fill crosses a face, or what is painted the largest. Hiding counts to the given power. */
function splittingCosts(island: FlatIsland, mayCrossPanels: boolean, hiding = 1): Float64Array {
  const { source, costs } = island;
  const { isInPanel, isSpared } = island.guides;
  return costs.map((cost, h) => {
    if (isSpared?.[triangleOf(source[h])] || (!mayCrossPanels && isInPanel?.[source[h]])) return Infinity;
    const length = hiding < 1 && edgeLength(island, h);
    return length ? length * (cost / length) ** hiding : cost;
  });
}

/** The island's parts between the chords that take the most off its hull for their cost, where that is worth it. */
function splitAtNecks(island: FlatIsland, total: number): FlatIsland[] {
  if (lengthOf(island) ** 2 < 0.015 * total) return [island];
  const outline = gather(island.points, 2, island.outlines[0]);
  const sorted = leftToRight(outline);
  const hullArea = (places: number[]): number => loopArea(outline, convexHull(outline, places));
  const whole = hullArea(sorted);
  if (whole - areaOf(island) < 0.015 * total) return [island];
  const chords = new Chords(island, splittingCosts(island, false));
  const promise = ({ balance, cost }: Chord): number => Math.sqrt(balance) / cost;
  const shortlist = chords.all
    .filter(({ balance }) => balance * areaOf(island) > 0.002 * total)
    .sort((a, b) => promise(b) - promise(a));
  const chord = bestBy(shortlist.slice(0, SHORTLIST), ({ from, to, cost }) => {
    const inner = hullArea(sorted.filter((place) => place >= from && place <= to));
    const outer = hullArea(sorted.filter((place) => place <= from || place >= to));
    return (whole - (inner + outer)) / total - SEAM_WORTH * (cost / Math.sqrt(total) + 0.05);
  });
  const parts = chord ? chords.cut(chord) : [island];
  return parts.length > 1 ? splitEach(parts, (part) => splitAtNecks(part, total)) : [island];
}

/** An island whose mirror image has been split is split alike instead. */
function splitEach(islands: FlatIsland[], split: (island: FlatIsland) => FlatIsland[]): FlatIsland[] {
  return islands
    .flatMap((island) => cutAsOwed(island, true) ?? split(island))
    .flatMap((island) => cutAsOwed(island, true) ?? island);
}

interface Splitting {
  mayCrossPanels: boolean;
  /** The cost of each cut is added to these. */
  costs: number[];
}

/** Cuts an island into about `count` even lengths. */
function cutIntoLengths(
  island: FlatIsland,
  count: number,
  mustBeEven: boolean,
  how: Splitting,
): FlatIsland[] {
  if (count < 2) return [island];
  const even = Math.floor(count / 2) / count;
  const evenness = (balance: number): number =>
    mustBeEven ? (SLACK + Math.abs(count * (balance - even))) ** -3 : Math.min(balance, 0.3);
  const cutAtBest = (mayCross: boolean, least: number): FlatIsland[] | undefined => {
    const chords = new Chords(island, splittingCosts(island, mayCross, mustBeEven ? STRAIGHT : 1));
    const chord = bestBy(chords.all, ({ balance, cost }) => (balance > least ? evenness(balance) / cost : 0));
    if (chord) how.costs.push(chord.cost);
    return chord && chords.cut(chord);
  };
  const parts =
    (how.mayCrossPanels && cutAtBest(false, 0.6 * even)) || cutAtBest(how.mayCrossPanels, even / 5);
  if (!parts || parts.length < 2) return [island];
  const countOf = (part: FlatIsland): number =>
    Math.min(count - 1, Math.round((count * areaOf(part)) / areaOf(island)));
  return splitEach(parts, (part) => cutIntoLengths(part, countOf(part), mustBeEven, how));
}

/** Cuts up the islands that are far too long for the square, or else halves the one that is most in the way. */
function splitBulky(islands: FlatIsland[], total: number, how: Splitting): FlatIsland[] {
  const side = Math.sqrt(total / BEST_FILL);
  const countOf = (length: number): number => (length > 1.25 * side ? Math.ceil(length / side) : 1);
  const lengths = splitEach(islands, (island) =>
    cutIntoLengths(island, countOf(lengthOf(island)), true, how),
  );
  if (lengths.length > islands.length) return lengths;
  const bulkOf = (island: FlatIsland): number => lengthOf(island) ** 2 * Math.sqrt(outlineOf(island).area);
  for (const bulky of islands.toSorted((a, b) => bulkOf(b) - bulkOf(a)).slice(0, 3)) {
    const halves = cutIntoLengths(bulky, 2, false, how);
    if (halves.length > 1) return splitEach(islands, (island) => (island === bulky ? halves : [island]));
  }
  return islands;
}

/** `gap` is the least distance between islands, over the square's side. Undefined if that leaves no room for them. */
export function layOut(given: FlatIsland[], gap: number, maySplit: boolean): Layout | undefined {
  const total = sum(given.map(areaOf));
  const isContent = (count: number, fill: number): boolean =>
    !maySplit || fill >= GOOD_FILL[count > 1 ? 'several' : 'one'];
  const packed = (all: FlatIsland[], least?: number): Packing | undefined =>
    pack(all.map(outlineOf), gap, least);
  const isWhole = !maySplit || (given.length === 1 && isContent(1, packed(given)?.fill ?? 0));
  let islands = isWhole ? given : splitEach(given, (island) => splitAtNecks(island, total));
  let packing = packed(islands);
  if (!packing) [islands, packing] = [given, packed(given)];
  if (!packing) return undefined;
  let [trial, spent] = [islands, [] as number[]];
  for (let splits = 0; splits < MOST_SPLITS && !isContent(islands.length, packing.fill); splits++) {
    // Among many small islands it is the padding that wastes the square.
    if (trial.every((island) => lengthOf(island) * (packing as Packing).scale < 0.3)) break;
    const isPoor: boolean = packing.fill < LEAST_FILL[islands.length > 1 ? 'several' : 'one'];
    const split = splitBulky(trial, total, { mayCrossPanels: isPoor, costs: spent });
    if (split.length === trial.length || (islands.length > 300 && splits > 0)) break;
    trial = split;
    const least: number =
      packing.fill + (isPoor ? POOR_GAIN * packing.fill : (FILL_WORTH * sum(spent)) / Math.sqrt(total));
    const better = packed(trial, least);
    if (better && better.fill > least) [islands, packing, spent] = [trial, better, []];
  }
  const worthLying = WORTH_LYING * packing.fill;
  const lying = packing.fill < GOOD_FILL.several && pack(islands.map(outlineOf), gap, worthLying, true);
  const { scale, places, fill } = lying && lying.fill > worthLying ? lying : packing;
  const placed = islands.map((island, i) => {
    const { quarters, x, y } = places[i];
    const angle = outlineOf(island).angle + (quarters * Math.PI) / 2;
    return { ...island, points: turned(island.points, angle, scale, x, y) };
  });
  return { islands: placed, fill };
}
