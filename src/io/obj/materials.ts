import type { MeshFile, Statement } from '../mesh-file.ts';

export function hasKeyword({ bytes }: Statement, keyword: 'mtllib' | 'usemtl'): boolean {
  return String.fromCharCode(...bytes.subarray(0, keyword.length)).toLowerCase() === keyword;
}

/** The statements that give any other mesh this file's material; undefined if it has several. */
export function soleMaterial({ statements = [] }: MeshFile): Statement[] | undefined {
  const uses = statements.filter((statement) => hasKeyword(statement, 'usemtl'));
  if (new Set(uses.map(({ bytes }) => bytes.join())).size > 1) return undefined;
  const libraries = statements.filter((statement) => hasKeyword(statement, 'mtllib'));
  return [...libraries, ...uses.slice(0, 1)].map(({ bytes }) => ({ face: 0, bytes }));
}
