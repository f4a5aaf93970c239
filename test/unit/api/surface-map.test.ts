import { Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { flatten } from '../../../src/api/flatten.ts';
import { remesh } from '../../../src/api/remesh.ts';
import { sphere } from '../../../src/api/sphere.ts';
import { SurfaceMap } from '../../../src/api/surface-map.ts';
import { failureOf } from '../../support/failure.ts';
import { centresOf } from '../../support/judge.ts';
import {
  sphere as ball,
  bump,
  diskWithHoles,
  grid,
  keepFaces,
  pointsOf,
  seededRandom,
  torus,
  transformed,
} from '../../support/meshes.ts';
import { farthest } from '../remesh/inspect.ts';

const close = (values) => [...values].map((x) => expect.closeTo(x, 10));

describe('SurfaceMap', () => {
  it.each([
    ['holes', diskWithHoles(400, { height: bump })],
    ['seams', torus(16, 8)],
  ])('takes the centre of each face to the centre of its UVs and back, with %s', async (_, mesh) => {
    const map = await flatten(mesh);
    const both = new SurfaceMap(mesh, map);
    centresOf(mesh).forEach((position, face) => {
      const entries = [...map.uvIndices.subarray(3 * face, 3 * face + 3)];
      const uv = [0, 1].map((k) => entries.reduce((sum, entry) => sum + map.uvs[2 * entry + k], 0) / 3);
      const wanted = { position: close(position), uv: close(uv), face, distance: 0 };
      expect(both.toPlane(position)).toEqual(wanted);
      expect(both.toSurface(uv)).toEqual(wanted);
    });
  });

  it('takes a direction to where its ray meets the map on a sphere, and back', async () => {
    const mesh = transformed(ball(4), (x, y, z) => [3 * x, y + x * x, z]);
    const map = await sphere(mesh);
    const both = new SurfaceMap(mesh, map);
    centresOf({ ...mesh, positions: map.positions }).forEach((centre, face) => {
      const { position, face: found } = both.toSurface(centre.map((x) => 7 * x));
      expect(found).toBe(face);
      const onSphere = new Vector3(...centre).normalize().toArray();
      expect(both.toPlane(position)).toMatchObject({ onSphere: close(onSphere), distance: 0 });
    });
    expect(both.toSurface([0, 1, 0]).uv).toEqual(close([0.75, 0.5]));
    expect(await failureOf(() => both.toSurface([0, 0, 0]))).toMatch(/^INVALID_VALUES .* no direction/);
    expect(await failureOf(() => new SurfaceMap(ball(2), map))).toMatch(/made from this mesh/);
  });

  it('finds the nearest point of the surface from anywhere', async () => {
    const mesh = torus(16, 8);
    const both = new SurfaceMap(mesh, await flatten(mesh));
    const random = seededRandom(5);
    for (let i = 0; i < 200; i++) {
      const point = new Vector3(random() - 0.5, random() - 0.5, random() - 0.5).multiplyScalar(
        i % 4 ? 3 : 300,
      );
      const { position, distance } = both.toPlane(point.toArray());
      expect([distance, point.distanceTo(new Vector3(...position))]).toEqual(
        close(Array(2).fill(farthest([point], mesh))),
      );
    }
  });

  it('answers with the nearest point of the map outside it and in a hole', () => {
    const mesh = keepFaces(grid(5, 5, { quads: true, height: (x) => x }), (_, face) => face !== 12);
    const uvs = Float64Array.from(pointsOf(mesh).flatMap(([x, y]) => [10 * x, 10 * y]));
    const both = new SurfaceMap(mesh, { uvs, uvIndices: mesh.indices });
    expect(both.toSurface([13, -4])).toEqual({ position: [1, 0, 1], uv: [10, 0], face: 4, distance: 5 });
    expect(both.toSurface([4.5, 5])).toMatchObject({
      position: close([0.4, 0.5, 0.4]),
      face: 11,
      distance: expect.closeTo(0.5, 10),
    });
  });

  it('takes the flat points of a remesh to its vertices', async () => {
    const before = torus(16, 8);
    const { mesh, points, map } = await remesh(before, { vertices: 200 });
    const both = new SurfaceMap(before, map);
    const found = pointsOf(mesh).flatMap(
      (_, v) => both.toSurface(points.subarray(2 * v, 2 * v + 2)).position,
    );
    expect(found).toEqual(close(mesh.positions));
  });

  it('takes many points at once, with weights that interpolate the vertices', async () => {
    const [mesh, globe] = [grid(4, 4, { quads: true, height: bump }), ball(3)];
    const cases = [
      [
        mesh,
        await flatten(mesh, { target: 'disk' }),
        [
          [0.3, 0.4],
          [0.7, 0.5],
          [2, 2],
        ],
      ],
      [
        globe,
        await sphere(globe, { radius: 100 }),
        [
          [1, 2, 3],
          [0, 0, -100],
        ],
      ],
    ];
    for (const [surface, map, places] of cases) {
      const both = new SurfaceMap(surface, map);
      const { positions, vertices, weights, faces, uvs } = both.allToSurface(places.flat());
      const blend = (at) =>
        [0, 1, 2].reduce(
          (total, k) =>
            total +
            weights[at - (at % 3) + k] * surface.positions[3 * vertices[at - (at % 3) + k] + (at % 3)],
          0,
        );
      expect(Array.from(positions, (_, at) => blend(at))).toEqual(close(positions));
      expect([...faces]).toEqual(places.map((place) => both.toSurface(place).face));
      expect([...both.allToPlane(positions).uvs].slice(0, 2)).toEqual(close(uvs.slice(0, 2)));
      expect(both.allToPlane([]).faces).toHaveLength(0);
      expect(await failureOf(() => both.allToPlane([0, 0, 0, 1, 1]))).toMatch(/point 1, counting from 0/);
    }
  });

  it('refuses the map of another mesh, and points that are not points', async () => {
    const map = await flatten(grid(2));
    expect(await failureOf(() => new SurfaceMap(grid(3), map))).toMatch(/^INVALID_MESH/);
    const both = new SurfaceMap(grid(2), map);
    for (const bad of [[0], [0, Number.NaN], [0, 0, 0], [1e300, 0], undefined]) {
      expect(await failureOf(() => both.toSurface(bad))).toMatch(/^INVALID_VALUES/);
    }
  });
});
