// The fewest vertices within a distance, after Hu and others (2017): every edit keeps the bound.

import { spaceDistance } from '../../mesh/geometry.ts';
import { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { newBox } from '../../mesh/spatial/triangle-tree.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { EditableMesh } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { gapsOver } from '../measure/deviation.ts';
import { boxOf } from '../measure/piercing.ts';
import {
  cosineOfDegrees,
  edgesBeside,
  longestFirst,
  sidesOf,
  squaredDistanceToSegment,
} from '../triangle-measures.ts';
import { flipToDelaunay } from './edge-flip.ts';
import { raiseSmallestAngles } from './min-angle.ts';
import { removeFolds } from './remove-folds.ts';
import { collapseEdges } from './split-collapse.ts';

/** The bound is raised through these shares of itself, so that what matters least goes first. */
const STAGES = [0.001, 0.25, 0.5, 0.75, 1];
/** If decimation has removed most of the vertices, it has done the work of so many of them. */
const DECIMATED_STAGES = 2;
/** No collapse leaves an angle under this, unless there was one. */
const FAIR_COSINE = cosineOfDegrees(15);
/** A pass that removes less than this share of the vertices ends a stage, or the last stage. */
const LEAST_REMOVED = 0.08;
const LEAST_REMOVED_LAST = 0.01;
const MOST_REPAIRS = 12;
/** A repair is tried under these factors on the tolerance, in turn. */
const CONCESSIONS = [1, 1e9];

/** Takes the sizes as they are: at each vertex, the mean length of its edges. */
function acceptSizes({ positions, triangles, sizes, vertexCount, halfEdgeCount }: EditableMesh): void {
  const counts = new Uint32Array(vertexCount);
  sizes.fill(0);
  for (let h = 0; h < halfEdgeCount; h++) {
    sizes[triangles[h]] += spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
    counts[triangles[h]]++;
  }
  for (let v = 0; v < vertexCount; v++) sizes[v] /= counts[v];
}

/** Splits an edge of triangle t to put a vertex on the point of an `old` triangle that is nearest to a place, or else near that. */
function insertNear(
  editor: Editor,
  t: number,
  old: number,
  place: Float64Array,
  leastCosine: number,
): boolean {
  const { mesh, walker } = editor;
  const { positions, triangles } = mesh;
  walker.aim(place);
  walker.tryTriangle(old);
  const target = new Float64Array(3);
  walker.write(target);

  const distance = (h: number): number =>
    squaredDistanceToSegment(target, 0, positions, triangles[h], triangles[nextHalfEdge(h)]);
  const [nearest] = sidesOf(t).sort((a, b) => distance(a) - distance(b));
  positions.set(target, 3 * mesh.spare);
  mesh.sourceTriangles[mesh.spare] = old;
  if (mesh.onCurve[nearest] ? editor.split(nearest) : editor.splitAtSpare(nearest, leastCosine)) return true;
  // Shorter edges leave more freedom next time.
  const splitLongest = (edges: number[]): boolean =>
    longestFirst(mesh, edges)
      .slice(0, 2)
      .some((h) => editor.split(h, leastCosine));
  return leastCosine < 0 && (splitLongest(sidesOf(t)) || splitLongest(edgesBeside(mesh, t)));
}

/** The new triangles that differ from the `earlier` ones, and the old ones within a distance of what they were. */
function changesSince(
  { mesh, source }: Editor,
  earlier: Uint32Array,
  distance: number,
): Record<'old' | 'new', Set<number>> {
  const [{ tree }, box] = [source.search(), newBox()];
  const changes = { old: new Set<number>(), new: new Set<number>() };
  for (let h = 0; h < mesh.halfEdgeCount; h += 3) {
    if ([0, 1, 2].every((k) => earlier[h + k] === mesh.triangles[h + k])) continue;
    changes.new.add(h / 3);
    if (h >= earlier.length) continue;
    boxOf(mesh.positions, earlier, h, box);
    const count = tree.search(box.map((side, k) => side + (k < 3 ? -distance : distance)));
    for (let i = 0; i < count; i++) changes.old.add(tree.found[i]);
  }
  return changes;
}

function nearestTo(search: NearestTriangle, place: Float64Array): number {
  search.find(place);
  return search.triangle;
}

/** The guard looks at samples only. This refines wherever the whole surfaces are farther apart; true once none is. */
function* repair(editor: Editor, deviation: number): Generator<number, boolean> {
  const { mesh, source, guard } = editor;
  let suspects: ReturnType<typeof changesSince> | undefined;
  for (let turn = 0; turn < MOST_REPAIRS; turn++) {
    const view = mesh.view();
    const search = new NearestTriangle(view.positions, view.triangles);
    const missed = gapsOver(source, view, search, deviation, suspects?.old);
    const strays = gapsOver(view, source, source.search(), deviation, suspects?.new);
    const gaps = [
      ...missed.map(({ place, distance, triangle }) => ({
        distance,
        place,
        old: triangle,
        t: nearestTo(search, place),
      })),
      ...strays.map(({ place, distance, triangle }) => ({
        distance,
        place,
        old: nearestTo(source.search(), place),
        t: triangle,
      })),
    ];
    if (gaps.length === 0) return true;
    const [earlier, isTouched] = [view.triangles.slice(), new Uint8Array(mesh.vertexCount)];
    for (const { t, old, place } of gaps.sort((a, b) => b.distance - a.distance)) {
      const corners = earlier.subarray(3 * t, 3 * t + 3);
      if (corners.some((v) => isTouched[v])) continue;
      for (const v of corners) isTouched[v] = 1;
      // A split may have to make matters worse nearby, for the next to mend.
      CONCESSIONS.some((factor) =>
        guard.under({ tolerance: factor * guard.tolerance }, () =>
          insertNear(editor, t, old, place, factor > 1 ? -1 : 0),
        ),
      );
    }
    flipToDelaunay(editor);
    suspects = changesSince(editor, earlier, deviation);
    for (const { triangle } of missed) suspects.old.add(triangle);
    for (const { triangle } of strays) suspects.new.add(triangle);
    yield 0.9;
  }
  return false;
}

/** Removes all the vertices that the guard's tolerance can spare. Yields progress, and returns whether `deviation` holds. */
export function* simplify(editor: Editor, deviation: number): Generator<number, boolean> {
  const { mesh, guard } = editor;

  const isDecimated = mesh.vertexCount < editor.source.vertexTriangles.length / 2;
  editor.sharpestCosine = FAIR_COSINE;
  for (const [stage, share] of STAGES.entries()) {
    if (isDecimated && stage < DECIMATED_STAGES) continue;
    mesh.isEdited.fill(1);
    for (
      let before = Infinity;
      mesh.vertexCount < (1 - (share < 1 ? LEAST_REMOVED : LEAST_REMOVED_LAST)) * before;
    ) {
      before = mesh.vertexCount;
      guard.under({ tolerance: share * guard.tolerance }, () => {
        acceptSizes(mesh);
        collapseEdges(editor);
        flipToDelaunay(editor);
        acceptSizes(mesh);
        if (share > 0.5) raiseSmallestAngles(editor);
      });
      yield 0.1 + (0.8 * stage) / STAGES.length;
    }
  }
  removeFolds(editor);
  return yield* repair(editor, deviation);
}
