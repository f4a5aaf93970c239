// What a page needs to open an archive of its own.

export { crc32, unzip } from '../io/archive.ts';
export { checkNesting, isRecord } from '../io/text/json.ts';
