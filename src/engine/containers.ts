// What a page needs to open an archive of its own.

export { crc32, unzip } from '../io/archive.ts';
export { checkNesting } from '../io/text/json.ts';
