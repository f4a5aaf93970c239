// What is drawn over and round the meshes: lines, the sea, its arrows and the dots of a lattice.

import { computed } from '@preact/signals-core';
import * as THREE from 'three';
import { LineMaterial, type LineMaterialParameters } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import { loopEdges, nextHalfEdge, previousHalfEdge } from '../../../mesh/topology.ts';
import { faceAt, meshVertexAt } from '../model/drawn-mesh.ts';
import { maskedFaces } from '../painting/marks.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { app, settings } from '../state/app.ts';
import { DIFFUSED_SCALE, placeOn, shownOutlines } from '../state/coloration.ts';
import { onCleanup } from '../state/scope.ts';
import type { Session, Side } from '../state/session.ts';
import type { ModelScene } from './model-scene.ts';
import { addTo, draw, SIDES } from './viewport.ts';

export const UNIT_SQUARE = 'unit square';
/** The colour of the view behind it. */
const CALM_SEA = '#222833';

export const showsSea = (): boolean => settings.sea.value && settings.task.value === 'flatten';

/** It is hidden while it has no shape. three frees a buffer only with its geometry, so new data gets a new geometry. */
function overlay(
  side: Side,
  object: THREE.Mesh | THREE.Points,
  shape: () => THREE.BufferGeometry | undefined,
): THREE.Object3D {
  addTo(side, object);
  draw([side], () => {
    const geometry = shape();
    object.visible = geometry !== undefined;
    if (geometry) object.geometry = geometry;
    onCleanup(() => geometry?.dispose());
  });
  return object;
}

/** Straight lines of a fixed width in pixels. `ends` gives x, y, z for both ends of each. */
const drawLines = (
  side: Side,
  style: LineMaterialParameters,
  ends: () => Float32Array | undefined,
): THREE.Object3D =>
  overlay(side, new LineSegments2(undefined, new LineMaterial(style)), () => {
    const positions = ends();
    return positions?.length ? new LineSegmentsGeometry().setPositions(positions) : undefined;
  });

const pointsOf = (values: Float32Array, size: number): THREE.BufferGeometry =>
  new THREE.BufferGeometry().setAttribute('position', new THREE.BufferAttribute(values, size));

/** Round dots on the new mesh's vertices in the map. They are left out where they would run together. */
function drawDots({ remeshOnMap }: ModelScene): void {
  const material = new THREE.ShaderMaterial({
    uniforms: { size: { value: 1 } },
    transparent: true,
    vertexShader: `uniform float size;
      void main() { gl_PointSize = size + 1.0; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }`,
    fragmentShader: `uniform float size;
      void main() { gl_FragColor = vec4(0.06, 0.08, 0.11, clamp((0.5 - length(gl_PointCoord - 0.5)) * (size + 1.0), 0.0, 1.0)); }`,
  });
  const dots = overlay('flat', new THREE.Points(new THREE.BufferGeometry(), material), () => {
    const { points, depths } = remeshOnMap.value ?? {};
    // On the sphere, those behind are hidden by it, and the rest are lifted clear of its faces.
    material.depthTest = depths !== undefined;
    if (!points || !depths) return points && pointsOf(points, 2);
    const coordinate = (i: number): number =>
      i % 3 < 2 ? points[i - Math.floor(i / 3)] : depths[(i - 2) / 3];
    const places = new Float32Array(3 * depths.length).map((_, i) => 1.01 * coordinate(i));
    return pointsOf(places, 3);
  });
  dots.onBeforeRender = (renderer, _scene, { projectionMatrix }) => {
    const spacing = remeshOnMap.peek()?.spacing ?? 1;
    const pixels = (spacing * projectionMatrix.elements[5] * renderer.getViewport(new THREE.Vector4()).w) / 2;
    material.uniforms.size.value = pixels < 6 ? -1 : Math.min(0.28 * pixels, 5) * renderer.getPixelRatio();
    material.uniformsNeedUpdate = true;
  };
}

/** The sea is dark at its resting density, and takes on the land's colours where it is more or less dense. */
const SEA_RAMP = Array.from({ length: 129 }, (_, i) =>
  new THREE.Color(CALM_SEA).lerp(
    new THREE.Color(DIFFUSED_SCALE.ramp(Number(i > 64))),
    0.5 * Math.min(1, Math.abs(i - 64) / 40),
  ),
);

