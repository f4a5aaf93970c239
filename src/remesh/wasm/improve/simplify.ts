// The steps towards the fewest vertices within a distance, after Hu and others (2017), which ../../improve.ts runs in turn.
import { Bytes, bytes, Integers, integers, Reals } from '../../../support/wasm/arrays';
import { cosineOfDegrees, distanceToSegment, Vector } from '../geometry';
import { forbidAnglesSharperThan, placeAtWalker, split, splitAtSpare } from '../guard/editor';
import { guard } from '../guard/guard';
import { ACCURACY, fromNewToOld, fromOldToNew, HausdorffSearch } from '../measure/deviation';
import { edgeLength, endOf } from '../mesh/adjacency';
import { halfEdgeCount, onCurve, triangles } from '../mesh/half-edges';
import { isEdited, positions, sizes, vertexCount } from '../mesh/vertices';
import { source } from '../source';
import { Box } from '../triangle-tree';
import { flipToDelaunay } from './edge-flip';
import { raiseSmallestAngles } from './relocate';
import { edgesBeside, shortestFirst, sidesOf } from './remove-folds';
import { collapseEdges } from './split-collapse';

/** No collapse leaves an angle under this, unless there was one. */
const FAIR_COSINE = cosineOfDegrees(15);
/** A repair is tried under these factors on the tolerance, in turn. */
const CONCESSIONS: Reals = [1, 1e9];

const target = new Vector();
const box = new Box();

/** Takes the sizes as they are: at each vertex, the mean length of its edges. */
function acceptSizes(): void {
  const counts = integers(vertexCount);
  sizes.fill(0, 0, vertexCount);
  for (let h = 0; h < halfEdgeCount; h++) {
    sizes[triangles[h]] += edgeLength(h);
    counts[triangles[h]]++;
  }
  for (let v = 0; v < vertexCount; v++) sizes[v] /= counts[v];
}

/** One pass of the collapses that stay within a share of the tolerance. With `isFirst`, those refused before are tried too. */
export function simplifyOnce(share: f64, isFirst: bool): void {
  guard.share = share;
  forbidAnglesSharperThan(FAIR_COSINE);
  if (isFirst) isEdited.fill(1, 0, vertexCount);
  acceptSizes();
  collapseEdges();
  flipToDelaunay();
  acceptSizes();
  if (share > 0.5) raiseSmallestAngles();
  forbidAnglesSharperThan(1);
}

/** A place on one surface that is too far from the other, with the old and the new triangle there. */
class Gap {
  place!: Vector;
  distance!: f64;
  old!: i32;
  t!: i32;
}

function splitLongest(edges: i32[]): bool {
  const last = shortestFirst(edges).length - 1;
  return (last >= 0 && split(edges[last], -1)) || (last >= 1 && split(edges[last - 1], -1));
}

/** Splits an edge of a gap's new triangle to put a vertex on its old one, or else near that. */
function insertAt(gap: Gap, leastCosine: f64): bool {
  source.walker.aim(gap.place);
  source.walker.tryTriangle(gap.old);
  source.walker.point(target);
  placeAtWalker();
  let nearest = 3 * gap.t;
  for (let h = nearest + 1; h < 3 * gap.t + 3; h++)
    if (
      distanceToSegment(target, positions, triangles[h], endOf(h)) <
      distanceToSegment(target, positions, triangles[nearest], endOf(nearest))
    )
      nearest = h;
  if (onCurve[nearest] ? split(nearest) : splitAtSpare(nearest, leastCosine)) return true;
  // Shorter edges leave more freedom next time.
  return leastCosine < 0 && (splitLongest(sidesOf(gap.t)) || splitLongest(edgesBeside(gap.t)));
}

/** Adds the gaps of the triangles that are suspect, and clears the others of suspicion. */
function findGaps(search: HausdorffSearch, isOld: bool, isSuspect: Bytes, deviation: f64, gaps: Gap[]): void {
  const farthest = search.farthest;
  search.floor = deviation / (ACCURACY * ACCURACY);
  for (let t = 0; t < isSuspect.length; t++) {
    isSuspect[t] = u8(isSuspect[t] > 0 && search.farthestOn(t));
    if (!isSuspect[t]) continue;
    const place = new Vector().copy(farthest.place);
    gaps.push({
      place,
      distance: farthest.distance,
      old: isOld ? t : farthest.nearest,
      t: isOld ? farthest.nearest : t,
    });
  }
}

/** The triangles of each mesh that may be too far from the other. */
let oldSuspects = bytes(0);
let newSuspects = bytes(0);

function suspectAround(corners: Integers, t: i32, distance: f64): void {
  const found = source.search.tree.search(box.around(positions, corners, t).widen(distance));
  for (let i = 0; i < found.length; i++) oldSuspects[found.items[i]] = 1;
}

/** 1 for the old triangles near what the last `repairGaps` was still at work on. */
export function findUnrepaired(deviation: f64): Bytes {
  for (let t = 0; t < newSuspects.length; t++) if (newSuspects[t]) suspectAround(triangles, t, deviation);
  return oldSuspects;
}

/** Suspects the new triangles that differ from the `earlier` ones, and the old ones within a distance of what they were. */
function suspectChanges(earlier: Integers, distance: f64): void {
  const before = newSuspects;
  newSuspects = bytes(halfEdgeCount / 3).fill(1);
  for (let t = 0; t < before.length; t++) {
    const h = 3 * t;
    const isSame =
      earlier[h] === triangles[h] &&
      earlier[h + 1] === triangles[h + 1] &&
      earlier[h + 2] === triangles[h + 2];
    if (isSame) newSuspects[t] = before[t];
    if (isSame) continue;
    suspectAround(earlier, t, distance);
  }
}

/** The guard looks at samples only. This refines wherever the whole surfaces are farther apart, and is true if none is. */
export function repairGaps(deviation: f64, isFirst: bool): bool {
  if (isFirst) oldSuspects = bytes(source.count).fill(1);
  if (isFirst) newSuspects = bytes(halfEdgeCount / 3).fill(1);
  const gaps: Gap[] = [];
  findGaps(fromOldToNew(), true, oldSuspects, deviation, gaps);
  findGaps(fromNewToOld(), false, newSuspects, deviation, gaps);
  if (gaps.length === 0) return true;
  gaps.sort((a, b) => i32(Math.sign(b.distance - a.distance)));
  const earlier = triangles.slice<Integers>(0, halfEdgeCount);
  const isTouched = bytes(vertexCount);
  const tolerance = guard.tolerance;
  for (let i = 0; i < gaps.length; i++) {
    const h = 3 * gaps[i].t;
    if (isTouched[earlier[h]] || isTouched[earlier[h + 1]] || isTouched[earlier[h + 2]]) continue;
    isTouched[earlier[h]] = isTouched[earlier[h + 1]] = isTouched[earlier[h + 2]] = 1;
    // A split may have to make matters worse nearby, for the next to mend.
    for (let k = 0, isDone = false; k < CONCESSIONS.length && !isDone; k++) {
      guard.tolerance = CONCESSIONS[k] * tolerance;
      isDone = insertAt(gaps[i], k > 0 ? -1 : 0);
    }
  }
  guard.tolerance = tolerance;
  flipToDelaunay();
  suspectChanges(earlier, deviation);
  return false;
}
