import type { Repairs } from '../../../mesh/mesh.ts';
import { grouped } from '../../../messages.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { Recipe } from '../state/recipe.ts';
import type { Step } from '../state/remeshing.ts';
import type { Coloring, MapKind } from '../state/settings.ts';

/** The name in a list of methods, and the title over the map. */
const MAP_LABELS: Record<MapKind | 'sphere', { label: string; title: string }> = {
  refined: { label: 'Refined', title: 'Equalized map' },
  initial: { label: 'Initial', title: 'Initial map' },
  paper: { label: 'Paper', title: "The paper's map" },
  diffusion: { label: 'Diffusion', title: 'Unrefined map' },
  conformal: { label: 'Conformal', title: 'Conformal map' },
  unwrap: { label: 'Unwrap', title: 'Texture layout' },
  sphere: { label: 'Sphere', title: 'Sphere' },
};

export const mapLabel = (kind: MapKind): string => MAP_LABELS[kind].label;

export const mapTitle = ({ kind, settings: { target = 'free' } }: Recipe): string =>
  MAP_LABELS[kind].title + (target === 'free' ? '' : target === 'tube' ? ' of a tube' : ` on a ${target}`);

export const STEP_LABELS: Record<Step, [label: string, line: string]> = {
  map: ['1 Equalize', 'The surface is flattened so that each part has the area that its paint asks for.'],
  lattice: ['2 Sample', 'A uniform lattice is laid on the map, so enlarged parts catch more of its points.'],
  lift: ['3 Carry back', 'The inverse map carries each point of the lattice back to the surface.'],
  finished: [
    'Finished mesh',
    'Edges are flipped and vertices relaxed on the surface, for well-shaped triangles.',
  ],
};

export const COLORING_LABELS: Record<Coloring, string> = {
  population: 'Population',
  density: 'Density error',
  stretch: 'Stretch',
  curvature: 'Mean curvature',
  data: 'Data',
  shading: 'Shading',
};

export const [GREY, GREEN, BLUE, AMBER] = ['#9ba7b8', '#62d2a2', '#5cb8ff', '#f5bd5b'];

export type Narration = [label: string, color: string, line: string];

export const STAGES: Record<Snapshot['stage'], Narration> = {
  initial: ['Initial map', GREY, 'A first map without folds, in which the areas are still wrong.'],
  previous: ['Previous map', GREY, 'The map from before this change.'],
  result: ['Result', GREEN, 'The finished map, as it is exported.'],
  conformal: ['Conformal map', GREY, 'This map keeps angles, whatever that does to areas.'],
  unwrap: ['Unwrap', GREEN, 'Islands cut along the seams and packed in the unit square of a texture.'],
  sketch: ['Sketch', BLUE, 'Quick steps follow the brush. The map settles when it is lifted.'],
  flow: ['Flow', BLUE, 'Density diffuses from crowded parts to sparse ones, and carries the vertices along.'],
  refine: ['Refinement', AMBER, "Newton's method makes the areas exact, with as little stretch as it can."],
};

/** The controls of the sidebar, by their names. */
export const CONTROL_HINTS = {
  Sample: "A built-in surface; the first is this task's own. To open one of yours, drop it on the page.",
  Target: 'What the map fills',
  Aspect: "The rectangle's width over its height",
  'Relief cuts': 'Cut in from the outline until the stretch is low, as a deep bowl or a cortex needs',
  'Cuts from': 'An existing flat map of the same vertices, whose cuts to take',
  'Leave out': 'Masks the faces of a label, such as the medial wall',
  Turn: 'Turns the map anticlockwise, in degrees',
  Tolerance: 'The area error allowed in 99% of faces. More gives less stretch.',
  Outline: 'The boundary loop that goes round the outside of the map',
  'Back end': 'Where the flow runs. Automatic takes a GPU where that is faster, and to be watched.',
  'Initial map': 'The map that the flow starts from',

  'Follow detail':
    "Gives texels to where the model's textures have detail, times your paint. It chooses the seams, stretch and padding.",
  Seams: 'Where the surface is cut, besides the seams that you mark',
  'Most stretch': '95% of the area stays under this. Less takes more seams.',
  Size: 'The side of the baked textures and of the layout picture, in texels. Auto keeps about as many as the model has.',
  'Second UV set':
    'Bakes nothing: a GLB keeps its UVs and textures, and gets these UVs too, as for a lightmap',
  Format: 'Of the baked textures. Their own is kept in a GLB; beside an OBJ it is PNG.',
  Quality: 'Of JPEG and WebP textures. WebP is lossless at 100.',
  'A click': 'What the seam tools do to an edge. Alt+click does the other.',
  'Area error': 'The error in texel density allowed in 99% of faces',
  Padding: 'The least distance between islands, in texels',

  'Decided by': 'What sets the number of vertices',
  Like: "An earlier subject's grid or icosahedron. The new one gets its size, and is laid to agree with it.",
  Vertices: "Type a whole number, or a share of the old mesh's such as 50%.",
  Triangles: "Type a whole number, or a share of the old mesh's such as 50%.",
  'Edge length': "Type a length in the mesh's own units. Paint makes edges shorter or longer than that.",
  Deviation: "How far the new surface may be from the old, over the bounding box's diagonal",
  Columns: 'Quads round the tube, or across the rectangle, whose aspect gives the rows',
  Rows: 'Rings of quads along the tube',
  'Keep boundary': "Leave the boundary's vertices exactly where they are, so that tiles still meet",
  'Lattice only': "Stop at the paper's scheme, with no relaxing on the surface",
  Method: 'The map that is sampled',

  Preset:
    'Replaces the painting, or that of one material or group; this can be undone. In an image, white is ×4 and black ÷4.',
  Radius: 'As a share of the radius of the whole mesh ([ and ])',
  Strength: 'At 1, one stroke enlarges or shrinks four times',
  'Soft edge': 'The share of the radius over which the brush fades',
  Value: 'The factor on area that Set and Fill paint, and that a material or group is given',
  'Stops at': 'What bounds a fill',

  Colour: 'What the faces are coloured by (C)',
  Data: 'An array of the mesh, or a file of values or labels that was dropped on the page',
  Palette: 'By default viridis, or red and blue for signed values',
  Range: 'Type the ends of the colour bar, as in -1 to 2.5, or auto.',
  Threshold: 'Type a number: values nearer to 0 than that are not drawn.',
  Underlay: 'Values that are drawn in two greys under the data',
  Outlines: 'Labels whose borders are drawn over the data',
  Texture: 'Drawn on the surface through the UVs of the map',
  'Own colours': "The model's textures, materials and vertex colours",
};
export type ControlName = keyof typeof CONTROL_HINTS;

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

export const rounded = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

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