function drawSea({ player, recipe }: Session): void {
  const water = (): THREE.BufferGeometry | undefined => {
    const drawn = player.drawn.value;
    if (!drawn?.snapshot.seaTriangles.length) return undefined;
    return pointsOf(drawn.points, 2).setIndex(new THREE.BufferAttribute(drawn.snapshot.seaTriangles, 1));
  };
  const flat = { side: THREE.DoubleSide, depthWrite: false };
  overlay(
    'flat',
    new THREE.Mesh(undefined, new THREE.MeshBasicMaterial({ ...flat, vertexColors: true })),
    () => {
      const densities = player.snapshot.value?.diffused;
      if (!densities || recipe.value.kind !== 'paper') return undefined;
      const [colors, place] = [new Float32Array(3 * densities.length), placeOn(DIFFUSED_SCALE)];
      for (let v = 0; v < densities.length; v++)
        SEA_RAMP[Math.round(128 * place(densities[v]))].toArray(colors, 3 * v);
      return water()?.setAttribute('color', new THREE.BufferAttribute(colors, 3));
    },
  );
  const wires = new THREE.MeshBasicMaterial({ ...flat, color: '#41688f', wireframe: true });
  overlay('flat', new THREE.Mesh(undefined, wires), () => (showsSea() ? water() : undefined));
}

const ARROWS_ACROSS = 15;
/** An arrow shorter than this share of the longest would be only a speck. */
const SHORTEST = 0.12;
/** In the land's radii. */
const FAR_SEA = 2.5;
/** An arrowhead's barbs, as multiples of the arrow along it and across it. */
const BARB = { back: 0.35, aside: 0.2 };

/**
 * Each map is scaled to the surface's area, so the far sea seems to move though it is still. This is the factor by which
 * it seems to grow between two steps of a diffusion.
 */
function seemingGrowth(from: Snapshot, to: Snapshot): number {
  const far = FAR_SEA * Math.max(...from.halfSize);
  let [before, after] = [0, 0];
  for (let i = 0; i < 2 * (from.diffused?.length ?? 0); i++) {
    if (Math.abs(from.points[i]) < far) continue;
    before += from.points[i] ** 2;
    after += from.points[i] * to.points[i];
  }
  return after / before || 1;
}

/**
 * Arrows for the move from `from` to `to`, starting at `points`: one in each cell of a grid, the longest as
 * long as a cell. Lengths go by the root of the speed, so that slow parts show too. Returns x, y, z for both ends of each line.
 */
function velocityArrows(
  points: Float32Array,
  from: Snapshot,
  to: Snapshot,
  vertexCount: number,
): Float32Array {
  const cell = (2 * Math.max(...from.halfSize)) / ARROWS_ACROSS;
  const nearest = new Map<number, { vertex: number; offset: number }>();
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const [x, y] = [from.points[2 * vertex] / cell, from.points[2 * vertex + 1] / cell];
    if (Math.max(Math.abs(x), Math.abs(y)) > ARROWS_ACROSS) continue;
    const key = Math.round(x) * 4 * ARROWS_ACROSS + Math.round(y);
    const offset = (x - Math.round(x)) ** 2 + (y - Math.round(y)) ** 2;
    if (offset < (nearest.get(key)?.offset ?? Infinity)) nearest.set(key, { vertex, offset });
  }
  const growth = seemingGrowth(from, to);
  const moves = [...nearest.values()].map(({ vertex }) => ({
    x: points[2 * vertex],
    y: points[2 * vertex + 1],
    dx: to.points[2 * vertex] / growth - from.points[2 * vertex],
    dy: to.points[2 * vertex + 1] / growth - from.points[2 * vertex + 1],
  }));
  const longest = Math.max(...moves.map(({ dx, dy }) => Math.hypot(dx, dy)));
  if (!(longest > 0)) return new Float32Array();
  return Float32Array.from(
    moves.flatMap(({ x, y, dx, dy }) => {
      if (Math.hypot(dx, dy) < SHORTEST * longest) return [];
      const [u, v] = [dx, dy].map((part) => (1.1 * part * cell) / Math.sqrt(longest * Math.hypot(dx, dy)));
      const tip = [x + u, y + v, 0];
      const barb = (side: number): number[] => [
        tip[0] - BARB.back * u - side * BARB.aside * v,
        tip[1] - BARB.back * v + side * BARB.aside * u,
        0,
      ];
      return [x, y, 0, ...tip, ...barb(1), ...tip, ...barb(-1), ...tip];
    }),
  );
}

/** Each iteration shows where it is going; the last shows how it arrived. */
function drawArrows({ player, model }: Session): void {
  const ends = computed(() => {
    const [drawn, next] = [player.drawn.value, player.ahead.value.at(0)];
    const isWatched = player.isDiffusing.value && next?.stage === 'flow';
    if (!drawn || settings.task.value !== 'flatten' || !(isWatched || settings.arrows.value))
      return undefined;
    const from = next ? drawn.snapshot : player.behind.value.at(-1);
    const count = (isWatched && drawn.snapshot.diffused?.length) || model.shape.positions.length / 3;
    return from && from.points.length >= 2 * count && (isWatched || from.cut === model.cut)
      ? velocityArrows(drawn.points, from, next ?? drawn.snapshot, count)
      : undefined;
  });
  // A pale rim keeps the arrows visible on any colour.
  drawLines('flat', { color: '#ffffff', linewidth: 2.6, depthTest: false }, () => ends.value);
  drawLines('flat', { color: '#10141a', linewidth: 1.3, depthTest: false }, () => ends.value);
}

