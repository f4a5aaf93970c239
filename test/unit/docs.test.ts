import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { MAP_LIMITS } from '../../src/io/map/limits.ts';
import { TABLE_LIMITS } from '../../src/io/table/table.ts';
import { LIMITS } from '../../src/mesh/mesh.ts';
import { PAGES, ROOT } from '../support/manual.ts';

test('the manual states the limits that are enforced', () => {
  for (const limit of [LIMITS, TABLE_LIMITS, MAP_LIMITS].flatMap(Object.values))
    expect(PAGES.get('docs/formats.md')).toContain(`| ${limit.toLocaleString('en-US')} |`);
});

test('every link in the manual leads to a file, and to a heading if it names one', () => {
  const anchorsOf = (text) =>
    text.match(/^#+ .*/gm).map((line) =>
      line
        .replace(/^#+ |[^\w -]/g, '')
        .replaceAll(' ', '-')
        .toLowerCase(),
    );
  const links = [...PAGES].flatMap(([page, text]) =>
    Array.from(text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g), ([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file).replaceAll('\\', '/') : page,
      anchor,
    })),
  );
  const leadsNowhere = ({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(PAGES.get(target)).includes(anchor));
  expect(links.length).toBeGreaterThan(PAGES.size);
  expect(links.filter(leadsNowhere)).toEqual([]);
});

test('every source file that the architecture names is there', () => {
  const named = PAGES.get('docs/architecture.md').match(/(?<=`)[\w/-]+\.(ts|wgsl)(?=`)/g);
  const homes = ['', 'src', 'src/flatten', 'shaders'];
  expect(named.length).toBeGreaterThan(10);
  expect(named.filter((file) => !homes.some((home) => existsSync(join(ROOT, home, file))))).toEqual([]);
});
