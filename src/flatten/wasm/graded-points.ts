// AssemblyScript, for ../sea/graded-sea.ts.
import { squaredDistance } from '../../mesh/wasm/geometry';
import { Integers, List, Reals, reals } from '../../support/wasm/arrays';

/** A cell may be this much wider than the spacing; halving it then makes it as much narrower. */
const SLACK = Math.SQRT2;
/** The least distance from a point to the boundary, in widths of its cell. */
const CLEARANCE = 0.55;
/** Rows are shifted alternately by this share of a cell, so that rounding never decides which diagonal is taken. */
const STAGGER = 0.15;
/** The longest stretch of boundary that may go unmeasured, over the least spacing. */
const TELLING = 0.15;
const MAX_DEPTH = 40;

function distanceToEdge(points: Reals, a: i32, b: i32, x: f64, y: f64): f64 {
  const fromX = x - points[2 * a];
  const fromY = y - points[2 * a + 1];
  const alongX = points[2 * b] - points[2 * a];
  const alongY = points[2 * b + 1] - points[2 * a + 1];
  const t = Math.max(
    0,
    Math.min(1, (fromX * alongX + fromY * alongY) / (alongX * alongX + alongY * alongY) || 0),
  );
  const offX = fromX - t * alongX;
  const offY = fromY - t * alongY;
  return Math.sqrt(offX * offX + offY * offY);
}

class Quadtree {
  /** The cells' edges, those of each cell above its parent's. */
  near: List = new List();
  /** The bits of the points found, two items to a coordinate. */
  found: List = new List();
  private distances: Reals;

  constructor(
    private points: Reals,
    private edges: Integers,
    private spacings: Reals,
    private centreX: f64,
    private centreY: f64,
    private reach: f64,
    private growth: f64,
  ) {
    this.distances = reals(spacings.length);
  }

  /** The edges that matter to this cell are those in `near` from `first` on. */
  visit(x: f64, y: f64, width: f64, first: i32, depth: i32): void {
    const end = this.near.length;
    let spacing = Infinity;
    let clearance = Infinity;
    for (let i = first; i < end; i++) {
      const e = this.near.items[i];
      const distance = distanceToEdge(this.points, this.edges[2 * e], this.edges[2 * e + 1], x, y);
      this.distances[e] = distance;
      spacing = min(spacing, this.spacings[e] + this.growth * distance);
      clearance = min(clearance, distance);
    }
    if (width <= SLACK * spacing || depth === MAX_DEPTH) {
      const isInside = Math.hypot(x - this.centreX, y - this.centreY) < 0.8 * this.reach;
      if (!isInside || !(clearance > CLEARANCE * width)) return;
      this.note(x + (i64(Math.floor((y - this.centreY) / width)) & 1 ? STAGGER : -STAGGER) * width);
      this.note(y);
      return;
    }
    // Edges further off cannot ask for a finer cell than this one's children.
    for (let i = first; i < end; i++) {
      if (this.distances[this.near.items[i]] < width * (0.5 + 0.5 / this.growth))
        this.near.push(this.near.items[i]);
    }
    for (let child = 0; child < 4; child++)
      this.visit(
        x + (child & 1 ? 0.25 : -0.25) * width,
        y + (child & 2 ? 0.25 : -0.25) * width,
        width / 2,
        end,
        depth + 1,
      );
    this.near.length = end;
  }

  private note(coordinate: f64): void {
    this.found.push(i32(reinterpret<i64>(coordinate)));
    this.found.push(i32(reinterpret<i64>(coordinate) >> 32));
  }
}

export function gradedPoints(
  points: Reals,
  edges: Integers,
  x: f64,
  y: f64,
  radius: f64,
  reach: f64,
  least: f64,
  growth: f64,
): Reals {
  const lengths = reals(edges.length / 2);
  for (let e = 0; e < lengths.length; e++)
    lengths[e] = Math.sqrt(squaredDistance(points, edges[2 * e], edges[2 * e + 1]));
  // A lone short edge is not worth a cascade of small triangles.
  const spacings = reals(lengths.length);
  for (let e = 0; e < lengths.length; e++) {
    const beside = max(lengths[max(e - 1, 0)], lengths[min(e + 1, lengths.length - 1)]);
    spacings[e] = max(least * radius, max(lengths[e], beside));
  }
  const tree = new Quadtree(points, edges, spacings, x, y, reach, growth);
  // Where the spacing is far wider than the boundary's edges, one of them here and there stands for the rest.
  for (let e = 0, skipped = Infinity; e < lengths.length; skipped += lengths[e++]) {
    if (skipped + lengths[e] < TELLING * least * radius && edges[2 * e] === edges[2 * e - 1]) continue;
    tree.near.push(e);
    skipped = -lengths[e];
  }
  tree.visit(x, y, 2 * reach, 0, 0);
  return changetype<Reals>(tree.found.finish());
}
