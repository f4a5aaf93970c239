import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { judge } from '../../support/judge.ts';
import { bump, disk } from '../../support/meshes.ts';

const hill = disk(60, { height: bump });

// Test files share their modules, so neither an earlier one's three nor this one's may stay.
beforeEach(() => void vi.resetModules());
afterEach(() => {
  vi.doUnmock('three');
  vi.resetModules();
});

test('the oldest three that is tested is the oldest that is claimed', async () => {
  expect(`>=0.${(await import('three-oldest')).REVISION}.0`).toBe(manifest.peerDependencies.three);
});

describe.each(['three', 'three-oldest'])('with %s', (name) => {
  async function load() {
    const three = await vi.importActual(name);
    vi.doMock('three', () => three);
    return { ...three, ...(await import('../../../src/three.ts')) };
  }

  test.each(['half floats', 'interleaved floats'])('positions may be %s', async (kind) => {
    const three = await load();
    const padded = Float32Array.from({ length: (4 * hill.positions.length) / 3 }, (_, i) =>
      i % 4 ? hill.positions[i - 1 - (i >> 2)] : 9,
    );
    const position =
      kind === 'half floats'
        ? new three.Float16BufferAttribute(
            Array.from(hill.positions, (x) => three.DataUtils.toHalfFloat(x)),
            3,
          )
        : new three.InterleavedBufferAttribute(new three.InterleavedBuffer(padded, 4), 3, 1);
    const geometry = new three.BufferGeometry()
      .setAttribute('position', position)
      .setIndex([...hill.indices]);
    const { attributes, index } = await three.flattenGeometry(geometry);
    expect(judge(hill, { uvs: attributes.uv.array, uvIndices: index.array }).errorP99).toBeLessThan(0.06);
    expect(attributes.position.getZ(7)).toBeCloseTo(hill.positions[23], 2);
  });

  test('the new UVs survive toJSON and ObjectLoader', async () => {
    const three = await load();
    const result = await three.flattenGeometry(new three.SphereGeometry(1, 8, 6));
    const json = JSON.parse(JSON.stringify(new three.Mesh(result).toJSON()));
    expect(new three.ObjectLoader().parse(json).geometry.attributes.uv.array).toEqual(
      result.attributes.uv.array,
    );
  });
});
