import { computed, effect, type ReadonlySignal } from '@preact/signals-core';
import { Group, Texture, Vector3 } from 'three';
import { loopEdges } from '../../../mesh/topology.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import { type App, isBrush } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import { velocityArrows } from './arrows.ts';
import { MapPicker } from './map-picker.ts';
import { Dots, Lines, Sea } from './overlays.ts';
import { type Layout, Picker, placeVertices } from './picker.ts';
import { Sheet, sharedLook, viewLook } from './sheet.ts';
import type { ScreenPoint, Viewport } from './viewport.ts';

export const SIDES = ['surface', 'flat'] as const;
const SEAM_COLOR = '#ffb020';

const CHECKERS_ACROSS = 22;
/** How much further the flat view looks when the sea is shown. */
const SEA_ROOM = 1.35;

/** Draws one session in both views, and frees all that it made when disposed. */
export class ModelScene {
  readonly viewports: Record<Side, Viewport>;
  readonly layouts: Record<Side, ReadonlySignal<Layout>>;
  private readonly pickers: { surface: Picker; flat: MapPicker };
  private readonly app: App;
  private readonly session: Session;
  private readonly groups = { surface: new Group(), flat: new Group() };
  private readonly look = sharedLook();
  private readonly looks = { surface: viewLook(0), flat: viewLook(1) };
  private readonly cleanups: (() => void)[] = [];
  private readonly showsRemesh: ReadonlySignal<boolean>;

  constructor(app: App, session: Session, viewports: Record<Side, Viewport>) {
    this.app = app;
    this.session = session;
    this.viewports = viewports;
    const { model, player, remeshing, draft } = session;
    this.pickers = { surface: new Picker(model), flat: new MapPicker(model) };
    this.layouts = {
      flat: computed(() => ({ morph: 1, flatScale: 1, points: player.pose.value?.points })),
      surface: computed(() => {
        const pose = app.morph.value > 0 ? player.pose.value : undefined;
        if (!pose) return { morph: 0, flatScale: 1 };
        const flatScale = viewports.surface.scaleToFit(pose.halfSize);
        return { morph: app.morph.value, flatScale, points: pose.points };
      }),
    };
    // The new mesh is closed across the seams, so it cannot be morphed open along them.
    this.showsRemesh = computed(
      () =>
        remeshing.result.value !== undefined &&
        app.comparison.value === 'after' &&
        !draft.value &&
        (app.morph.value === 0 || model.outlines.seams.length === 0),
    );
    for (const side of SIDES) viewports[side].scene.add(this.groups[side]);
    this.goHome();
    this.drawSheet();
    this.drawLighting();
    this.drawPattern();
    this.drawCursor();
    for (const side of SIDES) this.drawOutlines(side);
    this.drawFlow();
    this.drawRemesh();
  }

  goHome(): void {
    const { placement, shape } = this.session.model;
    this.viewports.surface.goHome(placement.viewpoint);
    this.viewports.surface.frameAround(shape.positions);
    this.viewports.flat.goHome();
  }

  /** Fixes the ray through a point of the screen. The result picks along it, whenever it is called. */
  aim(side: Side, at: ScreenPoint): () => SurfacePoint | undefined {
    const ray = this.viewports[side].rayThrough(at);
    const layout = this.layouts[side].peek();
    return () => this.pickers[side].pick(ray, layout);
  }

  pick(side: Side, at: ScreenPoint): SurfacePoint | undefined {
    return this.aim(side, at)();
  }

  /** Where a view draws a point of the surface. */
  locate(side: Side, { triangle, barycentric }: SurfacePoint): Vector3 {
    const { positions, triangles } = this.session.model.shape;
    const corners = placeVertices(
      positions,
      this.layouts[side].value,
      triangles.subarray(3 * triangle, 3 * triangle + 3),
    );
    return new Vector3(...interpolate(corners, 3, Uint32Array.of(0, 1, 2), { triangle: 0, barycentric }));
  }

  dispose(): void {
    for (const cleanup of this.cleanups) cleanup();
    for (const side of SIDES) {
      this.groups[side].removeFromParent();
      this.viewports[side].invalidate();
    }
  }

  /** Runs `update` whenever a signal that it read changes, and then redraws `sides`. */
  private follow(sides: readonly Side[], update: () => unknown): void {
    this.cleanups.push(
      effect(() => {
        for (const side of sides) this.viewports[side].invalidate();
        const cleanup = update();
        return typeof cleanup === 'function' ? (cleanup as () => void) : undefined;
      }),
    );
  }

  private add<Overlay extends Lines | Sea | Dots>(side: Side, overlay: Overlay): Overlay {
    const { object } = overlay;
    this.groups[side].add(object);
    this.cleanups.push(() => {
      object.geometry.dispose();
      object.material.dispose();
    });
    return overlay;
  }

  private drawSheet(): void {
    const { model, player, coloration } = this.session;
    const sheet = new Sheet(model.shape);
    this.cleanups.push(() => sheet.dispose());
    const [surface, flat] = SIDES.map((side) => sheet.createMesh({ ...this.look, ...this.looks[side] }));
    this.groups.surface.add(surface);
    this.groups.flat.add(flat);
    this.follow(SIDES, () => sheet.setColoration(coloration.value));
    this.follow(['surface'], () => {
      surface.visible = !this.showsRemesh.value;
    });
    this.follow(SIDES, () => {
      const pose = player.pose.value;
      flat.visible = pose !== undefined;
      if (!pose) return;
      sheet.setPoints(pose.points);
      const room = this.app.settings.sea.value ? SEA_ROOM : 1;
      this.viewports.flat.frame(pose.halfSize.map((half) => room * half));
    });
  }

