// Finds room for the insets: in the sea within the map's frame if there is any, and else beside it.

import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { sum } from '../../support/arrays.ts';
import { linesBounds, type Point, type Ring } from '../geography/polygons.ts';
import type { InsetSide } from '../types.ts';

/** The grid has this many cells along the map's longer side, or fewer if the insets are far larger than the map. */
const CELLS = 100;
const MOST_CELLS = 300;
/** What it costs to be the map's whole size away from the side where the land truly lies, in shares of the frame. */
const DISTANCE_COST = 0.12;

export interface InsetBox {
  /** Where it truly lies, with y down. */
  bounds: Bounds;
  side?: InsetSide;
}

/** Which cells of a grid are taken. */
class Grid {
  private readonly taken: Uint8Array;

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    this.taken = new Uint8Array(columns * rows);
  }

  take(left: number, top: number, width: number, height: number): void {
    for (let row = top; row < top + height; row++)
      this.taken.fill(1, row * this.columns + left, row * this.columns + left + width);
  }

  /** Takes whatever the coasts enclose. */
  fillInland(): void {
    const isSea = new Uint8Array(this.taken.length);
    for (const pending = [0]; pending.length > 0; ) {
      const cell = pending.pop() as number;
      if (this.taken[cell] !== 0 || isSea[cell]) continue;
      isSea[cell] = 1;
      pending.push(cell - 1, cell + 1, cell - this.columns, cell + this.columns);
    }
    this.taken.set(isSea.map((sea) => 1 - sea));
  }

  /** A test of rectangles, by a table of sums, that holds until more is taken. */
  freeTest(): (left: number, top: number, width: number, height: number) => boolean {
    const stride = this.columns + 1;
    const sums = new Uint32Array(stride * (this.rows + 1));
    this.taken.forEach((taken, cell) => {
      const at = cell + Math.floor(cell / this.columns);
      sums[at + stride + 1] = taken + sums[at + stride] + sums[at + 1] - sums[at];
    });
    return (left, top, width, height) => {
      const [above, below] = [top * stride + left, (top + height) * stride + left];
      return sums[below + width] - sums[below] - sums[above + width] + sums[above] === 0;
    };
  }
}

/** The top left corner for each box. `coasts` are the outlines of the land that stays. */
export function placeInsets(coasts: Ring[], boxes: InsetBox[]): Point[] {
  if (boxes.length === 0) return [];
  const [left, top, right, bottom] = linesBounds(coasts);
  const extents = boxes.map(({ bounds }) => Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]));
  const size = Math.max(right - left, bottom - top);
  // Set in a row, the boxes would all fit in this margin.
  const margin = sum(extents);
  const cell = Math.max(size / CELLS, (size + 2 * margin) / MOST_CELLS);
  const border = Math.ceil(margin / cell) + 2 * boxes.length + 4;
  const toCells = (value: number, axis: number): number => border + (value - [left, top][axis]) / cell;
  const map = [left, top, right, bottom].map((value, k) => toCells(value, k % 2));
  const grid = new Grid(Math.ceil(map[2]) + border, Math.ceil(map[3]) + border);
  for (const ring of coasts) {
    for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
      const [east, south] = [ring[j] - ring[i], ring[j + 1] - ring[i + 1]];
      const steps = Math.ceil((Math.abs(east) + Math.abs(south)) / cell) || 1;
      for (let k = 0; k < steps; k++) {
        const x = toCells(ring[i] + (k * east) / steps, 0);
        const y = toCells(ring[i + 1] + (k * south) / steps, 1);
        grid.take(Math.floor(x) - 1, Math.floor(y) - 1, 3, 3);
      }
    }
  }
  grid.fillInland();

  let frame = map;
  const corners: Point[] = [];
  for (const b of [...boxes.keys()].sort((i, j) => extents[j] - extents[i])) {
    const { bounds, side } = boxes[b];
    const [width, height] = [0, 1].map((axis) => Math.ceil((bounds[axis + 2] - bounds[axis]) / cell + 0.5));
    const [wishX, wishY] = [0, 1].map((axis) => {
      if (side) return (map[axis] + map[axis + 2]) / 2;
      const truly = toCells((bounds[axis] + bounds[axis + 2]) / 2, axis);
      return Math.min(map[axis + 2], Math.max(map[axis], truly));
    });
    const isOnSide = (x: number, y: number): boolean =>
      !side ||
      { left: x + width <= map[0], right: x >= map[2], top: y + height <= map[1], bottom: y >= map[3] }[side];
    const isFree = grid.freeTest();
    let best = { x: 0, y: 0, cost: Infinity };
    for (let y = 0; y + height <= grid.rows; y++) {
      for (let x = 0; x + width <= grid.columns; x++) {
        const area =
          (Math.max(frame[2], x + width) - Math.min(frame[0], x)) *
          (Math.max(frame[3], y + height) - Math.min(frame[1], y));
        const distance = Math.sqrt((x + width / 2 - wishX) ** 2 + (y + height / 2 - wishY) ** 2);
        const cost =
          area / ((map[2] - map[0]) * (map[3] - map[1])) + (DISTANCE_COST * distance * cell) / size;
        if (cost < best.cost && isFree(x, y, width, height) && isOnSide(x, y)) best = { x, y, cost };
      }
    }
    grid.take(best.x, best.y, width, height);
    frame = boundsOf([...frame, best.x, best.y, best.x + width, best.y + height]);
    corners[b] = [left + (best.x - border) * cell, top + (best.y - border) * cell];
  }
  return corners;
}
