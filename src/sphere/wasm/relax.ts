// AssemblyScript, for ../sphere-distortion.ts. Gauss-Seidel, one Newton step a vertex.
import { group, next, previous } from '../../mesh/wasm/topology';
import { Distortion } from '../../optimize/wasm/distortion';
import { Bytes, bytes, InOut, Integers, integers, Reals, reals } from '../../support/wasm/arrays';
import { chordSquared, chordWeight, dot, halfNorm, solidAngle, triangleEnergy, volumeUnder } from './measure';
import { tangentFrames } from './sphere';

/** In a ring whose spokes are shorter than the root of this, a solid angle grows much as the volume under it does. */
const SMALL_RING = 0.2;
/** A move there is trusted if it changes no such volume by more than this share, and no triangle is lower than this. */
const REACH = 0.4;
const LOWEST = 1e-10;
/** Differences are taken over this share of a vertex's distance from the nearest side of its ring. */
const PROBE = 0.02;
/** A vertex that moves less than this share of that distance is left alone until a neighbour moves. */
const AT_REST = 0.03;
const OVERSHOOT = 1.3;

class Relaxation {
  starts: Integers;
  corners: Integers;
  /** Where the vertex in hand was, and its tangents there. */
  private anchor: Reals = reals(3);
  private frame: Reals = reals(6);
  /** For each of its corners, the gradient of the log of the volume. */
  private slopes: Reals;

  constructor(
    private energy: Distortion,
    private places: Reals,
  ) {
    const starts = integers(places.length / 3 + 1);
    this.starts = starts;
    this.corners = group(energy.triangles, starts);
    this.slopes = reals(2 * (places.length / 3));
  }

  /** Gives whether the move was worth noting. */
  move(v: i32): bool {
    for (let k = 0; k < 3; k++) this.anchor[k] = this.places[3 * v + k];
    tangentFrames(this.anchor, this.frame);
    for (let i = this.starts[v]; i < this.starts[v + 1]; i++) {
      if (chordSquared(this.places, 3 * v, 3 * this.energy.triangles[next(this.corners[i])]) > SMALL_RING)
        return this.moveByDifferences(v);
    }
    return this.moveInSmallRing(v);
  }

  private placeAt(v: i32, x: f64, y: f64): void {
    const factor = 1 / Math.sqrt(1 + x * x + y * y);
    for (let k = 0; k < 3; k++)
      this.places[3 * v + k] = factor * (this.anchor[k] + x * this.frame[k] + y * this.frame[3 + k]);
  }

  private moveInSmallRing(v: i32): bool {
    const places = this.places;
    const frame = this.frame;
    const a = 3 * v;
    const first = this.starts[v];
    const count = this.starts[v + 1] - first;
    let pullX: f64 = 0;
    let pullY: f64 = 0;
    let xx: f64 = 0;
    let xy: f64 = 0;
    let yy: f64 = 0;
    for (let i = 0; i < count; i++) {
      const h = this.corners[first + i];
      const t = h / 3;
      const b = 3 * this.energy.triangles[next(h)];
      const c = 3 * this.energy.triangles[previous(h)];
      // The two neighbours in the frame, and the weights on the squared chords to them.
      const bx = dot(frame, 0, places, b);
      const by = dot(frame, 3, places, b);
      const bz = dot(places, a, places, b);
      const cx = dot(frame, 0, places, c);
      const cy = dot(frame, 3, places, c);
      const cz = dot(places, a, places, c);
      const toB = chordWeight(this.energy.inverseRest, t, previous(h) - 3 * t);
      const toC = chordWeight(this.energy.inverseRest, t, next(h) - 3 * t);
      const perArea = this.energy.inverseRest[3 * t] * this.energy.inverseRest[3 * t + 2];
      const perVolume = 1 / volumeUnder(places, a, b, c);
      const nx = (by * cz - bz * cy) * perVolume;
      const ny = (bz * cx - bx * cz) * perVolume;
      this.slopes[2 * i] = nx;
      this.slopes[2 * i + 1] = ny;
      const d = 2 * perArea * solidAngle(places, a, b, c);
      const shape = (this.energy.shapeWeights[t] * perVolume) / perArea;
      const half = shape * halfNorm(this.energy, t, places);
      const mx = -2 * shape * (toB * bx + toC * cx);
      const my = -2 * shape * (toB * by + toC * cy);
      const pressure = this.energy.areaWeights[t] * (d - 1 / d) - half;
      const stiffness = this.energy.areaWeights[t] * (d + 1 / d) + 2 * half;
      const iso = 2 * shape * (toB + toC);
      pullX -= pressure * nx + mx;
      pullY -= pressure * ny + my;
      xx += iso + nx * (stiffness * nx - 2 * mx);
      xy += stiffness * nx * ny - mx * ny - my * nx;
      yy += iso + ny * (stiffness * ny - 2 * my);
    }
    const determinant = xx * yy - xy * xy;
    if (!(xx > 0 && determinant > 1e-13 * xx * yy)) return this.moveByDifferences(v);
    const moveX = (OVERSHOOT * (yy * pullX - xy * pullY)) / determinant;
    const moveY = (OVERSHOOT * (xx * pullY - xy * pullX)) / determinant;
    let change: f64 = 0;
    let steepest: f64 = 0;
    for (let i = 0; i < count; i++) {
      change = max(change, abs(this.slopes[2 * i] * moveX + this.slopes[2 * i + 1] * moveY));
      steepest = max(steepest, abs(this.slopes[2 * i]) + abs(this.slopes[2 * i + 1]));
    }
    if (!(change <= REACH && steepest * LOWEST < 1))
      return this.tryMove(v, this.energyAt(v, 0, 0), moveX, moveY) * change > AT_REST;
    this.placeAt(v, moveX, moveY);
    return change > AT_REST;
  }

