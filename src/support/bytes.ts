export function concatenate(chunks: Iterable<Uint8Array>): Uint8Array<ArrayBuffer> {
  const parts = [...chunks];
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

const LINES_PER_CHUNK = 4096;

/** Encodes lines `from` up to `to` a few at a time: a large mesh is longer than any string can be. */
export function* encodeLines(
  from: number,
  to: number,
  line: (index: number) => string,
): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  for (let start = from; start < to; start += LINES_PER_CHUNK) {
    const end = Math.min(to, start + LINES_PER_CHUNK);
    let text = '';
    for (let index = start; index < end; index++) text += `${line(index)}\n`;
    yield encoder.encode(text);
  }
}

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}
