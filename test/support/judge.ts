// Measures a triangle mesh's map with none of the product's code.
import type { TestMesh } from './meshes.ts';

type Point = number[];
interface Uvs {
  uvs: ArrayLike<number>;
  uvIndices: ArrayLike<number>;
}

const minus = (a: Point, b: Point) => a.map((x, k) => x - b[k]);
const dot = (a: Point, b: Point) => a.reduce((total, x, k) => total + x * b[k], 0);
const total = (values: number[]) => values.reduce((a, b) => a + b, 0);
const turn = (a: Point, b: Point, c: Point) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const quantile = (values: number[], share: number) =>
  Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];

function trianglesOf(values: ArrayLike<number>, indices: ArrayLike<number>, size: number): Point[][] {
  const at = (index: number) => Array.from({ length: size }, (_, k) => values[size * index + k]);
  return Array.from({ length: indices.length / 3 }, (_, t) => [0, 1, 2].map((k) => at(indices[3 * t + k])));
}

/** E, F, G of the first fundamental form in a triangle's own edges. */
function metric([a, b, c]: Point[]) {
  const [u, v] = [minus(b, a), minus(c, a)];
  return [dot(u, u), dot(u, v), dot(v, v)];
}

export function areasInSpace(mesh: TestMesh): number[] {
  return trianglesOf(mesh.positions, mesh.indices, 3)
    .map(metric)
    .map(([e, f, g]) => Math.sqrt(Math.max(0, e * g - f * f)) / 2);
}

export function areasInPlane({ uvs, uvIndices }: Uvs): number[] {
  return trianglesOf(uvs, uvIndices, 2).map(([a, b, c]) => turn(a, b, c) / 2);
}

export function centresOf(mesh: TestMesh): Point[] {
  return trianglesOf(mesh.positions, mesh.indices, 3).map(([a, b, c]) =>
    a.map((x, k) => (x + b[k] + c[k]) / 3),
  );
}

function boundaryOf({ uvIndices }: Uvs): number[][] {
  const edges = Array.from(uvIndices, (from, h) => [from, uvIndices[h % 3 === 2 ? h - 2 : h + 1]]);
  const present = new Set(edges.map(([a, b]) => a * 2 ** 26 + b));
  return edges.filter(([a, b]) => !present.has(b * 2 ** 26 + a));
}

/** Folded triangles, and pairs of boundary edges that cross. */
export function faultsOf(map: Uvs) {
  const boundary = boundaryOf(map).map((edge) => edge.map((v) => [map.uvs[2 * v], map.uvs[2 * v + 1]]));
  const straddles = ([a, b]: Point[], [c, d]: Point[]) =>
    turn(a, b, c) * turn(a, b, d) < -1e-20 * dot(minus(a, b), minus(a, b)) ** 2;
  const crossings = boundary.map(
    (s, i) => boundary.filter((t, j) => j > i && straddles(s, t) && straddles(t, s)).length,
  );
  return { flips: areasInPlane(map).filter((area) => !(area > 0)).length, crossings: total(crossings) };
}

function stretchesOf(mesh: TestMesh, map: Uvs): number[] {
  const [space, plane] = [areasInSpace(mesh), areasInPlane(map)];
  const flat = trianglesOf(map.uvs, map.uvIndices, 2).map(metric);
  return trianglesOf(mesh.positions, mesh.indices, 3)
    .map(metric)
    .map(([e, f, g], t) => {
      const half =
        (flat[t][0] * g + flat[t][2] * e - 2 * flat[t][1] * f) / (8 * space[t] * Math.abs(plane[t]));
      return half + Math.sqrt(Math.max(0, half * half - 1));
    });
}

export function judge(mesh: TestMesh, map: Uvs, weights?: ArrayLike<number>) {
  const [space, plane] = [areasInSpace(mesh), areasInPlane(map)];
  const targets = space.map((area, t) => area * (weights?.[t] ?? 1));
  const scale = total(plane.map(Math.abs)) / total(targets);
  const density = targets.map((target, t) => (scale * target) / plane[t]);
  return {
    ...faultsOf(map),
    median: quantile(density, 0.5),
    iqr: quantile(density, 0.75) - quantile(density, 0.25),
    errorP99: quantile(
      density.map((value) => Math.abs(1 / value - 1)),
      0.99,
    ),
    stretchMedian: quantile(stretchesOf(mesh, map), 0.5),
    areaRatio: total(plane.map(Math.abs)) / total(space),
  };
}

/** A hard-edged disk of weight `weight` about a point of the x, y plane. */
export function spot(mesh: TestMesh, [x, y]: Point, radius: number, weight: number): number[] {
  return centresOf(mesh).map((centre) => (Math.hypot(centre[0] - x, centre[1] - y) < radius ? weight : 1));
}

/** The map as a texture sees it: stretch by area, islands, and the least distance between two of them. */
export function judgeAtlas(mesh: TestMesh, map: Uvs, weights?: ArrayLike<number>) {
  const { uvs, uvIndices } = map;
  const [space, plane] = [areasInSpace(mesh), areasInPlane(map)];
  const stretches = stretchesOf(mesh, map);
  let left = 0.95 * total(space);
  const p95 = [...space.keys()]
    .sort((a, b) => stretches[a] - stretches[b])
    .find((t) => {
      left -= space[t];
      return left <= 0;
    });
  const parents = Array.from({ length: uvs.length / 2 }, (_, v) => v);
  const root = (v) => (parents[v] === v ? v : root(parents[v]));
  for (let h = 0; h < uvIndices.length; h++) parents[root(uvIndices[h])] = root(uvIndices[h - (h % 3)]);
  const at = (v) => [uvs[2 * v], uvs[2 * v + 1]];
  const rim = boundaryOf(map).map(([a, b]) => ({ island: root(a), from: at(a), along: minus(at(b), at(a)) }));
  let gap = Infinity;
  for (const point of rim) {
    for (const { island, from, along } of rim) {
      if (island === point.island) continue;
      const offset = minus(point.from, from);
      const share = Math.max(0, Math.min(1, dot(offset, along) / dot(along, along)));
      gap = Math.min(gap, Math.hypot(offset[0] - share * along[0], offset[1] - share * along[1]));
    }
  }
  return {
    ...judge(mesh, map, weights),
    areaStretchP95: stretches[p95],
    islands: new Set(rim.map(({ island }) => island)).size,
    fill: total(plane),
    gap,
    margin: Math.min(...rim.flatMap(({ from }) => from.map((value) => Math.min(value, 1 - value)))),
  };
}

/** The ends of each edge at which the map is cut. */
export function seamsOf(mesh: TestMesh, { uvIndices }: Uvs): [number, number][] {
  const next = (h) => (h % 3 === 2 ? h - 2 : h + 1);
  const halfEdges = new Map(Array.from(mesh.indices, (from, h) => [`${from} ${mesh.indices[next(h)]}`, h]));
  return Array.from(mesh.indices).flatMap((from, h) => {
    const to = mesh.indices[next(h)];
    const twin = halfEdges.get(`${to} ${from}`);
    const isCut =
      twin > h && (uvIndices[h] !== uvIndices[next(twin)] || uvIndices[next(h)] !== uvIndices[twin]);
    return isCut ? [[from, to]] : [];
  });
}
