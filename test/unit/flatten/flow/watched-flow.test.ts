import { expect, test } from 'vitest';
import { SurfaceSolver } from '../../../../src/flatten/solver.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { areasInPlane, spot } from '../../../support/judge.ts';
import { bump, disk } from '../../../support/meshes.ts';

test.each(['free', 'disk', 'rectangle'] as const)(
  'a watched run with the target %s evens out in small steps, never folds, and is then refined',
  async (target) => {
    const mesh = disk(900, { height: bump });
    const run = new SurfaceSolver(prepareSurface(mesh), { target }).run(
      { weights: spot(mesh, [0.2, 0.1, 0], 0.25, 8) },
      undefined,
      true,
    );
    const frames = [];
    let next = await run.next();
    for (; !next.done; next = await run.next()) frames.push(next.value);
    for (const { points } of frames)
      expect(Math.min(...areasInPlane({ uvs: points, uvIndices: mesh.indices }))).toBeGreaterThan(0);
    const errors = frames.filter(({ stage }) => stage !== 'refine').map(({ error }) => error);
    const gains = errors.slice(1).map((error, i) => (errors[i] - error) / errors[0]);
    expect(gains.length).toBeGreaterThan(20);
    expect(Math.min(...gains)).toBeGreaterThan(0);
    expect(Math.max(...gains)).toBeLessThan(0.2);
    expect(errors.at(-1) / errors[0]).toBeLessThan(1 / 3);
    expect(frames.at(-1).stage).toBe('refine');
    expect(next.value.report.converged).toBe(true);
  },
);
