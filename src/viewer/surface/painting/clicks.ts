// What the tools do that take a click and no stroke.

import { nextHalfEdge } from '../../../mesh/topology.ts';
import { notify } from '../../shell/notices.ts';
import { meshVertexAt } from '../model/drawn-mesh.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { app, isSeamTool, settings } from '../state/app.ts';
import { pinnedShape } from '../state/recipe.ts';
import type { Session, Side } from '../state/session.ts';
import type { SurfacePoint } from './geodesic-disk.ts';
import { type EdgeMark, onSphere, withEdges, withPin } from './marks.ts';
import { edgeLoop, edgePath, facesToFill, nearestEdge, regionOutline } from './selection.ts';

/** In view units: how far from the surface a mirror image may be and still be filled. */
const MIRROR_REACH = 0.1;

const lastEdges = new WeakMap<Session, { halfEdge: number; mark: EdgeMark }>();

export function click(scene: ModelScene, side: Side, event: MouseEvent): void {
  const [tool, point] = [app.tool.peek(), scene.pick(side, event)];
  if (tool === 'outline') chooseOutline(scene, side, event);
  else if (point && tool === 'fill') fill(scene, point);
  else if (point && isSeamTool(tool)) markEdges(scene.session, point, event);
  else if (point && tool === 'pin') pin(scene.session, point);
}

/** Shows the edge or the loop that a click here would mark. */
export function aimClick(session: Session, point?: SurfacePoint): void {
  const edges = point && ['seam', 'loop'].includes(app.tool.peek()) ? edgesAt(session, point) : [];
  if (edges[0] !== session.aimedEdges.peek()[0]) session.aimedEdges.value = edges;
}

function fill(scene: ModelScene, point: SurfacePoint): void {
  const { model, cut, symmetry } = scene.session;
  const image = symmetry.value && scene.imageOf(point, symmetry.value, MIRROR_REACH);
  const starts = [point.triangle, (image ?? point).triangle];
  const faces = facesToFill(model, starts, settings.fillBound.peek(), cut.peek().isSeam);
  scene.session.fill((face) => faces.has(face));
}

function edgesAt({ model, history }: Session, point: SurfacePoint): number[] {
  const tool = app.tool.peek();
  if (tool === 'region') return regionOutline(model, history.weights.peek(), point.triangle);
  return tool === 'loop' ? edgeLoop(model, nearestEdge(model, point)) : [nearestEdge(model, point)];
}

/**
 * A click marks edges, whatever the unwrap had made of them, or takes the marks away if all have them. With Shift it
 * does what the last did, along the shortest way from there.
 */
function markEdges(session: Session, point: SurfacePoint, { shiftKey, altKey }: MouseEvent): void {
  const { model, history } = session;
  const edges = edgesAt(session, point);
  if (edges.length === 0) {
    notify('There is nothing to cut there: its edges are open already.');
    return;
  }
  const endsOf = (h: number): number[] => [h, nextHalfEdge(h)].map((end) => meshVertexAt(model.surface, end));
  const wanted = altKey !== app.joins.peek() ? 'joined' : 'seam';
  const pairs = history.marks.peek()[wanted === 'seam' ? 'markedEdges' : 'clearedEdges'];
  const marked = new Set(pairs.map((v, i) => String([v, pairs[i ^ 1]])));
  const from = shiftKey && app.tool.peek() === 'seam' ? lastEdges.get(session) : undefined;
  const mark = from?.mark ?? (edges.every((h) => marked.has(String(endsOf(h)))) ? 'none' : wanted);
  const path = from ? edgePath(model, from.halfEdge, edges[0]) : edges;
  // Where a file has two copies of an edge's vertices, the mark names both.
  const isSplit = (h: number): boolean =>
    model.twins[h] >= 0 && String(endsOf(model.twins[h]).reverse()) !== String(endsOf(h));
  const ends = path.flatMap((h) => (isSplit(h) ? [...endsOf(h), ...endsOf(model.twins[h])] : endsOf(h)));
  lastEdges.set(session, { halfEdge: edges[0], mark });
  aimClick(session);
  history.mark((marks) => withEdges(marks, ends, mark));
}

/** Pins the nearest vertex where the finished map has it. */
function pin({ model, flattening, history }: Session, { triangle, barycentric }: SurfacePoint): void {
  const [run, map] = [flattening.run.peek(), flattening.map.peek()];
  if (!run || !map) {
    notify('A pin holds a vertex where it is, so wait until the map is finished.');
    return;
  }
  const vertex = meshVertexAt(model.surface, 3 * triangle + barycentric.indexOf(Math.max(...barycentric)));
  const { recipe } = run.request;
  const place =
    recipe.kind === 'sphere'
      ? onSphere(map.uvs.subarray(3 * vertex))
      : [map.uvs[2 * vertex], map.uvs[2 * vertex + 1]];
  history.mark((marks) => withPin(marks, pinnedShape(recipe), vertex, place));
}

/** Takes the loop that is drawn nearest to the click. */
function chooseOutline(scene: ModelScene, side: Side, at: MouseEvent): void {
  const { model, cut } = scene.session;
  const loops = cut.peek() === model.cut ? model.outlines.choices : [];
  const onLoops = loops.flatMap(({ vertices }) => [...vertices]);
  const nearest = scene.nearestOnScreen(side, onLoops, at);
  const loop = loops.find(({ vertices }) => vertices.includes(nearest));
  if (loop) settings.outerVertex.value = loop.meshVertex;
  app.tool.value = 'enlarge';
}
