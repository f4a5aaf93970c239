import { computed, type ReadonlySignal } from '@preact/signals-core';
import { Group, Texture, Vector3 } from 'three';
import { once } from '../../../support/once.ts';
import { planeOf, reflected } from '../model/symmetry.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import type { DrawnMap } from '../playback/drawn-map.ts';
import { type App, isBrush } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import { drawFlow, drawOutlines, drawUnitSquare } from './draw-overlays.ts';
import { Layer, SIDES } from './layer.ts';
import { MapPicker } from './map-picker.ts';
import { MorphMesh, sharedUniforms, viewUniforms } from './morph-mesh.ts';
import { Dots, type Lines } from './overlays.ts';
import { type Layout, Picker, placeVertices } from './picker.ts';
import type { ScreenPoint, Viewport } from './viewport.ts';

const CHECKERS_ACROSS = 22;
/** How much further the flat view looks when the sea is shown. */
const SEA_ROOM = 1.35;

/** Draws one session in both views, and frees all that it made when disposed. */
export class ModelScene {
  readonly viewports: Record<Side, Viewport>;
  readonly layouts: Record<Side, ReadonlySignal<Layout>>;
  /** How much further than the map the flat view looks. */
  readonly seaRoom: ReadonlySignal<number>;
  private readonly pickers: { surface: Picker; flat: MapPicker; sphere: () => Picker };
  private readonly layer: Layer;
  private readonly square: Lines;
  private readonly app: App;
  private readonly session: Session;
  private readonly uniforms = sharedUniforms();
  private readonly ownUniforms = { surface: viewUniforms(0), flat: viewUniforms(1) };
  private readonly showsRemesh: ReadonlySignal<boolean>;

  constructor(app: App, session: Session, viewports: Record<Side, Viewport>) {
    this.app = app;
    this.session = session;
    this.viewports = viewports;
    const { model, player, remeshing, draft } = session;
    this.pickers = {
      surface: new Picker(model),
      flat: new MapPicker(model),
      sphere: once(() => new Picker(model)),
    };
    const cut = computed(() => player.snapshot.value?.cut);
    const layoutOf = (drawn: DrawnMap | undefined, morph: number, flatScale: number): Layout => ({
      morph,
      flatScale,
      cut: cut.value,
      points: drawn?.points,
      depths: drawn?.depths,
    });
    this.layouts = {
      flat: computed(() => layoutOf(player.drawn.value, 1, 1)),
      surface: computed(() => {
        const drawn = app.morph.value > 0 ? player.drawn.value : undefined;
        return drawn
          ? layoutOf(drawn, app.morph.value, viewports.surface.scaleToFit(drawn.halfSize))
          : layoutOf(drawn, 0, 1);
      }),
    };
    this.seaRoom = computed(() => (app.settings.sea.value || player.snapshot.value?.diffused ? SEA_ROOM : 1));
    // The new mesh is closed across the seams, so it cannot be morphed open along them.
    this.showsRemesh = computed(
      () =>
        remeshing.result.value !== undefined &&
        app.comparison.value === 'after' &&
        !draft.value &&
        (app.morph.value === 0 || (cut.value === model.cut && model.cut.seams.length === 0)),
    );
    this.layer = new Layer(viewports);
    this.goHome();
    this.drawMesh();
    this.drawLighting();
    this.drawPattern();
    this.drawCursor();
    drawFlow(this.layer, app, session);
    for (const side of SIDES) {
      const isHidden = (): boolean => (side === 'flat' ? !player.drawn.value : this.showsRemesh.value);
      drawOutlines(
        this.layer,
        app,
        session,
        side,
        computed(() => (isHidden() ? undefined : this.layouts[side].value)),
      );
    }
    this.square = drawUnitSquare(this.layer, session);
    this.drawRemesh();
  }

