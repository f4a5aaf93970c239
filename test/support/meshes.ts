// Generated meshes for tests and benchmarks. All are anticlockwise seen from +z, or from outside.
import Delaunator from 'delaunator';

export interface TestMesh {
  positions: Float64Array;
  indices: Uint32Array;
  faceStarts?: Uint32Array;
}

type Point = [x: number, y: number, z: number];
type Height = (x: number, y: number) => number;

const TURN = 2 * Math.PI;
const flat: Height = () => 0;

/** A height for `disk`, `grid` and `diskWithHoles`: one off-centre hill. */
export const bump: Height = (x, y) => 0.6 * Math.exp(-5 * ((x - 0.2) ** 2 + (y - 0.1) ** 2));

/** Numbers from 0 up to 1, the same for the same seed. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** A mesh from lists of points and faces; it has `faceStarts` only if some face is no triangle. */
export function fromFaces(points: number[][], faces: number[][]): TestMesh {
  const mesh = { positions: Float64Array.from(points.flat()), indices: Uint32Array.from(faces.flat()) };
  if (faces.every((face) => face.length === 3)) return mesh;
  const faceStarts = new Uint32Array(faces.length + 1);
  faces.forEach((face, f) => {
    faceStarts[f + 1] = faceStarts[f] + face.length;
  });
  return { ...mesh, faceStarts };
}

export function pointsOf({ positions }: TestMesh): Point[] {
  return Array.from(
    { length: positions.length / 3 },
    (_, v) => [...positions.subarray(3 * v, 3 * v + 3)] as Point,
  );
}

export function facesOf({ indices, faceStarts }: TestMesh): number[][] {
  const start = (face: number) => faceStarts?.[face] ?? 3 * face;
  const length = faceStarts ? faceStarts.length - 1 : indices.length / 3;
  return Array.from({ length }, (_, face) => [...indices.subarray(start(face), start(face + 1))]);
}

export function transformed(mesh: TestMesh, move: (x: number, y: number, z: number) => number[]): TestMesh {
  return { ...mesh, positions: Float64Array.from(pointsOf(mesh).flatMap((point) => move(...point))) };
}

/** Several meshes as the pieces of one. */
export function merged(...meshes: TestMesh[]): TestMesh {
  let offset = 0;
  const faces = meshes.flatMap((mesh) => {
    const first = offset;
    offset += mesh.positions.length / 3;
    return facesOf(mesh).map((face) => face.map((v) => v + first));
  });
  return fromFaces(meshes.flatMap(pointsOf), faces);
}

/** Only the faces whose centre passes the test, and only their vertices. */
export function keepFaces(mesh: TestMesh, keep: (centre: Point, face: number) => boolean): TestMesh {
  const points = pointsOf(mesh);
  const centre = (face: number[]) =>
    [0, 1, 2].map((axis) => face.reduce((total, v) => total + points[v][axis], 0) / face.length) as Point;
  const faces = facesOf(mesh).filter((face, f) => keep(centre(face), f));
  const used = [...new Set(faces.flat())].sort((a, b) => a - b);
  const renumbered = new Map(used.map((v, i) => [v, i]));
  return fromFaces(
    used.map((v) => points[v]),
    faces.map((face) => face.map((v) => renumbered.get(v) as number)),
  );
}

/** Every face with vertices of its own, as in an STL file. */
export function soup(mesh: TestMesh): TestMesh {
  const positions = new Float64Array(3 * mesh.indices.length).map(
    (_, i) => mesh.positions[3 * mesh.indices[Math.floor(i / 3)] + (i % 3)],
  );
  return { ...mesh, positions, indices: mesh.indices.map((_, corner) => corner) };
}

/** The unit disk, irregularly triangulated, with exactly `vertices` vertices; the boundary's come first. */
export function disk(vertices = 300, { seed = 1, height = flat } = {}): TestMesh {
  const random = seededRandom(seed);
  const rim = Math.min(vertices, Math.round(3 * Math.sqrt(vertices)));
  const inner = vertices - rim;
  const points = new Float64Array(2 * vertices);
  for (let v = 0; v < vertices; v++) {
    // Inside is a sunflower spiral, shaken too little for two points to meet.
    const onRim = v < rim;
    const angle = onRim ? (TURN * (v + 0.5 * random())) / rim : v * Math.PI * (3 - Math.sqrt(5));
    const radius = onRim ? 1 : Math.sqrt((v - rim + 0.5) / inner) * (1 - 4.5 / rim);
    const shake = onRim ? 0 : 0.9 / Math.sqrt(vertices);
    points[2 * v] = radius * Math.cos(angle) + shake * (random() - 0.5);
    points[2 * v + 1] = radius * Math.sin(angle) + shake * (random() - 0.5);
  }
  const positions = new Float64Array(3 * vertices);
  for (let v = 0; v < vertices; v++) {
    positions.set([points[2 * v], points[2 * v + 1], height(points[2 * v], points[2 * v + 1])], 3 * v);
  }
  return { positions, indices: new Delaunator(points).triangles.slice().reverse() };
}

/** The unit disk with round holes in a ring. Use about 100 vertices a hole or more. */
export function diskWithHoles(vertices = 600, { holes = 2, seed = 1, height = flat } = {}): TestMesh {
  const radius = Math.min(0.22, 0.8 / holes);
  const angles = Array.from({ length: holes }, (_, hole) => (TURN * hole) / holes);
  const whole = disk(vertices, { seed, height });
  const points = pointsOf(whole);
  const inHole = ([x, y]: Point) =>
    angles.some((angle) => Math.hypot(x - Math.cos(angle) / 2, y - Math.sin(angle) / 2) < 0.7 * radius);
  const faces = facesOf(whole);
  return keepFaces(whole, (_, face) => !faces[face].some((v) => inHole(points[v])));
}

