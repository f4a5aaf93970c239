import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh, writeMesh } from '../../dist/lib/index.js';
import { attempted, check, corpusAt, demand, equimap, meshAt, SOUND, scratch } from './demand.ts';

const EXACT = { iqr: 0.01, errorP99: 0.04 };
const ONE_TO_ONE = { flips: 0, coverings: [1 - 1e-9, 1 + 1e-9], offSphere: 1e-9 };
const total = (values) => values.reduce((a, b) => a + b, 0);

for (const name of ['face-scan', 'chinese-lion', 'lilium', 'face-with-holes']) {
  for (const [target, fill] of [
    ['disk', Math.PI / 4],
    ['rectangle', 1],
  ]) {
    demand(
      `${target} ${name}`,
      () => check.atlas(equimap('map.obj', 'flatten', meshAt(`${name}.obj`), '--target', target)),
      {
        ...SOUND,
        ...EXACT,
        ...(name !== 'face-with-holes' && { fill: [0.995 * fill, 1.005 * fill] }),
      },
    );
  }
}

/** The judge reads no GIFTI, so it gets a copy. */
const cortex = join(scratch, 'white_left.obj');
writeFileSync(
  cortex,
  await writeMesh(
    await readMesh(readFileSync(corpusAt('closed/white_left.gii.gz')), 'white_left.gii.gz'),
    'obj',
  ),
);

/** Median stretch of a reference implementation of the same energy, which ours may pass by a tenth. */
const STRETCH = {
  'max-planck.obj': 1.48,
  'david.obj': 1.42,
  'hippocampus.obj': 2.59,
  'white_left.gii.gz': 1.75,
};
for (const [name, stretch] of Object.entries(STRETCH)) {
  const given = corpusAt(`closed/${name}`);
  demand(
    `sphere ${name}`,
    () => check.sphere(name.endsWith('.obj') ? given : cortex, equimap('ball.obj', 'sphere', given)),
    { ...ONE_TO_ONE, ...EXACT, stretchMedian: 1.1 * stretch },
  );
}
for (const name of ['closed/bunny.obj', 'closed/horse.obj', 'meshes/spot.obj'])
  demand(
    `sphere ${name}`,
    () => check.sphere(corpusAt(name), attempted('ball.obj', 'sphere', corpusAt(name)).path),
    { ...ONE_TO_ONE, iqr: 0.02 },
  );

const cross = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const areasOf = (points, faces) =>
  faces.map((face) => {
    const [a, b, c] = face.map((v) => [...points[v], 0].slice(0, 3));
    return Math.hypot(...cross(...[b, c].map((corner) => corner.map((x, k) => x - a[k]))));
  });

/** The painted faces' share of the map over their share of the population. */
function shareReached({ v, faces }, weights, mapped) {
  const shareOf = (amounts) => total(amounts.filter((_, face) => weights[face] > 1)) / total(amounts);
  return { ratio: shareOf(mapped) / shareOf(areasOf(v, faces).map((area, face) => area * weights[face])) };
}

demand(
  "disk face-scan, the nose's share",
  () => {
    const nose = meshAt('face-scan.nose-x3.txt');
    const mesh = check.readMesh(
      equimap('map.obj', 'flatten', meshAt('face-scan.obj'), '--target', 'disk', '--weights', nose),
    );
    return shareReached(
      mesh,
      readFileSync(nose, 'utf8').trim().split('\n').map(Number),
      areasOf(mesh.vt, mesh.uvFaces),
    );
  },
  { ratio: [0.99, 1.01] },
);
demand(
  "sphere max-planck, a painted region's share",
  () => {
    const [given, painting] = [corpusAt('closed/max-planck.obj'), join(scratch, 'painting.txt')];
    const mesh = check.readMesh(given);
    const distances = mesh.faces.map(([v]) => Math.hypot(...mesh.v[v].map((x, k) => x - mesh.v[0][k])));
    const radius = distances.toSorted((a, b) => a - b)[Math.floor(0.05 * distances.length)];
    const weights = distances.map((distance) => (distance < radius ? 3 : 1));
    writeFileSync(painting, weights.join('\n'));
    const ball = check.readMesh(equimap('ball.obj', 'sphere', given, '--weights', painting));
    return shareReached(mesh, weights, areasOf(ball.v, ball.faces));
  },
  { ratio: [0.99, 1.01] },
);
