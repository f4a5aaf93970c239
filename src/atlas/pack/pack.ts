// Packs islands by their outlines on a grid, the largest first and each as low as it goes, at the largest scale that fits.
// It is the Tetris packing of Lévy and others (2002), on a raster so that holes are filled too.

import { gather } from '../../mesh/arrays.ts';
import { boundsOf, planeDistance, sum } from '../../mesh/geometry.ts';
import { convexHull, turned } from '../../mesh/planar/convex-hull.ts';
import type { Footprint } from './footprint.ts';
import { footprintOf, halfTurned } from './footprint.ts';
import { Occupancy } from './occupancy.ts';

/** The grid's side for a few islands, and its cells for each island where there are many. */
const LEAST_CELLS = 256;
const CELLS_PER_ISLAND = 1500;
const MOST_CELLS = 2048;
/** No packing covers more of the grid than this, so the search starts there. */
const BEST_COVER = 0.9;
/** The scale falls by this share after a failure, and by more after many. */
const SHRINK = 0.012;
/** Islands with these shares of the area are tried in 16, 8 and 4 turns, and smaller ones in 2. */
const TURNS: [share: number, turns: number][] = [
  [0.04, 16],
  [0.01, 8],
  [0.001, 4],
  [0, 2],
];
/** Texels run along an island's sides unless a slant puts it this much lower, over its height. */
const SLANT_COST = 0.03;

/** A lone island is easier to paint on upright, and is slanted only if it would fill less than this. */
const UPRIGHT_FILL = 0.5;

/** An island goes where its middle, plus this much of its top, is the lowest. */
const TOP = 0.5;
/** The square of an outline over this counts as area. A disk's has 12.6 times its area. */
const LENGTH_BULK = 60;

export interface Outlined {
  /** x, y pairs of the outline, and then of the holes. */
  loops: Float64Array[];
  area: number;
  /** The turn that is best for it by itself. */
  angle: number;
}

/** A point p of an island goes to `scale` × (p turned by `angle`) + (x, y), in the unit square. */
export interface Packing {
  scale: number;
  places: { angle: number; x: number; y: number }[];
  /** The share of the square that islands cover. */
  fill: number;
}

/** `gap` is the least distance between islands, as a share of the square's side. Half of it is kept to the square's edge. */
function packAt(
  islands: Outlined[],
  order: number[],
  scale: number,
  side: number,
  gap: number,
): Packing['places'] | undefined {
  const total = sum(islands.map(({ area }) => area));
  const grid = new Occupancy(side);
  const places: Packing['places'] = [];
  /** Specks of one size would all search the same full rows. */
  const firstRows = new Map<number, number>();
  for (const index of order) {
    const { loops, area, angle: own } = islands[index];
    const [, turns] = TURNS.find(([share]) => area >= share * total) ?? [0, 2];
    let best: { footprint: Footprint; angle: number; x: number; y: number; level: number } | undefined;
    const footprints: Footprint[] = [];
    for (let turn = 0; turn < turns; turn++) {
      const quarters = (turn % 4) + Math.floor(turn / 4) / Math.max(1, turns / 4);
      const angle = own + (quarters * Math.PI) / 2;
      const footprint =
        turn % 4 >= 2
          ? halfTurned(footprints[turn - 2])
          : footprintOf(
              loops.map((loop) => turned(loop, angle, scale * side)),
              (gap * side) / 2,
            );
      footprints.push(footprint);
      const lift = (footprint.middle + TOP * footprint.height) * (turn < 4 ? 1 : 1 + SLANT_COST);
      const size = footprint.width * footprint.height < 64 ? 64 * footprint.width + footprint.height : -1;
      const found = grid.find(
        footprint,
        size < 0 ? 0 : (firstRows.get(size) ?? 0),
        Math.ceil(((best?.level ?? Infinity) - lift) / (1 + TOP)) - 1,
      );
      if (!found) continue;
      const [x, y] = found;
      firstRows.set(size, y);
      best = { footprint, angle, x, y, level: (1 + TOP) * y + lift };
    }
    if (!best) return undefined;
    const { footprint, angle, x, y } = best;
    grid.take(footprint, x, y);
    places[index] = { angle, x: (x + footprint.shift[0]) / side, y: (y + footprint.shift[1]) / side };
  }
  return places;
}

