import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readMesh } from '../../../src/io/read-mesh.ts';
import { failureOf } from '../../support/failure.ts';
import { bytesOf, objText, offText, plyBytes, stlBytes, stlText } from '../../support/mesh-files.ts';
import { bump, disk, fromFaces, soup } from '../../support/meshes.ts';

const read = (text: string, name: string) => readMesh(bytesOf(text), name);
const house = fromFaces(
  [
    [0, 0, 0],
    [1.5, 0, 0],
    [1.5, 1, 0.25],
    [0, 1, 0],
    [0.75, 2, -1e-7],
  ],
  [
    [0, 1, 2, 3],
    [3, 2, 4],
  ],
);
const plain = { ...house, warnings: [] };
const triangles = disk(30, { height: bump });

describe.each([
  ['obj', objText(house), plain],
  ['off', offText(house), plain],
  ['ply', new TextDecoder().decode(plyBytes(house, 'ascii')), plain],
  ['stl', stlText(triangles), { ...soup(triangles), isSoup: true, warnings: [] }],
])('text %s', (format, text, expected) => {
  it.each([
    ['as it is', bytesOf(text)],
    ['with CR LF', bytesOf(text.replaceAll('\n', '\r\n'))],
    ['with CR', bytesOf(text.replaceAll('\n', '\r'))],
    ['with a byte-order mark', bytesOf(`\ufeff${text}`)],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
    ['with tabs and trailing blanks', bytesOf(text.replaceAll(' ', '\t ').replaceAll('\n', ' \n\n'))],
    ['with no-break spaces', bytesOf(text.replaceAll(' ', '\u00a0'))],
    ['with decimal commas', bytesOf(text.replaceAll('.', ','))],
    ['without the last line break', bytesOf(text.trimEnd())],
  ])('is read %s', async (_, bytes) => {
    expect(await readMesh(bytes, `MODEL.${format.toUpperCase()}`)).toEqual(expected);
  });

  it('is known by its contents, whatever its name', async () => {
    expect(await read(text, 'download')).toEqual(expected);
    expect(await read(text, format === 'obj' ? 'a.stl' : 'a.obj')).toEqual(expected);
  });
});

it('rounds every decimal as JavaScript does', async () => {
  const spellings = fc
    .tuple(
      fc.oneof(
        fc.double({ noNaN: true, min: -1e20, max: 1e20 }),
        fc.integer().map((n) => n / 1000),
      ),
      fc.integer({ min: 1, max: 25 }),
    )
    .map(([x, digits]) => [x.toFixed(digits), x.toExponential(digits), x.toPrecision(digits)]);
  const property = fc.asyncProperty(spellings, async (words) => {
    expect([...(await read(`v ${words.join(' ')}\nf 1 1 1\n`, 'a.obj')).positions]).toEqual(
      words.map(Number),
    );
  });
  await fc.assert(property, { seed: 2, numRuns: 2000 });
});

describe('OBJ', () => {
  const corners = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';

  it('takes comments, continued lines, relative numbers and faces before their vertices', async () => {
    const text =
      '# a house\nf 1 2 \\\r\n 3 4 # wall\nv 0 0 0 1\nV +1.5 0. .0\nv 1.5 1 \\\n 2.5D-1#\nv 0 1 0\nv 0.75 2 -1E-7\nf -2 -3 -1\n';
    expect(await read(text, 'a.obj')).toEqual(plain);
  });

  it('keeps UVs and normals corner by corner', async () => {
    const mesh = await read(
      `${corners}vt 0.5\nvt 1 0.25 0\nvn 0 0 1\nvn nan nan nan\nf 1/2/1 2/-2/-1 3/1\n`,
      'a.obj',
    );
    expect(mesh).toMatchObject({
      uvs: Float64Array.of(0.5, 0, 1, 0.25),
      uvIndices: Uint32Array.of(1, 0, 0),
      normals: Float64Array.of(0, 0, 1, 0, 0, 0),
      normalIndices: Uint32Array.of(0, 1, 0xffffffff),
    });
    expect(structuredClone(mesh)).toEqual(mesh);
  });

  it('reads colours up to 1 or up to 255', async () => {
    const colors = async (red: number) =>
      (await read(`v 0 0 0\nv 1 0 0 ${red} 0 0\nv 0 1 0\nf 1 2 3`, 'a.obj')).colors;
    expect(await colors(0.2)).toEqual(Float64Array.of(1, 1, 1, 0.2, 0, 0, 1, 1, 1));
    expect(await colors(51)).toEqual(await colors(0.2));
  });

  it.each([
    ['f 1/1 2/1 3/1\n', /UVs/],
    ['f 1//4 2//4 3//4\n', /normals/],
    ['f 1 2\nf 1 2 3\n', /line 4: left out 1 face/],
    ['curv 0 1 1 2\nf 1 2 3\n', /line 4: left out 1 line.*"curv"/],
  ])('reads %j with a warning', async (rest, warning) => {
    const mesh = await read(corners + rest, 'a.obj');
    expect(mesh).toEqual({
      positions: expect.anything(),
      indices: Uint32Array.of(0, 1, 2),
      warnings: [expect.stringMatching(warning)],
    });
  });

  it.each([
    ['f 1 2 4\nf 1 2 3\n', /^INVALID_MESH a.obj, line 4: there is no vertex 4 among the 3/],
    ['f 0 1 2\n', /line 4: there is no vertex 0/],
    ['f -4 1 2\n', /line 4: there is no vertex -4/],
    ['f 1 2 3.5\n', /line 4: expected a vertex number but found "3.5"/],
    ['f 1 2 3\nf 1 2', /line 5: .*cut short/],
    ['v 1 nan 0\n', /^INVALID_MESH a.obj, line 4: .*not finite/],
    ['v 1 1e999 0\n', /line 4: .*not finite/],
    ['v 1 -1.#IND00 0\n', /line 4: .*not finite/],
    ['v 1 2\nf 1 2 3\n', /line 4: expected a number but found the end of the line/],
    ['v 1 0x1 0\n', /line 4: .*"0x1"/],
    ['v 1,234 0.5 0\n', /line 4: .*mix points and commas/],
    ['', /3 points but no faces.*point cloud/],
  ])('refuses %j', async (rest, message) => {
    expect(await failureOf(() => read(corners + rest, 'a.obj'))).toMatch(message);
  });
});

