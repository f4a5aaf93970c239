import { describe, expect, it } from 'vitest';
import { nextHalfEdge } from '../../../../src/mesh/topology.ts';
import { buildModel } from '../../../../src/viewer/surface/model/model.ts';
import { suitedTask } from '../../../../src/viewer/surface/model/suited-task.ts';
import { edgeLoop, regionOutline } from '../../../../src/viewer/surface/painting/selection.ts';
import { firstBadSetting, withTask } from '../../../../src/viewer/surface/state/settings.ts';
import { inPageWords, parseNumber } from '../../../../src/viewer/surface/ui/labels.ts';
import { centresOf } from '../../../support/judge.ts';
import {
  bump,
  disk,
  grid,
  merged,
  sphere,
  tetrahedron,
  torus,
  transformed,
  voxels,
} from '../../../support/meshes.ts';

const crumb = transformed(tetrahedron(), (x, y, z) => [3 + x / 50, y / 50, z / 50]);
const box = voxels([3, 3, 3], () => true);

it.each([
  ['an open scan', disk(300, { height: bump }), 'flatten'],
  ['one with a stray crumb', merged(disk(300, { height: bump }), crumb), 'flatten'],
  ['a smooth ball', sphere(6), 'sphere'],
  ['a box', box, 'unwrap'],
  ['a ring', torus(), 'unwrap'],
  [
    'two balls',
    merged(
      sphere(6),
      transformed(sphere(6), (x, y, z) => [x + 3, y, z]),
    ),
    'unwrap',
  ],
])('%s opens in the task that suits it', (_, mesh, task) => {
  expect(suitedTask(buildModel(mesh)).task).toBe(task);
});

describe('a click', () => {
  /** The ends of the loop through the first edge whose ends both pass a test. */
  function loopThrough(mesh, isOn: (point: number[]) => boolean) {
    const model = buildModel(mesh);
    const { positions, triangles } = model.surface;
    const endsOf = (h) =>
      [h, nextHalfEdge(h)].map((k) => [...positions.subarray(3 * triangles[k], 3 * triangles[k] + 3)]);
    const loop = edgeLoop(
      model,
      triangles.findIndex((_, h) => endsOf(h).every(isOn)),
    );
    return { edges: loop.length, strays: loop.flatMap(endsOf).filter((end) => !isOn(end)) };
  }

  it.each([true, false])('follows a loop round a torus, with quads: %s', (quads) => {
    const isOnEquator = ([x, y]) => Math.abs(Math.hypot(x, y) - 1.4) < 1e-9;
    expect(loopThrough(torus(24, 12, { quads }), isOnEquator)).toEqual({ edges: 24, strays: [] });
  });

  it('follows a crease to where three meet', () => {
    const least = Math.min(...box.positions);
    expect(loopThrough(box, ([x, y]) => x === least && y === least)).toEqual({ edges: 3, strays: [] });
  });

  it('finds the outline of one filled region, and not that of its neighbour', () => {
    const mesh = grid(8, 8);
    const weights = Float64Array.from(centresOf(mesh), ([x, y]) =>
      y < 0.25 || y > 0.5 || x < 0.25 ? 1 : x < 0.625 ? 2 : 4,
    );
    const model = buildModel(mesh);
    const start = model.surface.sourceFace.indexOf(weights.indexOf(2));
    expect(regionOutline(model, weights, start)).toHaveLength(2 * (3 + 2));
  });
});

it.each([
  [{}, { task: 'flatten', map: 'refined', vertices: 5000, stretch: 2 }],
  [
    { map: 'unwrap', target: 'sphere' },
    { task: 'unwrap', map: 'refined', target: 'free' },
  ],
  [{ target: 'sphere' }, { task: 'sphere' }],
  [
    { target: 'sphere', map: 'diffusion' },
    { task: 'flatten', map: 'diffusion', target: 'free' },
  ],
  [
    { target: 'sphere', remesh: true },
    { task: 'remesh', remeshBy: 'sphere' },
  ],
  [
    { map: 'conformal', remesh: true, lattice: true },
    { task: 'remesh', remeshMap: 'conformal', lattice: true },
  ],
  [
    { remesh: true, remeshBy: 'grid' },
    { task: 'remesh', remeshBy: 'vertices' },
  ],
  [{ remesh: true, remeshBy: 'grid', target: 'rectangle' }, { remeshBy: 'grid' }],
])('the settings %j from before tasks show what they showed', (old, now) => {
  expect(withTask(old)).toMatchObject(now);
  expect(firstBadSetting(withTask(old))).toBeUndefined();
});

it('reads numbers as they are typed', () => {
  expect(['3,000', '3.000', '3 000', "1'250'000", '3000'].map((text) => parseNumber(text, true))).toEqual([
    3000, 3000, 3000, 1_250_000, 3000,
  ]);
  expect(['0,125', '0.125'].map((text) => parseNumber(text, false))).toEqual([0.125, 0.125]);
});

it("gives the library's advice in the page's words", () => {
  expect(inPageWords('9 islands do not fit; set size larger, or set padding smaller')).toBe(
    '9 islands do not fit; choose a larger Size, or a smaller Padding',
  );
  expect(inPageWords('vertices: 4 is too few for the boundary')).toBe(
    '4 vertices are too few for the boundary',
  );
});
