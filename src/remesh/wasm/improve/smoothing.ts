// Tangential smoothing (Botsch and Kobbelt, 2004), weighted by a sizing field.
import { cosineOfDegrees, sharpestCosine, Vector } from '../geometry';
import {
  along,
  edgeLength,
  endOf,
  fan,
  gatherFan,
  otherEnd,
  positions,
  Role,
  roles,
  sizes,
  tipOf,
  vertexCount,
} from '../guard/editable-mesh';
import { alongOf, curveEdges, move, placeBeside } from '../guard/editor';
import { featureOf } from '../guard/feature-curve';

/** Moves under this share of an edge are not worth a walk. */
const LEAST_MOVE = 0.055;
/** A move that is refused is tried once more at this share of the way to the centre. */
const SECOND_TRY = 0.5;
/** A triangle with an angle under this is part of a stretched lattice. */
const STRETCHED_COSINE = cosineOfDegrees(49);
/** The share of each of two edges that a perturbed vertex moves along. */
const PERTURBATION = 0.25;

const first = new Vector();
const second = new Vector();
const area = new Vector();
const normal = new Vector();
const offset = new Vector();

/** Moves v in its tangent plane to the centre of its triangles, weighted by area and fineness. */
function centre(v: i32, overshoot: f64): void {
  let total: f64 = 0;
  normal.set(0, 0, 0);
  offset.set(0, 0, 0);
  for (let i = gatherFan(v) - 1; i >= 0; i--) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    normal.add(area.cross(first.between(positions, v, b), second.between(positions, v, c)), 1);
    // At power 2 a fine region drains into the graded band around it; at 3 it drains the coarse one.
    const size = sizes[v] + sizes[b] + sizes[c];
    const weight = Math.sqrt(area.squared / size) / (size * size);
    offset.add(first.add(second, 1), weight);
    total += 3 * weight;
  }
  const distance = offset.add(normal, -offset.dot(normal) / normal.squared).length / total;
  for (
    let stride = overshoot;
    stride * distance > LEAST_MOVE * sizes[v];
    stride = stride > SECOND_TRY ? SECOND_TRY : 0
  ) {
    placeBeside(v, offset, stride / total);
    if (move(v)) return;
  }
}

/** Moves v along its feature curve, to where its two edges are in proportion to the sizes wanted. */
function slide(v: i32): void {
  const ends = curveEdges(v);
  const one = ends[0];
  const other = ends[1];
  const atOne = sizes[v] + sizes[otherEnd(one, v)];
  const share = atOne / (atOne + sizes[v] + sizes[otherEnd(other, v)]);
  const shift = (edgeLength(one) + edgeLength(other)) * share - edgeLength(one);
  if (!(abs(shift) >= LEAST_MOVE * sizes[v])) return;
  const h = shift > 0 ? other : one;
  featureOf(h).placeSpare(along[v] + (abs(shift) / edgeLength(h)) * (alongOf(otherEnd(h, v), h) - along[v]));
  move(v);
}

/** One sweep that evens out the vertices. Going past the centre, by a factor under 2, spreads a change faster. */
export function smoothTangentially(overshoot: f64): void {
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.free) centre(v, overshoot);
    else if (roles[v] === Role.sliding) slide(v);
  }
}

/**
 * A stretched lattice is a balance that relaxation cannot leave. This upsets it without changing its density: each
 * vertex moves part of the way into one of its triangles, chosen by a hash, if that is stretched.
 */
export function perturb(): void {
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] !== Role.free) continue;
    const hash = (((u32(v) * 0x9e3779b1) ^ (v >>> 3) ^ 0x5bd1) * 0x85ebca6b) >>> 20;
    const count = gatherFan(v);
    const h = fan[i32(hash) % count];
    if (sharpestCosine(positions, v, endOf(h), tipOf(h)) < STRETCHED_COSINE) continue;
    placeBeside(
      v,
      offset.between(positions, v, endOf(h)).add(first.between(positions, v, tipOf(h)), 1),
      PERTURBATION,
    );
    move(v);
  }
}
