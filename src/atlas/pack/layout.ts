// Lays islands out in the unit square, and splits those whose shape wastes more of it than a seam is worth.

import { frontView } from '../../flatten/start/front-view.ts';
import { uprightAngle } from '../../flatten/start/placement.ts';
import { countingNumbers, gather } from '../../mesh/arrays.ts';
import { boundsOf, loopArea, signedAreas, sum } from '../../mesh/geometry.ts';
import { convexHull, leftToRight, turned } from '../../mesh/planar/convex-hull.ts';
import type { FlatIsland, Island } from '../islands/island.ts';
import type { Chord } from '../seams/chords.ts';
import { bestBy, Chords } from '../seams/chords.ts';
import type { Outlined, Packing } from './pack.ts';
import { pack, snuggestTurn } from './pack.ts';

/** The share of the total area that a split must take off the hulls, for each root of that area that it costs. */
const SEAM_WORTH = 0.17;
/** Splitting for a better fill stops here. One island, which is the easiest to paint on, is content with less. */
const GOOD_FILL = { several: 0.61, one: 0.5 };
/** The fill that a further split must gain, for each root of the area that it costs. */
const FILL_WORTH = 0.04;
/** Below this, any gain is worth its seam. */
const LEAST_FILL = 0.47;
const MOST_SPLITS = 6;
/** Only so many chords have their hulls measured. */
const SHORTLIST = 40;

export interface Layout {
  islands: FlatIsland[];
  /** u, v for the vertices of each island. */
  points: Float64Array[];
  fill: number;
}

const areaOf = (island: Island): number => sum(island.targets);

/** An island is aligned with its smallest rectangle, as near upright as that can be. A round one stands upright. */
function ownTurn(island: FlatIsland, outline: Float64Array): number {
  const hull = gather(outline, 2, convexHull(outline));
  const upright = uprightAngle(island.points, frontView(island, 'together'));
  const count = hull.length / 2;
  let best = { area: Infinity, angle: 0 };
  for (let i = 0; i < count; i += Math.ceil(count / 100)) {
    const next = (i + 1) % count;
    const angle = -Math.atan2(hull[2 * next + 1] - hull[2 * i + 1], hull[2 * next] - hull[2 * i]);
    const [left, bottom, right, top] = boundsOf(turned(hull, angle));
    if ((right - left) * (top - bottom) < best.area) best = { area: (right - left) * (top - bottom), angle };
  }
  const nearest = best.angle + (Math.PI / 2) * Math.round((upright - best.angle) / (Math.PI / 2));
  const isRound =
    areaOf(island) > 0.95 * loopArea(hull, countingNumbers(count)) && areaOf(island) < 0.85 * best.area;
  return isRound && count > 12 ? upright : nearest;
}

const outlines = new WeakMap<FlatIsland, Outlined>();

function outlineOf(island: FlatIsland): Outlined {
  const known = outlines.get(island);
  if (known) return known;
  const loops = [...island.outlines, ...island.holes].map((loop) => gather(island.points, 2, loop));
  const outlined = {
    loops,
    area: sum(signedAreas(island.points, island.triangles)),
    angle: ownTurn(island, loops[0]),
  };
  outlines.set(island, outlined);
  return outlined;
}

/** The two sides of the chord that takes the most off the island's hull for its cost, if that is worth it. */
function splitAtNeck(island: FlatIsland, total: number): FlatIsland[] | undefined {
  const outline = gather(island.points, 2, island.outlines[0]);
  const sorted = leftToRight(outline);
  const hullArea = (places: number[]): number => loopArea(outline, convexHull(outline, places));
  const whole = hullArea(sorted);
  if (whole - areaOf(island) < 0.015 * total) return undefined;
  const chords = new Chords(island);
  const promise = ({ balance, cost }: Chord): number => Math.sqrt(balance) / cost;
  const shortlist = chords.all
    .filter(({ balance }) => balance * areaOf(island) > 0.002 * total)
    .sort((a, b) => promise(b) - promise(a));
  const chord = bestBy(shortlist.slice(0, SHORTLIST), ({ from, to, cost }) => {
    const sides = [
      sorted.filter((place) => place >= from && place <= to),
      sorted.filter((place) => place <= from || place >= to),
    ];
    return (whole - sum(sides.map(hullArea))) / total - SEAM_WORTH * (cost / Math.sqrt(total) + 0.05);
  });
  return chord && chords.cut(chord);
}

/** Halves, across its waist, the island that is most in the way. */
function splitBulkiest(islands: FlatIsland[]): { islands: FlatIsland[]; cost: number } | undefined {
  const largest = islands.toSorted((a, b) => outlineOf(b).area - outlineOf(a).area).slice(0, 8);
  const bulkiest = bestBy(
    largest,
    (island) => snuggestTurn(outlineOf(island)).side ** 2 * Math.sqrt(outlineOf(island).area),
  ) as FlatIsland;
  const chords = new Chords(bulkiest);
  const chord = bestBy(chords.all, ({ balance, cost }) => Math.min(balance, 0.35) ** 1.5 / cost);
  return (
    chord && {
      islands: [...islands.filter((island) => island !== bulkiest), ...chords.cut(chord)],
      cost: chord.cost,
    }
  );
}

/** `gap` is the least distance between islands, over the square's side. Undefined if that leaves no room for them. */
export function layOut(given: FlatIsland[], gap: number, maySplit: boolean): Layout | undefined {
  const total = sum(given.map(areaOf));
  const isContent = (count: number, fill: number): boolean =>
    !maySplit || fill >= GOOD_FILL[count > 1 ? 'several' : 'one'];
  const packed = (all: FlatIsland[], least?: number): Packing | undefined =>
    pack(all.map(outlineOf), gap, least);
  const neckless = (island: FlatIsland): FlatIsland[] => {
    const parts = splitAtNeck(island, total);
    return parts && parts.length > 1 ? parts.flatMap(neckless) : [island];
  };
  const isWhole = !maySplit || (given.length === 1 && isContent(1, packed(given)?.fill ?? 0));
  let islands = isWhole ? given : given.flatMap(neckless);
  let packing = packed(islands);
  if (!packing) return undefined;
  let [trial, spent] = [islands, 0];
  for (let splits = 0; splits < MOST_SPLITS && !isContent(islands.length, packing.fill); splits++) {
    const split = splitBulkiest(trial);
    if (!split || (islands.length > 300 && splits > 0)) break;
    [trial, spent] = [split.islands, spent + split.cost / Math.sqrt(total)];
    const better = packed(trial, packing.fill + (packing.fill < LEAST_FILL ? 0 : FILL_WORTH * spent));
    if (better && better.fill > packing.fill) [islands, packing, spent] = [trial, better, 0];
  }
  const { scale, places, fill } = packing;
  const points = islands.map((island, i) =>
    turned(island.points, places[i].angle, scale).map(
      (value, k) => value + (k % 2 ? places[i].y : places[i].x),
    ),
  );
  return { islands, points, fill };
}