/** Spreads the layout until it reaches the square's edges one way, and centres it the other. */
function enlarged(islands: Outlined[], places: Packing['places'], scale: number, gap: number): Packing {
  const corners = islands.flatMap(({ loops }, i) =>
    boundsOf(turned(loops[0], places[i].angle, scale)).map(
      (value, k) => value + (k % 2 ? places[i].y : places[i].x),
    ),
  );
  const [left, bottom, right, top] = boundsOf(corners);
  const factor = (1 - gap) / Math.max(right - left, top - bottom);
  return {
    scale: scale * factor,
    places: places.map(({ angle, x, y }) => ({
      angle,
      x: 0.5 + factor * (x - (left + right) / 2),
      y: 0.5 + factor * (y - (bottom + top) / 2),
    })),
    fill: (scale * factor) ** 2 * sum(islands.map(({ area }) => area)),
  };
}

/** The turn that fits an outline in the smallest square, and that square's side. Its own turn wins a close call. */
export function snuggestTurn({ loops: [outline], angle: own }: Outlined): { angle: number; side: number } {
  const hull = gather(outline, 2, convexHull(outline));
  const tried = Array.from({ length: 18 }, (_, i) => {
    const angle = own + (i * Math.PI) / 36;
    const [left, bottom, right, top] = boundsOf(turned(hull, angle));
    return { angle, side: Math.max(right - left, top - bottom) };
  });
  return tried.reduce((best, next) => (next.side * (best === tried[0] ? 1.06 : 1) < best.side ? next : best));
}

/** Undefined if no packing fills more than `leastFill`. */
export function pack(islands: Outlined[], gap: number, leastFill = 1e-3): Packing | undefined {
  if (islands.length === 1) {
    const [own, snuggest] = [islands[0], snuggestTurn(islands[0])].map(({ angle }) =>
      enlarged(islands, [{ angle, x: 0, y: 0 }], 1, gap),
    );
    return own.fill >= UPRIGHT_FILL ? own : snuggest;
  }
  const side = Math.min(
    MOST_CELLS,
    Math.max(LEAST_CELLS, Math.ceil(Math.sqrt(CELLS_PER_ISLAND * islands.length))),
  );
  const area = sum(islands.map((island) => island.area));
  const lengths = islands.map(({ loops: [outline] }) => {
    let length = 0;
    for (let i = 0; i < outline.length / 2; i++)
      length += planeDistance(outline, i, (i + 1) % (outline.length / 2));
    return length;
  });
  // Long islands are as hard to place as large ones.
  const bulk = islands.map((island, i) => island.area + lengths[i] ** 2 / LENGTH_BULK);
  const order = [...islands.keys()].sort((a, b) => bulk[b] - bulk[a]);
  const margin = gap / 2 + 0.5 / side;
  const [linear, constant] = [margin * sum(lengths), 4 * margin * margin * islands.length - BEST_COVER];
  const covering = (Math.sqrt(linear * linear - 4 * area * constant) - linear) / (2 * area);
  const widest = Math.max(...order.slice(0, 4).map((index) => snuggestTurn(islands[index]).side));
  let scale = Math.min(covering, (1 - 2 * margin - 1 / side) / widest);
  for (let tries = 0; scale > 0 && scale * scale * area > leastFill; tries++) {
    const places = packAt(islands, order, scale, side, gap);
    if (places) return enlarged(islands, places, scale, gap);
    scale *= 1 - Math.min(0.15, SHRINK * (1 + tries / 12 + islands.length / 100));
  }
  return undefined;
}
