import { computed, type ReadonlySignal } from '@preact/signals-core';
import { Texture, Vector3 } from 'three';
import { once } from '../../../support/once.ts';
import type { Cut } from '../model/cut.ts';
import { isLarge } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { planeOf, reflected } from '../model/symmetry.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import { type DrawnMap, uvSquare } from '../playback/drawn-map.ts';
import { type App, isSeamTool, isStroked } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import { drawFlow, drawOutlines, drawUnitSquare } from './draw-overlays.ts';
import { Layer, SIDES } from './layer.ts';
import { MapPicker } from './map-picker.ts';
import { MorphMesh, sharedUniforms, viewUniforms } from './morph-mesh.ts';
import type { Lines } from './overlays.ts';
import { type Layout, Picker, placeVertices } from './picker.ts';
import { RemeshScene } from './remesh-scene.ts';
import type { ScreenPoint, Viewport } from './viewport.ts';

const CHECKERS_ACROSS = 22;
/** How much further the flat view looks when the sea is shown. */
const SEA_ROOM = 1.35;

function logPaintAtVertices(
  { surface: { sourceFace } }: Model,
  { triangles, sources }: Cut,
  weights: Float64Array,
): Float32Array {
  const [totals, counts] = [0, 1].map(() => new Float32Array(sources.length));
  triangles.forEach((v, h) => {
    totals[v] += Math.log(Math.max(1e-3, weights[sourceFace[(h / 3) | 0]]));
    counts[v]++;
  });
  return totals.map((total, v) => total / counts[v]);
}

/** Draws one session in both views, and frees all that it made when disposed. */
export class ModelScene {
  readonly viewports: Record<Side, Viewport>;
  readonly layouts: Record<Side, ReadonlySignal<Layout>>;
  /** How much further than the map the flat view looks. */
  readonly seaRoom: ReadonlySignal<number>;
  private readonly pickers: { surface: Picker; flat: MapPicker; sphere: () => Picker };
  private readonly layer: Layer;
  private readonly square: Lines;
  private readonly uniforms = sharedUniforms();
  private readonly ownUniforms = { surface: viewUniforms(0), flat: viewUniforms(1) };
  readonly remesh: RemeshScene;

