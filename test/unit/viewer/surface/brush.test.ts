import { describe, expect, it } from 'vitest';
import { buildModel, type Model } from '../../../../src/viewer/surface/model/model.ts';
import {
  GeodesicDisks,
  interpolate,
  type SurfacePoint,
} from '../../../../src/viewer/surface/painting/geodesic-disk.ts';
import { type Brush, Stroke } from '../../../../src/viewer/surface/painting/stroke.ts';
import { disk, grid, keepFaces, parametric, sphere, transformed } from '../../../support/meshes.ts';

const middleOf = (triangle: number): SurfacePoint => ({ triangle, barycentric: [1 / 3, 1 / 3, 1 / 3] });
const distance = (a: number[], b: number[]) => Math.hypot(...a.map((value, axis) => value - b[axis]));

function finish<Result>(steps: Generator<undefined, Result>) {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** The centre of each triangle, in the mesh's own units. */
function centres({ surface }: Model) {
  return Array.from(surface.sourceFace, (_, t) =>
    interpolate(surface.positions, 3, surface.triangles, middleOf(t)),
  );
}

function nearest(model: Model, target: number[]) {
  const distances = centres(model).map((centre) => distance(centre, target));
  return distances.indexOf(Math.min(...distances));
}

/** The triangles within `radius` of the one nearest `target`, with their distances, in the mesh's own units. */
function diskAt(model: Model, target: number[], radius: number) {
  const { scale } = model.placement;
  const found = finish(
    new GeodesicDisks(model.joined).around(middleOf(nearest(model, target)), radius * scale),
  );
  return new Map(found.triangles.map((t, i) => [t, found.distances[i] / scale]));
}

describe('the disk under the brush', () => {
  it('is the straight-line disk on an irregular plane', () => {
    const model = buildModel(disk(3000));
    const all = centres(model);
    const centre = all[nearest(model, [0.1, 0, 0])];
    const found = diskAt(model, centre, 0.6);
    all.forEach((each, t) => {
      const exact = distance(each, centre);
      if (exact < 0.58) expect(Math.abs((found.get(t) ?? Infinity) - exact)).toBeLessThan(0.02);
      if (exact > 0.61) expect(found.has(t)).toBe(false);
    });
  });

  it('follows great circles on a sphere, across its seams', () => {
    const model = buildModel(sphere(16));
    expect(model.cut.seams.length).toBeGreaterThan(0);
    expect(model.cut.borders).toHaveLength(0);
    const all = centres(model);
    const seamVertex = model.cut.seams[0];
    const centre =
      all[nearest(model, [...model.surface.positions.subarray(3 * seamVertex, 3 * seamVertex + 3)])];
    const found = diskAt(model, centre, 2);
    all.forEach((each, t) => {
      const arc = 2 * Math.asin(Math.min(1, distance(each, centre) / 2));
      if (arc < 1.9) expect(Math.abs((found.get(t) ?? Infinity) - arc)).toBeLessThan(0.05);
    });
  });

  it('does not reach the far side of a thin fold, though that is well within the radius', () => {
    const fold = parametric(60, 30, (u, v) => [Math.abs(2 * u - 1), v, 0.02 * (2 * u - 1)]);
    const model = buildModel(fold);
    const all = centres(model);
    const heights = [...diskAt(model, [0.25, 0.5, 0.02], 0.22).keys()].map((t) => all[t][2]);
    expect(heights.length).toBeGreaterThan(100);
    expect(Math.min(...heights)).toBeGreaterThan(0);
  });

  it('goes round a slit, not over it', () => {
    const model = buildModel(keepFaces(grid(40), ([x, y]) => y < 0.2 || x < 0.5 || x > 0.525));
    const across = nearest(model, [0.55, 0.6, 0]);
    expect(diskAt(model, [0.48, 0.6, 0], 0.5).has(across)).toBe(false);
    expect(diskAt(model, [0.48, 0.6, 0], 1).get(across)).toBeCloseTo(0.83, 1);
  });

  it('holds the triangle under it even if that is larger than the brush', () => {
    expect([...diskAt(buildModel(grid(1)), [0.7, 0.3, 0], 0.01).values()]).toEqual([0]);
  });

  it('is not affected by a search that was given up', () => {
    const { joined } = buildModel(grid(40));
    const disks = new GeodesicDisks(joined);
    expect(disks.around(middleOf(1500), 1).next().done).toBe(false);
    expect(finish(disks.around(middleOf(1640), 0.4))).toEqual(
      finish(new GeodesicDisks(joined).around(middleOf(1640), 0.4)),
    );
  });

  it('is the same in tiny units far from the origin', () => {
    const far = transformed(grid(20), (x, y, z) => [1e3 + 1e-5 * x, 1e3 + 1e-5 * y, z]);
    const around = (model: Model) =>
      finish(new GeodesicDisks(model.joined).around(middleOf(420), 0.333)).triangles.sort();
    expect(around(buildModel(far))).toEqual(around(buildModel(grid(20))));
  });
});

describe('a stroke', () => {
  const model = buildModel(grid(40, 40, { quads: true }));
  const { sourceFace } = model.surface;
  const triangle = nearest(model, [0.5, 0.5, 0]);
  const face = sourceFace[triangle];
  const filled = (weight: number) => new Float64Array(1600).fill(weight);

  function paint(before: Float64Array, brush: Partial<Brush>, dabs = 1, pressure = 1) {
    const full: Brush = { tool: 'enlarge', radius: 0.4, strength: 1, softness: 0.5, value: 7, ...brush };
    const stroke = new Stroke(new GeodesicDisks(model.joined), sourceFace, before, full);
    for (let dab = 0; dab < dabs; dab++) finish(stroke.dab(middleOf(triangle), pressure));
    return stroke.weights;
  }

  it.each([
    ['enlarge', 1, 12],
    ['enlarge', 0.5, 6],
    ['shrink', 0.5, 1.5],
    ['set', 1, 7],
    ['erase', 1, 1],
  ] as const)('%s at strength %d turns 3 into %d, and leaves the rest', (tool, strength, expected) => {
    const before = filled(3);
    const after = paint(before, { tool, strength });
    expect(after[face]).toBe(expected);
    expect(after[0]).toBe(3);
    expect(before).toEqual(filled(3));
  });

  it('does not build up where the pointer lingers, and is weaker under a light pen', () => {
    expect(paint(filled(1), {}, 5)).toEqual(paint(filled(1), {}));
    expect(paint(filled(1), {}, 1, 0.5)[face]).toBe(2);
  });

  it('fades steadily to its rim when soft, and not at all when hard', () => {
    const row = [...paint(filled(1), {}).subarray(face, face + 14)];
    expect(row).toEqual(row.toSorted((a, b) => b - a));
    expect(new Set(row).size).toBeGreaterThan(5);
    expect(new Set(paint(filled(1), { softness: 0 }))).toEqual(new Set([1, 4]));
  });

  it('keeps weights within a hundredfold, and lifts zeros', () => {
    expect(paint(filled(50), {})[face]).toBe(100);
    expect(paint(filled(0.02), { tool: 'shrink' })[face]).toBe(0.01);
    expect(paint(filled(0), {})[face]).toBeGreaterThan(0);
  });

  it('smooths a step without overshooting, and leaves a constant exactly as it is', () => {
    const step = filled(1).map((_, each) => (each % 40 < 20 ? 1 : 8));
    const after = paint(step, { tool: 'smooth' }, 3);
    const jump = Math.max(...Array.from({ length: 39 }, (_, x) => after[801 + x] / after[800 + x]));
    expect(jump).toBeLessThan(1.5);
    expect(after.every((weight) => weight >= 1 && weight <= 8)).toBe(true);
    expect(paint(filled(3), { tool: 'smooth' })).toEqual(filled(3));
  });
});
