import { readdirSync, readFileSync } from 'node:fs';
import { Flattener, readMesh } from '../../dist/lib/index.js';
import { attempted, caseAt, check, corpusAt, demand, equimap, meshAt, reported, SOUND } from './demand.ts';

const NOSE = meshAt('face-scan.nose-x3.txt');
/** Median stretch of a reference implementation of the same energy, which ours may pass by a tenth. */
const STRETCH = {
  'lilium.obj': 1.14,
  'chinese-lion.obj': 2,
  'face-scan.obj': 1.7,
  'lion-head.off': 2.71,
  'spot-head.obj': 2.81,
  'woody.obj': 1.03,
};
const EXACT = { ...SOUND, iqr: 0.01, errorP99: 0.04 };
const flattened = (name, method, weights?) => () =>
  check.map(
    equimap(
      'map.obj',
      'flatten',
      meshAt(name),
      '--method',
      method,
      ...(weights ? ['--weights', weights] : []),
    ),
    weights,
  );

const meshes = readdirSync(meshAt('')).filter((name) => /\.(obj|off)$/.test(name));
for (const name of meshes) {
  demand(
    `flatten ${name}`,
    flattened(name, 'refined'),
    name in STRETCH ? { ...EXACT, stretchMedian: 1.1 * STRETCH[name] } : { ...SOUND, iqr: 0.02 },
  );
}
demand('flatten face-scan.obj, nose', flattened('face-scan.obj', 'refined', NOSE), EXACT);
for (const name of ['face-scan.obj', 'chinese-lion.obj'])
  demand(`diffusion ${name}`, flattened(name, 'diffusion'), { ...SOUND, iqr: 0.05 });
demand('diffusion face-scan.obj, nose', flattened('face-scan.obj', 'diffusion', NOSE), {
  ...SOUND,
  iqr: 0.05,
  median: [0.99, 1.01],
});
demand('paper lilium.obj', flattened('lilium.obj', 'paper'), { ...SOUND, iqr: 0.14 });

demand(
  'flatten chair.obj keeps the winding of both sides',
  () => {
    const [given, made] = [
      corpusAt('assets/chair.obj'),
      equimap('map.obj', 'flatten', corpusAt('assets/chair.obj')),
    ];
    const [before, after] = [given, made].map((path) => check.readMesh(path).faces.map(String));
    return { ...check.map(made), rewound: before.filter((face, f) => face !== after[f]).length };
  },
  { ...SOUND, rewound: 0 },
);
demand(
  "flatten building.obj reports the judge's error",
  () => {
    const { path, report } = reported('map.obj', 'flatten', corpusAt('assets/building.obj'));
    return { ratio: report.errorP99 / check.map(path).errorP99 };
  },
  { ratio: [0.98, 1.02] },
);
for (const name of ['sensor.stl', '2CylinderEngine.gltf'])
  demand(`flatten ${name}`, () => check.map(equimap('map.obj', 'flatten', corpusAt(`assets/${name}`))), {
    ...SOUND,
    iqr: 0.01,
  });
demand(
  'flatten sensor.stl takes few steps, though its boundaries press together',
  () => reported('map.obj', 'flatten', corpusAt('assets/sensor.stl')).report.steps,
  { refine: 50 },
);
for (const tolerance of [0.04, 0.041, 0.042, 0.043])
  demand(
    `flatten milk-truck.glb spreads its outliers over its pieces, at a tolerance of ${tolerance}`,
    () =>
      check.map(
        equimap('map.obj', 'flatten', corpusAt('assets/milk-truck.glb'), '--tolerance', String(tolerance)),
      ),
    { ...SOUND, errorP99: tolerance },
  );
await demand(
  "face-scan's map after 14 dabs and a return to no weights",
  async () => {
    const mesh = await readMesh(readFileSync(meshAt('face-scan.obj')), 'face-scan.obj');
    const [flattener, faces] = [new Flattener(mesh), mesh.indices.length / 3];
    const cold = (await flattener.flatten()).report.stretchMedian;
    for (let dab = 1; dab <= 14; dab++)
      await flattener.flatten({
        weights: new Float64Array(faces).fill(1).fill(2, 2000 * dab, 2000 * dab + 1000),
      });
    return { ratio: (await flattener.flatten()).report.stretchMedian / cold };
  },
  { ratio: [0.98, 1.02] },
);

const EXACT_AND_SOUND = { flips: 0, errorP99: 0.04 };
// A fixed outline leaves so small a grid too few unknowns to meet the tolerance.
for (const [target, run, bounds] of [
  ['free', reported, EXACT_AND_SOUND],
  ['disk', attempted, SOUND],
  ['rectangle', attempted, SOUND],
])
  demand(
    `flatten bump.obj with a weight of 1e-30, ${target}`,
    () =>
      run(
        'map.obj',
        'flatten',
        caseAt('meshes/bump.obj'),
        '--weights',
        caseAt('meshes/tiny-weight.txt'),
        '--target',
        target,
      ).report,
    bounds,
  );
demand(
  'sphere white_left by its thickness, which has zeros and noise below zero',
  () =>
    reported(
      'ball.obj',
      'sphere',
      corpusAt('closed/white_left.gii.gz'),
      '--weights',
      corpusAt('closed/thick_left.gii.gz'),
    ).report,
  EXACT_AND_SOUND,
);
