import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { EquimapError } from '../../../../src/messages.ts';
import { type Project, readProject, writeProject } from '../../../../src/viewer/surface/files/project.ts';
import { RULES } from '../../../../src/viewer/surface/state/settings.ts';
import { open } from '../../../../src/viewer/surface/workers/open.ts';

// The fixture was zipped by another program, from the format's description. It must never be changed.
const VERSION_1 = new Uint8Array(
  readFileSync(new URL('../../../fixtures/viewer/version-1.equimap', import.meta.url)),
);

const openBytes = (bytes: Uint8Array, name = 'work.equimap') =>
  open({ files: [new File([bytes as BlobPart], name)] });

function edited(changes: object, files: Record<string, string> = {}) {
  const entries = unzipSync(VERSION_1);
  const manifest = { ...JSON.parse(strFromU8(entries['project.json'])), ...changes };
  const texts = Object.entries({ 'project.json': JSON.stringify(manifest), ...files });
  return zipSync({ ...entries, ...Object.fromEntries(texts.map(([path, text]) => [path, strToU8(text)])) });
}

function withFlippedWeight() {
  const stored = zipSync(unzipSync(VERSION_1), { level: 0 });
  return stored.with(Buffer.from(stored).indexOf('0.5\n1\n1\n') + 2, '7'.charCodeAt(0));
}

describe('a project', () => {
  it('of version 1 opens with its mesh, painting and settings', async () => {
    const { source, model, project } = await openBytes(VERSION_1);
    expect(source).toMatchObject({ name: 'dome.obj', regions: { eyes: [25, 28], nose: [14, 15, 20, 21] } });
    expect(model.surface.mesh.positions).toHaveLength(3 * 49);
    const expected = new Float64Array(36).map((_, face) =>
      [14, 15, 20, 21].includes(face) ? 3 : face ? 1 : 0.5,
    );
    expect(project?.weights).toEqual(expected);
    expect(project?.settings).toMatchObject({
      map: 'diffusion',
      init: 'tutte',
      outerVertex: 0,
      sea: true,
      vertices: 400,
    });
    expect(Object.keys(RULES)).toEqual(expect.arrayContaining(Object.keys(project?.settings ?? {})));
  });

  it('is read back as it was written', () => {
    const file = (name: string) => ({ name, bytes: strToU8(`contents of ${name}`) });
    const project: Project = {
      files: [file('tête 1.gltf'), file('project.json')],
      weights: file('weights.txt'),
      image: file('skin.png'),
      regions: { eyes: [1, 2], nose: [] },
      settings: { map: 'paper', outerVertex: null, brushRadius: 0.123456789 },
    };
    expect(readProject(writeProject(project), 'a.equimap')).toEqual(project);
  });

  it('needs only its mesh, and may hold fields that this version does not know', async () => {
    const bare = {
      weights: undefined,

      regions: undefined,
      settings: { future: 1 },
      note: 'hi',
    };
    expect((await openBytes(edited(bare))).project?.weights).toEqual(new Float64Array(36).fill(1));
  });

  it.each([
    ['a newer version', edited({ version: 4 }), /newer equimap, in version 4/],
    ['marks that are none', edited({ marks: { pins: 3 } }), /"marks" must list/],
    ['a map without its files', edited({ map: { uvs: 'nowhere' } }), /"uvs" names no file/],
    ['no version', edited({ version: '1' }), /no valid "version"/],
    ['another format', edited({ format: 'other' }), /not an equimap project/],
    ['broken JSON', edited({}, { 'project.json': '{' }), /not valid JSON/],
    ['some other archive', zipSync({ 'a.obj': strToU8('v 0 0 0') }), /has no project\.json/],
    ['half a file', VERSION_1.subarray(0, 500), /cannot be unzipped/],
    ['an empty file', new Uint8Array(), /cannot be unzipped/],
    ['a missing mesh', edited({ mesh: 'constructor' }), /"mesh" names no file/],
    ['a changed painting', withFlippedWeight(), /"weights\.txt" is damaged/],
    ['too few weights', edited({}, { 'weights.txt': '1\n2\n' }), /2 values, but the mesh needs/],
    ['a bad setting', edited({ settings: { brushRadius: -1 } }), /"brushRadius" cannot be "-1"/],
    ['an outline off the boundary', edited({ settings: { outerVertex: 24 } }), /on no boundary loop/],
    ['bad regions', edited({ regions: { eyes: [-1], nose: [] } }), /"regions" must list/],
  ])('with %s is refused by name', async (_, bytes, message) => {
    const error = await openBytes(bytes).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(EquimapError);
    expect(error.message).toMatch(/^work\.equimap: [^\n]+$/);
    expect(error.message).toMatch(message);
  });

  it('whose entries overlap is refused before unpacking', () => {
    const zip = Buffer.from(zipSync({ a: new Uint8Array(1e6) }, { level: 0 }));
    const end = Buffer.from(zip.subarray(-22));
    const start = end.readUInt32LE(16);
    const entry = Buffer.from(zip.subarray(start, -22)).fill(0, 24, 28);
    end.writeUInt16LE(3000, 8);
    const bytes = Buffer.concat([zip.subarray(0, start), ...Array(3000).fill(entry), end]);
    expect(() => readProject(bytes, 'bomb.equimap')).toThrow(/entries overlap/);
  });

  it('that claims to unpack past the limit is refused before unpacking', () => {
    const bytes = VERSION_1.slice();
    const directory = Buffer.from(bytes).indexOf('PK\x01\x02', 0, 'latin1');
    new DataView(bytes.buffer).setUint32(directory + 24, 4e9, true);
    expect(() => readProject(bytes, 'bomb.equimap')).toThrow(/larger than the limit|cannot be unzipped/);
  });

  it('with any byte changed gives a typed error, or the same mesh and painting', () => {
    const { files, weights } = readProject(VERSION_1, 'a');
    const damage = fc.property(fc.nat(VERSION_1.length - 1), fc.integer({ min: 1, max: 255 }), (at, bits) => {
      let project: Project;
      try {
        project = readProject(VERSION_1.with(at, VERSION_1[at] ^ bits), 'a');
      } catch (error) {
        return error instanceof EquimapError;
      }
      expect(project).toMatchObject({ files, weights });
      return true;
    });
    fc.assert(damage, { seed: 5, numRuns: 1000 });
  });
});

describe('a mesh file', () => {
  it('that cannot be flattened is named in the error', async () => {
    await expect(openBytes(strToU8('v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n'), 'line.obj')).rejects.toThrow(
      /^line\.obj: /,
    );
  });

  it('is known again by its contents, whatever its name', async () => {
    const id = async (text: string, name: string) => (await openBytes(strToU8(text), name)).source.id;
    const triangle = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
    expect(await id(triangle, 'a.obj')).toBe(await id(triangle, 'b.obj'));
    expect(await id(triangle, 'a.obj')).not.toBe(await id(triangle.replace('v 1', 'v 2'), 'a.obj'));
  });
});
