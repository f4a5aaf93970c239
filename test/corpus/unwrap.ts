import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { io, validationErrors } from '../support/assets.ts';
import { caseAt, check, corpusAt, demand, equimap, SOUND, scratch } from './demand.ts';

/** The outline of xatlas's islands, with its defaults. */
const XATLAS = {
  'meshes/spot.obj': 24.8,
  'assets/duck.glb': 23.2,
  'assets/knight.glb': 67.5,
  'assets/milk-truck.glb': 67.7,
  'assets/engraved-cube.stl': 26.1,
  'assets/plate.stl': 14.3,
  'assets/machined-block.stl': 45.3,
  'assets/teapot.stl': 21.4,
  'assets/lucy.obj': 84.6,
  'assets/hand.obj': 37.8,
};
const atlasOf = (path) => check.atlas(equimap('atlas.obj', 'unwrap', path, '--stretch', '2'));
const USABLE = { ...SOUND, errorP99: 0.1, areaStretchP95: 2 };

const all = [];
for (const [name, outline] of Object.entries(XATLAS)) {
  const measure = () => {
    const figures = atlasOf(corpusAt(name));
    all.push({ fill: figures.fill, outline: figures.outline / outline });
    return figures;
  };
  demand(`unwrap ${name} --stretch 2`, measure, { ...USABLE, outline, fill: [0.45, 1] });
}
demand(
  'unwrap milk-truck.glb without its materials',
  () =>
    check.atlas(
      equimap(
        'atlas.obj',
        'unwrap',
        equimap('plain.ply', 'flatten', corpusAt('assets/milk-truck.glb'), '--tolerance', '0.3'),
      ),
    ),
  { ...USABLE, fill: [0.45, 1] },
);
function medianOf(rows, name) {
  const sorted = rows.flatMap((figures) => figures[name] ?? []).sort((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}
const median = (name) => medianOf(all, name);
demand('unwrap, the median of ten', () => ({ fill: median('fill'), outline: median('outline') }), {
  fill: [0.6, 1],
  outline: 0.6,
});

demand('unwrap open-tube.obj', () => atlasOf(caseAt('meshes/open-tube.obj')), {
  ...USABLE,
  islands: 1,
  areaStretchP95: 1.01,
});
demand('unwrap pocket-cube.obj', () => atlasOf(caseAt('meshes/pocket-cube.obj')), {
  ...USABLE,
  areaStretchMedian: 1.05,
});
demand('unwrap long-ring.obj', () => atlasOf(caseAt('meshes/long-ring.obj')), { ...USABLE, fill: [0.4, 1] });

const { seams } = await import(pathToFileURL(corpusAt('../tools/seams.mjs')).href);
const layoutOf = (path) => seams(equimap('atlas.obj', 'unwrap', path));

for (const name of ['can.obj', 'gear.obj', 'plank.obj']) {
  const bounds = { ...SOUND, undistorted: [0.99, 1], aligned: [0.9, 1], scraps: 0 };
  demand(
    `unwrap ${name}`,
    () => layoutOf(caseAt(`meshes/${name}`)),
    name === 'can.obj' ? { ...bounds, islands: [3, 3] } : bounds,
  );
}
demand('unwrap creature.obj', () => layoutOf(caseAt('meshes/creature.obj')), { ...SOUND, mirrored: [1, 1] });
demand('unwrap road.obj', () => layoutOf(caseAt('meshes/road.obj')), { ...SOUND, fill: [0.4, 1] });
demand('unwrap two-strips.obj', () => layoutOf(caseAt('meshes/two-strips.obj')), SOUND);

/** The same for the layouts of the default stretch. The first seven are made things. */
const LAYOUTS = {
  'parts/pinion.off': 31.8,
  'parts/spool.off': 24.8,
  'parts/couplingdown.off': 39.7,
  'parts/cylinder.stl': 11.9,
  'parts/stairs.obj': 32.1,
  'assets/machined-block.stl': 45.3,
  'assets/plate.stl': 14.3,
  'parts/fish.obj': 19.5,
  'meshes/spot.obj': 24.8,
  'assets/teapot.stl': 21.4,
  'assets/hand.obj': 37.8,
};
const layouts = [];
for (const [name, outline] of Object.entries(LAYOUTS)) {
  const measure = () => {
    const figures = layoutOf(corpusAt(name));
    layouts.push({ ...figures, outline: figures.outline / outline });
    return layouts.at(-1);
  };
  demand(`unwrap ${name}`, measure, { ...SOUND, errorP99: 0.1, areaStretchP95: 1.33, outline: 1.05 });
}
for (const [title, rows, bounds] of [
  ['eleven layouts', layouts, { outline: 0.75, fill: [0.6, 1], mirrored: [0.95, 1] }],
  ['seven made things', layouts.slice(0, 7), { undistorted: [0.9, 1], aligned: [0.9, 1], acrossFlats: 0.03 }],
]) {
  const medians = () => Object.fromEntries(Object.keys(bounds).map((name) => [name, medianOf(rows, name)]));
  demand(`unwrap, the median of ${title}`, medians, bounds);
}

for (const name of ['duck.glb', 'milk-truck.glb', 'knight.glb', 'fuze.obj']) {
  const measure = async () => {
    const made = equimap('baked.glb', 'unwrap', corpusAt(`assets/${name}`), '--size', '512');
    const parts = async (path) => {
      const root = (await io.read(path)).getRoot();
      return String(
        [
          root.listNodes(),
          root.listMeshes(),
          root.listMaterials(),
          root.listSkins(),
          root.listAnimations(),
        ].map((list) => list.map((each) => each.getName())),
      );
    };
    const isChanged =
      name.endsWith('.glb') && (await parts(made)) !== (await parts(corpusAt(`assets/${name}`)));
    return { errors: (await validationErrors(readFileSync(made))).length, changed: Number(isChanged) };
  };
  await demand(`unwrap ${name} to a valid GLB`, measure, { errors: 0, changed: 0 });
}

demand(
  "unwrap duck.glb, its head's texel density",
  () => {
    const duck = corpusAt('assets/duck.glb');
    const { v, faces } = check.readMesh(equimap('atlas.obj', 'unwrap', duck, '--size', '256'));
    const heights = faces.map(([a]) => v[a][1]);
    const neck = 0.45 * Math.min(...heights) + 0.55 * Math.max(...heights);
    const weights = join(scratch, 'head.txt');
    writeFileSync(weights, heights.map((height) => (height > neck ? 4 : 1)).join('\n'));
    const made = check.readMesh(equimap('atlas.obj', 'unwrap', duck, '--size', '256', '--weights', weights));
    const area = (points) => {
      const [a, b, c] = points.map((p, i) => Math.hypot(...p.map((x, k) => x - points[(i + 1) % 3][k])));
      return Math.sqrt(Math.max(0, (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)));
    };
    const density = (isHead) => {
      const total = (corners, points) =>
        corners.reduce(
          (sum, face, f) => sum + (heights[f] > neck === isHead ? area(face.map((i) => points[i])) : 0),
          0,
        );
      return total(made.uvFaces, made.vt) / total(made.faces, made.v);
    };
    const ratio = density(true) / density(false);
    return { ratio };
  },
  { ratio: [3.6, 4.4] },
);
