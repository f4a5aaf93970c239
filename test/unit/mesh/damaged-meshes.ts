import fc from 'fast-check';
import {
  bump,
  disk,
  diskWithHoles,
  facesOf,
  fromFaces,
  grid,
  merged,
  moebiusStrip,
  pointsOf,
  pretzel,
  seededRandom,
  soup,
  sphere,
  type TestMesh,
  tetrahedron,
  torus,
  transformed,
  tube,
  voxels,
} from '../../support/meshes.ts';

type Damage = (points: number[][], faces: number[][], pick: (count: number) => number) => void;

const DAMAGES: Record<string, Damage> = {
  removeFace: (_, faces, pick) => faces.length > 1 && faces.splice(pick(faces.length), 1),
  reverseFace: (_, faces, pick) => faces[pick(faces.length)].reverse(),
  doubleFace: (_, faces, pick) => faces.push([...faces[pick(faces.length)]]),
  doubleBackwards: (_, faces, pick) => faces.push(faces[pick(faces.length)].toReversed()),
  addFin: (points, faces, pick) =>
    faces.push([...faces[pick(faces.length)].slice(0, 2), pick(points.length)]),
  addAnyFace: (points, faces, pick) =>
    faces.push(Array.from({ length: 3 + pick(6) }, () => pick(points.length))),
  addVertex: (points, _, pick) => points.push([pick(3), pick(3), pick(3)]),
  repeatCorner: (_, faces, pick) => {
    const face = faces[pick(faces.length)];
    face.splice(pick(face.length), 0, face[pick(face.length)]);
  },
  wrongIndex: (points, faces, pick) => faces[pick(faces.length)].splice(0, 1, pick(points.length)),
  collapseEdge: (points, faces, pick) => {
    const [a, b] = faces[pick(faces.length)];
    points[a] = points[b];
  },
  pinch: (points, faces, pick) => {
    const [a, b] = [pick(points.length), pick(points.length)];
    faces.forEach((face, f) => {
      faces[f] = face.map((v) => (v === a ? b : v));
    });
  },
  detachFace: (points, faces, pick) => {
    const f = pick(faces.length);
    faces[f] = faces[f].map((v) => points.push(points[v]) - 1);
  },
};

const SHAPES: Record<string, (random: () => number) => TestMesh> = {
  disk: () => disk(40, { height: bump }),
  holes: () => diskWithHoles(150),
  quads: () => grid(4, 3, { quads: true, height: bump }),
  sphere: () => sphere(2),
  torus: () => torus(6, 4),
  quadTorus: () => torus(4, 3, { quads: true }),
  pretzel: () => pretzel(3, 1),
  tube: () => tube(3, { around: 4 }),
  moebius: () => moebiusStrip(7, 2),
  tetrahedron,
  triangle: () => disk(3),
  pieces: () => merged(tetrahedron(), disk(12), torus(4, 3)),
  voxels: (random) => {
    const solid = Array.from({ length: 27 }, (_, cell) => cell === 0 || random() < 0.5);
    return voxels([3, 3, 3], (x, y, z) => solid[x + 3 * y + 9 * z]);
  },
};

export const damageRecipes = fc.record({
  shape: fc.constantFrom(...Object.keys(SHAPES)),
  damages: fc.array(fc.constantFrom(...Object.keys(DAMAGES)), { maxLength: 14, size: 'max' }),
  asSoup: fc.boolean(),
  scale: fc.constantFrom(1, 1e-9, 1e12),
  offset: fc.constantFrom(0, 1e6),
  seed: fc.nat(),
});

export function damagedMesh({ shape, damages, asSoup, scale, offset, seed }): TestMesh {
  const random = seededRandom(seed);
  const whole = SHAPES[shape](random);
  const [points, faces] = [pointsOf(whole), facesOf(whole)];
  for (const name of damages) DAMAGES[name](points, faces, (count) => Math.floor(count * random()));
  const mesh = transformed(fromFaces(points, faces), (...point) => point.map((x) => scale * (x + offset)));
  return asSoup ? soup(mesh) : mesh;
}
