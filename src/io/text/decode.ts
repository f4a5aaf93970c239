import { attempt, errorAt, invalidOption, quote } from '../../messages.ts';
import { concatenate, viewOf } from '../../support/bytes.ts';
import { checkByteCount, hasSignature, refuseForeignFormat } from '../signatures.ts';

/** A little under the longest string that V8 can hold. */
const TEXT_LIMIT = 500_000_000;
const CHUNK_BYTES = 1 << 16;
const UTF8_MARK = '\xef\xbb\xbf';

type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** By the byte-order mark or, without one, by where the zero bytes of ASCII characters fall. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  if (hasSignature(bytes, '\xff\xfe\0\0')) return 'utf-32le';
  if (hasSignature(bytes, '\0\0\xfe\xff')) return 'utf-32be';
  if (hasSignature(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasSignature(bytes, '\xfe\xff')) return 'utf-16be';
  const pairs = Math.min(bytes.length >> 1, 256);
  let little = 0;
  let big = 0;
  for (let i = 0; i < 2 * pairs; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (little > pairs / 3 && big < little / 8) return 'utf-16le';
  return big > pairs / 3 && little < big / 8 ? 'utf-16be' : undefined;
}

/** TextDecoder does not know UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = viewOf(bytes);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    if (code !== 0xfeff) text += String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
  }
  return text;
}

function* transcode(bytes: Uint8Array, encoding: WideEncoding): Generator<Uint8Array> {
  const utf16 = encoding.startsWith('utf-16') ? new TextDecoder(encoding) : undefined;
  const encoder = new TextEncoder();
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES);
    yield encoder.encode(
      utf16?.decode(chunk, { stream: true }) ?? decodeUtf32(chunk, encoding === 'utf-32le'),
    );
  }
}

/** The text with one byte for each ASCII character and no byte-order mark, for readers that scan bytes. */
export function narrowText(bytes: Uint8Array): Uint8Array {
  if (hasSignature(bytes, UTF8_MARK)) return bytes.subarray(UTF8_MARK.length);
  const wide = wideEncoding(bytes);
  return wide ? concatenate(transcode(bytes, wide)) : bytes;
}

/** Undefined if the bytes are not valid in the encoding. */
function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = attempt(() => new TextDecoder(encoding, { fatal: true }));
  const examples = 'utf-8, windows-1250, macintosh or shift_jis';
  if (!decoder) throw invalidOption(`unknown encoding ${quote(encoding)}; use a name such as ${examples}`);
  // Unless it streams, Node 20 reads Windows-1252 as ISO 8859-1 and loses characters such as € and Š.
  return attempt(() => decoder.decode(bytes, { stream: decoder.encoding !== 'utf-8' }) + decoder.decode());
}

/** Windows-1252, but lines that are valid UTF-8 stay so: rows are often pasted together from both. */
function decodeLegacy(bytes: Uint8Array, name: string, warnings: string[]): string {
  const utf8 = new TextDecoder();
  let sample: string | undefined;
  // Windows-1252 has one character a byte, so offsets in the text are offsets in the bytes.
  const text = (decodeAs(bytes, 'windows-1252') ?? '').replace(/[^\r\n]+/g, (line: string, at: number) => {
    const unicode = utf8.decode(bytes.subarray(at, at + line.length));
    if (!unicode.includes('\ufffd')) return unicode;
    sample ??= /[\w ]{0,12}\P{ASCII}[^,;\t"]*/u.exec(line)?.[0];
    return line;
  });
  const doubt = `if ${quote(sample ?? '')} looks wrong, set encoding to the right one`;
  warnings.push(`${name}: not UTF-8, so read as Windows-1252 (Latin-1); ${doubt}`);
  return text;
}

/**
 * Decodes a text file. A byte-order mark decides, then `encoding`, then UTF-8 if the bytes are valid as
 * that. The last resort is Windows-1252, which is a guess and so adds a line to `warnings`.
 */
export function decodeText(
  bytes: Uint8Array,
  name: string,
  encoding?: string,
  warnings: string[] = [],
): string {
  refuseForeignFormat(bytes, name);
  checkByteCount(bytes.length, name, TEXT_LIMIT);
  const narrow = narrowText(bytes);
  const stated = narrow === bytes ? encoding : undefined;
  const text = decodeAs(narrow, stated ?? 'utf-8');
  if (text === undefined && stated !== undefined)
    throw errorAt(name, `the text is not valid ${stated}; check the encoding`);
  const decoded = text ?? decodeLegacy(narrow, name, warnings);
  // DOS ends a file with Ctrl-Z, and some writers pad it with zero bytes.
  let end = decoded.length;
  while (end > 0 && (decoded[end - 1] === '\0' || decoded[end - 1] === '\x1a')) end--;
  const content = decoded.slice(0, end);
  const zero = content.indexOf('\0');
  if (zero < 0) return content;
  const line = content.slice(0, zero).split(/\r\n?|\n/).length;
  throw errorAt(`${name}, line ${line}`, 'a zero byte; the file is damaged, or is not text');
}
