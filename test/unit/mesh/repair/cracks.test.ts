import { describe, expect, test } from 'vitest';
import { flatten, remesh, sphere as toSphere, unwrap } from '../../../../src/index.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import {
  bump,
  disk,
  fromFaces,
  grid,
  merged,
  parametric,
  seededRandom,
  soup,
  sphere,
  transformed,
} from '../../../support/meshes.ts';
import { uncutPieces } from '../surface-checks.ts';

const random = seededRandom(5);
const jittered = (mesh, noise) =>
  transformed(soup(mesh), (...point) => point.map((x) => x + noise * (random() - 0.5)));
const piecesOf = (mesh) => uncutPieces(prepareSurface(mesh)).length;
const ball = sphere(6);

describe('copies of a corner', () => {
  test.each([
    [2e-6, 1],
    [1e-4, 1],
    [3e-4, 1000],
    [1e-5, 0.001],
  ])('that differ by %f of a ball of radius %f are welded', (noise, radius) => {
    const surface = prepareSurface(
      transformed(jittered(ball, noise), (...point) => point.map((x) => radius * x)),
    );
    expect(surface.repairs.weldedVertices).toBe(ball.indices.length - ball.positions.length / 3);
    expect(surface.warnings).toEqual([]);
  });

  test('are welded among many', () => {
    const large = grid(150);
    expect(prepareSurface(jittered(large, 2e-5)).positions.length).toBe(large.positions.length);
  });

  test('are welded along one seam that was rounded to six digits', () => {
    expect(
      piecesOf(
        merged(
          grid(8),
          transformed(grid(8), (x, y) => [x + 1.00001, y, 0]),
        ),
      ),
    ).toBe(1);
  });

  test('are not seen in a decal just above its wall, nor across a narrow joint', () => {
    expect(
      piecesOf(
        merged(
          grid(2),
          transformed(grid(2), (x, y) => [x, y, 0.001]),
        ),
      ),
    ).toBe(2);
    expect(
      piecesOf(
        merged(
          grid(2),
          transformed(grid(2), (x, y) => [x + 1.001, y, 0]),
        ),
      ),
    ).toBe(2);
  });
});

describe('wider cracks', () => {
  const cracked = jittered(ball, 0.01);
  const advice = /falls into 432 pieces.*set weld to ([\d.]+)/;

  test('are named, with a distance that closes them', async () => {
    const weld = Number(advice.exec((await unwrap(cracked)).report.warnings[0])[1]);
    await expect(toSphere(cracked)).rejects.toThrow(advice);
    expect((await flatten(cracked, { weld })).report).toMatchObject({ pieces: 1, flips: 0 });
    expect((await toSphere(cracked, { weld })).report).toMatchObject({ converged: true, warnings: [] });
    expect((await unwrap(cracked, { weld })).report.islands).toBeLessThan(12);
    const { mesh } = await remesh(cracked, { weld, vertices: 100 });
    expect(mesh.indices.length / 3).toBe(2 * (mesh.positions.length / 3) - 4);
  });

  test('stay with a distance of 0, which still joins exact copies', () => {
    expect(piecesOf({ ...jittered(ball, 1e-7), weld: 0 })).toBe(432);
    expect(piecesOf({ ...soup(ball), weld: 0 })).toBe(1);
  });

  test('a distance closes a slit too', () => {
    const slit = parametric(12, 3, (u, v) => [Math.cos(6.28 * u), Math.sin(6.28 * u), v]);
    expect([undefined, 0.01].map((weld) => prepareSurface({ ...slit, weld }).repairs.weldedVertices)).toEqual(
      [0, 4],
    );
  });

  test('a distance that collapses faces says so, and one that is none is refused', () => {
    expect(prepareSurface({ ...soup(grid(20)), weld: 0.06 }).warnings).toContainEqual(
      expect.stringMatching(/faces have no area; set weld lower/),
    );
    for (const weld of [-1, Number.NaN, '1'])
      expect(() => prepareSurface({ ...ball, weld })).toThrow(/weld is/);
  });

  test('are not seen between pieces that lie well apart', () => {
    const tiles = Array.from({ length: 30 }, (_, i) => transformed(grid(1), (x, y) => [x + 1.5 * i, y, 0]));
    expect(prepareSurface(merged(...tiles)).warnings).toEqual([]);
  });
});

describe('T-junctions', () => {
  const band = (sides, from) =>
    parametric(sides, 1, (u, v) => [
      Math.cos(2 * Math.PI * (u % 1)),
      Math.sin(2 * Math.PI * (u % 1)),
      from + v,
    ]);

  test.each([
    [
      'a fine grid beside a coarse one',
      merged(
        grid(2),
        transformed(grid(6), (x, y) => [x + 1, y, 0]),
      ),
      2,
    ],
    ['two pipes with different numbers of sides', merged(band(16, 0), band(32, 1)), 16],
    [
      'a crack inside one piece',
      fromFaces(
        [
          [0, 0, 0],
          [2, 0, 0],
          [1, 0, 0],
          [1, 1, 0],
          [1, -1, 0],
          [3, 0, 0],
          [-1, 0, 0],
        ],
        [
          [0, 1, 3],
          [2, 0, 4],
          [1, 2, 4],
          [1, 5, 3],
          [4, 5, 1],
          [6, 0, 3],
          [4, 0, 6],
        ],
      ),
      1,
    ],
  ])('are named in %s', async (_, mesh, count) => {
    const { report } = await remesh(mesh, { vertices: 150 });
    expect(report.warnings).toContainEqual(
      expect.stringMatching(`open at ${count} T-junctions?, .*face \\d+`),
    );
  });

  test('are not seen in a disk, nor in a sliver', () => {
    const sliver = fromFaces(
      [
        [0, 0, 0],
        [1, 0, 0],
        [0.5, 0.01, 0],
      ],
      [[0, 1, 2]],
    );
    for (const mesh of [disk(200, { height: bump }), sliver])
      expect(prepareSurface(mesh).warnings).toEqual([]);
  });
});
