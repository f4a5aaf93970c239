import { computed, type ReadonlySignal } from '@preact/signals-core';
import { Vector2, Vector3 } from 'three';
import { greatest } from '../../../support/arrays.ts';
import { once } from '../../../support/once.ts';
import { reflected, type Symmetry } from '../model/drawn-mesh.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import { app } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import type { RemeshView } from '../workers/remesh.ts';
import { type Layout, MapPicker, Picker, placeVertices } from './picker.ts';
import { type ScreenPoint, views } from './viewport.ts';

export function nearestVertex(positions: Float32Array, { x, y, z }: Vector3): number {
  let [nearest, least] = [0, Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    const squared = (positions[i] - x) ** 2 + (positions[i + 1] - y) ** 2 + (positions[i + 2] - z) ** 2;
    if (squared < least) [nearest, least] = [i / 3, squared];
  }
  return nearest;
}

/** Where the two views have a session's meshes: from the surface to the screen, and back. */
export class ModelScene {
  readonly layouts: Record<Side, ReadonlySignal<Layout>> = {
    flat: computed(() => this.layoutAt(1)),
    surface: computed(() => {
      const drawn = app.morph.value > 0 && this.session.player.drawn.value;
      if (!drawn) return { morph: 0, flatScale: 1, cut: this.session.cut.value };
      return this.layoutAt(app.morph.value, views.surface().scaleToFit(drawn.halfSize));
    }),
  };
  /** The new mesh that takes the old one's place on the surface side. */
  readonly remeshOnSurface = computed(() => {
    const { draft, remeshing } = this.session;
    return draft.value || remeshing.story.step.value === 'lattice'
      ? undefined
      : remeshing.shown.value?.last.value;
  });
  /** The new mesh that is drawn over the map, which it must have been made from. */
  readonly remeshOnMap = computed(() => {
    const { draft, remeshing, player } = this.session;
    return !draft.value && player.caughtUp.value ? remeshing.shown.value?.current.value : undefined;
  });
  /** The vertex of that mesh that is nearest to the pointer. */
  readonly hoveredSample = computed(() => {
    const [remesh, { hover }] = [this.remeshOnMap.value, this.session];
    return remesh && hover.value && nearestVertex(remesh.shape.positions, this.onSurface(hover.value));
  });
  private readonly pickers = {
    surface: once(() => new Picker(this.session.model)),
    flat: once(() => new MapPicker(this.session.model)),
    sphere: once(() => new Picker(this.session.model)),
    unmorphed: once(() => new Picker(this.session.model)),
  };

  constructor(readonly session: Session) {}

  /** Fixes the ray through a point of the screen. The result picks along it, whenever it is called. */
  aim(side: Side, at: ScreenPoint, layout = this.layouts[side].peek()): () => SurfacePoint | undefined {
    const ray = views[side]().rayThrough(at);
    const picker = this.pickers[side === 'flat' && layout.depths ? 'sphere' : side]();
    return () => picker.pick(ray, layout);
  }

  pick(side: Side, at: ScreenPoint): SurfacePoint | undefined {
    return this.aim(side, at)();
  }

  /** Where a point is on the surface itself. */
  onSurface(point: SurfacePoint): Vector3 {
    const { positions, triangles } = this.session.model.shape;
    return new Vector3(...interpolate(positions, 3, triangles, point));
  }

  /** The nearest surface point to the mirror image of `point`, if there is one within `reach`. */
  imageOf(point: SurfacePoint, symmetry: Symmetry, reach: number): SurfacePoint | undefined {
    return this.pickers.unmorphed().nearest(reflected(this.onSurface(point), symmetry), reach);
  }

  /** x, y, z at which a view draws some of the map's vertices. */
  place(side: Side, vertices: ArrayLike<number>): Float32Array {
    return placeVertices(this.session.model.shape.positions, this.layouts[side].value, vertices);
  }

  /** Where a view draws a point of the surface. */
  locate(side: Side, { triangle, barycentric }: SurfacePoint): Vector3 {
    const { triangles } = this.session.cut.value;
    const corners = this.place(side, triangles.subarray(3 * triangle, 3 * triangle + 3));
    return new Vector3(...interpolate(corners, 3, Uint32Array.of(0, 1, 2), { triangle: 0, barycentric }));
  }

  /** Where a view draws a vertex of the mesh that is over the map. */
  locateSample(side: Side, vertex: number): Vector3 {
    const { shape, points, depths } = this.remeshOnMap.value as RemeshView;
    const { morph, flatScale } = this.layouts[side].value;
    return new Vector3(...placeVertices(shape.positions, { morph, flatScale, points, depths }, [vertex]));
  }

  /** The one of a map's `vertices` that is drawn nearest to a point of the screen. */
  nearestOnScreen(side: Side, vertices: number[], at: ScreenPoint): number {
    const [view, placed] = [views[side](), this.place(side, vertices)];
    const { left, top } = view.canvas.getBoundingClientRect();
    const aimed = new Vector2(at.clientX - left, at.clientY - top);
    const gapAt = (i: number): number =>
      view.project(new Vector3().fromArray(placed, 3 * i)).distanceTo(aimed);
    return vertices[greatest([...vertices.keys()], (i) => -gapAt(i))];
  }

  private layoutAt(morph: number, flatScale = 1): Layout {
    const { points, depths } = this.session.player.drawn.value ?? {};
    return { morph, flatScale, cut: this.session.cut.value, points, depths };
  }
}
