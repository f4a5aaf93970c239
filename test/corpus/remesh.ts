import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readMesh, writeMesh } from '../../src/index.ts';
import { validationErrors } from '../support/assets.ts';
import { subdivided } from '../unit/remesh/parts.ts';
import { caseAt, check, corpusAt, demand, equimap, meshAt, reported, scratch } from './demand.ts';

const meshes = readdirSync(meshAt('')).filter((name) => /\.(obj|off)$/.test(name));
const WELL_SHAPED = { meanSmallestAngle: [48, 60], shareBelow30: 0.005, areaCv: 0.2, sameEuler: [1, 1] };
const REMESH_BOUNDS = {
  ...Object.fromEntries(
    ['face-scan.obj', 'chinese-lion.obj', 'lilium.obj', 'lion-head.off'].map((name) => [name, WELL_SHAPED]),
  ),
  ...Object.fromEntries(
    ['face-with-holes.obj', 'spot.obj', 'punctured-torus.obj'].map((name) => [name, { sameEuler: [1, 1] }]),
  ),
};
/** The judge reads OFF a face a line, and splits polygons its own way, so it cannot say what is on these. */
const hasPolygons = (name) => check.readMesh(meshAt(name)).faces.some((face) => face.length !== 3);
for (const name of meshes) {
  const remeshed = () => equimap('remesh.obj', 'remesh', meshAt(name), '--vertices', '5000');
  const bounds = {
    vertices: [4900, 5100],
    ...(hasPolygons(name) ? {} : { offSurface: 1e-6 }),
    ...REMESH_BOUNDS[name],
  };
  demand(
    `remesh ${name}`,
    () =>
      check.remesh(
        name.endsWith('roof.off') ? equimap('copy.obj', 'flatten', meshAt(name)) : meshAt(name),
        remeshed(),
      ),
    bounds,
  );
}

/** The judge's figures, and the report's own count of folds. `original` is an OBJ of the same surface. */
function judged(input: string, flags: string[], original = input) {
  const { path, report } = reported('remesh.obj', 'remesh', input, ...flags);
  const fidelity = check.fidelity(original, path);
  return {
    ...check.remesh(original, path),
    ...fidelity,
    folds: report.folds,
    newPiercing: fidelity.piercingBefore > 0 ? 0 : fidelity.piercingAfter,
    unreported: fidelity.deviation - report.lostDetail,
  };
}

/** The judge reads no other format. */
async function asObj(path: string): Promise<string> {
  if (path.endsWith('.obj')) return path;
  const mesh = await readMesh(readFileSync(path), path, {
    readResource: (name) => readFileSync(join(dirname(path), name)),
  });
  writeFileSync(join(scratch, 'copy.obj'), await writeMesh(mesh, 'obj'));
  return join(scratch, 'copy.obj');
}

const near = (vertices: number) => ({
  vertices: [0.98 * vertices, 1.02 * vertices],
  folds: 0,
  newPiercing: 0,
});
const TRUE_REPORT = { unreported: [-1, 1e-4] };

for (const [name, deviation] of [
  ['bevelled-bar.obj', 0.003],
  ['bent-wire.obj', 0.02],
  ['thin-bowl.obj', 0.012],
] as const)
  demand(`remesh ${name}`, () => judged(caseAt(`meshes/${name}`), ['--vertices', '1000']), {
    ...near(1000),
    ...TRUE_REPORT,
    deviation,
    piercingAfter: 0,
  });

for (const [name, vertices, before] of [
  ['face-scan.obj', 5000, 0.0069],
  ['chinese-lion.obj', 5000, 0.0035],
  ['spot.obj', 3000, 0.004],
] as const) {
  const bounds = { ...near(vertices), ...TRUE_REPORT, meanSmallestAngle: [53, 60], deviation: 1.1 * before };
  demand(
    `remesh ${name}: angles and deviation`,
    () => judged(meshAt(name), ['--vertices', `${vertices}`]),
    bounds,
  );
  demand(`remesh ${name} --deviation`, () => judged(meshAt(name), ['--deviation', `${before}`]), {
    vertices: vertices / 2,
    deviation: before,
    folds: 0,
    newPiercing: 0,
  });
}

for (const name of readdirSync(corpusAt('assets')).filter((name) => /\.(obj|stl|glb|gltf)$/.test(name))) {
  const input = corpusAt(`assets/${name}`);
  await demand(
    `remesh ${name}`,
    async () => judged(input, ['--vertices', '5000'], await asObj(input)),
    near(5000),
  );
}