  constructor(
    private readonly app: App,
    private readonly session: Session,
    viewports: Record<Side, Viewport>,
    twin: () => Viewport,
  ) {
    this.viewports = viewports;
    const { model, player } = session;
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
    this.seaRoom = computed(() =>
      app.settings.sea.value && app.settings.task.value === 'flatten' ? SEA_ROOM : 1,
    );
    this.layer = new Layer(viewports);
    this.remesh = new RemeshScene(app, session, this.layer, this.layouts.surface, twin, {
      ...this.uniforms,
      ...this.ownUniforms.surface,
    });
    this.goHome();
    this.drawMesh();
    this.remesh.draw(viewports);
    this.drawLighting();
    this.drawPattern();
    this.drawCursor();
    drawFlow(this.layer, app, session);
    for (const side of SIDES) {
      const isHidden = (): boolean =>
        side === 'flat'
          ? !player.drawn.value
          : this.remesh.onSurface.value !== undefined || app.beside.value === 'baked';
      drawOutlines(
        this.layer,
        app,
        session,
        side,
        computed(() => (isHidden() ? undefined : this.layouts[side].value)),
      );
    }
    this.square = drawUnitSquare(this.layer, session);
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
  photograph(
    square: { centre: number[]; half: number },
    pixels: number,
    isLayout: boolean,
  ): OffscreenCanvasRenderingContext2D {
    const { relief, wireframe } = this.ownUniforms.flat;
    const { checkerSize } = this.uniforms;
    const overlays = isLayout ? this.layer.groups.flat.children.slice(1) : [this.square.object];
    const hidden = overlays.filter(({ visible }) => visible);
    const before = [relief.value, wireframe.value, checkerSize.value] as const;
    if (isLayout) [relief.value, wireframe.value, checkerSize.value] = [0, true, 0];
    for (const object of hidden) object.visible = false;
    try {
      return this.viewports.flat.photograph(square, pixels);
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
    const { model, player, coloration, history } = this.session;
    const mesh = new MorphMesh(model.shape, model.baseColors);
    this.layer.cleanups.push(() => mesh.dispose());
    const [surface, flat] = SIDES.map((side) =>
      mesh.createMesh({ ...this.uniforms, ...this.ownUniforms[side] }),
    );
    this.layer.groups.surface.add(surface);
    this.layer.groups.flat.add(flat);
    this.layer.follow(SIDES, () => mesh.setColoration(coloration.value));
    this.layer.follow(['surface'], () => {
      surface.visible = !this.remesh.onSurface.value;
    });
    const cut = computed(() => player.snapshot.value?.cut ?? model.cut);
    const logPaint = computed(() => logPaintAtVertices(model, cut.value, history.weights.value));
    const densities = computed(() =>
      this.session.draft.value ? undefined : player.snapshot.value?.diffused,
    );
    this.layer.follow(['flat'], () => {
      this.ownUniforms.flat.showsDiffusion.value = densities.value !== undefined;
      if (densities.value) mesh.setDiffusion(densities.value, logPaint.value);
    });
    this.layer.follow(['flat'], () => {
      const drawn = player.drawn.value;
      // The surface shows the map only through a pattern or a morph. A large one waits for the last step.
      const isShown =
        this.app.settings.pattern.value !== 'none' && !(isLarge(model.shape) && this.session.busy.value);
      if (isShown || this.app.morph.value > 0) this.viewports.surface.invalidate();
      flat.visible = drawn !== undefined;
      if (!drawn) return;
      const { cut, depths, halfSize, frame, quality } = drawn.snapshot;
      mesh.setMap(drawn, cut.triangles);
      this.uniforms.sphereRadius.value = depths ? halfSize[0] : 0;
      this.uniforms.showsFolds.value = quality.flips > 0;
      this.viewports.flat.letTurn(depths !== undefined);
      // A free map starts out round. With room for that from the first, the scale holds through a run.
      const least = frame.isUnit || depths ? 0 : Math.sqrt(model.area / Math.PI);
      this.viewports.flat.frame(drawn.halfSize.map((half) => this.seaRoom.value * Math.max(half, least)));
    });
  }

  private drawLighting(): void {
    const { coloring, wireframe, task, ownLook } = this.app.settings;
    const { surface, flat } = this.ownUniforms;
    const isDiffusing = computed(() => this.session.player.snapshot.value?.diffused !== undefined);
    this.layer.follow(['surface'], () => {
      const { morph, flatScale } = this.layouts.surface.value;
      surface.morph.value = morph;
      surface.flatScale.value = flatScale;
    });
    this.layer.follow(SIDES, () => {
      const showsData =
        coloring.value !== 'population' &&
        coloring.value !== 'shading' &&
        !isDiffusing.value &&
        this.app.beside.value !== 'baked';
      this.uniforms.showsBaseColor.value =
        !showsData && ownLook.value && this.session.model.baseColors !== undefined;
      surface.relief.value = showsData ? 0.75 : 1;
      // Light and shade would be taken for data, so a coloured map has none.
      flat.relief.value = showsData ? 0 : 0.8;
      surface.wireframe.value =
        (wireframe.value && task.value !== 'remesh') || isSeamTool(this.app.tool.value);
      flat.wireframe.value = wireframe.value && task.value !== 'remesh';
    });
  }

  private drawPattern(): void {
    const { uniforms, app, session } = this;
    const { pattern, task } = app.settings;
    const mapped = computed(() => session.player.drawn.value !== undefined);
    this.layer.follow(SIDES, () => {
      const checkered =
        pattern.value === 'checkerboard' &&
        mapped.value &&
        task.value !== 'remesh' &&
        app.beside.value !== 'baked';
      uniforms.checkerSize.value = checkered ? Math.sqrt(session.model.area) / CHECKERS_ACROSS : 0;
    });
    const bitmap = computed(() => (pattern.value === 'image' ? app.picture.value?.bitmap : undefined));
    this.layer.follow(SIDES, () => {
      const texture =
        bitmap.value && Object.assign(new Texture(bitmap.value), { anisotropy: 8, needsUpdate: true });
      uniforms.image.value = texture ?? null;
      return () => texture?.dispose();
    });
    // The image covers the unit square of the UVs, undistorted. Its rows run downwards.
    this.layer.follow(SIDES, () => {
      const drawn = bitmap.value && session.player.drawn.value;
      if (!drawn || !bitmap.value) return uniforms.imageScale.value.set(0, 0);
      const { width, height } = bitmap.value;
      const { centre, half } = uvSquare(drawn);
      const pixelsPerUnit = Math.min(width, height) / (2 * half);
      uniforms.imageCentre.value.fromArray(centre);
      return uniforms.imageScale.value.set(pixelsPerUnit / width, -pixelsPerUnit / height);
    });
  }

  private drawCursor(): void {
    const { app, uniforms, session } = this;
    const { positions, triangles } = session.model.shape;
    const centre = computed(() => (isStroked(app.tool.value) ? session.hover.value : undefined));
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
}
