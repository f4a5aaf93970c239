import { spaceDistance } from '../../../mesh/wasm/geometry';
import { Integers, Reals, reals } from '../../../support/wasm/arrays';
import { distanceToSegment, Vector } from '../geometry';
import { findEdge } from '../mesh/adjacency';
import { splitEdge } from '../mesh/edits';
import { link, onCurve, twins } from '../mesh/half-edges';
import { along, positions, Role, roles, sourceTriangles, vertexCount } from '../mesh/vertices';
import { source } from '../source';

const place = new Vector();
const step = new Vector();

/** A feature curve from one corner to the next. New vertices slide along it, by their distance from its start. */
class FeatureCurve {
  /** The distance along it of each old vertex. */
  marks: Reals;

  constructor(
    public vertices: Integers,
    /** An old half-edge for each step, which may run either way. */
    private edges: Integers,
    public isWeak: bool,
    /** Whether it is one old edge, which may not be split. */
    public isKept: bool,
  ) {
    const marks = reals(vertices.length);
    for (let i = 1; i < vertices.length; i++)
      marks[i] = marks[i - 1] + spaceDistance(source.positions, vertices[i - 1], vertices[i]);
    this.marks = marks;
  }

  get length(): f64 {
    return this.marks[this.edges.length];
  }

  get isRing(): bool {
    return this.vertices[0] === this.vertices[this.edges.length];
  }

  /** The step that a distance falls in. */
  stepAt(distance: f64): i32 {
    let low = 0;
    for (let high = this.edges.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (this.marks[middle] <= distance) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Puts the spare vertex at a distance along it. */
  placeSpare(distance: f64): void {
    const i = this.stepAt(distance);
    const share = (distance - this.marks[i]) / (this.marks[i + 1] - this.marks[i]) || 0;
    step.between(source.positions, this.vertices[i], this.vertices[i + 1]);
    place.load(source.positions, this.vertices[i]).add(step, share).store(positions, vertexCount);
    sourceTriangles[vertexCount] = this.edges[i] / 3;
    along[vertexCount] = distance;
  }

  /** The old triangle to the left of a new edge that runs between two distances. */
  leftOf(from: f64, to: f64): i32 {
    const i = this.stepAt((from + to) / 2);
    const h = this.edges[i];
    const isAlike = (source.triangles[h] === this.vertices[i]) === from < to;
    return (isAlike || source.twins[h] < 0 ? h : source.twins[h]) / 3;
  }

  /** How far the stretch between two distances strays from the line between new vertices a and b. */
  sag(from: f64, to: f64, a: i32, b: i32): f64 {
    let most: f64 = 0;
    for (let i = this.stepAt(min(from, to)) + 1; i < this.marks.length && this.marks[i] < max(from, to); i++)
      most = max(most, distanceToSegment(place.load(source.positions, this.vertices[i]), positions, a, b));
    return most;
  }
}

export const features: FeatureCurve[] = [];

export function featureOf(h: i32): FeatureCurve {
  return features[onCurve[h] - 1];
}

/** Marks a curve's edges in a mesh that still has them, and splits them at its `samples`: step number plus fraction. */
export function insertFeature(
  vertices: Integers,
  edges: Integers,
  samples: Reals,
  isWeak: bool,
  isKept: bool,
): void {
  const feature = new FeatureCurve(vertices, edges, isWeak, isKept);
  const marks = feature.marks;
  features.push(feature);
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    const isEnd = i === 0 || i === edges.length;
    roles[v] = isEnd ? Role.fixed : Role.oldOnCurve;
    along[v] = isEnd ? f64(v) : marks[i];
    const h = i > 0 ? findEdge(vertices[i - 1], v) : -1;
    if (h >= 0) link(h, twins[h], features.length);
  }
  for (let k = 0, lastStep = -1, last = -1; k < samples.length; k++) {
    const whole = i32(samples[k]);
    const distance = marks[whole] + (samples[k] - whole) * (marks[whole + 1] - marks[whole]);
    const i = feature.stepAt(distance);
    if (distance > marks[i] && distance < marks[i + 1]) {
      feature.placeSpare(distance);
      last = splitEdge(findEdge(i === lastStep ? last : vertices[i], vertices[i + 1]));
      lastStep = i;
    } else if (roles[vertices[i]] === Role.oldOnCurve) roles[vertices[i]] = Role.sliding;
  }
}
