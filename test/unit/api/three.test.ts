import {
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  SphereGeometry,
} from 'three';
import { expect, test } from 'vitest';
import { flattenGeometry } from '../../../src/three.ts';
import { judge } from '../../support/judge.ts';
import { bump, disk } from '../../support/meshes.ts';

const atCorners = (geometry, name) => {
  const attribute = geometry.getAttribute(name);
  const corners = geometry.index?.array ?? Array.from({ length: attribute.count }, (_, v) => v);
  return Array.from(corners).flatMap((v) =>
    Array.from({ length: attribute.itemSize }, (_, k) => attribute.getComponent(v, k)),
  );
};
const judged = ({ attributes, index }, weights?) =>
  judge(
    { positions: attributes.position.array, indices: index.array },
    { uvs: attributes.uv.array, uvIndices: index.array },
    weights,
  );

test.each([
  ['a box', () => new BoxGeometry(1, 2, 3, 3, 3, 3)],
  ['a sphere', () => new SphereGeometry(1, 20, 12)],
  ['a sphere without an index', () => new SphereGeometry(1, 20, 12).toNonIndexed()],
])('%s gets equal-area UVs in the unit square, and keeps all else', async (_, make) => {
  const geometry = make();
  geometry.morphAttributes.position = [geometry.attributes.position.clone()];
  const before = JSON.stringify(new BufferGeometry().copy(geometry).toJSON().data);
  const result = await flattenGeometry(geometry);
  expect(judged(result).flips).toBe(0);
  expect(judged(result).errorP99).toBeLessThanOrEqual(0.04);
  expect([Math.min(...result.attributes.uv.array), Math.max(...result.attributes.uv.array)]).toEqual([
    expect.closeTo(0),
    expect.closeTo(1),
  ]);
  for (const name of ['position', 'normal'])
    expect(atCorners(result, name)).toEqual(atCorners(geometry, name));
  expect(result.morphAttributes.position[0].array).toEqual(result.attributes.position.array);
  expect(result.groups).toEqual(geometry.groups);
  expect(result.userData.equimap.converged).toBe(true);
  expect(JSON.stringify(new BufferGeometry().copy(geometry).toJSON().data)).toBe(before);
});

test('interleaved and normalized attributes carry over, and weights apply', async () => {
  const { positions, indices } = disk(100, { height: bump });
  const packed = new Float32Array(400).map((_, i) => (i % 4 ? positions[i - 1 - (i >> 2)] : 7));
  const geometry = new BufferGeometry()
    .setAttribute('position', new InterleavedBufferAttribute(new InterleavedBuffer(packed, 4), 3, 1))
    .setAttribute(
      'color',
      new BufferAttribute(
        new Uint8Array(300).map((_, i) => i),
        3,
        true,
      ),
    )
    .setIndex([...indices]);
  const weights = Array.from({ length: indices.length / 3 }, (_, t) => 1 + (t % 2) / 4);
  const result = await flattenGeometry(geometry, { weights });
  for (const name of ['position', 'color'])
    expect(atCorners(result, name)).toEqual(atCorners(geometry, name));
  expect(judged(result, weights).errorP99).toBeLessThanOrEqual(0.04);
});

test('a geometry without positions is refused', async () => {
  await expect(flattenGeometry(new BufferGeometry())).rejects.toMatchObject({ code: 'INVALID_MESH' });
});
