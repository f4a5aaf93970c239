// The fewest vertices within a distance, after Hu and others (2017): every edit keeps the bound.

import { spaceDistance } from '../../mesh/geometry.ts';
import { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { EditableMesh } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { gapsOver } from '../measure/deviation.ts';
import { cosineOfDegrees, squaredDistanceToSegment } from '../triangle-measures.ts';
import { flipToDelaunay } from './edge-flip.ts';
import { raiseSmallestAngles } from './min-angle.ts';
import { removeFolds } from './remove-folds.ts';
import { splitAndCollapseEdges } from './split-collapse.ts';

/** The bound is raised through these shares of itself, so that what matters least goes first. */
const STAGES = [0.001, 0.25, 0.5, 0.75, 1];
/** No collapse leaves an angle under this, unless there was one. */
const FAIR_COSINE = cosineOfDegrees(15);
/** A pass that removes less than this share of the vertices ends a stage, or the last stage. */
const LEAST_REMOVED = 0.08;
const LEAST_REMOVED_LAST = 0.01;
const MOST_REPAIRS = 12;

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

/** Splits an edge of triangle t to put a vertex on a point of the old surface, or else near it. */
function insertNear(editor: Editor, t: number, place: Float64Array): void {
  const { mesh, walker } = editor;
  const { positions, triangles } = mesh;
  walker.aim(place);
  for (const v of triangles.subarray(3 * t, 3 * t + 3)) walker.walkFrom(mesh.sourceTriangles[v]);
  walker.walkFrom(walker.triangle, walker.distance);
  const target = new Float64Array(3);
  walker.write(target);
  const sourceTriangle = walker.triangle;
  const distance = (h: number): number =>
    squaredDistanceToSegment(target, 0, positions, triangles[h], triangles[nextHalfEdge(h)]);
  const sides = [3 * t, 3 * t + 1, 3 * t + 2].sort((a, b) => distance(a) - distance(b));
  for (const h of sides) {
    positions.set(target, 3 * mesh.spare);
    mesh.sourceTriangles[mesh.spare] = sourceTriangle;
    if (mesh.onCurve[h] ? h === sides[0] && editor.split(h) : editor.splitAtSpare(h, 0)) return;
  }
  const length = (h: number): number => spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
  sides.sort((a, b) => length(b) - length(a)).some((h) => editor.split(h));
}

/** The guard looks at samples only. This refines wherever the whole surfaces are farther apart; true once none is. */
function repair(editor: Editor, deviation: number): boolean {
  const { mesh, source } = editor;
  const view = mesh.view();
  const search = new NearestTriangle(view.positions, view.triangles);
  const missed = gapsOver(source, view, search, deviation).map((gap) => {
    search.find(gap.place);
    return { ...gap, triangle: search.triangle };
  });
  const gaps = [...missed, ...gapsOver(view, source, source.search(), deviation)].sort(
    (a, b) => b.distance - a.distance,
  );
  const cornersOf = gaps.map(({ triangle }) => [...view.triangles.subarray(3 * triangle, 3 * triangle + 3)]);
  const isTouched = new Uint8Array(mesh.vertexCount);

  // A split may have to make matters worse nearby, for the next to mend.
  editor.guard.under({ tolerance: Number.MAX_SAFE_INTEGER }, () => {
    for (const [i, { triangle, place }] of gaps.entries()) {
      if (cornersOf[i].some((v) => isTouched[v])) continue;
      for (const v of cornersOf[i]) isTouched[v] = 1;
      insertNear(editor, triangle, place);
    }
  });
  return gaps.length === 0;
}

/** Removes all the vertices that the guard's tolerance can spare. Yields progress, and returns whether `deviation` holds. */
export function* simplify(editor: Editor, deviation: number): Generator<number, boolean> {
  const { mesh, guard } = editor;

  editor.sharpestCosine = FAIR_COSINE;
  for (const [stage, share] of STAGES.entries()) {
    for (
      let before = Infinity;
      mesh.vertexCount < (1 - (share < 1 ? LEAST_REMOVED : LEAST_REMOVED_LAST)) * before;
    ) {
      before = mesh.vertexCount;
      guard.under({ tolerance: share * guard.tolerance }, () => {
        acceptSizes(mesh);
        splitAndCollapseEdges(editor, 0, { shortest: 0, longest: Infinity });
        flipToDelaunay(editor);
        acceptSizes(mesh);
        if (share > 0.5) raiseSmallestAngles(editor);
      });
      yield 0.1 + (0.8 * stage) / STAGES.length;
    }
  }
  removeFolds(editor);
  for (let turn = 0; turn < MOST_REPAIRS; turn++) {
    if (repair(editor, deviation)) return true;
    flipToDelaunay(editor);
    yield 0.9;
  }
  return false;
}
