import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { flatten, remesh, sphere } from '../../../../src/index.ts';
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

  const SHIFT = [1, 0, 0, 5, 0, 1, 0, -18, 0, 0, 1, 22, 0, 0, 0, 1];
  const placed = Buffer.from(
    String(surface())
      .replace(
        '<MetaData>',
        '<MetaData><MD><Name>VolGeomC_R</Name><Value>5</Value></MD><MD><Name>Note</Name><Value><![CDATA[a < b & é]]></Value></MD>',
      )
      .replace(
        '<Data>',
        `<CoordinateSystemTransformMatrix><DataSpace>NIFTI_XFORM_UNKNOWN</DataSpace><TransformedSpace>NIFTI_XFORM_TALAIRACH</TransformedSpace><MatrixData>${SHIFT.join(' ')}</MatrixData></CoordinateSystemTransformMatrix><Data>`,
      ),
  );

  test.each([
    ['flatten', async (mesh) => writeMesh(mesh, 'gii', { map: await flatten(mesh) })],
    ['sphere', async (mesh) => writeMesh(mesh, 'gii', { sphere: await sphere(mesh) })],
    ['remesh', async (mesh) => writeMesh((await remesh(mesh, { vertices: 40 })).mesh, 'gii')],
  ])('keeps its transform, in four rows, and its metadata through %s', async (_, run) => {
    const text = new TextDecoder().decode(await run(await readMesh(placed, 'a.gii')));
    expect(text).toContain('TALAIRACH</TransformedSpace><MatrixData>1 0 0 5\n0 1 0 -18\n0 0 1 22\n0 0 0 1<');
    expect(text).toContain('<Name>VolGeomC_R</Name><Value>5</Value>');
    expect(text).toContain('<Value>a &lt; b &amp; é</Value>');
  });

  test('names them where another format leaves them out', async () => {
    const warnings = [];
    await writeMesh(await readMesh(placed, 'a.gii'), 'ply', { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual(['left out the transform, the volume geometry']);
  });

  test('labels are refused as weights, and passed over among other arrays', async () => {
    const labels = dataArray('LABEL', [1, 2, 30, 30], 1, { name: 'atlas' });
    const both = gifti(labels, dataArray('SHAPE', [5, 6, 7, 8], 1, { name: 'depth' }));
    const reason = /labels, whose numbers only name regions/;
    await expect(readWeights(gifti(labels), 'a.gii', MESH)).rejects.toThrow(reason);
    await expect(readWeights(both, 'a.gii', MESH, { value: 'atlas' })).rejects.toThrow(reason);
    await expect(
      readWeights(packed([4, 0, 0, 1, 0, 2, 0, 3, 0, 1, 0, 0], true, true), 'lh.aparc.annot', MESH),
    ).rejects.toThrow(reason);
    await expect(
      readWeights(Buffer.from('#!ascii label\n1\n2 0 0 0 0\n'), 'lh.V1.label', MESH),
    ).rejects.toThrow(reason);
    expect([...(await readWeights(both, 'a.gii', MESH)).vertexWeights]).toEqual([5, 6, 7, 8]);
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

  test.each([
    // A volume whose axes are right, forward and up: its third axis is what a surface calls y, and its second -z.
    [
      [2, 0, 20],
      [-1, 0, 0, 5, 0, 0, -1, -18, 0, 1, 0, 22, 0, 0, 0, 1],
    ],
    [[20], [-1, 0, 0, 5, 0, 0, -1, -18, 0, 1, 0, 22, 0, 0, 0, 1]],
    [
      [2, 1, 20],
      [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
    ],
  ])('the volume geometry after the tags %j gives the transform to the scanner', async (tags, matrix) => {
    const volume =
      'valid = 1  # volume info valid\nfilename = orig.mgz\nvolume = 256 256 200\nvoxelsize = 1 1 0.8\nxras   = 1 0 0\nyras   = 0 1 0\nzras   = 0 0 1\ncras   = 5 -18 22\n';
    const bytes = Buffer.concat([file.subarray(0, -4), packed(tags, true, true), Buffer.from(volume)]);
    const { imaging } = await readMesh(await writeMesh(await readMesh(bytes, 'lh.pial'), 'gii'), 'a.gii');
    expect(imaging.transforms).toMatchObject([{ to: 'NIFTI_XFORM_SCANNER_ANAT', matrix }]);
    expect(Object.fromEntries(imaging.metadata.points)).toMatchObject({
      AnatomicalStructurePrimary: 'CortexLeft',
      AnatomicalStructureSecondary: 'Pial',
      VolGeomDepth: '200',
      VolGeomZsize: '0.8',
      VolGeomY_A: '1',
      VolGeomC_A: '-18',
    });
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
