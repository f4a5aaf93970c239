import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { expect, test } from 'vitest';

const SOURCE = join(import.meta.dirname, '../../src');

/** A part may import from later layers only; parts of one layer do not import one another. */
const LAYERS = [
  ['viewer', 'cli', 'build'],
  ['index.ts', 'three.ts'],
  ['api'],
  ['engine'],
  ['remesh', 'cartogram', 'figure', 'gpu', 'samples'],
  ['atlas', 'sphere'],
  ['io'],
  ['flatten'],
  ['optimize'],
  ['sparse'],
  ['mesh'],
  ['support'],
  ['messages.ts'],
];
/** All that the viewer may import of the core. */
const OPEN_TO_VIEWER =
  /^(engine\/|support\/|samples\/|messages\.ts|mesh\/(mesh|geometry|topology|curvature|cut\/shortest-paths|symmetry\/fit-mirror)\.ts)/;
const MOST_FILES = 13;
const pageOf = (path) => /^viewer\/(?!shell\/)(\w+)\//.exec(path)?.[1];
const partOf = (path) => path.split('/')[0];
const layerOf = (path) => LAYERS.findIndex((parts) => parts.includes(partOf(path)));

function isAllowed(file, specifier) {
  if (specifier.startsWith('node:')) return ['cli', 'build'].includes(partOf(file));
  if (/^three($|\/addons)/.test(specifier)) return ['viewer', 'three.ts'].includes(partOf(file));
  if (!specifier.startsWith('.')) return true;
  const target = posix.join(posix.dirname(file), specifier);
  if (target.startsWith('../')) return /^\.\.\/(shaders\/|assets\/|package\.json)/.test(target);
  if (partOf(file) === 'viewer') {
    const isOwn = partOf(target) === 'viewer' && [undefined, pageOf(file)].includes(pageOf(target));
    return isOwn || OPEN_TO_VIEWER.test(target);
  }
  return partOf(target) === partOf(file) || layerOf(target) > layerOf(file);
}

const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .filter((path) => /(?<!\.generated)\.(ts|mjs)$/.test(path))
  .map((path) => ({ file: path.replaceAll('\\', '/'), text: readFileSync(join(SOURCE, path), 'utf8') }));

const imports = files.flatMap(({ file, text }) =>
  Array.from(text.matchAll(/(?:\bfrom |\bimport\(|^import )'([^'\n]+)'/gm), ([, specifier]) => [
    file,
    specifier,
  ]),
);

/** A chain of imports that comes back to its start, if there is one. */
function findCircle(imports) {
  const done = new Set();
  const visit = (file, chain) => {
    if (chain.includes(file)) return [...chain.slice(chain.indexOf(file)), file];
    if (done.has(file)) return undefined;
    for (const [from, specifier] of imports) {
      if (from !== file || !specifier.startsWith('.')) continue;
      const circle = visit(posix.join(posix.dirname(file), specifier), [...chain, file]);
      if (circle) return circle;
    }
    done.add(file);
  };
  return imports.map(([file]) => visit(file, [])).find(Boolean);
}

test('no file imports itself by way of others, even for a type', () => {
  expect(findCircle(imports)).toBeUndefined();
  expect(
    findCircle([
      ['a/b.ts', './c.ts'],
      ['a/c.ts', '../a/b.ts'],
    ]),
  ).toEqual(['a/b.ts', 'a/c.ts', 'a/b.ts']);
});

test('no folder is too full to read at a glance', () => {
  const folders = files
    .filter(({ file }) => !file.includes('.generated.'))
    .map(({ file }) => posix.dirname(file));
  const isCrowded = (folder) => folders.filter((other) => other === folder).length > MOST_FILES;
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});

test('the folders of the unit tests are those of the source', () => {
  const folders = readdirSync(import.meta.dirname, { recursive: true, encoding: 'utf8' }).map(dirname);
  expect(folders.filter((folder) => !existsSync(join(SOURCE, folder)))).toEqual([]);
});

test('imports point one way', () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(files.map(({ file }) => file).filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(imports.filter(([file, specifier]) => !isAllowed(file, specifier))).toEqual([]);
});

test.each([
  ['mesh/a.ts', '../flatten/b.ts'],
  ['remesh/a.ts', '../cartogram/b.ts'],
  ['optimize/a.ts', '../flatten/b.ts'],
  ['viewer/surface/a.ts', '../../flatten/b.ts'],
  ['viewer/surface/a.ts', '../cartogram/b.ts'],
  ['io/a.ts', 'node:fs'],
  ['flatten/a.ts', 'three'],
  ['build/a.ts', '../../test/b.ts'],
])('%s could not import %s', (file, specifier) => {
  expect(isAllowed(file, specifier)).toBe(false);
});

test('the core touches neither the page nor the process', () => {
  const offenders = files.filter(
    ({ file, text }) =>
      layerOf(file) > 0 &&
      /\b(window\.\w|document\.(body|createElement|querySelector)|process\.(env|argv|exit|std))/.test(text),
  );
  expect(offenders.map(({ file }) => file)).toEqual([]);
});
