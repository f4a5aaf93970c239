// Draws a session's meshes: the model, its remesh, and what stands beside them.

import { computed } from '@preact/signals-core';
import { type IUniform, Texture, Vector3 } from 'three';
import { greatest } from '../../../support/arrays.ts';
import { isLarge, reflected, totalsAtVertices } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { type Square, uvSquare } from '../playback/player.ts';
import { app, isSeamTool, isStroked, settings } from '../state/app.ts';
import type { Coloration } from '../state/coloration.ts';
import { follow, onCleanup } from '../state/scope.ts';
import type { Session } from '../state/session.ts';
import type { RemeshView } from '../workers/remesh.ts';
import { type ModelScene, nearestVertex } from './model-scene.ts';
import { MorphMesh, uniforms, viewUniforms } from './morph-mesh.ts';
import { drawOverlays, showsSea, UNIT_SQUARE } from './overlays.ts';
import { draw, SIDES, type ViewName, views } from './viewport.ts';

const CHECKERS_ACROSS = 22;
/** How much further the flat view looks when the sea is shown. */
const SEA_ROOM = 1.35;
/** In view units: a length that the loupe enlarges about five times, to compare textures. */
const CLOSE_UP = 0.016;

type OtherMesh = Pick<RemeshView, 'shape'> & Partial<RemeshView>;

/** How much further than the map the flat view looks. */
export const seaRoom = computed(() => (showsSea() ? SEA_ROOM : 1));

export function goHome({ placement, shape }: Model): void {
  views.surface().goHome(placement.viewpoint);
  views.surface().frameAround(shape.positions);
  views.flat().goHome();
}

function logPaintAtVertices({ model, cut, history }: Session): Float32Array {
  const [{ triangles, sources }, weights] = [cut.value, history.weights.value];
  const logPaintOn = (t: number): number => Math.log(Math.max(1e-3, weights[model.surface.sourceFace[t]]));
  const counts = totalsAtVertices(triangles, sources.length, () => 1);
  return totalsAtVertices(triangles, sources.length, logPaintOn).map((total, v) => total / counts[v]);
}

function drawMesh({ session, remeshOnSurface }: ModelScene): void {
  const { model, player, coloration, draft } = session;
  const mesh = new MorphMesh(model.shape, model.baseColors);
  const [surface, flat] = SIDES.map((side) => mesh.showIn(side, viewUniforms[side]));
  draw(SIDES, () => mesh.setColoration(coloration.value));
  draw(['surface'], () => {
    surface.visible = !remeshOnSurface.value;
  });
  const logPaint = computed(() => logPaintAtVertices(session));
  const densities = computed(() => (draft.value ? undefined : player.snapshot.value?.diffused));
  draw(['flat'], () => {
    viewUniforms.flat.showsDiffusion.value = densities.value !== undefined;
    if (densities.value) mesh.setDiffusion(densities.value, logPaint.value);
  });
  draw(['flat'], () => {
    const drawn = player.drawn.value;
    // The surface shows the map only through a pattern or a morph. A large one waits for the last step.
    const isShown = settings.pattern.value !== 'none' && !(isLarge(model.shape) && session.busy.value);
    if (isShown || app.morph.value > 0) views.surface().invalidate();
    flat.visible = drawn !== undefined;
    if (!drawn) return;
    const { cut, depths, halfSize, frame, quality } = drawn.snapshot;
    mesh.setMap(drawn, cut.triangles);
    uniforms.sphereRadius.value = depths ? halfSize[0] : 0;
    uniforms.showsFolds.value = quality.flips > 0;
    views.flat().letTurn(depths !== undefined);
    // A free map starts out round. With room for that from the first, the scale holds through a run.
    const least = frame.isUnit || depths ? 0 : Math.sqrt(model.area / Math.PI);
    views.flat().frame(drawn.halfSize.map((half) => seaRoom.value * Math.max(half, least)));
  });
}