  goHome(): void {
    const { placement, shape } = this.session.model;
    this.viewports.surface.goHome(placement.viewpoint);
    this.viewports.surface.frameAround(shape.positions);
    this.viewports.flat.goHome();
  }

  /** Fixes the ray through a point of the screen. The result picks along it, whenever it is called. */
  aim(side: Side, at: ScreenPoint, layout = this.layouts[side].peek()): () => SurfacePoint | undefined {
    const ray = this.viewports[side].rayThrough(at);
    const picker = side === 'flat' && layout.depths ? this.pickers.sphere() : this.pickers[side];
    return () => picker.pick(ray, layout);
  }

  pick(side: Side, at: ScreenPoint): SurfacePoint | undefined {
    return this.aim(side, at)();
  }

  /** Where a view draws a point of the surface. */
  locate(side: Side, { triangle, barycentric }: SurfacePoint): Vector3 {
    const { shape, cut } = this.session.model;
    const layout = this.layouts[side].value;
    const corners = placeVertices(
      shape.positions,
      layout,
      (layout.cut ?? cut).triangles.subarray(3 * triangle, 3 * triangle + 3),
    );
    return new Vector3(...interpolate(corners, 3, Uint32Array.of(0, 1, 2), { triangle: 0, barycentric }));
  }

  /** Of the flat map. A layout has no light, pattern or lines but the faces' edges. */
  photograph(half: number, pixels: number, isLayout: boolean): OffscreenCanvasRenderingContext2D {
    const { relief, wireframe } = this.ownUniforms.flat;
    const { checkerSize } = this.uniforms;
    const overlays = isLayout ? this.layer.groups.flat.children.slice(1) : [this.square.object];
    const hidden = overlays.filter(({ visible }) => visible);
    const before = [relief.value, wireframe.value, checkerSize.value] as const;
    if (isLayout) [relief.value, wireframe.value, checkerSize.value] = [0, true, 0];
    for (const object of hidden) object.visible = false;
    try {
      return this.viewports.flat.photograph(half, pixels);
    } finally {
      [relief.value, wireframe.value, checkerSize.value] = before;
      for (const object of hidden) object.visible = true;
      this.viewports.flat.invalidate();
    }
  }

  dispose(): void {
    this.layer.dispose();
  }

  private drawMesh(): void {
    const { model, player, coloration } = this.session;
    const mesh = new MorphMesh(model.shape, model.baseColors);
    this.layer.cleanups.push(() => mesh.dispose());
    const [surface, flat] = SIDES.map((side) =>
      mesh.createMesh({ ...this.uniforms, ...this.ownUniforms[side] }),
    );
    this.layer.groups.surface.add(surface);
    this.layer.groups.flat.add(flat);
    this.layer.follow(SIDES, () => mesh.setColoration(coloration.value));
    this.layer.follow(['surface'], () => {
      surface.visible = !this.showsRemesh.value;
    });
    this.layer.follow(SIDES, () => {
      const drawn = player.drawn.value;
      flat.visible = drawn !== undefined;
      if (!drawn) return;
      const { cut, depths, halfSize, quality } = drawn.snapshot;
      mesh.setMap(drawn, cut.triangles);
      this.uniforms.sphereRadius.value = depths ? halfSize[0] : 0;
      this.uniforms.showsFolds.value = quality.flips > 0;
      this.viewports.flat.letTurn(depths !== undefined);
      this.viewports.flat.frame(drawn.halfSize.map((half) => this.seaRoom.value * half));
    });
  }

