import type { Repairs } from '../../../mesh/surface.ts';
import { grouped } from '../../../support/messages.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { Recipe } from '../state/recipe.ts';
import type { Step } from '../state/remeshing.ts';
import type { Coloring, MapKind } from '../state/settings.ts';

/** The name in a list of methods, and the title over the map. */
export const MAP_LABELS: Record<MapKind | 'sphere', { label: string; title: string }> = {
  refined: { label: 'Refined', title: 'Equalized map' },
  initial: { label: 'Initial', title: 'Initial map' },
  paper: { label: 'Paper', title: "The paper's map" },
  diffusion: { label: 'Diffusion', title: 'Unrefined map' },
  conformal: { label: 'Conformal', title: 'Conformal map' },
  unwrap: { label: 'Unwrap', title: 'Texture layout' },
  sphere: { label: 'Sphere', title: 'Sphere' },
};

export const mapTitle = ({ kind, settings: { target = 'free' } }: Recipe): string =>
  MAP_LABELS[kind].title + (target === 'free' ? '' : target === 'tube' ? ' of a tube' : ` on a ${target}`);

export const STEP_LABELS: Record<Step, { label: string; line: string }> = {
  map: {
    label: '1 Equalize',
    line: 'The surface is flattened so that each part has the area that its paint asks for.',
  },
  lattice: {
    label: '2 Sample',
    line: 'A uniform lattice is laid on the map, so enlarged parts catch more of its points.',
  },
  lift: {
    label: '3 Carry back',
    line: 'The inverse map carries each point of the lattice back to the surface.',
  },
  finished: {
    label: 'Finished mesh',
    line: 'Edges are flipped and vertices relaxed on the surface, for well-shaped triangles.',
  },
};

export const COLORING_LABELS: Record<Coloring, string> = {
  population: 'Population',
  density: 'Density error',
  stretch: 'Stretch',
  curvature: 'Mean curvature',
  data: 'Data',
  shading: 'Shading',
};

export const STAGES: Record<Snapshot['stage'], { label: string; color: string; line: string }> = {
  initial: {
    label: 'Initial map',
    color: '#9ba7b8',
    line: 'A first map without folds, in which the areas are still wrong.',
  },
  previous: { label: 'Previous map', color: '#9ba7b8', line: 'The map from before this change.' },
  result: { label: 'Result', color: '#62d2a2', line: 'The finished map, as it is exported.' },
  conformal: {
    label: 'Conformal map',
    color: '#9ba7b8',
    line: 'This map keeps angles, whatever that does to areas.',
  },
  unwrap: {
    label: 'Unwrap',
    color: '#62d2a2',
    line: 'Islands cut along the seams and packed in the unit square of a texture.',
  },
  sketch: {
    label: 'Sketch',
    color: '#5cb8ff',
    line: 'Quick steps follow the brush. The map settles when it is lifted.',
  },
  flow: {
    label: 'Flow',
    color: '#5cb8ff',
    line: 'Density diffuses from crowded parts to sparse ones, and carries the vertices along.',
  },
  refine: {
    label: 'Refinement',
    color: '#f5bd5b',
    line: "Newton's method makes the areas exact, with as little stretch as it can.",
  },
};

export const FIGURE_HINTS = {
  Median:
    "The middle density, where a face's density is its share of the population over its share of the map. 1 is exact.",
  IQR: 'The interquartile range of the density: the spread of the middle half of the faces. 0 is exact.',
  '99% within': 'All but one face in a hundred are this close to the area that they should have.',
  Stretch: 'How much longer than wide a small circle of the surface is drawn, in the median. 1 keeps angles.',
  'Most stretch': '95% of the area is stretched less than this.',
  'Detail lost': "The farthest that either mesh is from the other, over the bounding box's diagonal.",
  Likeness:
    'The peak signal-to-noise ratio of the baked texture against the old one, over the surface. Above 35 dB they look alike.',
  Flips: 'Faces that are turned over in the map.',
};

/** A share as a percentage with about three digits. */
export function percent(share: number): string {
  if (!Number.isFinite(share)) return '∞';
  const value = 100 * share;
  return `${value.toFixed(value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2)}%`;
}

/** Error messages begin in lower case, to follow a file's name. */
export const sentence = (message: string): string =>
  /^\S*[.:]/.test(message) ? message : message.charAt(0).toUpperCase() + message.slice(1);

/** The library's advice names its options, and the page's names its controls. */
const PAGE_WORDS: [RegExp, string][] = [
  [/set seams to "auto", and so do/, 'tick Relief cuts or to choose Unwrap, and so do'],
  [/set seams to "auto"/, 'choose Automatic under Seams'],
  [/a free map with seams helps/, 'a free outline with Relief cuts helps'],
  [/flatten it, and set target to "disk" for a fixed outline/, 'choose Flatten for an open surface'],
  [/unwrap or flatten it, which cuts it open/, 'choose Unwrap or Flatten, which cut it open'],
  [/use uvSet 1/, 'tick Second UV set'],
  [/use preset detail/, 'tick Follow detail'],
  [/set kind to "values"/, 'rename them'],
  [/set size larger/, 'choose a larger Size'],
  [/set padding smaller/, 'a smaller Padding'],
  [/set method to "(\w+)"/, 'choose the $1 map'],
  [/use unwrap to bake/, 'export it unwrapped and baked to keep'],
  [/unwrap keeps the look of a model/, "the Unwrap task keeps a model's materials"],
  [/remesh without the lattice option/, 'untick Lattice only, under Advanced,'],
  [/use vertices in place of/, 'let a count decide in place of'],
  [/(use|set) deviation/, 'let a deviation decide'],
  [/^(vertices|triangles): (\d+) is/, '$2 $1 are'],
  [/^edgeLength: /, 'an edge length of '],
  [/keepBoundary/, 'Keep boundary'],
  [/Advanced,$/, 'Advanced'],
];

export const inPageWords = (message: string): string =>
  sentence(PAGE_WORDS.reduce((text, [words, own]) => text.replace(words, own), message));

const REPAIR_LABELS: Record<keyof Repairs, string> = {
  weldedVertices: 'Vertices welded',
  unusedVertices: 'Unused vertices',
  duplicateFaces: 'Duplicate faces',
  zeroAreaFaces: 'Faces with no area',
  reversedFaces: 'Faces turned over',
  splitEdges: 'Non-manifold edges split',
  splitVertices: 'Non-manifold vertices split',
  triangulatedPolygons: 'Polygons triangulated',
  seamEdges: 'Edges cut as seams',
};

export function repairFigures(repairs: Repairs): [string, string][] {
  return Object.entries(REPAIR_LABELS).flatMap(([repair, label]) => {
    const count = repairs[repair as keyof Repairs];
    return count > 0 ? [[label, grouped(count)]] : [];
  });
}

/** What was mended, if anything was. Polygons and seams are no fault. */
export function repairSummary(name: string, repairs: Repairs): string | undefined {
  const mended = repairFigures({ ...repairs, triangulatedPolygons: 0, seamEdges: 0 });
  const list = mended.map(([label, count]) => `${label.toLowerCase()}: ${count}`).join('; ');
  return mended.length > 0 ? `${name} was repaired (${list}).` : undefined;
}

/** A number as people type it: a whole one may have its thousands marked, and any other a decimal comma. */
export function parseNumber(text: string, isWhole: boolean): number {
  const isGrouped = isWhole && /^\d{1,3}([,.'_\s]\d{3})+$/.test(text.trim());
  return Number.parseFloat(isGrouped ? text.replace(/\D/g, '') : text.replace(',', '.'));
}
