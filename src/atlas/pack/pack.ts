// Packs islands by their outlines on a grid, the largest first and each as low as it goes, at the largest scale that fits.
// It is the Tetris packing of Lévy and others (2002), on a raster so that holes are filled too.

import { type Bounds, boundsOf, perimeterOf, turned } from '../../mesh/geometry.ts';
import { sum } from '../../support/arrays.ts';
import { type Footprint, footprintOf, halfTurned, Occupancy } from './footprint.ts';

/** The grid's side for a few islands, and its cells for each island where there are many. */
const LEAST_CELLS = 256;
const CELLS_PER_ISLAND = 1500;
const MOST_CELLS = 2048;
/** No packing covers more of the grid than this, so the search starts there. */
const BEST_COVER = 0.9;
/** The scale falls by this share after a failure, and by more after many. */
const SHRINK = 0.007;
/** Islands with less of the area than this are tried in two turns, and not four. */
const SMALL = 0.001;
/** An island is large if it has this share of the area. */
const LARGE = 0.02;
/** An island goes where its middle, plus this much of its top, is the lowest. */
const TOP = 0.5;
/** The square of an outline over this counts as area. A disk's has 12.6 times its area. */
const LENGTH_BULK = 60;

export interface Outlined {
  /** x, y pairs of the outline, and then of the holes, after the turn by `angle` that is best for it by itself. */
  loops: Float64Array[];
  angle: number;
  box: Bounds;
  area: number;
  /** Whether its edges run along the axes, which they still do after a quarter turn. */
  isSquared: boolean;
}

/** A point p of an island's loops goes to `scale` × (p after so many quarter turns) + (x, y), in the unit square. */
export interface Packing {
  scale: number;
  places: { quarters: number; x: number; y: number }[];
  /** The share of the square that islands cover. */
  fill: number;
}

type Places = Packing['places'];

const boxAfter = ([left, bottom, right, top]: Bounds, quarters: number): Bounds =>
  quarters === 0 ? [left, bottom, right, top] : boxAfter([-top, left, -bottom, right], quarters - 1);

/** `gap` is the least distance between islands, as a share of the square's side. Half of it is kept to the square's edge. */
function packAt(
  islands: Outlined[],
  order: number[],
  turns: number[],
  scale: number,
  side: number,
  gap: number,
): Places | undefined {
  const grid = new Occupancy(side);
  const places: Places = [];
  /** Small islands of one size would all search the same full rows. */
  const firstRows = new Map<number, number>();
  for (const index of order) {
    let best: { footprint: Footprint; quarters: number; x: number; y: number; level: number } | undefined;
    const footprints: Footprint[] = [];
    for (let quarters = 0; quarters < turns[index]; quarters++) {
      const loops = (): Float64Array[] =>
        islands[index].loops.map((loop) => turned(loop, (quarters * Math.PI) / 2, scale * side));
      const footprint =
        quarters >= 2 ? halfTurned(footprints[quarters - 2]) : footprintOf(loops(), (gap * side) / 2);
      footprints.push(footprint);
      const { width, height, middle } = footprint;
      const lift = middle + TOP * height;
      const grain = Math.max(width, height) < 12 ? 0 : 2;
      const isCommon = width * height < 64 || islands.length > 500;
      const size = isCommon ? (width >> grain) * side + (height >> grain) + grain / 4 : -1;
      const first = size < 0 ? 0 : (firstRows.get(size) ?? 0);
      const last = Math.ceil(((best?.level ?? Infinity) - lift) / (1 + TOP)) - 1;
      const found = grid.find(footprint, first, last);
      if (!found) {
        if (last > first && last < side) firstRows.set(size, last);
        continue;
      }
      const [x, y] = found;
      firstRows.set(size, y);
      best = { footprint, quarters, x, y, level: (1 + TOP) * y + lift };
    }
    if (!best) {
      // The island that found no room goes earlier in the next try.
      const place = order.indexOf(index);
      order.splice(place >> 1, 0, ...order.splice(place, 1));
      return undefined;
    }
    const { footprint, quarters, x, y } = best;
    grid.take(footprint, x, y);
    places[index] = { quarters, x: (x + footprint.shift[0]) / side, y: (y + footprint.shift[1]) / side };
  }
  return places;
}

