import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { readWeights } from '../../../../src/io/table/weights.ts';
import { writeMesh } from '../../../../src/io/writing/write-mesh.ts';
import { dataArray, gifti, packed } from '../../../support/gifti.ts';
import { tetrahedron } from '../../../support/meshes.ts';

const [POINTS, TRIANGLES] = [[0, 0, 0, 1.5, 0, 0, 0, -2, 0, 0, 0, 0.25], [...tetrahedron().indices]];
const MESH = { positions: POINTS, indices: TRIANGLES };
const surface = (how = {}, points = POINTS, triangles = TRIANGLES) =>
  gifti(dataArray('POINTSET', points, 3, how), dataArray('TRIANGLE', triangles, 3, how));
const plain = ({ positions, indices }) => ({ positions: [...positions], indices: [...indices] });

describe('GIFTI', () => {
  test.each(
    ['ASCII', 'Base64Binary', 'GZipBase64Binary', 'GIFTI_ENCODING_B64BIN', 'GIFTI_ENCODING_B64GZ'].flatMap(
      (encoding) =>
        [false, true].flatMap((isBig) =>
          [false, true].map((isByColumn) => ({ encoding, isBig, isByColumn })),
        ),
    ),
  )('is read as %j', async (how) => expect(plain(await readMesh(surface(how), 'a.gii'))).toEqual(MESH));

  test('is read gzipped, under another name, and from a file beside it', async () => {
    expect(plain(await readMesh(gzipSync(surface()), 'a.surf.gii.gz'))).toEqual(MESH);
    expect(plain(await readMesh(surface(), 'download'))).toEqual(MESH);
    const external = gifti(
      dataArray('POINTSET', POINTS, 3, { encoding: 'ExternalFileBinary', offset: 5 }),
      dataArray('TRIANGLE', TRIANGLES, 3),
    );
    const readResource = (name) =>
      name === 'a.dat' ? Buffer.concat([Buffer.alloc(5), packed(POINTS)]) : undefined;
    expect(plain(await readMesh(external, 'a.gii', { readResource }))).toEqual(MESH);
    await expect(readMesh(external, 'a.gii')).rejects.toThrow(/a\.gii, data array 1: .*"a\.dat"/);
  });

  test.each([
    [surface().subarray(0, 300), /^a\.gii, line \d+: not valid XML/],
    [surface({}, POINTS, [0, 1, 9]), /data array 2, row 0 .*vertex 9/],
    [Buffer.from(String(surface()).replace('Dim0="4"', 'Dim0="5"')), /promises 15 values, but holds 12/],
    [Buffer.from(String(surface()).replace('Dim0="4"', 'Dim0="4000000000"')), /larger than the limit/],
    [
      Buffer.from(
        String(surface({ encoding: 'GZipBase64Binary' })).replace(
          /<Data>[^<]*/,
          `<Data>${deflateSync(Buffer.alloc(1e7)).toString('base64')}`,
        ),
      ),
      /larger than the limit of 48/,
    ],
    [gifti(dataArray('SHAPE', [1, 2, 3, 4], 1)), /no surface; give it as weights/],
  ])('is refused by place and cause: %#', (bytes, message) =>
    expect(readMesh(bytes, 'a.gii')).rejects.toThrow(message),
  );

  test('gives weights for the vertices, by name where it has several', async () => {
    const [thickness, depth] = [
      dataArray('SHAPE', [1, 2, 3, 4], 1, { name: 'thickness' }),
      dataArray('SHAPE', [5, 6, 7, 8], 1, { name: 'depth' }),
    ];
    expect([...(await readWeights(gzipSync(gifti(thickness)), 't.gii.gz', MESH)).vertexWeights]).toEqual([
      1, 2, 3, 4,
    ]);
    await expect(readWeights(gifti(thickness, depth), 't.gii', MESH)).rejects.toThrow(/"thickness", "depth"/);
    expect([
      ...(await readWeights(gifti(thickness, depth), 't.gii', MESH, { value: 'depth' })).vertexWeights,
    ]).toEqual([5, 6, 7, 8]);
  });

  test('is written as the standard has it, with its anatomy', async () => {
    const text = String(gunzipSync(await writeMesh({ ...MESH, anatomy: 'CortexLeft' }, 'gii.gz')));
    const arrays = [...text.matchAll(/<Data>([^<]*)/g)].map(([, data]) =>
      inflateSync(Buffer.from(data, 'base64')),
    );
    expect(arrays).toEqual([packed(POINTS), packed(TRIANGLES, true)]);
    expect((await readMesh(Buffer.from(text), 'a.gii')).anatomy).toBe('CortexLeft');
  });

  test('has no UVs, so a map is written flat', async () => {
    const map = { uvs: Float64Array.of(0, 0, 2, 0, 0, 1), uvIndices: Uint32Array.of(0, 1, 2) };
    const bytes = await writeMesh({ positions: POINTS.slice(0, 9), indices: [0, 1, 2] }, 'gii', { map });
    expect([...(await readMesh(bytes, 'a.gii')).positions]).toEqual([0, 0, 0, 2, 0, 0, 0, 1, 0]);
  });
});

describe('FreeSurfer', () => {
  const head = Buffer.from('\xff\xff\xfecreated by nobody\n\n', 'latin1');
  const file = Buffer.concat([
    head,
    packed([4, 4], true, true),
    packed(POINTS, false, true),
    packed(TRIANGLES, true, true),
    Buffer.from('tags'),
  ]);

  test('surfaces are read, and known to be cut short', async () => {
    const mesh = await readMesh(file, 'surf/rh.white');
    expect([plain(mesh), mesh.anatomy]).toEqual([MESH, 'CortexRight']);
    await expect(readMesh(file.subarray(0, 60), 'rh.white')).rejects.toThrow(
      /promises 4 vertices and 4 triangles/,
    );
  });

  test('values are weights, and no mesh', async () => {
    const values = Buffer.concat([
      Buffer.of(255, 255, 255),
      packed([4, 4, 1], true, true),
      packed([1, 2, 3, 4], false, true),
    ]);
    expect([...(await readWeights(values, 'lh.thickness', MESH)).vertexWeights]).toEqual([1, 2, 3, 4]);
    await expect(readMesh(values, 'lh.thickness')).rejects.toThrow(/give values as weights/);
  });
});