/** The old mesh's colours, on the triangles of a new one that lie over these. */
function carried({ scale, values, underlay }: Coloration, sourceTriangles: Uint32Array): Coloration {
  const carry = (old: Float32Array): Float32Array => Float32Array.from(sourceTriangles, (t) => old[t]);
  return {
    scale,
    values: carry(values),
    underlay: underlay && { ...underlay, greys: carry(underlay.greys) },
  };
}

/** Draws a mesh as the surface is drawn, with its edges, unless `own` uniforms say otherwise. */
function drawOther(
  { coloration }: Session,
  view: ViewName,
  shown: { value?: OtherMesh },
  own: Record<string, IUniform> = {},
): void {
  draw([view], () => {
    if (!shown.value) return;
    const { shape, baseColors, points, depths, mapTriangles, sourceTriangles } = shown.value;
    const mesh = new MorphMesh(shape, own.wiresOnly ? undefined : baseColors);
    if (points) mesh.setMap({ points, depths }, mapTriangles);
    const showsBaseColor = baseColors ? uniforms.showsBaseColor : { value: false };
    mesh.showIn(view, { ...viewUniforms.surface, wireframe: { value: true }, showsBaseColor, ...own });
    draw([view], () => {
      const old = coloration.value;
      mesh.setColoration(old && sourceTriangles ? carried(old, sourceTriangles) : old);
    });
  });
}

function drawRemeshes({ session, remeshOnSurface, remeshOnMap }: ModelScene): void {
  const { model, remeshing, baked } = session;
  drawOther(session, 'surface', remeshOnSurface);
  drawOther(session, 'flat', remeshOnMap, {
    morph: { value: 1 },
    flatScale: { value: 1 },
    wiresOnly: { value: true },
  });
  const beside = computed(() =>
    app.beside.value === 'original' ? model : (remeshing.conformal.last.value ?? baked.last.value),
  );
  follow(() => {
    if (app.beside.value === 'map') return;
    const [none, wireframe] = [{ value: [0, 0, 0, 0] }, { value: app.beside.value !== 'baked' }];
    drawOther(session, 'twin', beside, { morph: { value: 0 }, brush: none, mirroredBrush: none, wireframe });
  });
}

function drawLoupes(scene: ModelScene): void {
  const { model, history, hover } = scene.session;
  // Until the pointer picks a place, the loupe is on the heaviest paint, or else on what is nearest to the eye.
  const notable = computed(() => {
    const { shape, sourceTriangles } = scene.remeshOnMap.value as RemeshView;
    const weights = history.weights.value;
    const score = (t: number): number =>
      weights[model.surface.sourceFace[sourceTriangles[t]]] +
      0.01 * shape.positions[3 * shape.triangles[3 * t] + 2];
    return shape.triangles[3 * greatest([...sourceTriangles.keys()], score)];
  });
  follow(() => {
    if (app.beside.value === 'baked') {
      const [{ positions }, eye] = [model.shape, new Vector3(...model.placement.viewpoint).setLength(1.5)];
      const centre = hover.value
        ? scene.onSurface(hover.value)
        : new Vector3().fromArray(positions, 3 * nearestVertex(positions, eye));
      for (const view of [views.surface(), views.twin()]) view.magnify({ centre, length: CLOSE_UP });
      return;
    }
    const remesh = scene.remeshOnMap.value;
    for (const side of SIDES) {
      const isShown = remesh && (side === 'flat' || (scene.remeshOnSurface.value && app.morph.value === 0));
      const centre = isShown && scene.locateSample(side, scene.hoveredSample.value ?? notable.value);
      const detail = remesh && centre ? { centre, length: remesh.spacing } : undefined;
      views[side]().magnify(detail);
      if (side === 'surface' && app.beside.value !== 'map') views.twin().magnify(detail);
    }
  });
}