/** The half-edges that the user has marked for an unwrap. */
function markedHalfEdges(
  { model: { surface }, recipe, history }: Session,
  name: 'markedEdges' | 'clearedEdges',
): number[] {
  const pairs = history.marks.value[name];
  if (recipe.value.kind !== 'unwrap' || pairs.length === 0) return [];
  const count = surface.mesh.positions.length / 3;
  const keys = new Set(pairs.map((v, i) => v * count + pairs[i ^ 1]));
  const keyOf = (h: number): number =>
    meshVertexAt(surface, h) * count + meshVertexAt(surface, nextHalfEdge(h));
  return [...surface.triangles.keys()].filter((h) => keys.has(keyOf(h)));
}

/** The lines between the labels that are outlined over the data. Each end is halfway between a pair of corners. */
function labelBorders({ model, recipe, history }: Session): number[] {
  const labelled = settings.coloring.value === 'data' && shownOutlines(model);
  if (!labelled) return [];
  const [{ surface, twins }, { per, values }] = [model, labelled];
  const isMasked = maskedFaces(recipe.value.mask, history.weights.peek().length);
  const labelAt = (h: number): number =>
    values[per === 'face' ? faceAt(surface, h) : meshVertexAt(surface, h)] || 0;
  return [...twins.keys()].flatMap((h) => {
    const [next, last] = [nextHalfEdge(h), previousHalfEdge(h)];
    if (isMasked[faceAt(surface, h)]) return [];
    if (per === 'face') return twins[h] >= 0 && labelAt(h) !== labelAt(twins[h]) ? [h, h, next, next] : [];
    return labelAt(h) !== labelAt(next) && labelAt(h) !== labelAt(last) ? [h, next, h, last] : [];
  });
}

function drawOutlines(scene: ModelScene, side: Side): void {
  const { session } = scene;
  const { model, player, cut, aimedEdges } = session;
  const isShown = computed(() =>
    side === 'flat' ? player.hasMap.value : !scene.remeshOnSurface.value && app.beside.value !== 'baked',
  );
  const place = (vertices: ArrayLike<number>): Float32Array | undefined =>
    vertices.length > 0 && isShown.value ? scene.place(side, vertices) : undefined;
  const placeHalfEdges = (halfEdges: number[]): Float32Array | undefined =>
    place(halfEdges.flatMap((h) => [cut.value.triangles[h], cut.value.triangles[nextHalfEdge(h)]]));
  const choices = loopEdges(model.outlines.choices.map(({ vertices }) => vertices));
  const marked = computed(() => markedHalfEdges(session, 'markedEdges'));
  const cleared = computed(() => markedHalfEdges(session, 'clearedEdges'));
  const labelled = computed(() => labelBorders(session));
  const labelEnds = computed(() => {
    const pairs = place(labelled.value.map((h) => cut.value.triangles[h]));
    return pairs
      ?.subarray(0, pairs.length / 2)
      .map((_, i) => (pairs[2 * i - (i % 3)] + pairs[2 * i - (i % 3) + 3]) / 2);
  });
  // As in the figure, a white line with a dark edge shows on any colour.
  drawLines(side, { color: '#1a1a1a', linewidth: 3, depthWrite: false }, () => labelEnds.value);
  drawLines(side, { color: '#ffffff', linewidth: 1.3 }, () => labelEnds.value);
  drawLines(side, { color: '#c4ccd8', linewidth: 1 }, () => place(cut.value.borders));
  drawLines(side, { color: '#ffb020', linewidth: 2 }, () => place(cut.value.seams));
  drawLines(side, { color: '#ff4d6d', linewidth: 3.5 }, () => placeHalfEdges(marked.value));
  drawLines(side, { color: '#2fd6c3', linewidth: 3 }, () => placeHalfEdges(cleared.value));
  drawLines(side, { color: '#ffffff', linewidth: 3.5 }, () => placeHalfEdges(aimedEdges.value));
  drawLines(side, { color: '#5cb8ff', linewidth: 4 }, () =>
    place(app.tool.value === 'outline' && cut.value === model.cut ? choices : []),
  );
}

function drawUnitSquare({ player }: Session): void {
  const square = drawLines('flat', { color: '#9ba7b8', linewidth: 1 }, () => {
    if (player.snapshot.value?.stage !== 'unwrap') return undefined;
    const [half] = player.snapshot.value.halfSize;
    const corner = (k: number): number[] => [k === 1 || k === 2 ? half : -half, k < 2 ? -half : half, 0];
    return Float32Array.from([0, 1, 1, 2, 2, 3, 3, 0].flatMap(corner));
  });
  square.name = UNIT_SQUARE;
}

/** Each is drawn over those before it. */
export function drawOverlays(scene: ModelScene): void {
  drawDots(scene);
  drawSea(scene.session);
  drawArrows(scene.session);
  for (const side of SIDES) drawOutlines(scene, side);
  drawUnitSquare(scene.session);
}
