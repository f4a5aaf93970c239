// Which way a model stands, and where its face is, whatever its axes. Both lie in its plane of symmetry. Down is where
// it has a pair of legs, and the face is where the most folds are seen, or else at the front of what is highest.

import { boxOf, cross, dot3, normalized, plus, pointAt, type Vector3, ZERO } from '../../mesh/geometry.ts';
import { fitMirror } from '../../mesh/symmetry/fit-mirror.ts';
import { AXES, heightOver, type Plane, planeThrough } from '../../mesh/symmetry/mirror-plane.ts';
import { bestBy, greatest, sum } from '../../support/arrays.ts';
import type { Bent } from '../panels/panels.ts';
import { PIXELS, View } from './views.ts';

/** A model that fits its mirror image worse than this is taken to have x across it. */
const ASYMMETRIC = 0.025;
/** The size of a nose or a mouth, over the root of the area, and the length of folds there that makes a face. */
const FEATURE = 0.07;
const FACE_FOLDS = 0.65;
/** In radians: a deeper fold counts no more. */
const DEEPEST = 0.6;
/** Legs reach at least this share of the height beyond what is between them. */
const LEGS = 0.12;
/** Feet reach ahead of shins, which end at these shares of the height. That raises the odds of a front by this factor. */
const [FEET, SHINS, TOES] = [0.05, 0.3, 1.4];
/** An open surface whose mean normal is longer than this is a mask. */
const MASK = 0.25;
/** A figure that stands has its face above this share of its height, and a beast its head this far ahead of its middle. */
const CHIN = 0.6;
const AHEAD = 0.15;
/** The shares of its area that a face has, from a figure to a mask. */
const PORTRAIT = [0.2, 0.4];
/** The shares of a hemisphere's width, from the midline, between which its side comes into view. */
const LATERAL = [0.2, 0.6];

export interface Pose {
  up: Vector3;
  front: Vector3;
  /** For each triangle, from 0 outside the face to 1 in its middle. */
  face?: Float64Array;
  /** From 0 to 1, as more of the model is a folded face, which must be either stretched or cut up. */
  portrait?: number;
}

/** As glTF has it. */
export const USUAL_POSE: Pose = { up: [0, 1, 0], front: [0, 0, 1] };

const ramp = (value: number, [from, to]: number[]): number =>
  Math.max(0, Math.min(1, (value - from) / (to - from)));
const opposite = (way: Vector3): Vector3 => plus(ZERO, way, -1);
/** How likely a direction is to be down, or the front, by the habits of programs with y up and with z up. */
const odds = {
  down: ([x, y, z]: Vector3): number =>
    0.3 + 0.4 * Math.abs(x) + 1.5 * Math.max(0, -y) + 0.9 * Math.max(0, -z),
  front: ([, , z]: Vector3): number => 1 + 0.1 * Math.abs(z) + 0.15 * Math.max(0, z),
};

/** A hemisphere in RAS coordinates is looked at from its own side, down into every sulcus. */
export function cortexPose({ positions, triangles, areas }: Bent, side: number): Pose {
  const depths = areas.map((_, t) => side * positions[3 * triangles[3 * t]]);
  const [least, most] = [Math.min, Math.max].map((pick) => depths.reduce((a, b) => pick(a, b)));
  const face = depths.map((depth) => ramp((depth - least) / (most - least), LATERAL));
  return { up: [0, 0, 1], front: [side, 0, 0], face, portrait: 1 };
}

/** The place on the plane, at or above a row of the view, round which the most folds are seen. */
function mostFolded(bent: Bent, plane: Plane, view: View, lowest: number): { folds: number; row: number } {
  const { positions, triangles, normals, bends, lengths, areas } = bent;
  const root = Math.sqrt(sum(areas));
  const rows = new Float64Array(PIXELS);
  for (let h = 0; h < triangles.length; h++) {
    const facing = bends[h] < 0 ? view.facing(h - (h % 3), normals) : 0;
    if (facing === 0) continue;
    const aside = heightOver(plane, pointAt(positions, triangles[h])) / (FEATURE * root);
    rows[Math.round(view.seen[3 * triangles[h] + 1])] +=
      (facing * Math.exp(-(aside ** 2) / 2) * Math.min(DEEPEST, -bends[h]) * lengths[h]) / root;
  }
  const spread = FEATURE * root * view.pixelsPerUnit;
  const weight = (row: number, other: number): number => Math.exp(-(((row - other) / spread) ** 2) / 2);
  const near = rows.map((_, row) =>
    sum(rows.map((folds, other) => (other < lowest ? 0 : folds * weight(row, other)))),
  );
  const folds = Math.max(...near);
  return { folds, row: near.indexOf(folds) };
}

