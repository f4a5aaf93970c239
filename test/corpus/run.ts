// Runs the built command over real meshes and maps, which are not part of this repository, and fails on a
// flip, a crossing or a missed figure. The folder holds corpus/ and an independent judge, tools/check.mjs.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const shared = resolve(process.argv[2]);
const check = await import(pathToFileURL(join(shared, 'tools/check.mjs')).href);
const scratch = mkdtempSync(join(tmpdir(), 'equimap-corpus-'));
const meshAt = (name) => join(shared, 'corpus/meshes', name);
const mapAt = (name) => join(shared, 'corpus/maps', name);
const tally = { passed: 0, failed: 0 };

function equimap(output, ...args) {
  const path = join(scratch, output);
  rmSync(path, { force: true });
  const cli = resolve(import.meta.dirname, '../../dist/cli/main.js');
  const { status, stderr } = spawnSync(process.execPath, [cli, ...args, '-o', path], { encoding: 'utf8' });
  if (status !== 0 || !existsSync(path)) throw new Error(`exit code ${status}: ${stderr.trim()}`);
  return path;
}

/** `bounds` gives, for some figures, the most allowed or the [least, most]. */
function demand(title, measure, bounds) {
  let faults: string[];
  try {
    const figures = measure();
    faults = Object.entries(bounds).flatMap(([name, bound]) => {
      const [least, most] = Array.isArray(bound) ? bound : [0, bound];
      return figures[name] >= least && figures[name] <= most
        ? []
        : `${name} is ${figures[name]}, outside ${least} to ${most}`;
    });
  } catch (error) {
    faults = [error.message];
  }
  tally[faults.length > 0 ? 'failed' : 'passed']++;
  console.log(faults.length > 0 ? `FAIL ${title}: ${faults.join('; ')}` : `ok   ${title}`);
}

const SOUND = { flips: 0, crossings: 0 };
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

for (const [map, table, property, key, value, errorMax] of [
  ['us-projected', 'us-electors', 'cartogram_id', 'Region.Id', 'Region.Data', 0.001],
  ['germany', 'germany', 'cartogram_id', 'Region Id', 'Region Data', 0.001],
  ['switzerland', 'switzerland', 'shapeName', 'shapeName', 'Population (people)', 0.001],
  ['world', 'world', 'ISO_CODE', 'ISO_CODE', 'Population (people)', 0.01],
  ['us-counties', 'us-counties', 'AFFGEOID', 'AFFGEOID', 'Population (people)', 0.01],
]) {
  const csv = mapAt(`${table}.csv`);
  const made = () => equimap('map.geojson', 'cartogram', mapAt(`${map}.geojson`), csv);
  demand(`cartogram ${map}`, () => check.cartogram(made(), csv, property, key, value), {
    errorMax,
    crossings: 0,
  });
}

rmSync(scratch, { recursive: true });
console.log(`corpus: ${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 ? 1 : 0;
