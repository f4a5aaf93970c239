// Measures meshes by brute force, with three's geometry and none of the product's.
import { Box3, Line3, Ray, Sphere, Triangle, Vector3 } from 'three';
import { expect } from 'vitest';
import { facesOf } from '../../support/meshes.ts';

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);

export const verticesOf = ({ positions }): Vector3[] =>
  Array.from({ length: positions.length / 3 }, (_, v) => new Vector3().fromArray(positions, 3 * v));

function trianglesOf(mesh): Triangle[] {
  const vertices = verticesOf(mesh);
  return facesOf(mesh).flatMap(([a, ...rest]) =>
    rest.slice(1).map((c, i) => new Triangle(vertices[a], vertices[rest[i]], vertices[c])),
  );
}

const edgesOf = (mesh) =>
  facesOf(mesh).flatMap((face) => face.map((a, i) => [a, face[(i + 1) % face.length]]));

export function boundaryOf(mesh): number[][] {
  const edges = new Set(edgesOf(mesh).map(String));
  return edgesOf(mesh).filter(([a, b]) => !edges.has(`${b},${a}`));
}

export const eulerOf = (mesh) =>
  new Set(mesh.indices).size - (mesh.indices.length + boundaryOf(mesh).length) / 2 + facesOf(mesh).length;

/** Oriented, with every vertex used by exactly one fan of triangles. */
export function expectManifold(mesh) {
  const edges = edgesOf(mesh);
  expect(new Set(edges.map(String)).size).toBe(edges.length);
  expect(edges.filter(([a, b]) => a === b)).toEqual([]);
  const links = verticesOf(mesh).map(() => new Map<number, number>());
  for (const [a, b, c] of facesOf(mesh)) {
    links[a].set(b, c);
    links[b].set(c, a);
    links[c].set(a, b);
  }
  const isOneFan = (link: Map<number, number>) => {
    const ends = new Set(link.values());
    const seen = new Set();
    let v = [...link.keys()].find((key) => !ends.has(key)) ?? [...link.keys()][0];
    for (; link.has(v) && !seen.has(v); v = link.get(v)) seen.add(v);
    return link.size > 0 && seen.size === link.size;
  };
  expect(links.filter((link) => !isOneFan(link))).toEqual([]);
}

export function shapeOf(mesh) {
  const triangles = trianglesOf(mesh);
  const angle = (a, b, c) => (b.clone().sub(a).angleTo(c.clone().sub(a)) * 180) / Math.PI;
  const angles = triangles.map(({ a, b, c }) => Math.min(angle(a, b, c), angle(b, c, a), angle(c, a, b)));
  const areas = triangles.map((triangle) => triangle.getArea());
  const mean = total(areas) / areas.length;
  return {
    meanSmallestAngle: total(angles) / angles.length,
    shareBelow30: angles.filter((smallest) => smallest < 30).length / angles.length,
    areaCv: Math.sqrt(total(areas.map((area) => (area / mean - 1) ** 2)) / areas.length),
  };
}

/** The largest distance from any of the points to a mesh, or 1e-13 if that is more. */
export function farthest(points: Vector3[], mesh) {
  const [triangles, closest] = [trianglesOf(mesh), new Vector3()];
  const balls = triangles.map(({ a, b, c }) => new Sphere().setFromPoints([a, b, c]));
  let [most, last] = [1e-13, 0];
  for (const point of points) {
    let least = Infinity;
    // A point that is within the largest so far of any triangle cannot matter.
    for (let i = 0, start = last; i < triangles.length && least > most; i++) {
      const t = (start + i) % triangles.length;
      if (balls[t].distanceToPoint(point) > least) continue;
      const distance = triangles[t].closestPointToPoint(point, closest).distanceTo(point);
      if (distance < least) [least, last] = [distance, t];
    }
    most = Math.max(most, least);
  }
  return most;
}

export function distanceToBoundary(mesh) {
  const vertices = verticesOf(mesh);
  const lines = boundaryOf(mesh).map(([a, b]) => new Line3(vertices[a], vertices[b]));
  return (point) =>
    Math.min(...lines.map((line) => line.closestPointToPoint(point, true, new Vector3()).distanceTo(point)));
}

export const areaOf = (mesh) => total(trianglesOf(mesh).map((triangle) => triangle.getArea()));

export const volumeOf = (mesh) =>
  total(trianglesOf(mesh).map(({ a, b, c }) => a.dot(b.clone().cross(c)) / 6));

export const normalsOf = (mesh) => trianglesOf(mesh).map((triangle) => triangle.getNormal(new Vector3()));

export const hasVertex = (mesh, point: number[]) =>
  verticesOf(mesh).some((vertex) => vertex.distanceTo(new Vector3(...point)) < 1e-12);

/** The vertices, and about so many more points spread evenly over the faces and their sides. */
function pointsOver(mesh, count: number): Vector3[] {
  const spacing = Math.sqrt(areaOf(mesh) / count);
  const points = trianglesOf(mesh).flatMap(({ a, b, c }) => {
    const steps = Math.max(
      2,
      Math.ceil(Math.max(a.distanceTo(b), b.distanceTo(c), c.distanceTo(a)) / spacing),
    );
    return Array.from({ length: steps }, (_, i) =>
      Array.from({ length: steps - i }, (_, j) =>
        a
          .clone()
          .addScaledVector(b.clone().sub(a), i / steps)
          .addScaledVector(c.clone().sub(a), j / steps),
      ),
    ).flat();
  });
  return [...verticesOf(mesh), ...points];
}

/** The largest distance either way between sampled points and the other mesh, over the first one's diagonal. */
export function deviationOf(before, after, count = 3000): number {
  const reach = (from, to) => farthest(pointsOver(from, count), to);
  const diagonal = new Box3().setFromPoints(verticesOf(before)).getSize(new Vector3()).length();
  return Math.max(reach(before, after), reach(after, before)) / diagonal;
}

/** How many triangles have a side through another, or another's side through them. */
export function piercingOf(mesh): number {
  const triangles = trianglesOf(mesh);
  const boxes = triangles.map(({ a, b, c }) => new Box3().setFromPoints([a, b, c]));
  const [hit, spot] = [new Set(), new Vector3()];
  const pierces = (s: Triangle, t: Triangle) =>
    [
      [s.a, s.b],
      [s.b, s.c],
      [s.c, s.a],
    ].some(([p, q]) => {
      if ([t.a, t.b, t.c].some((corner) => corner === p || corner === q)) return false;
      const plane = t.getNormal(new Vector3());
      if (plane.dot(p.clone().sub(t.a)) * plane.dot(q.clone().sub(t.a)) > -1e-18) return false;
      return new Ray(p, q.clone().sub(p).normalize()).intersectTriangle(t.a, t.b, t.c, false, spot) !== null;
    });
  for (const [i, s] of triangles.entries())
    for (let j = 0; j < i; j++)
      if (boxes[i].intersectsBox(boxes[j]) && (pierces(s, triangles[j]) || pierces(triangles[j], s)))
        hit.add(i).add(j);
  return hit.size;
}
