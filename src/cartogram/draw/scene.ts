// A map laid out for a picture: y down, with its far land moved into insets. Lengths stay those of the plane.

import type { TextBlock } from '../../io/figure/svg-markup.ts';
import { LINE_HEIGHT, textWidth, wrapText } from '../../io/figure/text.ts';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { once } from '../../support/once.ts';
import { linesOf, shapeOf } from '../geography/geojson.ts';
import { indexSegments } from '../geography/polygon-search.ts';
import type { Point, Ring, Shape } from '../geography/polygons.ts';
import { boxRing, linesBounds, mapRings } from '../geography/polygons.ts';
import type {
  Cartogram,
  CartogramRegion,
  Inset,
  MapFeature,
  Omission,
  SeriesFrame,
  Snapshot,
} from '../types.ts';
import { boundsMeet, type Label, type LabelSizes, labelBounds, placeLabels } from './labels.ts';
import { placeInsets } from './place-insets.ts';

/** As shares of the longer side of the land that stays. */
const INSET_PADDING = 0.008;
const INSET_FONT = 0.01;
/** Layers are drawn this far beyond that land, and an outline is on a coast if it is this close. */
const LAYER_MARGIN = 0.03;
const ON_COAST = 0.002;
/** In font sizes. */
const NAME_WIDTH = 11;

export interface Figure {
  shape: Shape;
  /** Its lines, and its points as lines of one. */
  lines: Float64Array[];
}

export interface InsetFrame {
  bounds: Bounds;
  caption?: TextBlock;
}

export interface Scene {
  /** One for each feature. */
  figures: Figure[];
  /** For each layer and feature, its outlines, lines and points. */
  layers: Float64Array[][][];
  frames: InsetFrame[];
  bounds: Bounds;
}

export interface SceneOptions {
  isYDown: boolean;
  hasInsets: boolean;
  /** Regions have been dropped, and a layer's outlines must not show them. */
  isPartial: boolean;
}

type Move = (points: Float64Array) => Float64Array;

const linear =
  ([a, b, c, d]: number[], x = 0, y = 0): Move =>
  (points) => {
    const moved = new Float64Array(points.length);
    for (let i = 0; i < points.length; i += 2) {
      moved[i] = a * points[i] + b * points[i + 1] + x;
      moved[i + 1] = c * points[i] + d * points[i + 1] + y;
    }
    return moved;
  };

const grown = (bounds: Bounds, by: number): Bounds =>
  bounds.map((side, k) => (k < 2 ? side - by : side + by)) as Bounds;
const holds = (bounds: Bounds, [x, y]: Float64Array): boolean =>
  x >= bounds[0] && x <= bounds[2] && y >= bounds[1] && y <= bounds[3];

/** The map itself, or an inset. */
interface Panel extends InsetFrame {
  move: Move;
}

function insetPanels(
  insets: Inset[],
  shapes: Shape[],
  coasts: Ring[],
  size: number,
  flip: number,
  series?: SeriesFrame,
): Panel[] {
  const font = INSET_FONT * size;
  const boxes = insets.map(({ name, polygons, side, upright: [a, b, c, d] = [1, 0, 0, 1] }, i) => {
    const outlines = polygons.map(([f, p]) => shapes[f][p][0]);
    const reach = series ? polygons.map(([f, p]) => boxRing(series.reach[f][p])) : outlines;
    const truly = linesBounds(reach.map(linear([1, 0, 0, flip])));
    const turn = [a, b, flip * c, flip * d];
    const land = linesBounds(outlines.map(linear(turn)));
    const [across, down] = (series?.insetSizes[i] ?? [land[2] - land[0], land[3] - land[1]]).map(
      (length) => length + 2 * INSET_PADDING * size,
    );
    const lines = wrapText(name, Math.max(NAME_WIDTH, across / font - 1));
    const width = Math.max(across, ...lines.map((line) => font * (textWidth(line) + 1)));
    const captionHeight = lines.length * font * LINE_HEIGHT + (lines.length > 0 ? font / 3 : 0);
    const height = down + captionHeight;
    const [left, top] = [(truly[0] + truly[2] - width) / 2, (truly[1] + truly[3] - height) / 2];
    const panelAt = ([x, y]: Point): Panel => {
      const caption = { x: x + width / 2, y: y + height - captionHeight / 2 - font / 6, size: font, lines };
      const [sides, ends] = [width - land[0] - land[2], height - captionHeight - land[1] - land[3]];
      const move = linear(turn, x + sides / 2, y + ends / 2);
      return { move, bounds: [x, y, x + width, y + height], caption: lines.length > 0 ? caption : undefined };
    };
    return { bounds: panelAt([left, top]).bounds, side, panelAt };
  });
  return placeInsets(coasts, boxes).map((corner, i) => boxes[i].panelAt(corner));
}

