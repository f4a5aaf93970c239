import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Vector3 } from 'three';
import { maskMesh, readData, readMesh, writeMesh } from '../../dist/lib/index.js';
import { facesOf, fromFaces, pointsOf, transformed } from '../support/meshes.ts';
import { posed } from '../unit/flatten/target/posed.ts';
import {
  attempted,
  caseAt,
  check,
  corpusAt,
  demand,
  equimap,
  meshAt,
  reported,
  SOUND,
  scratch,
} from './demand.ts';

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

demand(
  'tube vessel',
  () => check.atlas(equimap('strip.obj', 'flatten', caseAt('data/vessel.obj'), '--target', 'tube')),
  { ...SOUND, errorP99: 0.04, stretchMedian: 1.4 },
);
demand(
  'disk atrium with pins, round',
  () => {
    const pins = caseAt('data/atrium-pins.csv');
    const { path } = attempted(
      'disk.obj',
      'flatten',
      caseAt('data/atrium.obj'),
      '--target',
      'disk',
      '--pins',
      pins,
    );
    const angles = check
      .readMesh(path)
      .vt.flatMap(([u, v]) => (Math.hypot(u - 0.5, v - 0.5) > 0.4999 ? Math.atan2(v - 0.5, u - 0.5) : []))
      .sort((a, b) => a - b);
    const gaps = angles.map((angle, i) => (angles[i + 1] ?? angles[0] + 2 * Math.PI) - angle);
    return { ...check.atlas(path), chord: Math.sin(Math.max(...gaps) / 2) };
  },
  // Without pins its longest chord is 0.16.
  { ...SOUND, chord: 0.16 },
);

const read = (path) => readMesh(readFileSync(path), path);
async function written(name, mesh) {
  writeFileSync(join(scratch, name), await writeMesh(mesh, name.split('.').at(-1)));
  return join(scratch, name);
}
const rootMeanSquare = (values) => Math.sqrt(total(values.map((x) => x * x)) / values.length);
const white = await read(cortex);
const turnedWhite = posed(white, 1);
const turnedCortex = await written('turned.gii', turnedWhite.mesh);

await demand(
  'a turned and renumbered cortex has the same sphere',
  async () => {
    const first = pointsOf(await read(equimap('first.gii', 'sphere', cortex, '--radius', '100')));
    const second = pointsOf(await read(equimap('second.gii', 'sphere', turnedCortex, '--radius', '100')));
    const misses = turnedWhite.oldVertices.map((v, i) =>
      new Vector3(...first[v]).applyQuaternion(turnedWhite.turn).distanceTo(new Vector3(...second[i])),
    );
    return { percent: rootMeanSquare(misses), radius: Math.hypot(...first[0]) };
  },
  { percent: 0.5, radius: [99.999, 100.001] },
);
await demand(
  'a turned and renumbered cortex has the same cut and free map',
  async () => {
    const [first, second] = [
      await read(equimap('first.obj', 'flatten', cortex)),
      await read(equimap('second.obj', 'flatten', turnedCortex)),
    ];
    const between = ({ uvs, uvIndices }, a, b) =>
      Math.hypot(...[0, 1].map((k) => uvs[2 * uvIndices[a] + k] - uvs[2 * uvIndices[b] + k]));
    const changes = turnedWhite.oldCorners.map(
      (corner, i, all) =>
        between(first, corner, all.at(i - 3)) - between(second, i, (i + all.length - 3) % all.length),
    );
    return { millimetres: rootMeanSquare(changes) };
  },
  { millimetres: 0.5 },
);

const atlas = corpusAt('data/lh.aparc.annot');
const WALL = ['unknown', 'corpuscallosum'];
const masked = maskMesh(white, {
  mask: await readData(readFileSync(atlas), atlas, white),
  without: WALL,
});
/** Another subject: 10% wider, 8% shorter, and bent by up to 7 mm. */
const warp = (x, y, z) => [
  1.1 * x + 4 * Math.sin(y / 25) + 2 * Math.sin(z / 7),
  0.92 * y + 4 * Math.sin(z / 20 + 1) + 2 * Math.sin(x / 6),
  z + 5 * Math.sin(y / 30 + 2) + 2 * Math.sin(y / 8),
];
for (const [name, surface, flags, warped] of [
  ['grid', masked, ['--grid', '64x64', '--mask', atlas, '--without', WALL.join()], 7],
  ['icosahedron', white, ['--target', 'sphere', '--vertices', '2562'], 4],
]) {
  const first = equimap(`${name}.gii`, 'remesh', cortex, ...flags);
  for (const [subject, change, millimetres] of [
    ['turned', (...point) => point, 2],
    ['turned and warped', warp, warped],
  ])
    await demand(
      `a ${subject} cortex's ${name} is like the first`,
      async () => {
        const other = posed(transformed(surface, change), 2);
        const { path } = reported(
          'like.ply',
          'remesh',
          await written('other.ply', other.mesh),
          '--like',
          first,
        );
        const partners = pointsOf(transformed(await read(first), change));
        const misses = pointsOf(await read(path)).map((point, v) =>
          other.back(point).distanceTo(new Vector3(...partners[v])),
        );
        return { millimetres: misses.sort((a, b) => a - b)[misses.length >> 1] };
      },
      { millimetres },
    );
  await demand(
    `a right hemisphere's ${name} is not passed off as like a left one's`,
    async () => {
      const points = pointsOf(transformed(surface, warp)).map(([x, y, z]) => [-x, y, z]);
      const right = await written(
        'right.ply',
        fromFaces(
          points,
          facesOf(surface).map((face) => face.toReversed()),
        ),
      );
      const { warnings } = attempted('like.ply', 'remesh', right, '--like', first).report;
      return { named: warnings.filter((warning) => /mirror image/.test(warning)).length };
    },
    { named: [1, 1] },
  );
}
