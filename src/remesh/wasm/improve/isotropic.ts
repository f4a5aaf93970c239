// The steps of isotropic remeshing after Botsch and Kobbelt (2004), which ../../improve.ts runs in turn.
import { Reals } from '../../../support/wasm/arrays';
import { guard } from '../guard/guard';
import { Role, roles, vertexCount } from '../mesh/vertices';
import { equalizeValences, flipToDelaunay } from './edge-flip';
import { perturb, smoothTangentially } from './relocate';
import { releaseWeakCreases } from './remove-folds';
import { SizingField } from './sizing-field';
import { splitAndCollapseEdges } from './split-collapse';

const OVERSHOOT = 1.7;
/** A surplus of vertices that goes down by this share in a round needs no help. */
const LEAST_PROGRESS = 0.2;

let sizing = changetype<SizingField>(0);

/** `sizes` holds the edge length wanted on each old triangle. `triangles` is 0 if no number of them was asked for. */
export function setSize(sizes: Reals, vertices: i32, triangles: i32, hasEdgeLength: bool): void {
  sizing = new SizingField(sizes, vertices, triangles, hasEdgeLength);
}

/** `Guard.loosen`, which past a tolerance of 1 lets go of the tips too. */
function loosen(): bool {
  const isLoosened = guard.loosen();
  for (let v = 0; v < vertexCount && guard.tolerance > 1; v++)
    if (roles[v] === Role.tip) roles[v] = Role.free;
  return isLoosened;
}

export function leaveLattice(): void {
  sizing.update();
  perturb();
  flipToDelaunay();
  smoothTangentially(OVERSHOOT);
  flipToDelaunay();
}

/** Collapses edges under `shortest` times their wanted length, splits those over `longest`, flips and smooths. */
export function evenOut(shortest: f64, longest: f64, byValence: bool): void {
  sizing.update();
  const before = vertexCount;
  const vertices = sizing.vertices;
  splitAndCollapseEdges(vertices, shortest, longest, 1);
  const isStalled = f64(before - vertexCount) <= LEAST_PROGRESS * max(0, before - vertices);
  if (sizing.isOverBudget && isStalled && guard.tolerance < 1) loosen();
  flipToDelaunay();
  if (byValence) equalizeValences();
  smoothTangentially(OVERSHOOT);
  if (!byValence) flipToDelaunay();
  smoothTangentially(OVERSHOOT);
  releaseWeakCreases();
}

/** Brings the mesh nearer to its count, giving up no more of the shape than that takes. Returns whether to go on. */
export function approachCount(): bool {
  const vertices = sizing.vertices;
  const surplus = abs(vertexCount - vertices);
  // An edge length asks for no exact count.
  if (sizing.hasEdgeLength || surplus === 0) return false;
  sizing.update();
  const edits = splitAndCollapseEdges(vertices, 0, Infinity, Infinity);
  flipToDelaunay();
  return 20 * edits >= surplus || loosen() || edits > 0;
}
