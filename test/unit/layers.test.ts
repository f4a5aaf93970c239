import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';

const SOURCE = join(import.meta.dirname, '../../src');

/** A part may import from later layers only; parts of one layer do not import one another. */
const LAYERS = [
  ['viewer', 'cli', 'build'],
  ['index.ts', 'three.ts'],
  ['api'],
  ['remesh', 'cartogram', 'io', 'gpu', 'samples'],
  ['flatten'],
  ['sparse'],
  ['mesh'],
  ['errors.ts'],
];
const partOf = (path) => path.split('/')[0];
const layerOf = (path) => LAYERS.findIndex((parts) => parts.includes(partOf(path)));

function isAllowed(file, specifier) {
  if (specifier.startsWith('node:')) return ['cli', 'build'].includes(partOf(file));
  if (/^three($|\/addons)/.test(specifier)) return ['viewer', 'three.ts'].includes(partOf(file));
  if (!specifier.startsWith('.')) return true;
  const target = posix.join(posix.dirname(file), specifier);
  if (target.startsWith('../')) return /^\.\.\/(shaders\/|assets\/|package\.json)/.test(target);
  return partOf(target) === partOf(file) || layerOf(target) > layerOf(file);
}

const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .filter((path) => /\.(ts|mjs)$/.test(path))
  .map((path) => ({ file: path.replaceAll('\\', '/'), text: readFileSync(join(SOURCE, path), 'utf8') }));

test('imports point one way', () => {
  const imports = files.flatMap(({ file, text }) =>
    Array.from(text.matchAll(/(?:\bfrom |\bimport\(|^import )'([^'\n]+)'/gm), ([, specifier]) => [
      file,
      specifier,
    ]),
  );
  expect(imports.length).toBeGreaterThan(files.length);
  expect(files.map(({ file }) => file).filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(imports.filter(([file, specifier]) => !isAllowed(file, specifier))).toEqual([]);
});

test.each([
  ['mesh/a.ts', '../flatten/b.ts'],
  ['remesh/a.ts', '../io/b.ts'],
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
