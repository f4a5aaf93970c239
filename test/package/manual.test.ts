// Runs every example of the manual as it is written, among the sample files, and measures what it writes.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { decode } from 'fast-png';
import { expect, inject, test } from 'vitest';
import { readMesh } from '../../src/index.ts';
import { triangleCorners } from '../../src/mesh/planar/polygon.ts';
import { validationErrors } from '../support/assets.ts';
import { areasInPlane, areasInSpace, faultsOf, judge } from '../support/judge.ts';
import { codeBlocks } from '../support/manual.ts';
import { areaOf, readSvg } from '../support/maps.ts';
import { pointsOf } from '../support/meshes.ts';
import { shell } from './project.ts';

const project = inject('project');
const read = (name) => readFileSync(join(project, name));
const total = (values) => values.reduce((a, b) => a + b, 0);

async function meshAt(name) {
  const readResource = (path) =>
    existsSync(join(project, dirname(name), path)) ? read(join(dirname(name), path)) : undefined;
  const mesh = await readMesh(read(name), name, { asset: true, readResource });
  if (name.endsWith('.glb')) expect(await validationErrors(read(name))).toEqual([]);
  const corners = triangleCorners(mesh);
  const ofTriangles = (entries) => corners.map((corner) => entries[corner]);
  return {
    ...mesh,
    indices: ofTriangles(mesh.indices),
    uvIndices: ofTriangles(mesh.uvIndices ?? mesh.indices),
    faceStarts: undefined,
  };
}

/** The factor on each face's area, where the line gives it as a list or as a property. */
function weightsOf(flag, input) {
  if (flag('weights')?.endsWith('.txt'))
    return String(read(flag('weights')))
      .trim()
      .split('\n')
      .map(Number);
  return flag('value') ? input.faceProperties.get(flag('value')) : undefined;
}

function expectSizedByPeople(features, areaOfState, flag) {
  expect(features).toHaveLength(51);
  // By land Montana is 17 times New Jersey; by people, a ninth. By a share of the vote it stays the larger.
  const ratio = areaOfState('Montana') / areaOfState('New.Jersey');
  if (flag('density') === undefined) expect(ratio).toBeLessThan(0.3);
  else expect(ratio).toBeGreaterThan(5);
}