/** Gives the panel of the coast that is nearest to a point, or -1 if none is within `reach`. */
function panelFinder(shapes: Shape[], panelOf: number[][]): (x: number, y: number, reach: number) => number {
  const panels = panelOf.flat();
  const { index, polygonOf } = indexSegments(shapes.flat());
  return (x, y, reach) => panels[polygonOf[index.neighbors(x, y, 1, reach)[0]]] ?? -1;
}

/** Without insets, specks stay where they are too. */
export const omittedFrom = ({ omitted = [] }: Snapshot, hasInsets: boolean): Omission[] =>
  omitted.filter(({ isSpecks }) => hasInsets || !isSpecks);

export const omissionWarnings = (snapshot: Snapshot, hasInsets: boolean): string[] =>
  omittedFrom(snapshot, hasInsets).map(
    ({ note, isSpecks }) =>
      `the picture leaves out ${note}${isSpecks ? '' : '; set missing to keep to draw it'}`,
  );

export function arrange(snapshot: Snapshot, { isYDown, hasInsets, isPartial }: SceneOptions): Scene {
  const { geojson, layers = [], insets: given = [], frame: series } = snapshot;
  const flip = isYDown ? 1 : -1;
  const upright = linear([1, 0, 0, flip]);
  const shapes = geojson.features.map(({ geometry }) => shapeOf(geometry));
  const insets = hasInsets ? given : [];
  const panelOf = shapes.map((shape) => shape.map(() => 0));
  for (const [i, { polygons }] of insets.entries()) for (const [f, p] of polygons) panelOf[f][p] = i + 1;
  const omitted = omittedFrom(snapshot, hasInsets).flatMap(({ polygons }) => polygons);
  for (const [f, p] of omitted) panelOf[f][p] = -1;
  const coasts = shapes.flatMap((shape, f) =>
    shape.flatMap(([ring], p) =>
      ring && panelOf[f][p] === 0 ? [upright(series ? boxRing(series.reach[f][p]) : ring)] : [],
    ),
  );
  const main = linesBounds(coasts);
  const size = Math.max(main[2] - main[0], main[3] - main[1]);
  const frames = insetPanels(insets, shapes, coasts, size, flip, series);
  const panels = [{ move: upright, bounds: grown(main, LAYER_MARGIN * size) }, ...frames];
  const finder = once(() => panelFinder(shapes, panelOf));

  /** The stretches of a line, each in the panel of the land that it is on. */
  const placed = (line: Float64Array, isClipped: boolean, reach = Infinity): Float64Array[] => {
    const stretches: number[][] = [];
    for (let i = 0, last = -1; i < line.length; i += 2) {
      const nearest =
        frames.length + omitted.length > 0 || reach < Infinity ? finder()(line[i], line[i + 1], reach) : 0;
      const point = panels[nearest]?.move(line.subarray(i, i + 2));
      const panel =
        point && (holds(panels[nearest].bounds, point) || (!isClipped && nearest === 0)) ? nearest : -1;
      if (panel >= 0 && panel !== last) stretches.push([]);
      if (panel >= 0) stretches[stretches.length - 1].push(point[0], point[1]);
      last = panel;
    }
    return stretches
      .filter(({ length }) => length > 2 || line.length === 2)
      .map((points) => Float64Array.from(points));
  };
  const figures = geojson.features.map(({ geometry }, f) => ({
    shape: shapes[f].flatMap((polygon, p) =>
      panelOf[f][p] < 0 ? [] : [polygon.map((ring) => panels[panelOf[f][p]].move(ring))],
    ),
    lines: linesOf(geometry).flatMap((line) => placed(line, false)),
  }));
  const reach = isPartial ? ON_COAST * size : Infinity;
  const layerLines = ({ geometry }: MapFeature): Float64Array[] => [
    ...shapeOf(geometry).flatMap((polygon) => polygon.flatMap((ring) => placed(ring, true, reach))),
    ...linesOf(geometry).flatMap((line) => placed(line, true)),
  ];
  const drawn = layers.map((layer) => layer.geojson.features.map(layerLines));
  const lines = [...figures.flatMap((figure) => figure.lines), ...drawn.flat(2)];
  const bounds = boundsOf([
    ...main,
    ...frames.flatMap((frame) => frame.bounds),
    ...(series && lines.length > 0 ? panels[0].bounds : lines.flatMap((line) => boundsOf(line))),
  ]);
  return { figures, layers: drawn, frames, bounds };
}