for (const flags of [[], ['--unwrap', '--size', '512']]) {
  for (const name of ['milk-truck.glb', 'fuze.obj']) {
    const errors = async () => ({
      errors: (
        await validationErrors(
          readFileSync(
            equimap('look.glb', 'remesh', corpusAt(`assets/${name}`), '--vertices', '3000', ...flags),
          ),
        )
      ).length,
    });
    await demand(`remesh ${name} to a valid GLB ${flags.join(' ')}`, errors, { errors: 0 });
  }
}

demand(
  'remesh duck.glb coarsely: the grooves of its beak are baked without spikes',
  () => {
    const flags = ['--vertices', '500', '--unwrap', '--size', '1024'];
    const { textures } = reported('duck.glb', 'remesh', corpusAt('assets/duck.glb'), ...flags).report;
    return textures.find(({ name }) => name === 'baseColor');
  },
  { psnr: [40, Infinity] },
);

demand(
  'remesh face-scan.obj to a grid',
  () =>
    check.remesh(
      meshAt('face-scan.obj'),
      equimap('grid.obj', 'remesh', meshAt('face-scan.obj'), '--target', 'rectangle', '--grid', '128x64'),
    ),
  { vertices: [8385, 8385], sameEuler: [1, 1], offSurface: 1e-6, areaCv: 0.2 },
);
demand(
  'remesh max-planck.obj to an icosahedron',
  () => {
    const input = corpusAt('closed/max-planck.obj');
    return check.remesh(
      input,
      equimap('ball.obj', 'remesh', input, '--target', 'sphere', '--vertices', '10242'),
    );
  },
  { vertices: [10242, 10242], sameEuler: [1, 1], offSurface: 1e-6, areaCv: 0.2 },
);

demand(
  'remesh rough.obj and the same surface subdivided',
  () => {
    const [whole, split] = ['rough', 'rough-split'].map(
      (name) => judged(caseAt(`meshes/${name}.obj`), ['--vertices', '400']).meanSmallestAngle,
    );
    return { difference: Math.abs(whole - split) };
  },
  { difference: 1.5 },
);

demand(
  'remesh couplingdown.off --deviation 0.5%',
  () => reported('remesh.obj', 'remesh', corpusAt('parts/couplingdown.off'), '--deviation', '0.5%').report,
  { vertices: 590, lostDetail: 0.005, folds: 0 },
);

const tile = (name: string) => caseAt(`meshes/tile-${name}.obj`);
demand(
  'remesh tile-a.obj --edge-length',
  () => {
    const { v, faces } = check.readMesh(equimap('tile.obj', 'remesh', tile('a'), '--edge-length', '0.05'));
    const lengths = faces.flatMap((face) =>
      face.map((a, k) => Math.hypot(...v[a].map((x, axis) => x - v[face[(k + 1) % 3]][axis]))),
    );
    return { median: lengths.sort((a, b) => a - b)[lengths.length >> 1] };
  },
  { median: [0.0475, 0.0525] },
);
demand(
  'remesh tile-a.obj --keep-boundary',
  () => {
    const placesOf = (path: string) => new Set(check.readMesh(path).v.map(String));
    const [before, neighbour] = [placesOf(tile('a')), placesOf(tile('b'))];
    const after = placesOf(equimap('tile.obj', 'remesh', tile('a'), '--vertices', '400', '--keep-boundary'));
    const border = [...before].filter((place) => neighbour.has(place));
    return { border: border.length, lost: border.filter((place) => !after.has(place)).length };
  },
  { border: [10, Infinity], lost: 0 },
);
demand(
  'remesh hooped-keg.glb with too few vertices points to a deviation',
  () => {
    const { warnings } = reported(
      'keg.glb',
      'remesh',
      caseAt('assets/hooped-keg.glb'),
      '--vertices',
      '310',
    ).report;
    return { pointers: warnings.filter((warning) => /use (--)?deviation/.test(warning)).length };
  },
  { pointers: [1, 2] },
);

// Smoothing makes the block fold and pierce itself, so that some of its gaps cannot be repaired.
for (const [name, vertices] of [
  ['meshes/lion-head.off', 2100],
  ['assets/machined-block.stl', 3300],
] as const)
  await demand(
    `remesh ${name}, subdivided to over 200,000 triangles, --deviation 0.1%`,
    async () => {
      const input = join(scratch, 'dense.obj');
      const { positions, indices } = await readMesh(readFileSync(corpusAt(name)), name);
      let mesh = { positions, indices };
      while (mesh.indices.length < 600_000) mesh = subdivided(mesh, 0.1);
      writeFileSync(input, await writeMesh(mesh, 'obj'));
      return reported('remesh.obj', 'remesh', input, '--deviation', '0.1%').report;
    },
    { vertices, lostDetail: 0.001, folds: 0 },
  );
