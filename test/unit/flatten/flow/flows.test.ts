import { describe, expect, test } from 'vitest';
import { flatten, flattenSteps } from '../../../../src/api/flatten.ts';
import { CpuFlow } from '../../../../src/flatten/flow/cpu-backend.ts';
import { SurfaceSolver } from '../../../../src/flatten/solver.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { loadSample } from '../../../../src/samples/samples.ts';
import { Cholesky } from '../../../../src/sparse/cholesky.ts';
import { analyse } from '../../../../src/sparse/pattern.ts';
import { drain } from '../../../../src/support/drain.ts';
import { gastnerNewman, mapDistance, TABLE_2, table2Input } from '../../../support/gastner-newman.ts';
import { faultsOf, judge, spot } from '../../../support/judge.ts';
import { bump, disk, grid, keepFaces, sphere } from '../../../support/meshes.ts';

test.each(['square', 'hexagon', 'gaussian', 'peaks'])(
  "`paper` is in the range of the paper's Table 1 on %s",
  async (name) => {
    const { mesh, weights } = await loadSample(name);
    const map = await flatten(mesh, { method: 'paper', weights });
    const judged = judge(mesh, map, weights);
    expect(judged).toMatchObject({ flips: 0, crossings: 0, areaRatio: expect.closeTo(1, 10) });
    expect(judged.iqr).toBeLessThanOrEqual(0.14);
    expect(map.report.converged).toBe(true);
  },
);

test.each(TABLE_2)("both flows agree with Gastner and Newman on the paper's $name", async ({ density }) => {
  const reference = gastnerNewman(density);
  const { mesh, weights } = table2Input(density);
  expect(
    mapDistance(
      reference,
      mesh.positions.filter((_, i) => i % 3 !== 2),
    ),
  ).toBeGreaterThan(0.008);
  for (const method of ['paper', 'diffusion']) {
    expect(mapDistance(reference, (await flatten(mesh, { method, weights })).uvs)).toBeLessThanOrEqual(0.003);
  }
});

test('`paper` says when it folds, and points to the default method', async () => {
  const mesh = disk(1500);
  const weights = spot(mesh, [0.2, 0], 0.2, 60);
  const map = await flatten(mesh, { method: 'paper', weights });
  expect(map.report.flips).toBe(judge(mesh, map, weights).flips);
  expect(map.report).toMatchObject({
    converged: false,
    warnings: [expect.stringMatching(/folded.*default method, refined/)],
  });
});

describe('`diffusion`', () => {
  test('opens up a globe with a small mouth, lowering the error and folding nothing at every step', async () => {
    const mesh = keepFaces(sphere(20), ([, , z]) => z > -0.9);
    const errors = [];
    const map = await drain(flattenSteps(mesh, { method: 'diffusion' }), (iteration) => {
      expect(faultsOf(iteration)).toEqual({ flips: 0, crossings: 0 });
      expect(iteration.error).toBeLessThan(errors.at(-1) ?? Infinity);
      errors.push(iteration.error);
    });
    expect(errors[0]).toBeGreaterThan(1);
    expect(judge(mesh, map).iqr).toBeLessThan(0.05);
  });

  test('gives the same map with Jacobi-CG as with Cholesky', async () => {
    const mesh = disk(800, { height: bump });
    const [direct, iterative] = await Promise.all(
      ['cholesky', 'cg'].map((linearSolver) => flatten(mesh, { method: 'diffusion', linearSolver })),
    );
    const gap = Math.max(...direct.uvs.map((value, i) => Math.abs(value - iterative.uvs[i])));
    expect(gap).toBeGreaterThan(0);
    expect(gap).toBeLessThan(1e-3);
  });
});

describe.each(['paper', 'diffusion'])('when an accelerator fails under %s', (method) => {
  const mesh = grid(16, 16, { height: bump });
  const population = { weights: spot(mesh, [0.5, 0.5], 0.3, 3) };

  /** The CPU's arithmetic under another name, with its third step spoiled. */
  const failing = (spoil) => ({
    async open(problem) {
      const inner = new CpuFlow(problem, new Cholesky(analyse(problem.pattern)));
      let steps = 0;
      const watched = (name) => async (plan) =>
        (++steps === 3 ? spoil : (state) => state)(await inner[name](plan));
      return {
        name: 'gpu',
        paperStep: watched('paperStep'),
        guardedStep: watched('guardedStep'),
        keep: () => inner.keep(),
        dispose() {},
      };
    },
    dispose() {},
  });

  test.each([
    ['the device was lost', () => Promise.reject(new Error('the device was lost'))],
    ['more precision than f32', (state) => ({ ...state, points: state.points.with(40, Number.NaN) })],
  ])('the CPU goes on from the last good state: %s', async (reason, spoil) => {
    const surface = prepareSurface(mesh);
    const backends = [];
    const rescued = await drain(
      new SurfaceSolver(surface, { method }, failing(spoil)).run(population),
      (frame) => backends.push(frame.backend),
    );
    expect(backends.slice(1, 4)).toEqual(['gpu', 'gpu', 'cpu']);
    expect(rescued.report.warnings).toContainEqual(expect.stringContaining(reason));
    expect(rescued.points).toEqual(
      (await drain(new SurfaceSolver(surface, { method }).run(population))).points,
    );
  });
});
