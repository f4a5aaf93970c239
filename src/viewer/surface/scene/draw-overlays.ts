import { computed, type ReadonlySignal } from '@preact/signals-core';
import { loopEdges, nextHalfEdge } from '../../../mesh/topology.ts';
import { maskedFaces } from '../painting/marks.ts';
import type { App } from '../state/app.ts';
import { shownOutlines } from '../state/coloration.ts';
import type { Session, Side } from '../state/session.ts';
import { velocityArrows } from './arrows.ts';
import type { Layer } from './layer.ts';
import { Lines, Sea, SeaDensity } from './overlays.ts';
import { type Layout, placeVertices } from './picker.ts';

/** The half-edges between pairs of the mesh's vertices. */
function halfEdgesOf({ model: { surface } }: Session, pairs: number[]): number[] {
  if (pairs.length === 0) return [];
  const count = surface.mesh.positions.length / 3;
  const keys = new Set(pairs.map((v, i) => v * count + pairs[i ^ 1]));
  const vertexAt = (h: number): number => surface.mesh.indices[surface.sourceCorner[h]];
  return [...surface.triangles.keys()].filter((h) =>
    keys.has(vertexAt(h) * count + vertexAt(nextHalfEdge(h))),
  );
}

/** The lines between the labels that are outlined over the data. Each end is halfway between a pair of corners. */
function labelBorders({ settings }: App, { model, recipe, history }: Session): number[] {
  const labelled = settings.coloring.value === 'data' && shownOutlines(model, settings);
  if (!labelled) return [];
  const [{ surface, twins }, { per, values }] = [model, labelled];
  const isMasked = maskedFaces(recipe.value.mask, history.weights.peek().length);
  const faceAt = (h: number): number => surface.sourceFace[(h / 3) | 0];
  const labelAt = (h: number): number =>
    values[per === 'face' ? faceAt(h) : surface.mesh.indices[surface.sourceCorner[h]]] || 0;
  return [...twins.keys()].flatMap((h) => {
    const [next, last] = [nextHalfEdge(h), nextHalfEdge(nextHalfEdge(h))];
    if (isMasked[faceAt(h)]) return [];
    if (per === 'face') return twins[h] >= 0 && labelAt(h) !== labelAt(twins[h]) ? [h, h, next, next] : [];
    return labelAt(h) !== labelAt(next) && labelAt(h) !== labelAt(last) ? [h, next, h, last] : [];
  });
}

export function drawOutlines(
  layer: Layer,
  app: App,
  session: Session,
  side: Side,
  shown: ReadonlySignal<Layout | undefined>,
): void {
  const { model } = session;
  const choices = loopEdges(model.outlines.choices.map(({ vertices }) => vertices));
  const [marked, cleared] = (['markedEdges', 'clearedEdges'] as const).map((name) =>
    computed(() =>
      session.recipe.value.kind === 'unwrap' ? halfEdgesOf(session, session.history.marks.value[name]) : [],
    ),
  );
  const labelled = computed(() => labelBorders(app, session));
  // As in the figure, a white line with a dark edge shows on any colour.
  const labels = [new Lines('#1a1a1a', 3), new Lines('#ffffff', 1.3)].map((lines) => layer.add(side, lines));
  labels[0].object.material.depthWrite = false;
  labels[0].object.renderOrder = 1;
  labels[1].object.renderOrder = 2;
  const [borders, seams, marks, joins, aimed, loops] = [
    new Lines('#c4ccd8', 1),
    new Lines('#ffb020', 2),
    new Lines('#ff4d6d', 3.5),
    new Lines('#2fd6c3', 3),
    new Lines('#ffffff', 3.5),
    new Lines('#5cb8ff', 4),
  ].map((lines) => layer.add(side, lines));
  layer.follow([side], () => {
    const layout = shown.value;
    const cut = layout?.cut ?? model.cut;
    const place = (edges: ArrayLike<number>): Float32Array | undefined =>
      layout && placeVertices(model.shape.positions, layout, edges);
    const pairs = place(labelled.value.map((h) => cut.triangles[h]));
    const ends = pairs
      ?.subarray(0, pairs.length / 2)
      .map((_, i) => (pairs[2 * i - (i % 3)] + pairs[2 * i - (i % 3) + 3]) / 2);
    for (const lines of labels) lines.show(ends);
    borders.show(place(cut.borders));
    seams.show(place(cut.seams));
    for (const [lines, halfEdges] of [
      [marks, marked],
      [joins, cleared],
      [aimed, session.aimedEdges],
    ] as const)
      lines.show(place(halfEdges.value.flatMap((h) => [cut.triangles[h], cut.triangles[nextHalfEdge(h)]])));
    loops.show(place(app.tool.value === 'outline' && cut === model.cut ? choices : []));
  });
}

export function drawUnitSquare(layer: Layer, { player }: Session): Lines {
  const square = layer.add('flat', new Lines('#9ba7b8', 1));
  layer.follow(['flat'], () => {
    const drawn = player.drawn.value;
    const half = drawn?.snapshot.stage === 'unwrap' ? drawn.snapshot.halfSize[0] : 0;
    const corners = [
      [-half, -half, 0],
      [half, -half, 0],
      [half, half, 0],
      [-half, half, 0],
    ];
    square.show(
      half > 0
        ? Float32Array.from(corners.flatMap((corner, i) => [...corner, ...corners[(i + 1) % 4]]))
        : undefined,
    );
  });
  return square;
}

export function drawFlow(layer: Layer, { settings }: App, { player, model, recipe }: Session): void {
  const [density, sea] = [layer.add('flat', new SeaDensity()), layer.add('flat', new Sea())];
  // A pale rim keeps the arrows visible on any colour.
  const arrows = [new Lines('#ffffff', 2.6), new Lines('#10141a', 1.3)].map((lines) =>
    layer.add('flat', lines),
  );
  for (const { object } of arrows) object.material.depthTest = false;
  layer.follow(['flat'], () => {
    const drawn = player.drawn.value;
    const [water, densities] = [
      drawn && { points: drawn.points, triangles: drawn.snapshot.seaTriangles },
      drawn?.snapshot.diffused,
    ];
    sea.show(settings.sea.value && settings.task.value === 'flatten' ? water : undefined);
    density.show(water && densities && recipe.value.kind === 'paper' ? { ...water, densities } : undefined);
  });
  // Each iteration shows where it is going; the last shows how it arrived.
  const endsOfArrows = (): Float32Array | undefined => {
    const drawn = player.drawn.value;
    const isWatched = drawn?.snapshot.diffused !== undefined && player.ahead.value.at(0)?.stage === 'flow';
    if (!drawn || settings.task.value !== 'flatten' || !(isWatched || settings.arrows.value))
      return undefined;
    const next = player.ahead.value.at(0);
    const from = next ? drawn.snapshot : player.behind.value.at(-1);
    const count = (isWatched && drawn.snapshot.diffused?.length) || model.shape.positions.length / 3;
    return from && from.points.length >= 2 * count && (isWatched || from.cut === model.cut)
      ? velocityArrows(drawn.points, from, next ?? drawn.snapshot, count)
      : undefined;
  };
  layer.follow(['flat'], () => {
    const ends = endsOfArrows();
    for (const lines of arrows) lines.show(ends);
  });
}
