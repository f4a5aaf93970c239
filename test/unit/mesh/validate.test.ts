import { expect, test } from 'vitest';
import { LIMITS } from '../../../src/mesh/mesh.ts';
import { prepareSurface } from '../../../src/mesh/prepare.ts';

const positions = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
const indices = [0, 1, 2, 0, 2, 3];

test.each([
  ['no mesh', null, /must be an object/],
  ['no positions', { indices }, /positions must be a flat array/],
  ['no vertices', { positions: [], indices: [] }, /is empty/],
  ['a point cloud', { positions, indices: [] }, /point cloud.*reconstruct/],
  ['a stray coordinate', { positions: [...positions, 1], indices }, /13 numbers.*multiple of 3/],
  ['a stray index', { positions, indices: [0, 1, 2, 3] }, /4 numbers.*multiple of 3/],
  ['NaN', { positions: positions.with(7, Number.NaN), indices }, /vertex 2 .*NaN/],
  ['Infinity', { positions: positions.with(0, -Infinity), indices }, /vertex 0 .*-Infinity/],
  ['an index too large', { positions, indices: indices.with(5, 4) }, /face 1 .*vertex 4.*0 to 3/],
  ['a negative index', { positions, indices: indices.with(0, -1) }, /face 0 .*vertex -1/],
  ['a fractional index', { positions, indices: indices.with(0, 0.5) }, /vertex 0.5/],
  ['a polygon out of range', { positions, indices: [0, 1, 2, 3, 0, 1, 9], faceStarts: [0, 4, 7] }, /face 1 /],
  ['a two-cornered face', { positions, indices, faceStarts: [0, 4, 6] }, /face 1 .*2 corners/],
  ['faceStarts that stop short', { positions, indices, faceStarts: [0, 3] }, /faceStarts must run/],
  ['too few colours', { positions, indices, colors: [1, 1, 1] }, /1 colors for 4 vertices/],
  ['too few UVs', { positions, indices, uvs: [0, 0] }, /1 uvs for 4 vertices/],
  ['a UV out of range', { positions, indices, uvs: [0, 0], uvIndices: [0, 0, 0, 0, 0, 1] }, /face 1 .*uv 1/],
  ['points on a line', { positions: [0, 0, 0, 0.1, 0.2, 0.3, 0.3, 0.6, 0.9], indices: [0, 1, 2] }, /no area/],
  ['one point', { positions: positions.map(() => 5), indices }, /no area/],
  ['only collapsed faces', { positions, indices: [0, 0, 1] }, /no area/],
  ['areas that overflow', { positions: positions.map((x) => x * 1e200), indices }, /1e\+200 units.*scale it/],
  [
    'areas that underflow',
    { positions: positions.map((x) => x * 1e-200), indices },
    /1e-200 units.*scale it/,
  ],
])('refuses %s', (_, mesh, message) => {
  expect(() => prepareSurface(mesh)).toThrow(
    expect.objectContaining({ code: 'INVALID_MESH', message: expect.stringMatching(message) }),
  );
});

test('refuses a mesh past the limits before reading it', () => {
  const refusal = expect.objectContaining({ code: 'LIMIT_EXCEEDED' });
  expect(() => prepareSurface({ positions: { length: 3 * LIMITS.vertices + 3 }, indices })).toThrow(refusal);
  expect(() => prepareSurface({ positions, indices: { length: 3 * LIMITS.triangles + 3 } })).toThrow(refusal);
});