  /** Moves a vertex to (x, y) from its anchor, and gives the energy of its ring. */
  private energyAt(v: i32, x: f64, y: f64): f64 {
    this.placeAt(v, x, y);
    let total: f64 = 0;
    for (let i = this.starts[v]; i < this.starts[v + 1]; i++)
      total += triangleEnergy(this.energy, this.places, this.corners[i] / 3);
    return total;
  }

  /** Takes as much of a move as lowers the energy, and gives that share. */
  private tryMove(v: i32, before: f64, x: f64, y: f64): f64 {
    for (let trial = 0, share = 1.0; trial < 6; trial++, share *= 0.4)
      if (this.energyAt(v, share * x, share * y) < before) return share;
    for (let k = 0; k < 3; k++) this.places[3 * v + k] = this.anchor[k];
    return 0;
  }

  /** Differences hold for triangles of any size. */
  private moveByDifferences(v: i32): bool {
    let room: f64 = 0.3;
    for (let i = this.starts[v]; i < this.starts[v + 1]; i++) {
      const b = 3 * this.energy.triangles[next(this.corners[i])];
      const c = 3 * this.energy.triangles[previous(this.corners[i])];
      room = min(room, volumeUnder(this.places, 3 * v, b, c) / Math.sqrt(chordSquared(this.places, b, c)));
    }
    const h = PROBE * room;
    const middle = this.energyAt(v, 0, 0);
    const right = this.energyAt(v, h, 0);
    const left = this.energyAt(v, -h, 0);
    const up = this.energyAt(v, 0, h);
    const down = this.energyAt(v, 0, -h);
    const pullX = (left - right) / 2;
    const pullY = (down - up) / 2;
    const xy = this.energyAt(v, h, h) - right - up + middle;
    const damping = abs(xy) * 0.05 + Math.hypot(pullX, pullY) * 0.1 * PROBE;
    const xx = abs(right + left - 2 * middle) + damping;
    const yy = abs(up + down - 2 * middle) + damping;
    const coupling = xx * yy > xy * xy ? xy : 0.0;
    const reach = (OVERSHOOT * h) / (xx * yy - coupling * coupling);
    const moveX = reach * (yy * pullX - coupling * pullY);
    const moveY = reach * (xx * pullY - coupling * pullX);
    return this.tryMove(v, middle, moveX, moveY) * Math.hypot(moveX, moveY) > AT_REST * room;
  }
}

export function relaxOnSphere(
  energy: Distortion,
  constraints: Bytes,
  places: InOut<Reals>,
  sweeps: i32,
): void {
  const relaxation = new Relaxation(energy, places);
  const isAtRest = bytes(places.length / 3);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let v = 0; v < isAtRest.length; v++) {
      if (isAtRest[v] || (v < constraints.length && constraints[v] > 0)) continue;
      const hasMoved = relaxation.move(v);
      isAtRest[v] = u8(!hasMoved);
      for (let i = relaxation.starts[v]; hasMoved && i < relaxation.starts[v + 1]; i++)
        isAtRest[energy.triangles[next(relaxation.corners[i])]] = 0;
    }
  }
}
