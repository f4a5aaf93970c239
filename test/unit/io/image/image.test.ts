import { deflateSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { decodeImage } from '../../../../src/io/image/decode.ts';
import { encodeImage } from '../../../../src/io/image/encode.ts';
import { readHeader } from '../../../../src/io/image/raster.ts';
import { fixture, pixelsOf, png, waves } from '../../../support/assets.ts';
import { failureOf } from '../../../support/failure.ts';

const words = (...values) =>
  Buffer.from(values.map((value) => value.toString(16).padStart(8, '0')).join(''), 'hex');

function chunk(type, body) {
  const named = Buffer.concat([Buffer.from(type), Buffer.from(body)]);
  let crc = -1;
  for (const byte of named) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return Buffer.concat([words(body.length), named, words(~crc >>> 0)]);
}

/** Left, top and the two steps of each of Adam7's passes. */
const ADAM7 = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'].map((pass) => [...pass].map(Number));
const CHANNELS = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

/** A PNG written from its specification, and the r, g, b, a that it stands for. */
function specimen(type, depth, isInterlaced, isKeyed, [width, height]) {
  const full = 2 ** depth - 1;
  const samplesAt = (x, y) =>
    Array.from({ length: CHANNELS[type] }, (_, k) => (7919 * ((x + 3 * y) % 11) + 4001 * k + 1) % (full + 1));
  const rows = (isInterlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([left, top, across, down]) => {
    const bytes = [];
    for (let y = top; y < height && left < width; y += down) {
      let bits = '';
      for (let x = left; x < width; x += across)
        bits += samplesAt(x, y)
          .map((sample) => sample.toString(2).padStart(depth, '0'))
          .join('');
      bytes.push(0, ...bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));
    }
    return bytes;
  });
  const palette = Array.from({ length: type === 3 ? full + 1 : 0 }, (_, i) => [i, 255 - i, (37 * i) % 256]);
  // A palette's list of alphas may stop short.
  const alphas = palette.slice(1).map((_, i) => (90 * i) % 256);
  const key = samplesAt(0, 0);
  const packed = deflateSync(Buffer.from(rows));
  const bytes = Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', [...words(width, height), depth, type, 0, 0, Number(isInterlaced)]),
    ...(type === 3 ? [chunk('PLTE', palette.flat())] : []),
    ...(isKeyed
      ? [chunk('tRNS', type === 3 ? alphas : key.flatMap((sample) => [sample >> 8, sample & 255]))]
      : []),
    chunk('prVt', [1, 2, 3]),
    ...[packed.subarray(0, 3), [], packed.subarray(3)].map((part) => chunk('IDAT', part)),
    chunk('IEND', []),
  ]);
  const pixels = Array.from({ length: width * height }, (_, i) => {
    const samples = samplesAt(i % width, Math.floor(i / width));
    if (type === 3) return [...palette[samples[0]], (isKeyed ? alphas[samples[0]] : 255) ?? 255];
    const levels = samples.map((sample) => (255 * sample) / full);
    const alpha = type > 3 ? levels.at(-1) : isKeyed && String(samples) === String(key) ? 0 : 255;
    return [...[0, 1, 2].map((k) => levels[type & 2 ? k : 0]), alpha];
  });
  return { bytes, pixels: pixels.flat() };
}

const DEPTHS = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] };
const gap = (a, b) =>
  a.length === b.length ? Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i]))) : 256;

test.each(Object.entries(DEPTHS).flatMap(([type, depths]) => depths.map((depth) => [Number(type), depth])))(
  'a PNG of colour type %d and depth %d is read, interlaced or not, with and without tRNS',
  async (type, depth) => {
    for (const isInterlaced of [false, true]) {
      for (const isKeyed of type > 3 ? [false] : [false, true]) {
        for (const size of [
          [13, 11],
          [1, 2],
        ]) {
          const { bytes, pixels } = specimen(type, depth, isInterlaced, isKeyed, size);
          const { data } = await decodeImage(bytes, 'a.png');
          expect(gap(data, pixels), `${isInterlaced} ${isKeyed} ${size}`).toBeLessThan(1);
        }
      }
    }
  },
);

test("other programs' interlaced PNG and CMYK JPEG are read", async () => {
  expect(await decodeImage(fixture('interlaced-2bit.png'), 'a')).toMatchObject({ width: 37, height: 29 });
  const { data } = await decodeImage(fixture('cmyk.jpg'), 'a');
  expect(gap(data.subarray(0, 4), [200, 100, 50, 255])).toBeLessThan(6);
});

const opaque = pixelsOf(png(48, waves));
const clear = pixelsOf(png(48, (x, y) => [...waves(x, y), x]));

test('what is encoded decodes to the same, also in other decoders', async () => {
  const encoded = (raster, format, quality) => encodeImage(raster, { format, quality });
  expect(pixelsOf(await encoded(clear, 'png', 90)).data).toEqual(clear.data);
  expect([...pixelsOf(await encoded(opaque, 'png', 90)).data]).toEqual(
    [...opaque.data].filter((_, i) => i % 4 < 3),
  );
  expect(gap(jpeg.decode(await encoded(opaque, 'jpeg', 95)).data, opaque.data)).toBeLessThan(12);
  expect((await decodeImage(await encoded(clear, 'webp', 100), 'a')).data).toEqual(clear.data);
  for (const [raster, format, quality, header] of [
    [clear, 'jpeg', 90, { format: 'png' }],
    [opaque, 'jpeg', 90, { format: 'jpeg', isLossy: true }],
    [opaque, 'webp', 90, { format: 'webp', isLossy: true }],
    [clear, 'webp', 90, { format: 'webp', isLossy: true }],
    [clear, 'webp', 100, { format: 'webp', isLossy: false }],
  ]) {
    const half = { width: 48, height: 24, data: raster.data.subarray(0, 4 * 48 * 24) };
    const bytes = await encoded(half, format, quality);
    expect(readHeader(bytes, 'a')).toMatchObject({ ...header, width: 48, height: 24 });
    expect(await failureOf(() => decodeImage(bytes.subarray(0, bytes.length - 60), 'cut'))).toMatch(/"cut"/);
  }
});

test.each([
  ['a.png', '89504e470d0a1a0a 0000000d 49484452 00004e20 00004e20 0806000000'],
  ['a.jpg', 'ffd8 ffe0 0004 0000 ffc2 0011 08 4e20 4e20 03'],
  ['a.webp', '52494646 00000000 57454250 56503858 0a000000 00000000 1f4e00 1f4e00'],
  ['a.tga', '000002 0000000000 00000000 204e 204e 2000'],
])('%s past the limit on pixels is refused by its header', async (name, hex) => {
  expect(await failureOf(() => decodeImage(Buffer.from(hex.replaceAll(' ', ''), 'hex'), name))).toMatch(
    /^LIMIT_EXCEEDED .*20,000 by 20,000 pixels; the limit is 268,435,456/,
  );
});
