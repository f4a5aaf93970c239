// Made things and a beast, for the tests and the manual's pictures.
import {
  facesOf,
  fromFaces,
  parametric,
  pointsOf,
  sphere,
  transformed,
  voxels,
} from '../../support/meshes.ts';

export const triangulated = (mesh) =>
  fromFaces(
    pointsOf(mesh),
    facesOf(mesh).flatMap(([a, ...rest]) => rest.slice(1).map((c, i) => [a, rest[i], c])),
  );

/** A profile of radii and heights, turned about y. `swell` multiplies the radius of each meridian, except on the axis. */
export function lathe(profile, around = 24, swell = (_meridian, _radius) => 1) {
  const points = [];
  const rings = profile.map(([radius, y]) => {
    const first = points.length;
    for (let i = 0; i < (radius > 0 ? around : 1); i++) {
      const [r, angle] = [radius * swell(i, radius), (2 * Math.PI * i) / around];
      points.push([r * Math.cos(angle), y, -r * Math.sin(angle)]);
    }
    return (i) => first + (radius > 0 ? i % around : 0);
  });
  const faces = rings
    .slice(1)
    .flatMap((upper, row) =>
      Array.from({ length: around }, (_, i) => [
        ...new Set([rings[row](i), rings[row](i + 1), upper(i + 1), upper(i)]),
      ]),
    );
  return triangulated(fromFaces(points, faces));
}

const pairs = (...values) => values.flatMap((value, i) => (i % 2 ? [] : [[value, values[i + 1]]]));

export const can = (around = 24, height = 3) => lathe(pairs(0, 0, 1, 0, 1, height, 0, height), around);
export const chamferedCan = () => lathe(pairs(0, 0, 0.95, 0, 1, 0.05, 1, 2.95, 0.95, 3, 0, 3));
export const cone = () => lathe(pairs(0, 0, 1, 0, 0, 2));
export const gear = () => lathe(pairs(0, 0, 1, 0, 1, 0.6, 0, 0.6), 40, (i) => (i % 4 < 2 ? 1 : 0.78));
export const box = (a, b, c) =>
  triangulated(transformed(voxels([1, 1, 1]), (x, y, z) => [a * x, b * y, c * z]));
export const road = () => parametric(200, 1, (u, v) => [100 * u, v, Math.sin(9 * u)]);

/** Symmetric in x, on four legs, with its head held high towards +z. */
export function beast(cells = 16) {
  const limbs = [
    ...[-1, 1].flatMap((x) => [-1, 1].map((z) => [[0.45 * x, -0.75, 0.48 * z], 1.1, 45])),
    [[0, 0.66, 0.75], 0.9, 12],
  ];
  return transformed(sphere(cells), (...point) => {
    const swell = limbs.reduce(
      (total, [way, length, slimness]) =>
        total + length * Math.exp(-slimness * 0.5 * way.reduce((gap, w, k) => gap + (w - point[k]) ** 2, 0)),
      1,
    );
    return point.map((value, k) => value * swell * [0.8, 0.9, 1.3][k]);
  });
}
