// Tangential smoothing (Botsch and Kobbelt, 2004), weighted by a sizing field.

import { spaceDistance } from '../../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { cosineOfDegrees, sharpestCosine } from '../triangle-measures.ts';

/** Moves under this share of an edge are not worth a walk. */
const LEAST_MOVE = 0.055;
/** A move that is refused is tried once more at this share of the way to the centre. */
const SECOND_TRY = 0.5;
/** A triangle with an angle under this is part of a stretched lattice. */
const STRETCHED_COSINE = cosineOfDegrees(49);
/** The share of each of two edges that a perturbed vertex moves along. */
const PERTURBATION = 0.25;

/** Puts the spare vertex on the surface, at some distance from v. */
export function projectOffset(editor: Editor, v: number, dx: number, dy: number, dz: number): void {
  const { positions, spare } = editor.mesh;
  positions[3 * spare] = positions[3 * v] + dx;
  positions[3 * spare + 1] = positions[3 * v + 1] + dy;
  positions[3 * spare + 2] = positions[3 * v + 2] + dz;
  editor.project(v);
}

/** Moves v in its tangent plane to the centre of its triangles, weighted by area and fineness. */
function centre(editor: Editor, v: number, overshoot: number): void {
  const { mesh } = editor;
  const count = mesh.gatherFan(v);
  const { positions, triangles, sizes, fan } = mesh;
  const x = positions[3 * v];
  const y = positions[3 * v + 1];
  const z = positions[3 * v + 2];
  let nx = 0;
  let ny = 0;
  let nz = 0;
  let dx = 0;
  let dy = 0;
  let dz = 0;
  let total = 0;
  for (let i = 0; i < count; i++) {
    const b = triangles[nextHalfEdge(fan[i])];
    const c = triangles[previousHalfEdge(fan[i])];
    const ux = positions[3 * b] - x;
    const uy = positions[3 * b + 1] - y;
    const uz = positions[3 * b + 2] - z;
    const vx = positions[3 * c] - x;
    const vy = positions[3 * c + 1] - y;
    const vz = positions[3 * c + 2] - z;
    const ax = uy * vz - uz * vy;
    const ay = uz * vx - ux * vz;
    const az = ux * vy - uy * vx;
    // At power 2 a fine region drains into the graded band around it; at 3 it drains the coarse one.
    const size = sizes[v] + sizes[b] + sizes[c];
    const weight = Math.sqrt(ax * ax + ay * ay + az * az) / (size * size * Math.sqrt(size));
    nx += ax;
    ny += ay;
    nz += az;
    dx += weight * (ux + vx);
    dy += weight * (uy + vy);
    dz += weight * (uz + vz);
    total += weight;
  }
  const lift = (dx * nx + dy * ny + dz * nz) / (nx * nx + ny * ny + nz * nz);
  dx = (dx - lift * nx) / (3 * total);
  dy = (dy - lift * ny) / (3 * total);
  dz = (dz - lift * nz) / (3 * total);
  const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
  for (
    let stride = overshoot;
    stride * distance > LEAST_MOVE * sizes[v];
    stride = stride > SECOND_TRY ? SECOND_TRY : 0
  ) {
    projectOffset(editor, v, stride * dx, stride * dy, stride * dz);
    if (editor.move(v)) return;
  }
}

/** Moves v along its feature curve, to where its two edges are in proportion to the sizes wanted. */
function slide(editor: Editor, v: number): void {
  const { mesh } = editor;
  const { positions, sizes, along } = mesh;
  const [one, other] = editor.curveEdges(v);
  const [p, q] = [mesh.otherEnd(one, v), mesh.otherEnd(other, v)];
  const [toP, toQ] = [spaceDistance(positions, v, p), spaceDistance(positions, v, q)];
  const shift = ((toP + toQ) * (sizes[v] + sizes[p])) / (2 * sizes[v] + sizes[p] + sizes[q]) - toP;
  if (Math.abs(shift) < LEAST_MOVE * sizes[v]) return;
  const [end, share] =
    shift > 0 ? [editor.alongOf(q, other), shift / toQ] : [editor.alongOf(p, one), -shift / toP];
  editor.placeOnFeature(one, along[v] + share * (end - along[v]));
  editor.move(v);
}

/** One sweep that evens out the vertices. Going past the centre, by a factor under 2, spreads a change faster. */
export function smoothTangentially(editor: Editor, overshoot: number): void {
  const { roles, vertexCount } = editor.mesh;
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.free) centre(editor, v, overshoot);
    else if (roles[v] === Role.sliding) slide(editor, v);
  }
}

/**
 * A stretched lattice is a balance that relaxation cannot leave. This upsets it without changing its density: each
 * vertex moves part of the way into one of its triangles, chosen by a hash, if that is stretched.
 */
export function perturb(editor: Editor): void {
  const { mesh } = editor;
  const { positions, triangles, roles } = mesh;
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (roles[v] !== Role.free) continue;
    const hash = Math.imul(Math.imul(v, 0x9e3779b1) ^ (v >>> 3) ^ 0x5bd1, 0x85ebca6b) >>> 20;
    const count = mesh.gatherFan(v);
    const b = triangles[nextHalfEdge(mesh.fan[hash % count])];
    const c = triangles[previousHalfEdge(mesh.fan[hash % count])];
    if (sharpestCosine(positions, v, b, c) < STRETCHED_COSINE) continue;
    const step = (k: number): number =>
      PERTURBATION * (positions[3 * b + k] + positions[3 * c + k] - 2 * positions[3 * v + k]);
    projectOffset(editor, v, step(0), step(1), step(2));
    editor.move(v);
  }
}