/** The same scene in other units: a point goes to `scale * point + (x, y)`. */
export function rescaled(scene: Scene, scale: number, x: number, y: number): Scene {
  const { figures, layers, frames } = scene;
  const move = linear([scale, 0, 0, scale], x, y);
  const box = (corners: Bounds): Bounds => [...move(Float64Array.from(corners))] as Bounds;
  const text = (block: TextBlock): TextBlock => ({
    ...block,
    x: scale * block.x + x,
    y: scale * block.y + y,
    size: scale * block.size,
  });
  return {
    figures: figures.map(({ shape, lines }) => ({ shape: mapRings(shape, move), lines: lines.map(move) })),
    layers: layers.map((layer) => layer.map((lines) => lines.map(move))),
    frames: frames.map(({ bounds, caption }) => ({ bounds: box(bounds), caption: caption && text(caption) })),
    bounds: box(scene.bounds),
  };
}

/** The regions' labels, if there are `sizes` for them, and the insets without the captions that a label repeats. */
export function labelScene(
  { figures, frames }: Scene,
  regions: CartogramRegion[],
  sizes?: LabelSizes,
): { labels: Label[]; frames: InsetFrame[] } {
  const shapes = figures.map(({ shape }) => shape);
  const labels = sizes ? placeLabels(shapes, regions, sizes) : [];
  const isRepeated = ({ bounds, caption }: InsetFrame): boolean =>
    labels.some(
      (label) => label.lines.join(' ') === caption?.lines.join(' ') && boundsMeet(labelBounds(label), bounds),
    );
  return { labels, frames: frames.map((frame) => (isRepeated(frame) ? { bounds: frame.bounds } : frame)) };
}

/** What the pictures of a series share, so that nothing but the land moves from one to the next. */
export function seriesFrame(years: Cartogram[], insets: Inset[], measure: string): SeriesFrame {
  const reach: SeriesFrame['reach'] = [];
  const insetSizes = insets.map(() => [0, 0]);
  for (const { geojson } of years) {
    const shapes = geojson.features.map(({ geometry }) => shapeOf(geometry));
    for (const [f, shape] of shapes.entries())
      reach[f] = shape.map(([outline], p) => boundsOf([...(reach[f]?.[p] ?? []), ...boundsOf(outline)]));
    for (const [i, { polygons, upright = [1, 0, 0, 1] }] of insets.entries()) {
      const box = linesBounds(polygons.map(([f, p]) => linear(upright)(shapes[f][p][0])));
      insetSizes[i] = insetSizes[i].map((most, axis) => Math.max(most, box[axis + 2] - box[axis]));
    }
  }
  const hasMissing = years.some(({ regions }) => regions.some(({ status }) => status === 'missing'));
  return { reach, insetSizes, measure, hasMissing };
}
