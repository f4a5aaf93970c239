// Refinement of a mesh too large to factor whole. A coarser map has put the large-scale areas right, and what is left is
// local, so overlapping patches are solved one after another, each within its fixed rim: time and memory grow linearly.

import { kdSplit } from '../../mesh/planar/kd-split.ts';
import { groupByKey } from '../../mesh/topology.ts';
import { aimedMu, FULL_STEP } from '../../optimize/continuation.ts';
import { type Distortion, relaxVertices } from '../../optimize/distortion.ts';
import { NewtonSystem } from '../../optimize/newton-system.ts';
import { countingNumbers, gather, scatter, sum } from '../../support/arrays.ts';
import { holeGrowth } from '../land.ts';
import type { Domain } from '../sea/domain.ts';
import { landDistortion } from '../triangle-shapes.ts';
import type { Refinement } from './refine.ts';
import { restScaffold } from './scaffold.ts';

const PATCH_TRIANGLES = 12_000;
/** In rings of triangles. */
const OVERLAP = 4;
const MOST_STEPS = 12;
const MOST_SWEEPS = 4;
const SETTLED = 2;
const SHOWINGS = 16;

/** The triangles in compact groups, by a k-d tree of their first corners. */
function partition({ points, triangles }: Domain): Uint32Array[] {
  const order = countingNumbers(triangles.length / 3);
  const firstCorners = order.map((t) => triangles[3 * t]);
  const corners = gather(points, 2, firstCorners);
  const split = (group: Uint32Array, count: number): Uint32Array[] => {
    if (count === 1) return [group.sort()];
    const [lower, upper] = kdSplit(corners, group, Math.floor((group.length * (count >> 1)) / count));
    return [...split(lower, count >> 1), ...split(upper, count - (count >> 1))];
  };
  return split(order, Math.ceil(order.length / PATCH_TRIANGLES));
}

interface Patch {
  /** The domain's numbers. Vertices from `firstFixed` on are the rim. */
  members: Uint32Array;
  vertices: Uint32Array;
  firstFixed: number;
  triangles: Uint32Array;
}

/** Gives the patch round any core of triangles. */
function patchCutter(domain: Domain): (core: Uint32Array) => Patch {
  const { triangles, points } = domain;
  const corners = groupByKey(triangles, points.length / 2);
  const isMember = new Uint8Array(triangles.length / 3);
  const numbers = new Int32Array(points.length / 2).fill(-1);
  return (core) => {
    const members = Array.from(core);
    const [free, rim]: number[][] = [[], []];
    for (const t of core) isMember[t] = 1;
    for (let ring = 0, next = 0; ring <= OVERLAP; ring++) {
      for (const end = members.length; next < end; next++) {
        for (let h = 3 * members[next]; h < 3 * members[next] + 3; h++) {
          const v = triangles[h];
          if (numbers[v] >= 0) continue;
          const isRim = ring === OVERLAP || v >= domain.firstFixed || Boolean(domain.constraints?.[v]);
          numbers[v] = (isRim ? rim : free).push(v);
          for (let k = corners.starts[v]; !isRim && k < corners.starts[v + 1]; k++) {
            const t = (corners.entries[k] / 3) | 0;
            if (!isMember[t]) members.push(t);
            isMember[t] = 1;
          }
        }
      }
    }
    const vertices = Uint32Array.from(free.concat(rim));
    for (let i = 0; i < vertices.length; i++) numbers[vertices[i]] = i;
    const own = new Uint32Array(3 * members.length);
    for (let h = 0; h < own.length; h++) own[h] = numbers[triangles[3 * members[(h / 3) | 0] + (h % 3)]];
    for (const v of vertices) numbers[v] = -1;
    for (const t of members) isMember[t] = 0;
    return { members: Uint32Array.from(members), vertices, firstFixed: free.length, triangles: own };
  };
}

function relaxPatch(patch: Patch, whole: Distortion, points: Float64Array): void {
  const { members, vertices, firstFixed, triangles } = patch;
  const distortion = whole.restrictedTo(members, triangles);
  const system = NewtonSystem.forMesh(triangles, vertices.length, firstFixed);
  const least = sum(distortion.shapeWeights);
  let own = gather(points, 2, vertices);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    relaxVertices(distortion, own, firstFixed, steps === 0 ? 8 : 2);
    const step = system.step(distortion, own);
    if (!step || step.length === 0) break;
    own = step.points;
    if (step.length > FULL_STEP && step.decrement < SETTLED * (step.energy + least)) break;
  }
  system.release();
  scatter(own, 2, vertices.subarray(0, firstFixed), points);
}

/** Yields the map now and then. `mu` is what the coarser level ended with. */
export function* refineByPatches(
  { land, targets, holeAreas }: Refinement,
  domain: Domain,
  firstMu: number,
  errorOverTolerance: (points: Float64Array) => number,
): Generator<Float64Array, void> {
  const points = domain.points.slice();
  const distortion = landDistortion(land.shapes, targets, domain.triangles);
  const [cores, patchAround] = [partition(domain), patchCutter(domain)];
  for (let sweep = 0, mu = firstMu; sweep < MOST_SWEEPS; sweep++) {
    distortion.weighShapes(mu, targets.length);
    restScaffold(distortion, { ...domain, points }, mu, holeGrowth(land, holeAreas, points));
    for (const [i, core] of cores.entries()) {
      relaxPatch(patchAround(core), distortion, points);
      if ((cores.length - 1 - i) % Math.ceil(cores.length / SHOWINGS) === 0) yield points.slice();
    }
    const ratio = errorOverTolerance(points);
    if (ratio <= 1) return;
    mu = aimedMu(mu, Math.min(3, ratio));
  }
}