/** The image of the unit square under `place`, in cells; `wrapU` and `wrapV` join opposite sides. */
export function parametric(
  columns: number,
  rows: number,
  place: (u: number, v: number) => number[],
  { wrapU = false, wrapV = false, quads = false } = {},
): TestMesh {
  const [width, height] = [wrapU ? columns : columns + 1, wrapV ? rows : rows + 1];
  const positions = new Float64Array(3 * width * height);
  for (let v = 0; v < width * height; v++) {
    positions.set(place((v % width) / columns, Math.floor(v / width) / rows), 3 * v);
  }
  const at = (i: number, j: number) => (j % height) * width + (i % width);
  const size = quads ? 4 : 6;
  const indices = new Uint32Array(size * columns * rows);
  for (let cell = 0; cell < columns * rows; cell++) {
    const [i, j] = [cell % columns, Math.floor(cell / columns)];
    const [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
    indices.set(quads ? [a, b, c, d] : [a, b, c, a, c, d], size * cell);
  }
  if (!quads) return { positions, indices };
  return { positions, indices, faceStarts: new Uint32Array(columns * rows + 1).map((_, face) => 4 * face) };
}

/** The unit square in cells; vertices and cells run along x first. */
export function grid(columns = 10, rows = columns, { height = flat, quads = false } = {}): TestMesh {
  return parametric(columns, rows, (x, y) => [x, y, height(x, y)], { quads });
}

/** A tube of width 1 along z, open at z = 0, and at the other end too unless it is `capped`. */
export function tube(length = 10, { around = 16, capped = true } = {}): TestMesh {
  const rows = Math.ceil((length * around) / Math.PI);
  const place = (u: number, v: number) => [Math.cos(TURN * u) / 2, Math.sin(TURN * u) / 2, length * v];
  const wall = parametric(around, rows, place, { wrapU: true });
  if (!capped) return wall;
  const last = rows * around;
  const cap = Array.from({ length: around }, (_, i) => [last + i, last + ((i + 1) % around), last + around]);
  return fromFaces([...pointsOf(wall), [0, 0, length + 0.2]], [...facesOf(wall), ...cap]);
}

export function torus(around = 32, across = 16, { thickness = 0.4, quads = false } = {}): TestMesh {
  const place = (u: number, v: number) => {
    const radius = 1 + thickness * Math.cos(TURN * v);
    return [radius * Math.cos(TURN * u), radius * Math.sin(TURN * u), thickness * Math.sin(TURN * v)];
  };
  return parametric(around, across, place, { wrapU: true, wrapV: true, quads });
}

/** The closed surface, in quads, of the unit cubes that are `solid` in a block of the given size. */
export function voxels(
  size: Point,
  solid: (x: number, y: number, z: number) => boolean = () => true,
): TestMesh {
  const filled = (cell: number[]) => cell.every((c, k) => c >= 0 && c < size[k]) && solid(...(cell as Point));
  const numbers = new Map<string, number>();
  const vertex = (point: number[]) => {
    if (!numbers.has(`${point}`)) numbers.set(`${point}`, numbers.size);
    return numbers.get(`${point}`) as number;
  };
  const step = (point: number[], axis: number, by = 1) => point.map((c, k) => (k === axis % 3 ? c + by : c));
  const faces: number[][] = [];
  const [nx, ny, nz] = size.map((side) => side + 1);
  for (let i = 0; i < nx * ny * nz; i++) {
    const cell = [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)];
    for (let axis = 0; axis < 3; axis++) {
      if (filled(cell) === filled(step(cell, axis, -1))) continue;
      const quad = [cell, step(cell, axis + 1), step(step(cell, axis + 1), axis + 2), step(cell, axis + 2)];
      faces.push((filled(cell) ? quad.reverse() : quad).map(vertex));
    }
  }
  return fromFaces(
    [...numbers.keys()].map((key) => key.split(',').map(Number)),
    faces,
  );
}

/** The unit sphere, in 12 * cells² triangles. */
export function sphere(cells = 8): TestMesh {
  const cube = voxels([cells, cells, cells]);
  const points = pointsOf(cube).map((point) => point.map((c) => Math.tan((c / cells - 0.5) * (Math.PI / 2))));
  return fromFaces(
    points.map((point) => point.map((c) => c / Math.hypot(...point))),
    facesOf(cube).flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, c, d],
    ]),
  );
}

/** A closed slab, in quads, with `genus` tunnels through it; its bars are `cells` thick. */
export function pretzel(genus = 2, cells = 2): TestMesh {
  const inBar = (c: number) => Math.floor(c / cells) % 2 === 0;
  return voxels([(2 * genus + 1) * cells, 3 * cells, cells], (x, y) => inBar(x) || inBar(y));
}

export function tetrahedron(): TestMesh {
  return {
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1),
    indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3),
  };
}

export function moebiusStrip(around = 24, across = 3): TestMesh {
  const strip = parametric(across, around, (u, v) => {
    const radius = 1 + (u - 0.5) * 0.6 * Math.cos(Math.PI * v);
    return [
      radius * Math.cos(TURN * v),
      radius * Math.sin(TURN * v),
      (u - 0.5) * 0.6 * Math.sin(Math.PI * v),
    ];
  });
  const last = around * (across + 1);
  return {
    positions: strip.positions.slice(0, 3 * last),
    indices: strip.indices.map((v) => (v < last ? v : across - (v - last))),
  };
}