describe('OFF', () => {
  const text = offText(house);

  it.each([
    ['one value a line', text.replaceAll(' ', '\n')],
    ['everything on one line', text.replaceAll('\n', ' ')],
    ['counts joined to the keyword', text.replace('OFF\n', 'OFF')],
    ['no keyword', text.replace('OFF\n', '')],
    ['no count of edges', text.replace('5 2 0', '5 2')],
    ['comments', `# a house\n${text.replaceAll('\n', ' # note\n')}`],
  ])('takes %s', async (_, variant) => {
    expect(await read(variant, 'a.off')).toEqual(plain);
  });

  it('passes over face colours, and says so', async () => {
    const coloured = text
      .replace('4 0 1 2 3', '4 0 1 2 3 255 0 0')
      .replace('3 3 2 4', '3 3 2 4 0.5 0.5 0.5 1');
    expect(await read(coloured, 'a.off')).toEqual({
      ...plain,
      warnings: ['a.off: left out the colours of 2 faces'],
    });
  });

  it('reads normals, colours and UVs', async () => {
    const rest = '0 0 1 255 0 51 255 0.5 0.25\n';
    const mesh = await read(`STCNOFF\n3 1 0\n0 0 0 ${rest}1 0 0 ${rest}0 1 0 ${rest}3 0 1 2\n`, 'a.off');
    const last = [mesh.normals?.slice(-3), mesh.colors?.slice(-3), mesh.uvs?.slice(-2)];
    expect(last).toEqual([Float64Array.of(0, 0, 1), Float64Array.of(1, 0, 0.2), Float64Array.of(0.5, 0.25)]);
  });

  it('notices a header that does not match', async () => {
    expect((await read(text.replace('5 2', '5 1'), 'a.off')).warnings).toEqual([
      expect.stringContaining('line 9'),
    ]);
    expect(await failureOf(() => read(text.replace('5 2', '5 3'), 'a.off'))).toMatch(/cut short/);
    expect(await failureOf(() => read(text.replace('3 2 4', '3 2 5'), 'a.off'))).toMatch(
      /line 9: .*vertex 5/,
    );
  });
});