function drawLighting({ session: { model, player }, layouts }: ModelScene): void {
  const { coloring, wireframe, task, ownLook } = settings;
  const { surface, flat } = viewUniforms;
  draw(['surface'], () => {
    surface.morph.value = layouts.surface.value.morph;
    surface.flatScale.value = layouts.surface.value.flatScale;
  });
  draw(SIDES, () => {
    const isPlain = coloring.value === 'population' || coloring.value === 'shading';
    const showsData = !isPlain && !player.isDiffusing.value && app.beside.value !== 'baked';
    uniforms.showsBaseColor.value = !showsData && ownLook.value && model.baseColors !== undefined;
    surface.relief.value = showsData ? 0.75 : 1;
    // Light and shade would be taken for data, so a coloured map has none.
    flat.relief.value = showsData ? 0 : 0.8;
    flat.wireframe.value = wireframe.value && task.value !== 'remesh';
    surface.wireframe.value = flat.wireframe.value || isSeamTool(app.tool.value);
  });
}

function drawPattern({ model, player }: Session): void {
  const { pattern, task } = settings;
  draw(SIDES, () => {
    const isWanted =
      pattern.value === 'checkerboard' && task.value !== 'remesh' && app.beside.value !== 'baked';
    uniforms.checkerSize.value =
      isWanted && player.hasMap.value ? Math.sqrt(model.area) / CHECKERS_ACROSS : 0;
  });
  const bitmap = computed(() => (pattern.value === 'image' ? app.picture.value?.bitmap : undefined));
  draw(SIDES, () => {
    const texture =
      bitmap.value && Object.assign(new Texture(bitmap.value), { anisotropy: 8, needsUpdate: true });
    uniforms.image.value = texture ?? null;
    onCleanup(() => texture?.dispose());
  });
  // The image covers the unit square of the UVs, undistorted. Its rows run downwards.
  draw(SIDES, () => {
    uniforms.imageScale.value.set(0, 0);
    if (!bitmap.value || !player.drawn.value) return;
    const [{ width, height }, { centre, half }] = [bitmap.value, uvSquare(player.drawn.value)];
    const pixelsPerUnit = Math.min(width, height) / (2 * half);
    uniforms.imageCentre.value.fromArray(centre);
    uniforms.imageScale.value.set(pixelsPerUnit / width, -pixelsPerUnit / height);
  });
}

function drawCursor(scene: ModelScene): void {
  const { hover, symmetry } = scene.session;
  const centre = computed(() => (isStroked(app.tool.value) ? hover.value : undefined));
  draw(SIDES, () => {
    for (const { value } of [uniforms.brush, uniforms.mirroredBrush]) value.setW(0);
    if (!centre.value) return;
    const [place, radius] = [scene.onSurface(centre.value), settings.brushRadius.value];
    uniforms.brushCore.value = 1 - settings.brushSoftness.value;
    uniforms.brush.value.fromArray([...place, radius]);
    if (symmetry.value) uniforms.mirroredBrush.value.fromArray([...reflected(place, symmetry.value), radius]);
  });
}

export function drawModel(scene: ModelScene): void {
  goHome(scene.session.model);
  drawMesh(scene);
  drawRemeshes(scene);
  drawLoupes(scene);
  drawLighting(scene);
  drawPattern(scene.session);
  drawCursor(scene);
  drawOverlays(scene);
}

/** Of the flat map. A layout has no light, pattern or lines but the faces' edges. */
export function photograph(
  square: Square,
  pixels: number,
  isLayout: boolean,
): OffscreenCanvasRenderingContext2D {
  const [{ relief, wireframe }, { checkerSize }] = [viewUniforms.flat, uniforms];
  const [, ...overlays] = views.flat().scene.children;
  const hidden = overlays.filter(({ visible, name }) => visible && (isLayout || name === UNIT_SQUARE));
  const before = [relief.value, wireframe.value, checkerSize.value] as const;
  if (isLayout) [relief.value, wireframe.value, checkerSize.value] = [0, true, 0];
  for (const object of hidden) object.visible = false;
  try {
    return views.flat().photograph(square, pixels);
  } finally {
    [relief.value, wireframe.value, checkerSize.value] = before;
    for (const object of hidden) object.visible = true;
    views.flat().invalidate();
  }
}