function expectPicture(name) {
  // The SVG of a figure holds values as a PNG, and labels as shapes.
  const svg = name.endsWith('.svg') ? String(read(name)) : undefined;
  const embedded = svg?.match(/(?<=base64,)[^"]+/)?.[0];
  if (svg && !embedded) return expect(new Set(svg.match(/fill="#\w+"/g)).size).toBeGreaterThan(4);
  const { width, data } = decode(embedded ? Buffer.from(embedded, 'base64') : read(name));
  expect(width).toBeGreaterThanOrEqual(1000);
  expect(new Set(data).size).toBeGreaterThan(100);
}

const CHECKS = {
  async flatten(output, source, flag) {
    if (/\.(svg|png)$/.test(output)) return expectPicture(output);
    const [input, mesh] = [await meshAt(source), await meshAt(output)];
    const map = mesh.uvs
      ? mesh
      : { uvs: mesh.positions.filter((_, i) => i % 3 < 2), uvIndices: mesh.indices };
    if (flag('mask') ?? flag('cuts-from')) {
      expect(mesh.indices.length).toBeGreaterThan(input.indices.length / 5);
      expect(mesh.indices.length).toBeLessThan(input.indices.length);
      expect(faultsOf(map)).toEqual({ flips: 0, crossings: 0 });
      return;
    }
    expect(mesh.indices).toHaveLength(input.indices.length);
    const figures = judge(input, map, weightsOf(flag, input));
    expect(figures).toMatchObject({ flips: 0, crossings: 0 });
    expect(figures.errorP99).toBeLessThan(flag('method') ? 1 : 0.041);
    if (flag('target') === 'disk') expect(total(areasInPlane(map))).toBeCloseTo(Math.PI / 4, 2);
  },
  async unwrap(output, source, flag) {
    const [input, mesh] = [await meshAt(source), await meshAt(output)];
    const map = flag('uv-set') ? { uvs: mesh.asset.uvSets[1], uvIndices: mesh.indices } : mesh;
    expect(total(areasInSpace(mesh)) / total(areasInSpace(input))).toBeCloseTo(1, 4);
    expect(faultsOf(map)).toEqual({ flips: 0, crossings: 0 });
    expect(map.uvs.every((value) => value >= 0 && value <= 1)).toBe(true);
    expect(total(areasInPlane(map))).toBeGreaterThan(0.3);
    if (!flag('preset')) expect(judge(mesh, map, weightsOf(flag, input)).errorP99).toBeLessThan(0.101);
    expect(mesh.asset.images.filter(({ bytes }) => bytes).length).toBeGreaterThanOrEqual(
      input.asset?.images.length ?? 0,
    );
  },
  async sphere(output, source, flag) {
    const [input, mesh] = [await meshAt(source), await meshAt(output)];
    const radius = Number(flag('radius') ?? 1);
    expect(mesh.indices).toEqual(input.indices);
    expect(pointsOf(mesh).every((point) => Math.abs(Math.hypot(...point) / radius - 1) < 1e-6)).toBe(true);
    // A fold would cover some of the sphere three times.
    expect(total(areasInSpace(mesh)) / (4 * Math.PI * radius ** 2)).toBeCloseTo(1, 2);
  },
  async remesh(output, source, flag) {
    if (output.endsWith('.csv')) {
      expect(String(read(output)).trim().split('\n')).toHaveLength(Number(flag('vertices')) + 1);
      return;
    }
    const [input, mesh] = [await meshAt(source), await meshAt(output)];
    const vertices = new Set(pointsOf(mesh).map(String)).size;
    const [columns, rows] = flag('grid')?.split('x').map(Number) ?? [];
    const countOf = (text, old) =>
      text.endsWith('%') ? (Number.parseFloat(text) * old) / 100 : Number(text);
    const areaKept = total(areasInSpace(mesh)) / total(areasInSpace(input));
    expect(areaKept).toBeCloseTo(1, flag('target') === 'sphere' || flag('mask') ? 0 : 1);
    if (flag('like')) expect(mesh.positions).toHaveLength((await meshAt(flag('like'))).positions.length);
    if (columns) expect(vertices).toBe((flag('target') === 'tube' ? columns : columns + 1) * (rows + 1));
    if (flag('vertices'))
      expect(vertices / countOf(flag('vertices'), input.positions.length / 3)).toBeCloseTo(1, 1);
    if (flag('triangles'))
      expect(mesh.indices.length / 3 / countOf(flag('triangles'), input.indices.length / 3)).toBeCloseTo(
        1,
        1,
      );
    if (flag('deviation')) expect(vertices).toBeLessThan(input.positions.length / 3 / 2);
    if (flag('unwrap') !== undefined) expect(mesh.asset.images.length).toBeGreaterThan(0);
  },
  cartogram(output, _, flag) {
    if (output.endsWith('.png')) return expectPicture(output);
    const { features } = output.endsWith('.svg')
      ? readSvg(String(read(output)))
      : JSON.parse(String(read(output)));
    const areaOfState = (name) =>
      areaOf(features.find(({ id, properties }) => new RegExp(name, 'i').test(properties?.name ?? id)));
    expectSizedByPeople(features, areaOfState, flag);
  },
};

const commands = codeBlocks('sh').flatMap(([page, code]) =>
  Array.from(code.matchAll(/^(?:npx )?(equimap (\w+) (\S+)[^#\n]* -o (\S+)[^#\n]*)/gm), (match) => [
    page,
    ...match.slice(1),
  ]),
);

test('the manual has an example of each command that writes a file', () => {
  expect(new Set(commands.map(([, , name]) => name))).toEqual(new Set(Object.keys(CHECKS)));
});

test('the viewer is only asked to open files that are there', () => {
  const named = codeBlocks('sh').flatMap(([, code]) => code.match(/(?<=equimap view )\w\S+/g) ?? []);
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((name) => !existsSync(join(project, name)))).toEqual([]);
});

/** The pairs of a written file and its input. A folder gets a file for each input, and a series one for each year. */
function outputsOf(line, source, output) {
  if (output.endsWith('/'))
    return readdirSync(join(project, output))
      .filter((name) => line.includes(` ${name}`))
      .map((name) => [output + name, name]);
  if (!line.includes('--series')) return [[output, source]];
  const years = new RegExp(`^${basename(output, extname(output))}\\.\\d{4}\\${extname(output)}$`);
  return readdirSync(project)
    .filter((name) => years.test(name))
    .map((name) => [name, source]);
}

const distinct = [...new Map(commands.map((command) => [command[1].trim(), command])).values()];

test.each(distinct)('%s: %s', async (_, line, name, source, output) => {
  rmSync(join(project, output), { force: true, recursive: true });
  await shell(`node node_modules/.bin/${line}`, project);
  const flag = (flagName) => new RegExp(`--${flagName}(?= |$) ?([^-\\s]\\S*|)`).exec(line)?.[1];
  const outputs = outputsOf(line, source, output);
  expect(outputs.length).toBeGreaterThan(0);
  for (const [written, input] of outputs) await CHECKS[name](written, input, flag);
});

test.each(codeBlocks('js'))('%s: program %# runs', async (_, code) => {
  const written = Array.from(code.matchAll(/writeFile\('([^']+)'/g), ([, name]) => name);
  for (const name of written) rmSync(join(project, name), { force: true });
  writeFileSync(join(project, 'example.js'), code);
  const { stdout, stderr } = await shell('node example.js', project);
  expect(stderr).toBe('');
  expect(stdout).not.toMatch(/undefined|NaN|has no option/);
  for (const name of written) {
    if (code.includes('.gii') && name.endsWith('.svg')) expectPicture(name);
    else if (/\.(svg|png|geojson)$/.test(name)) CHECKS.cartogram(name, '', () => undefined);
    else if (/\.(obj|ply|glb|gii)$/.test(name))
      expect((await meshAt(name)).indices.length).toBeGreaterThan(300);
    else expect(statSync(join(project, name)).size).toBeGreaterThan(100);
  }
});