describe('PLY', () => {
  const ply = (declarations: string, data: string) =>
    read(
      `ply\nformat ascii 1.0\ncomment C:\\scans\\\n${declarations.replaceAll('; ', '\n')}\nend_header\n${data}`,
      'a.ply',
    );
  const xy = 'property float x; property float y';

  it.each(['binary_little_endian', 'binary_big_endian'])('reads %s, with a face property', async (format) => {
    const faceProperties = new Map([['weight', Float64Array.of(3, 0.1)]]);
    expect(await readMesh(plyBytes(house, format, [3, 0.1]), 'a.ply')).toEqual({ ...plain, faceProperties });
  });

  it.each(['\n', '\r\n', '\r'])('finds binary data that start with a line feed after %j', async (end) => {
    const mesh = { ...house, positions: house.positions.with(0, 1 + 10 * Number.EPSILON) };
    const text = Buffer.from(plyBytes(mesh))
      .toString('latin1')
      .replace(/^.*end_header\n/s, (header) => header.replaceAll('\n', end));
    expect((await readMesh(Buffer.from(text, 'latin1'), 'a.ply')).positions).toEqual(mesh.positions);
  });

  it('takes elements and properties in any order, and passes over unknown ones', async () => {
    const mesh = await ply(
      'element face 1; property list uchar float texcoord; property list int uint vertex_index; ' +
        'element edge 1; property list uchar int ends; element vertex 3; property float quality; property float y; ' +
        'property float x; property uchar red; property uchar green; property uchar blue',
      '6 0 0 1 0 0 0.5 3 2 0 1\n2 0 1\n7 0 0 1 0 0\n8 0 1 0 0 0\n9 1 0 0 0 0\n',
    );
    expect(mesh).toEqual({
      positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
      indices: Uint32Array.of(2, 0, 1),
      colors: Float64Array.of(1 / 255, 0, 0, 0, 0, 0, 0, 0, 0),
      uvs: Float64Array.of(1, 0, 0, 0.5, 0, 0),
      uvIndices: Uint32Array.of(2, 0, 1),
      vertexProperties: new Map([['quality', Float64Array.of(7, 8, 9)]]),
      warnings: [expect.stringMatching(/left out .*"edge"/)],
    });
  });

  it('unrolls triangle strips', async () => {
    const declarations = `element vertex 4; ${xy}; element tristrips 1; property list int int vertex_indices`;
    const mesh = await ply(declarations, '0 0\n1 0\n0 1\n1 1\n8 0 1 2 3 -1 3 2 0\n');
    expect([...mesh.indices]).toEqual([0, 1, 2, 2, 1, 3, 3, 2, 0]);
  });

  it('refuses a point cloud, an unknown type and a row that does not fit', async () => {
    expect(await failureOf(() => ply(`element vertex 1; ${xy}`, '0 0\n'))).toMatch(/point cloud/);
    expect(await failureOf(() => ply('element vertex 1; property real x', '0\n'))).toMatch(
      /line 5: .*"real"/,
    );
    expect(await failureOf(() => ply(`element vertex 2; ${xy}`, '0 0 0\n1 1\n'))).toMatch(
      /line 8: .*number of values/,
    );
  });
});

describe('STL', () => {
  it.each([1, 1000, 0x20202020, 0xffffffff])(
    'reads a binary whose count is %i whole, and says so',
    async (count) => {
      const bytes = stlBytes(triangles, 'solid part');
      const whole = await readMesh(bytes, 'a.stl');
      bytes.writeUInt32LE(count, 80);
      expect(await readMesh(bytes, 'a.stl')).toEqual({
        ...whole,
        warnings: [expect.stringMatching(/all of them were read/)],
      });
    },
  );

  const rounded = soup(triangles).positions.map(Math.fround);

  it.each(['made for a test', 'solid part\nfacet normal', '{"units": "mm"}', 'OFF'])(
    'reads a binary file that starts with %j',
    async (title) => {
      const bytes = stlBytes(triangles, title);
      expect((await readMesh(bytes, 'a.stl')).positions).toEqual(rounded);
      expect((await readMesh(Buffer.concat([bytes, bytesOf('\n')]), 'a.stl')).positions).toEqual(rounded);
      expect(await failureOf(() => readMesh(bytes.subarray(0, -1), 'a.stl'))).toMatch(
        /header promises \d+ triangles/,
      );
    },
  );

  it('counts the triangles itself when the header says none', async () => {
    expect((await readMesh(stlBytes(triangles).fill(0, 80, 84), 'a.stl')).positions).toEqual(rounded);
  });

  it('takes several solids, capitals, bad normals and a single line', async () => {
    const text = stlText(triangles);
    const { positions } = soup(triangles);
    expect((await read(text + text, 'a.stl')).positions).toEqual(Float64Array.of(...positions, ...positions));
    for (const variant of [
      text.toUpperCase(),
      text.replaceAll('normal 0 0 1', 'normal -nan(ind)'),
      text.replaceAll('\n', ' '),
    ]) {
      expect(await read(variant, 'a.stl')).toMatchObject({ positions, warnings: [] });
    }
  });

  it('notices a text that is cut short', async () => {
    const text = stlText(triangles);
    expect((await read(text.replace(/endsolid.*/, ''), 'a.stl')).warnings).toEqual([
      expect.stringContaining('cut short'),
    ]);
    expect(await failureOf(() => read(text.slice(0, text.lastIndexOf('endloop')), 'a.stl'))).toMatch(
      /cut short/,
    );
  });
});

it.each([
  ['a.obj', new Uint8Array(0), /^INVALID_MESH a.obj: the file is empty/],
  ['a.obj', bytesOf('# nothing\n'), /^INVALID_MESH .*no vertices/],
  ['a.obj', bytesOf('<!DOCTYPE html>\n<p>Not found'), /line 1: not an OBJ mesh/],
  ['a.obj.gz', gzipSync(objText(house)), /^UNSUPPORTED_FORMAT .*gzip/],
  ['a.fbx', bytesOf('Kaydara FBX Binary'), /^UNSUPPORTED_FORMAT .*FBX/],
  ['a.dae', bytesOf('<?xml version="1.0"?>'), /^UNSUPPORTED_FORMAT .*OBJ, OFF, PLY/],
  ['a.off', bytesOf('OFF BINARY\n'), /^UNSUPPORTED_FORMAT .*binary OFF/],
])('says what is wrong with %s', async (name, bytes, message) => {
  expect(await failureOf(() => readMesh(bytes, name))).toMatch(message);
});
