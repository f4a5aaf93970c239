import { computed, type ReadonlySignal } from '@preact/signals-core';
import { type IUniform, type Object3D, Vector3 } from 'three';
import { interpolate } from '../painting/geodesic-disk.ts';
import type { App } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import type { RemeshView } from '../workers/remesh.ts';
import { type Layer, SIDES } from './layer.ts';
import { MorphMesh } from './morph-mesh.ts';
import { Dots } from './overlays.ts';
import { type Layout, placeVertices } from './picker.ts';
import type { Viewport } from './viewport.ts';

/** In view units: a length that the loupe enlarges about five times, to compare textures. */
const CLOSE_UP = 0.016;

type Shown = Pick<RemeshView, 'shape'> & Partial<RemeshView>;

function nearestVertex(positions: Float32Array, [x, y, z]: number[]): number {
  let [nearest, least] = [0, Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    const squared = (positions[i] - x) ** 2 + (positions[i + 1] - y) ** 2 + (positions[i + 2] - z) ** 2;
    if (squared < least) [nearest, least] = [i / 3, squared];
  }
  return nearest;
}

/** Draws the new mesh on the surface side and over the map, and another mesh, or the baked model, beside it to compare with. */
export class RemeshScene {
  /** What takes the old mesh's place on the surface side. */
  readonly onSurface: ReadonlySignal<RemeshView | undefined>;
  /** What is drawn over the map, which it must have been made from. */
  readonly onMap: ReadonlySignal<RemeshView | undefined>;
  /** The new vertex that is nearest to the pointer. */
  readonly hovered: ReadonlySignal<number | undefined>;

  constructor(
    private readonly app: App,
    private readonly session: Session,
    private readonly layer: Layer,
    private readonly layout: ReadonlySignal<Layout>,
    private readonly twin: () => Viewport,
    private readonly uniforms: Record<string, IUniform>,
  ) {
    const { remeshing, draft, player, hover, model } = session;
    this.onSurface = computed(() =>
      draft.value || remeshing.story.step.value === 'lattice' ? undefined : remeshing.shown.value?.last.value,
    );
    this.onMap = computed(() =>
      !draft.value && player.caughtUp.value ? remeshing.shown.value?.current.value : undefined,
    );
    this.hovered = computed(
      () =>
        this.onMap.value &&
        hover.value &&
        nearestVertex(
          this.onMap.value.shape.positions,
          interpolate(model.shape.positions, 3, model.shape.triangles, hover.value),
        ),
    );
  }

  /** Where a view draws a vertex of the mesh that is over the map. */
  locate(side: Side, vertex: number): Vector3 {
    const { shape, points, depths } = this.onMap.value as RemeshView;
    const { morph, flatScale } = side === 'flat' ? { morph: 1, flatScale: 1 } : this.layout.value;
    return new Vector3().fromArray(
      placeVertices(shape.positions, { morph, flatScale, points, depths }, [vertex]),
    );
  }

  draw(viewports: Record<Side, Viewport>): void {
    const { app, layer, session } = this;
    const { model, remeshing } = session;
    const wired = { ...this.uniforms, wireframe: { value: true } };
    layer.follow(['surface'], () => this.show(this.onSurface.value, layer.groups.surface, wired));
    const overMap = { ...wired, morph: { value: 1 }, flatScale: { value: 1 }, wiresOnly: { value: true } };
    layer.follow(['flat'], () => this.show(this.onMap.value, layer.groups.flat, overMap));
    const dots = layer.add('flat', new Dots());
    layer.follow(['flat'], () => dots.show(this.onMap.value));

    const beside = computed((): Shown | undefined =>
      app.beside.value === 'original' ? model : (remeshing.conformal.last.value ?? session.baked.last.value),
    );
    const unmorphed = {
      ...wired,
      morph: { value: 0 },
      brush: { value: [0, 0, 0, 0] },
      mirroredBrush: { value: [0, 0, 0, 0] },
    };
    layer.follow([], () => {
      if (app.beside.value === 'map') return undefined;
      return this.show(
        beside.value,
        this.twin().scene,
        { ...unmorphed, wireframe: { value: app.beside.value !== 'baked' } },
        () => this.twin().invalidate(),
      );
    });

    // Until the pointer picks a place, the loupe is on the heaviest paint, or else on what is nearest to the eye.
    const notable = computed(() => {
      const { shape, sourceTriangles } = this.onMap.value as RemeshView;
      const weights = session.history.weights.value;
      const score = (t: number): number =>
        weights[model.surface.sourceFace[sourceTriangles[t]]] +
        0.01 * shape.positions[3 * shape.triangles[3 * t] + 2];
      return shape.triangles[
        3 * sourceTriangles.reduce((best, _, t) => (score(t) > score(best) ? t : best), 0)
      ];
    });
    layer.follow([], () => {
      if (app.beside.value === 'baked') {
        const { positions, triangles } = model.shape;
        const eye = new Vector3(...model.placement.viewpoint).setLength(1.5).toArray();
        const centre = session.hover.value
          ? new Vector3(...interpolate(positions, 3, triangles, session.hover.value))
          : new Vector3().fromArray(positions, 3 * nearestVertex(positions, eye));
        for (const viewport of [viewports.surface, this.twin()])
          viewport.magnify({ centre, length: CLOSE_UP });
        return;
      }
      const view = this.onMap.value;
      const vertex = view && (this.hovered.value ?? notable.value);
      for (const side of SIDES) {
        const isShown =
          view &&
          vertex !== undefined &&
          (side === 'flat' || (this.onSurface.value && app.morph.value === 0));
        const detail = isShown ? { centre: this.locate(side, vertex), length: view.spacing } : undefined;
        viewports[side].magnify(detail);
        if (side === 'surface' && app.beside.value !== 'map') this.twin().magnify(detail);
      }
    });
  }

  /** Adds a mesh in the old one's colours. Returns how to take it away. */
  private show(
    view: Shown | undefined,
    parent: Object3D,
    uniforms: Record<string, IUniform>,
    redraw?: () => void,
  ): (() => void) | undefined {
    redraw?.();
    if (!view) return undefined;
    const { shape, baseColors, points, depths, mapTriangles, sourceTriangles } = view;
    const mesh = new MorphMesh(shape, uniforms.wiresOnly.value ? undefined : baseColors);
    if (points) mesh.setMap({ points, depths }, mapTriangles);
    const object = mesh.createMesh(baseColors ? uniforms : { ...uniforms, showsBaseColor: { value: false } });
    parent.add(object);
    const stopColoring = this.session.coloration.subscribe((old) => {
      const carried = (values: Float32Array): Float32Array =>
        Float32Array.from(sourceTriangles ?? [], (t) => values[t]);
      mesh.setColoration(
        old && sourceTriangles
          ? {
              ...old,
              values: carried(old.values),
              underlay: old.underlay && { ...old.underlay, greys: carried(old.underlay.greys) },
            }
          : old,
      );
      redraw?.();
    });
    return () => {
      stopColoring();
      object.removeFromParent();
      mesh.dispose();
    };
  }
}
