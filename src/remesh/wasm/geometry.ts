// AssemblyScript, as is all of this folder. Vectors are made once and written over, since edits come by the million.
import { Reals } from '../../support/wasm/arrays';

export class Vector {
  x: f64 = 0;
  y: f64 = 0;
  z: f64 = 0;

  set(x: f64, y: f64, z: f64): Vector {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  load(points: Reals, i: i32): Vector {
    return this.set(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
  }

  store(points: Reals, i: i32): void {
    points[3 * i] = this.x;
    points[3 * i + 1] = this.y;
    points[3 * i + 2] = this.z;
  }

  copy(other: Vector): Vector {
    return this.set(other.x, other.y, other.z);
  }

  add(other: Vector, factor: f64): Vector {
    return this.set(this.x + factor * other.x, this.y + factor * other.y, this.z + factor * other.z);
  }

  /** From point a to point b. */
  between(points: Reals, a: i32, b: i32): Vector {
    return this.set(
      points[3 * b] - points[3 * a],
      points[3 * b + 1] - points[3 * a + 1],
      points[3 * b + 2] - points[3 * a + 2],
    );
  }

  /** The point of triangle a, b, c with these barycentric coordinates for b and c. */
  blend(points: Reals, a: i32, b: i32, c: i32, second: f64, third: f64): Vector {
    const first = 1 - second - third;
    return this.set(
      first * points[3 * a] + second * points[3 * b] + third * points[3 * c],
      first * points[3 * a + 1] + second * points[3 * b + 1] + third * points[3 * c + 1],
      first * points[3 * a + 2] + second * points[3 * b + 2] + third * points[3 * c + 2],
    );
  }

  middle(points: Reals, a: i32, b: i32, c: i32): Vector {
    return this.blend(points, a, b, c, 1.0 / 3, 1.0 / 3);
  }

  /** The normal of triangle a, b, c, twice as long as its area. */
  normal(points: Reals, a: i32, b: i32, c: i32): Vector {
    const ux = points[3 * b] - points[3 * a];
    const uy = points[3 * b + 1] - points[3 * a + 1];
    const uz = points[3 * b + 2] - points[3 * a + 2];
    const vx = points[3 * c] - points[3 * a];
    const vy = points[3 * c + 1] - points[3 * a + 1];
    const vz = points[3 * c + 2] - points[3 * a + 2];
    return this.set(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
  }

  cross(a: Vector, b: Vector): Vector {
    return this.set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
  }

  dot(other: Vector): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  get squared(): f64 {
    return this.dot(this);
  }

  get length(): f64 {
    return Math.sqrt(this.squared);
  }

  /** NaN if either is zero. */
  cosine(other: Vector): f64 {
    return this.dot(other) / Math.sqrt(this.squared * other.squared);
  }
}

const first = new Vector();
const second = new Vector();

/** Unlike `min`, this takes no branch that the processor could guess wrong. If either is NaN it gives the first. */
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function cosineOfDegrees(angle: f64): f64 {
  return Math.cos((angle * Math.PI) / 180);
}

export function squaredDistance(points: Reals, a: i32, b: i32): f64 {
  const x = points[3 * b] - points[3 * a];
  const y = points[3 * b + 1] - points[3 * a + 1];
  const z = points[3 * b + 2] - points[3 * a + 2];
  return x * x + y * y + z * z;
}

/** The cosine of a triangle's smallest angle, from its squared sides: 1/2 at best, and 1 if it has no area. */
export function sharpestOfSides(ab: f64, bc: f64, ca: f64): f64 {
  const shortest = lesser(ab, lesser(bc, ca));
  return lesser(1, (ab + bc + ca - 2 * shortest) / (2 * Math.sqrt((ab * bc * ca) / shortest)));
}

export function sharpestCosine(points: Reals, a: i32, b: i32, c: i32): f64 {
  return sharpestOfSides(
    squaredDistance(points, a, b),
    squaredDistance(points, b, c),
    squaredDistance(points, c, a),
  );
}

/** The angle of triangle a, b, c at a, in radians; 0 if a side there has no length. */
export function cornerAngle(points: Reals, a: i32, b: i32, c: i32): f64 {
  return Math.acos(max(-1.0, min(1, first.between(points, a, b).cosine(second.between(points, a, c))))) || 0;
}

/** The cosine of the bend between triangles a, b, c and b, a, d. */
export function bendCosine(points: Reals, a: i32, b: i32, c: i32, d: i32): f64 {
  return first.normal(points, a, b, c).cosine(second.normal(points, b, a, d));
}

/** From a place to the line between points a and b. */
export function distanceToSegment(place: Vector, points: Reals, a: i32, b: i32): f64 {
  first.between(points, a, b);
  second.load(points, a).add(place, -1);
  return second.add(first, min(1, max(0, -first.dot(second) / first.squared || 0))).length;
}