/** Spreads the layout until it reaches the square's edges one way, and centres it the other. */
function enlarged(islands: Outlined[], places: Places, scale: number, gap: number): Packing {
  const corners = islands.flatMap(({ box }, i) =>
    boxAfter(box, places[i].quarters).map((value, k) => scale * value + (k % 2 ? places[i].y : places[i].x)),
  );
  const [left, bottom, right, top] = boundsOf(corners);
  const factor = (1 - gap) / Math.max(right - left, top - bottom);
  return {
    scale: scale * factor,
    places: places.map(({ quarters, x, y }) => ({
      quarters,
      x: 0.5 + factor * (x - (left + right) / 2),
      y: 0.5 + factor * (y - (bottom + top) / 2),
    })),
    fill: (scale * factor) ** 2 * sum(islands.map(({ area }) => area)),
  };
}

/** Rows of bounding boxes, the tallest first. With no grid to round to, it fits whenever the gaps alone do. */
function packInRows(islands: Outlined[], turns: number[], gap: number): Packing | undefined {
  const boxes = islands
    .map(({ box }, index) => {
      const quarters = Number(turns[index] > 1 && box[3] - box[1] > box[2] - box[0]);
      const [left, bottom, right, top] = boxAfter(box, quarters);
      return { index, quarters, left, bottom, width: right - left, height: top - bottom };
    })
    .sort((a, b) => b.height - a.height);
  const placesAt = (scale: number): Places | undefined => {
    const places: Places = new Array(boxes.length);
    let [x, y, above] = [0, 0, scale * boxes[0].height + gap];
    for (const { index, quarters, left, bottom, width, height } of boxes) {
      if (x + scale * width + gap > 1) [x, y, above] = [0, above, above + scale * height + gap];
      if (above > 1) return undefined;
      places[index] = { quarters, x: x - scale * left, y: y - scale * bottom };
      x += scale * width + gap;
    }
    return places;
  };
  let [fitting, tooLarge] = [0, (1 - gap) / boxes.reduce((most, { width }) => Math.max(most, width), 0)];
  for (let i = 0; i < 60 && fitting < 0.999 * tooLarge; i++) {
    const scale = (fitting + tooLarge) / 2;
    if (placesAt(scale)) fitting = scale;
    else tooLarge = scale;
  }
  const places = fitting > 0 ? placesAt(fitting) : undefined;
  return places && enlarged(islands, places, fitting, gap);
}

/**
 * Undefined if the gaps alone overfill the square. It does not try hard for less than `leastFill`. Large islands that
 * have an up keep it, unless they `mayLie`.
 */
export function pack(islands: Outlined[], gap: number, leastFill = 0, mayLie = false): Packing | undefined {
  const area = sum(islands.map((island) => island.area));
  const turns = islands.map((island) => {
    if (islands.length === 1 || !(mayLie || island.isSquared || island.area < LARGE * area)) return 1;
    return island.area < SMALL * area ? 2 : 4;
  });
  const rows = packInRows(islands, turns, gap);
  if (!rows || islands.length === 1) return rows;
  const wanted = Math.ceil(Math.sqrt(CELLS_PER_ISLAND * islands.length));
  const side = Math.min(MOST_CELLS, Math.max(LEAST_CELLS, wanted));
  const lengths = islands.map(({ loops: [outline] }) => perimeterOf(outline));
  // Long islands are as hard to place as large ones.
  const bulk = islands.map((island, i) => island.area + lengths[i] ** 2 / LENGTH_BULK);
  const order = [...islands.keys()].sort((a, b) => bulk[b] - bulk[a]);
  const margin = gap / 2 + 0.5 / side;
  const [linear, constant] = [margin * sum(lengths), 4 * margin * margin * islands.length - BEST_COVER];
  const covering = (Math.sqrt(linear * linear - 4 * area * constant) - linear) / (2 * area);
  const widest = islands.reduce((most, { box }) => Math.max(most, box[2] - box[0], box[3] - box[1]), 0);
  let scale = Math.min(covering, (1 - 2 * margin - 1 / side) / widest);
  for (let tries = 0; scale > 0 && scale * scale * area > Math.max(leastFill, rows.fill); tries++) {
    const places = packAt(islands, order, turns, scale, side, gap);
    if (places) return enlarged(islands, places, scale, gap);
    scale *= 1 - Math.min(0.06, SHRINK * (1 + tries / 20 + islands.length / 60));
  }
  return rows;
}