  private drawLighting(): void {
    const { coloring, wireframe, remesh } = this.app.settings;
    const { surface, flat } = this.looks;
    this.follow(['surface'], () => {
      const { morph, flatScale } = this.layouts.surface.value;
      surface.morph.value = morph;
      surface.flatScale.value = flatScale;
    });
    this.follow(SIDES, () => {
      const showsData = coloring.value !== 'population' && coloring.value !== 'shading';
      surface.relief.value = showsData ? 0.75 : 1;
      // Light and shade would be taken for data, so a coloured map has none.
      flat.relief.value = showsData ? 0 : 0.8;
      surface.wireframe.value = wireframe.value || remesh.value;
      flat.wireframe.value = wireframe.value;
    });
  }

  private drawPattern(): void {
    const { look, app, session } = this;
    const { pattern, remesh } = app.settings;
    const mapped = computed(() => session.player.pose.value !== undefined);
    this.follow(SIDES, () => {
      const checkered = pattern.value === 'checkerboard' && mapped.value && !remesh.value;
      look.checkerSize.value = checkered ? Math.sqrt(session.model.area) / CHECKERS_ACROSS : 0;
    });
    const bitmap = computed(() => (pattern.value === 'image' ? app.picture.value?.bitmap : undefined));
    this.follow(SIDES, () => {
      const texture =
        bitmap.value && Object.assign(new Texture(bitmap.value), { anisotropy: 8, needsUpdate: true });
      look.image.value = texture ?? null;
      return () => texture?.dispose();
    });
    // The image covers the square around the map, undistorted. Its rows run downwards.
    this.follow(SIDES, () => {
      const pose = bitmap.value && session.player.pose.value;
      if (!pose || !bitmap.value) return look.imageScale.value.set(0, 0);
      const { width, height } = bitmap.value;
      const pixelsPerUnit = Math.min(width, height) / (2 * Math.max(...pose.halfSize));
      return look.imageScale.value.set(pixelsPerUnit / width, -pixelsPerUnit / height);
    });
  }

  private drawCursor(): void {
    const { app, look, session } = this;
    const { positions, triangles } = session.model.shape;
    const centre = computed(() => (isBrush(app.tool.value) ? session.hover.value : undefined));
    this.follow(SIDES, () => {
      if (!centre.value) return look.brush.value.setW(0);
      look.brushCore.value = 1 - app.settings.brushSoftness.value;
      const place = interpolate(positions, 3, triangles, centre.value);
      return look.brush.value.fromArray([...place, app.settings.brushRadius.value]);
    });
  }

  private drawOutlines(side: Side): void {
    const { shape, outlines } = this.session.model;
    const choosing = computed(() => this.app.tool.value === 'outline');
    const choices = loopEdges(outlines.choices.map(({ vertices }) => vertices));
    const borders = this.add(side, new Lines('#c4ccd8', 1));
    const seams = this.add(side, new Lines(SEAM_COLOR, 2.5));
    const loops = this.add(side, new Lines('#5cb8ff', 4));
    this.follow([side], () => {
      const layout = this.layouts[side].value;
      const hidden = side === 'flat' ? !layout.points : this.showsRemesh.value;
      const place = (edges: Uint32Array): Float32Array => placeVertices(shape.positions, layout, edges);
      borders.show(hidden ? undefined : place(outlines.borders));
      seams.show(hidden ? undefined : place(outlines.seams));
      loops.show(choosing.value ? place(choices) : undefined);
    });
  }

  private drawFlow(): void {
    const { settings } = this.app;
    const { player, model } = this.session;
    const sea = this.add('flat', new Sea());
    // A pale rim keeps the arrows visible on any colour.
    const layers = [new Lines('#ffffff', 3), new Lines('#10141a', 1.4)].map((lines) =>
      this.add('flat', lines),
    );
    for (const { object } of layers) object.material.depthTest = false;
    const showArrows = (ends?: Float32Array): void => {
      for (const lines of layers) lines.show(ends);
    };
    this.follow(['flat'], () => {
      const pose = settings.sea.value ? player.pose.value : undefined;
      sea.show(pose && { points: pose.points, triangles: pose.snapshot.seaTriangles });
    });
    // Each iteration shows where it is going; the last shows how it arrived.
    this.follow(['flat'], () => {
      const pose = settings.arrows.value ? player.pose.value : undefined;
      if (!pose) return showArrows();
      const next = player.ahead.value.at(0);
      const from = next ? pose.snapshot : player.behind.value.at(-1);
      const vertexCount = model.shape.positions.length / 3;
      return showArrows(from && velocityArrows(pose.points, from, next ?? pose.snapshot, vertexCount));
    });
  }

  private drawRemesh(): void {
    const { remeshing, flattening, player, draft } = this.session;
    const samples = this.add('flat', new Dots());
    const current = computed(
      () => remeshing.result.value?.run === flattening.run.value && player.caughtUp.value && !draft.value,
    );
    this.follow(['flat'], () => samples.show(current.value ? remeshing.result.value?.points : undefined));
    const holder = new Group();
    this.groups.surface.add(holder);
    this.follow(['surface'], () => {
      holder.visible = this.showsRemesh.value;
    });
    this.follow(['surface'], () => {
      const result = remeshing.result.value;
      if (!result) return undefined;
      const sheet = new Sheet(result.shape);
      sheet.setPoints(result.points);
      holder.add(sheet.createMesh({ ...this.look, ...this.looks.surface }));
      return () => {
        holder.clear();
        sheet.dispose();
      };
    });
  }
}
