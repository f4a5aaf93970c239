import { Vector2, Vector3 } from 'three';
import { nextHalfEdge } from '../../../mesh/topology.ts';
import { notify } from '../../shell/notices.ts';
import { Mirror } from '../model/symmetry.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { placeVertices } from '../scene/picker.ts';
import type { ScreenPoint } from '../scene/viewport.ts';
import { type App, isSeamTool } from '../state/app.ts';
import { pinnedShape } from '../state/recipe.ts';
import type { Session, Side } from '../state/session.ts';
import { edgeLoop, edgePath, nearestEdge } from './edge-path.ts';
import { facesToFill, regionOutline } from './fill.ts';
import type { SurfacePoint } from './geodesic-disk.ts';
import { type EdgeMark, onSphere, withEdges, withPin } from './marks.ts';

/** In view units: how far from the surface a mirror image may be and still be filled. */
const MIRROR_REACH = 0.1;

/** What the tools do that take a click and no stroke. */
export class Clicks {
  private lastEdge?: { halfEdge: number; mark: EdgeMark };

  constructor(
    private readonly app: App,
    private readonly session: Session,
    private readonly scene: ModelScene,
  ) {}

  click(side: Side, event: ScreenPoint & { shiftKey: boolean; altKey: boolean }): void {
    const tool = this.app.tool.peek();
    const point = this.scene.pick(side, event);
    if (tool === 'outline') this.chooseOutline(side, event);
    else if (point && tool === 'fill') this.fill(point);
    else if (point && isSeamTool(tool)) this.markEdges(point, event);
    else if (point && tool === 'pin') this.pin(point);
  }

  /** Shows the edge or the loop that a click here would mark. */
  aim(point: SurfacePoint | undefined): void {
    const { aimedEdges } = this.session;
    const edges = point && ['seam', 'loop'].includes(this.app.tool.peek()) ? this.edgesAt(point) : [];
    if (edges[0] !== aimedEdges.peek()[0]) aimedEdges.value = edges;
  }

  /** The one of a map's `vertices` that is drawn nearest to a point of the screen, and how far off that is. */
  nearestOnScreen(
    side: Side,
    vertices: ArrayLike<number>,
    { clientX, clientY }: ScreenPoint,
  ): { vertex: number; distance: number } {
    const viewport = this.scene.viewports[side];
    const { left, top } = viewport.canvas.getBoundingClientRect();
    const place = new Vector2(clientX - left, clientY - top);
    const placed = placeVertices(
      this.session.model.shape.positions,
      this.scene.layouts[side].peek(),
      vertices,
    );
    return Array.from(vertices, (vertex, i) => ({
      vertex,
      distance: viewport.project(new Vector3().fromArray(placed, 3 * i)).distanceTo(place),
    })).reduce((a, b) => (b.distance < a.distance ? b : a));
  }

  private meshVertexAt(h: number): number {
    const { mesh, sourceCorner } = this.session.model.surface;
    return mesh.indices[sourceCorner[h]];
  }

  private fill(point: SurfacePoint): void {
    const { model, history, player, symmetry } = this.session;
    const { mirror, fillBound, brushValue } = this.app.settings;
    const plane = mirror.peek() ? symmetry.peek() : undefined;
    const image = plane && new Mirror(model).imageOf(point, plane, MIRROR_REACH);
    const faces = facesToFill(
      model,
      player.snapshot.peek()?.cut ?? model.cut,
      [point.triangle, (image ?? point).triangle],
      fillBound.peek(),
    );
    this.session.paint(
      history.weights.peek().map((weight, face) => (faces.has(face) ? brushValue.peek() : weight)),
    );
  }

  private edgesAt(point: SurfacePoint): number[] {
    const { model, history } = this.session;
    const tool = this.app.tool.peek();
    // Seams do not bound a region here, or marking its outline would change it.
    const uncut = { ...model.cut, isSeam: new Uint8Array(0) };
    if (tool === 'region') return regionOutline(model, uncut, history.weights.peek(), point.triangle);
    return tool === 'loop' ? edgeLoop(model, nearestEdge(model, point)) : [nearestEdge(model, point)];
  }

  /**
   * A click marks edges, whatever the unwrap had made of them, or takes the marks away if all have them. With Shift it
   * does what the last did, along the shortest way from there.
   */
  private markEdges(point: SurfacePoint, { shiftKey, altKey }: { shiftKey: boolean; altKey: boolean }): void {
    const { model, history } = this.session;
    const edges = this.edgesAt(point);
    if (edges.length === 0) {
      notify('There is nothing to cut there: its edges are open already.');
      return;
    }
    const endsOf = (h: number): number[] => [this.meshVertexAt(h), this.meshVertexAt(nextHalfEdge(h))];
    const wanted = altKey !== this.app.joins.peek() ? 'joined' : 'seam';
    const pairs = history.marks.peek()[wanted === 'seam' ? 'markedEdges' : 'clearedEdges'];
    const marked = new Set(pairs.map((v, i) => String([v, pairs[i ^ 1]])));
    const from = shiftKey && this.app.tool.peek() === 'seam' ? this.lastEdge : undefined;
    const mark = from?.mark ?? (edges.every((h) => marked.has(String(endsOf(h)))) ? 'none' : wanted);
    const path = from ? edgePath(model, from.halfEdge, edges[0]) : edges;
    // Where a file has two copies of an edge's vertices, the mark names both.
    const isSplit = (h: number): boolean =>
      model.twins[h] >= 0 && String(endsOf(model.twins[h]).reverse()) !== String(endsOf(h));
    const ends = path.flatMap((h) => (isSplit(h) ? [...endsOf(h), ...endsOf(model.twins[h])] : endsOf(h)));
    this.lastEdge = { halfEdge: edges[0], mark };
    this.aim(undefined);
    history.mark((marks) => withEdges(marks, ends, mark));
  }

  /** Pins the nearest vertex where the finished map has it. */
  private pin({ triangle, barycentric }: SurfacePoint): void {
    const { flattening, history } = this.session;
    const run = flattening.run.peek();
    const map = run?.outcome.peek();
    if (!run || !map) {
      notify('A pin holds a vertex where it is, so wait until the map is finished.');
      return;
    }
    const vertex = this.meshVertexAt(3 * triangle + barycentric.indexOf(Math.max(...barycentric)));
    const { recipe } = run.request;
    const place =
      recipe.kind === 'sphere'
        ? onSphere(map.uvs.subarray(3 * vertex))
        : [map.uvs[2 * vertex], map.uvs[2 * vertex + 1]];
    history.mark((marks) => withPin(marks, pinnedShape(recipe), vertex, place));
  }

  /** Takes the loop that is drawn nearest to the click. */
  private chooseOutline(side: Side, at: ScreenPoint): void {
    const { model, player } = this.session;
    const [nearest] =
      (player.snapshot.peek()?.cut ?? model.cut) === model.cut
        ? model.outlines.choices
            .map(({ vertices, meshVertex }) => ({ meshVertex, ...this.nearestOnScreen(side, vertices, at) }))
            .sort((a, b) => a.distance - b.distance)
        : [];
    if (nearest) this.app.settings.outerVertex.value = nearest.meshVertex;
    this.app.tool.value = 'enlarge';
  }
}