  private drawLighting(): void {
    const { coloring, wireframe, remesh, ownLook } = this.app.settings;
    const { surface, flat } = this.ownUniforms;
    this.layer.follow(['surface'], () => {
      const { morph, flatScale } = this.layouts.surface.value;
      surface.morph.value = morph;
      surface.flatScale.value = flatScale;
    });
    this.layer.follow(SIDES, () => {
      const showsData =
        (coloring.value !== 'population' && coloring.value !== 'shading') || this.session.watching.value;
      this.uniforms.showsBaseColor.value =
        !showsData && ownLook.value && this.session.model.baseColors !== undefined;
      surface.relief.value = showsData ? 0.75 : 1;
      // Light and shade would be taken for data, so a coloured map has none.
      flat.relief.value = showsData ? 0 : 0.8;
      surface.wireframe.value = wireframe.value || remesh.value || this.app.tool.value === 'seam';
      flat.wireframe.value = wireframe.value;
    });
  }

  private drawPattern(): void {
    const { uniforms, app, session } = this;
    const { pattern, remesh } = app.settings;
    const mapped = computed(() => session.player.drawn.value !== undefined);
    this.layer.follow(SIDES, () => {
      const checkered = pattern.value === 'checkerboard' && mapped.value && !remesh.value;
      uniforms.checkerSize.value = checkered ? Math.sqrt(session.model.area) / CHECKERS_ACROSS : 0;
    });
    const bitmap = computed(() => (pattern.value === 'image' ? app.picture.value?.bitmap : undefined));
    this.layer.follow(SIDES, () => {
      const texture =
        bitmap.value && Object.assign(new Texture(bitmap.value), { anisotropy: 8, needsUpdate: true });
      uniforms.image.value = texture ?? null;
      return () => texture?.dispose();
    });
    // The image covers the square around the map, undistorted. Its rows run downwards.
    this.layer.follow(SIDES, () => {
      const drawn = bitmap.value && session.player.drawn.value;
      if (!drawn || !bitmap.value) return uniforms.imageScale.value.set(0, 0);
      const { width, height } = bitmap.value;
      const pixelsPerUnit = Math.min(width, height) / (2 * Math.max(...drawn.halfSize));
      return uniforms.imageScale.value.set(pixelsPerUnit / width, -pixelsPerUnit / height);
    });
  }

  private drawCursor(): void {
    const { app, uniforms, session } = this;
    const { positions, triangles } = session.model.shape;
    const centre = computed(() => (isBrush(app.tool.value) ? session.hover.value : undefined));
    this.layer.follow(SIDES, () => {
      uniforms.mirroredBrush.value.setW(0);
      if (!centre.value) return uniforms.brush.value.setW(0);
      uniforms.brushCore.value = 1 - app.settings.brushSoftness.value;
      const place = interpolate(positions, 3, triangles, centre.value);
      const [radius, symmetry] = [
        app.settings.brushRadius.value,
        app.settings.mirror.value ? session.symmetry.value : undefined,
      ];
      if (symmetry)
        uniforms.mirroredBrush.value.fromArray([
          ...reflected(new Vector3(...place), planeOf(symmetry)),
          radius,
        ]);
      return uniforms.brush.value.fromArray([...place, radius]);
    });
  }

  private drawRemesh(): void {
    const { remeshing, flattening, player, draft } = this.session;
    const samples = this.layer.add('flat', new Dots());
    const current = computed(
      () => remeshing.result.value?.run === flattening.run.value && player.caughtUp.value && !draft.value,
    );
    this.layer.follow(['flat'], () => samples.show(current.value ? remeshing.result.value : undefined));
    const holder = new Group();
    this.layer.groups.surface.add(holder);
    this.layer.follow(['surface'], () => {
      holder.visible = this.showsRemesh.value;
    });
    this.layer.follow(['surface'], () => {
      const result = remeshing.result.value;
      if (!result) return undefined;
      const mesh = new MorphMesh(result.shape, result.baseColors);
      mesh.setMap(result);
      holder.add(
        mesh.createMesh({
          ...this.uniforms,
          showsBaseColor: result.baseColors ? this.uniforms.showsBaseColor : { value: false },
          ...this.ownUniforms.surface,
        }),
      );
      return () => {
        holder.clear();
        mesh.dispose();
      };
    });
  }
}
