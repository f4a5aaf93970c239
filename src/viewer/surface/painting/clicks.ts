import { Vector2, Vector3 } from 'three';
import { nextHalfEdge } from '../../../mesh/topology.ts';
import { notify } from '../../shell/notices.ts';
import { Mirror } from '../model/symmetry.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { placeVertices } from '../scene/picker.ts';
import type { ScreenPoint } from '../scene/viewport.ts';
import type { App } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import { edgePath, nearestEdge } from './edge-path.ts';
import { facesToFill } from './fill.ts';
import type { SurfacePoint } from './geodesic-disk.ts';
import { withPin, withSeams } from './marks.ts';

/** In view units: how far from the surface a mirror image may be and still be filled. */
const MIRROR_REACH = 0.1;

/** What the tools do that take a click and no stroke. */
export class Clicks {
  private lastEdge?: { halfEdge: number; isSeam: boolean };

  constructor(
    private readonly app: App,
    private readonly session: Session,
    private readonly scene: ModelScene,
  ) {}

  click(side: Side, event: ScreenPoint & { shiftKey: boolean }): void {
    const tool = this.app.tool.peek();
    const point = this.scene.pick(side, event);
    if (tool === 'outline') this.chooseOutline(side, event);
    else if (point && tool === 'fill') this.fill(point);
    else if (point && tool === 'seam') this.markSeam(point, event.shiftKey);
    else if (point && tool === 'pin') this.pin(point);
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
    history.commit(
      history.weights.peek().map((weight, face) => (faces.has(face) ? brushValue.peek() : weight)),
    );
  }

  /** A click turns an edge's state over. One that `goesOn` gives the last edge's state to the way from there. */
  private markSeam(point: SurfacePoint, goesOn: boolean): void {
    const { model, history, player } = this.session;
    const halfEdge = nearestEdge(model, point);
    const endsOf = (h: number): number[] => [this.meshVertexAt(h), this.meshVertexAt(nextHalfEdge(h))];
    const { markedEdges, clearedEdges } = history.marks.peek();
    const [a, b] = endsOf(halfEdge);
    const isAmong = (pairs: number[]): boolean => pairs.some((v, i) => v === a && pairs[i ^ 1] === b);
    const wasSeam =
      isAmong(markedEdges) || (!isAmong(clearedEdges) && player.snapshot.peek()?.cut.isSeam[halfEdge] === 1);
    const from = goesOn ? this.lastEdge : undefined;
    const isSeam = from?.isSeam ?? !wasSeam;
    const path = from ? edgePath(model, from.halfEdge, halfEdge) : [halfEdge];
    this.lastEdge = { halfEdge, isSeam };
    history.mark((marks) => withSeams(marks, path.flatMap(endsOf), isSeam));
  }

  /** Pins the nearest vertex where the finished map has it. */
  private pin({ triangle, barycentric }: SurfacePoint): void {
    const { flattening, history } = this.session;
    const run = flattening.run.peek();
    const [map, target] = [run?.outcome.peek(), run?.request.recipe.settings.target];
    if (!map || !target) {
      notify('A pin holds a vertex where it is, so wait until the map is finished.');
      return;
    }
    const vertex = this.meshVertexAt(3 * triangle + barycentric.indexOf(Math.max(...barycentric)));
    history.mark((marks) => withPin(marks, target, vertex, [map.uvs[2 * vertex], map.uvs[2 * vertex + 1]]));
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
