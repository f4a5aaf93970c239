import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');

const paths = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name.replaceAll('\\', '/')}`),
];

/** The text of the README and of each page in docs/, by path. */
export const PAGES = new Map(
  paths.filter((path) => path.endsWith('.md')).map((path) => [path, readFileSync(join(ROOT, path), 'utf8')]),
);

/** Each fenced block of a language, with its page. */
export function codeBlocks(language: string): [page: string, code: string][] {
  const fence = new RegExp(`^\`\`\`${language}\r?\n(.*?)^\`\`\``, 'gms');
  return [...PAGES].flatMap(([page, text]) =>
    Array.from(text.matchAll(fence), ([, code]): [string, string] => [page, code]),
  );
}
