import type { Statement } from '../mesh-file.ts';

export function hasKeyword({ bytes }: Statement, keyword: 'mtllib' | 'usemtl'): boolean {
  return String.fromCharCode(...bytes.subarray(0, keyword.length)).toLowerCase() === keyword;
}
