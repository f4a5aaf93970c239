// The edge length wanted at each vertex, with its gradation bounded so that triangles can be well shaped.
import { spaceDistance, surfaceArea } from '../../../mesh/wasm/geometry';
import { next } from '../../../mesh/wasm/topology';
import { Integers, Reals, reals } from '../../../support/wasm/arrays';
import { featureOf, features } from '../guard/feature-curve';
import { edgeLength, endOf } from '../mesh/adjacency';
import { halfEdgeCount, triangles, twins } from '../mesh/half-edges';
import { featureSizes, positions, sizes, sourceTriangles, vertexCount } from '../mesh/vertices';

/** The area that each vertex of a triangular lattice has, at unit spacing. */
const CELL_AREA = Math.sqrt(3) / 2;
/** How fast edge length may grow with distance. Steeper than this, triangles cannot be well shaped. */
const GRADATION = 0.6;
/** Sizes within this share of their bound are left alone. */
const SLACK = 0.05;
const MOST_SWEEPS = 20;
/** Beside an edge that has to stay, triangles are this many times its length. */
const ROOM = 1.7;
/** Beside an edge of a boundary that is kept, at most this many times. */
const KEPT_ROOM = 1.1;
/** Beside the former, they are no smaller than this share of their usual size. */
const FLOOR = 0.33;
/** What was narrow is remembered as this much wider each round, so that sizes recover where it no longer is. */
const FORGETTING = 1.15;
/** The smaller triangles may cost the others this factor on their size; beyond that they are made less small. */
const MOST_SCALE = 1.5;
const FLOOR_STEP = 1.3;

/** Lowers the size at each vertex of a mesh where it would grow too fast. */
export function graded(points: Reals, corners: Integers, cornerCount: i32, wanted: Reals): Reals {
  for (let sweep = 0, isChanged = true; isChanged && sweep < MOST_SWEEPS; sweep++) {
    isChanged = false;
    for (let i = 0; i < cornerCount; i++) {
      const h = sweep & 1 ? cornerCount - 1 - i : i;
      const a = corners[h];
      const b = corners[next(h)];
      if (wanted[a] <= wanted[b] + SLACK * abs(wanted[b])) continue;
      const most = wanted[b] + GRADATION * spaceDistance(points, a, b);
      if (wanted[a] > most + SLACK * abs(most)) isChanged = true;
      wanted[a] = min(wanted[a], most);
    }
  }
  return wanted;
}

/** How many vertices belong on the area of triangle t. */
function roomIn(t: i32): f64 {
  const a = triangles[3 * t];
  const b = triangles[3 * t + 1];
  const c = triangles[3 * t + 2];
  const size = (sizes[a] + sizes[b] + sizes[c]) / 3;
  return surfaceArea(positions, a, b, c) / (CELL_AREA * size * size);
}

/** How many vertices the sizes make room for. A triangle that has to stay takes half a vertex, however thin it is. */
function roomInAll(): f64 {
  let room: f64 = 0;
  for (let t = 0; t < halfEdgeCount / 3; t++) {
    let least: f64 = 0;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const size = sizes[triangles[h]];
      if (featureSizes[triangles[h]] >= size) continue;
      const featureSize = max(featureSizes[triangles[h]], featureSizes[endOf(h)]);
      if (featureSize < size && edgeLength(h) < min(1.5 * featureSize, 0.65 * size)) least = 0.5;
    }
    room += max(least, roomIn(t));
  }
  return room;
}

/** Standard deviation over mean of the triangles' areas, each relative to the area wanted there. */
export function unevenness(): f64 {
  let total: f64 = 0;
  let squares: f64 = 0;
  for (let t = 0; t < halfEdgeCount / 3; t++) {
    const room = roomIn(t);
    total += room;
    squares += room * room;
  }
  return Math.sqrt(max(0, (squares * (halfEdgeCount / 3)) / (total * total) - 1));
}

/** For each vertex, the least of `factor` times the lengths of the boundary's edges at it, or else `rest`. */
function fromBoundary(factor: f64, rest: f64): Reals {
  const bounds = reals(vertexCount).fill(rest);
  for (let h = 0; h < halfEdgeCount; h++) {
    if (twins[h] >= 0) continue;
    bounds[triangles[h]] = min(bounds[triangles[h]], factor * featureOf(h).length);
    bounds[endOf(h)] = min(bounds[endOf(h)], factor * featureOf(h).length);
  }
  return bounds;
}

/** Gives each vertex the size that the weights ask for, or less where the shape is narrow, within the same count. */
export class SizingField {
  /** The factor on the sizes that the weights ask for. */
  private scale: f64 = 1;
  private floor: f64 = FLOOR;

  /** `sourceSizes` holds the edge length wanted on each old triangle. The rest is a `Size` of ../../sizing.ts. */
  constructor(
    private sourceSizes: Reals,
    private count: i32,
    private triangleCount: i32,
    public hasEdgeLength: bool,
  ) {}

  /** How many vertices the mesh should have, given its present boundary and sizes. */
  get vertices(): i32 {
    return this.triangleCount ? vertexCount + (this.triangleCount - halfEdgeCount / 3) / 2 : this.count;
  }

  /** Whether the narrow parts take too many vertices even with no smaller triangles beside them. */
  get isOverBudget(): bool {
    return this.scale > MOST_SCALE && this.floor >= 1;
  }

  update(): void {
    // The triangles near a boundary that is kept must fit its edges. The least sizes are negated, to be graded upwards.
    const isKept = features.some((feature) => feature.isKept);
    const least = isKept ? graded(positions, triangles, halfEdgeCount, fromBoundary(-1, 0)) : sizes;
    const most = isKept ? fromBoundary(KEPT_ROOM, Infinity) : sizes;
    let misfit: f64 = Infinity;
    for (let turn = 0; turn <= 3 && abs(misfit - 1) > 0.01; turn++) {
      for (let v = 0; v < vertexCount; v++) {
        const usual = this.sourceSizes[sourceTriangles[v]];
        const size = min(this.scale * usual, max(this.floor * usual, ROOM * featureSizes[v]));
        sizes[v] = isKept ? max(-least[v], min(size, most[v])) : size;
      }
      graded(positions, triangles, halfEdgeCount, sizes);
      const room = roomInAll();
      const half = f64(halfEdgeCount) / 6;
      // An edge length holds, and the count gives way.
      if (this.hasEdgeLength) this.count = i32(Math.round(room + vertexCount - half));
      misfit = Math.sqrt(room / max(1, half + this.vertices - vertexCount)) || 1;
      this.scale = min(2 * MOST_SCALE, this.scale * misfit);
      if (this.scale > MOST_SCALE && turn > 0) this.floor = min(1, this.floor * FLOOR_STEP);
    }
    for (let v = 0; v < vertexCount; v++) {
      sizes[v] *= misfit;
      featureSizes[v] *= FORGETTING;
    }
  }
}