/** The front of the head round a vertex. The head ends where the surface has fallen back as far as it has gone aside. */
function faceAround({ positions, triangles, areas }: Bent, view: View, vertex: number): Float64Array {
  const [x, y, near] = view.seen.subarray(3 * vertex);
  const depthAt = (aside: number): number => view.nearest[Math.round(y) * PIXELS + Math.round(x + aside)];
  const root = Math.sqrt(sum(areas));
  const floorAt = (aside: number): number =>
    Math.max(0, near - FEATURE * view.pixelsPerUnit * root - 1.5 * aside);
  let reach = 2;
  while (reach < PIXELS / 2 && Math.min(depthAt(reach), depthAt(-reach)) > floorAt(reach)) reach++;
  const radius = Math.min((1.3 * reach) / view.pixelsPerUnit + (FEATURE * root) / 2, 0.36 * root);
  const middle = pointAt(positions, vertex);
  return areas.map((_, t) => {
    const gap = Math.hypot(...plus(pointAt(positions, triangles[3 * t]), middle, -1)) / radius;
    return ramp(gap, [1, 2 / 3]);
  });
}

export function findPose(bent: Bent, exact?: Plane): Pose {
  const { positions, triangles, areas } = bent;
  const fit = exact ? { plane: exact, misfit: 0 } : fitMirror(positions, triangles, true);
  const plane = fit.misfit < ASYMMETRIC ? fit.plane : planeThrough(boxOf(positions).middle, AXES[0]);
  const axis = [AXES[2], AXES[1]].find((each) => Math.abs(dot3(each, plane.normal)) < 0.7) ?? AXES[0];
  const first = normalized(plus(axis, plane.normal, -dot3(axis, plane.normal)));
  const ways = [first, cross(plane.normal, first)].flatMap((way) => [way, opposite(way)]);
  const band = 0.02 * Math.sqrt(sum(areas));
  const points = Array.from({ length: positions.length / 3 }, (_, v) => pointAt(positions, v));
  const [left, middle, right] = [-1, 0, 1].map((side) =>
    points.filter((point) => Math.sign(Math.trunc(heightOver(plane, point) / band)) === side),
  );
  const reachOf = (among: Vector3[], way: Vector3): number =>
    among.reduce((most, point) => Math.max(most, dot3(point, way)), -Infinity);
  const spanOf = (way: Vector3): number => reachOf(points, way) + reachOf(points, opposite(way));
  const across = (way: Vector3): Vector3[] => ways.filter((other) => Math.abs(dot3(way, other)) < 0.5);
  const outermost = (way: Vector3, among = middle): Vector3 => greatest(among, (point) => dot3(point, way));
  const usual = { up: first, front: bestBy(across(first), odds.front) as Vector3 };
  if (middle.length === 0) return usual;

  const span = Math.max(...ways.map(spanOf));
  const legs = (way: Vector3): number =>
    (odds.down(way) * (Math.min(reachOf(left, way), reachOf(right, way)) - reachOf(middle, way))) / span;
  // The sides of a mask reach back like legs.
  const facing = areas.reduce((total, area, t) => plus(total, pointAt(bent.normals, t), area), ZERO);
  const mayStand = fit.misfit < ASYMMETRIC && Math.hypot(...facing) < MASK * sum(areas);
  const down = mayStand ? bestBy(ways, (way) => legs(way) - LEGS) : undefined;
  const crown = down && outermost(opposite(down));
  const isAhead = (way: Vector3): boolean =>
    !!crown &&
    spanOf(way) > span / 2 &&
    reachOf(points, way) - dot3(crown, way) < (0.5 - AHEAD) * spanOf(way);
  const fronts = down ? across(down) : ways;
  const looks = (fronts.some(isAhead) ? fronts.filter(isAhead) : fronts).map((front) => {
    const up = opposite(down ?? (bestBy(across(front), (way) => odds.down(way) - 0.01 * way[0]) as Vector3));
    const view = new View(positions, triangles, front, up);
    const chin = down ? CHIN * spanOf(up) * view.pixelsPerUnit : 0;
    return { up, front, view, ...mostFolded(bent, plane, view, chin) };
  });
  const oddsOf = ({ up, front }: Pose): number => {
    const aheadBelow = (share: number): number => {
      const level = share * spanOf(up) - reachOf(points, opposite(up));
      const low = points.filter((point) => dot3(point, up) < level);
      return sum(low.map((point) => dot3(point, front))) / low.length;
    };
    return odds.front(front) * (down && aheadBelow(FEET) > aheadBelow(SHINS) ? TOES : 1);
  };
  const look = bestBy(looks, (each) => (each.folds + 0.2) * oddsOf(each)) ?? looks[0];
  if (!down && look.folds < FACE_FOLDS) return usual;
  const { up, front, view, folds, row } = look;
  const level = row / view.pixelsPerUnit - reachOf(points, opposite(up));
  const atLevel = middle.filter((point) => Math.abs(dot3(point, up) - level) < 2 * band);
  const nose =
    folds >= FACE_FOLDS && atLevel.length > 0 ? outermost(front, atLevel) : outermost(plus(front, up, 0.7));
  const [tip, { ofVertex }] = [points.indexOf(nose), bent.pieces];
  const face = faceAround(bent, view, tip);
  const share =
    sum(areas.filter((_, t) => face[t] > 0 && ofVertex[triangles[3 * t]] === ofVertex[tip])) / sum(areas);
  const portrait = fit.misfit < ASYMMETRIC && folds >= FACE_FOLDS ? ramp(share, PORTRAIT) : 0;
  return { up, front, face, portrait };
}
