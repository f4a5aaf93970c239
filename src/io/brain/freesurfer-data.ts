// FreeSurfer's data for the vertices of a surface: values, atlases, regions and patches. The binary ones are big-endian.

import { type Cursor, counted, errorAt } from '../../messages.ts';
import { fromUtf8 } from '../../support/bytes.ts';
import { type NumberType, numbersFrom, sizeOf } from '../binary.ts';
import type { SurfaceData } from '../data/surface-data.ts';
import { checkClaim } from '../mesh-builder.ts';
import type { LabelTable } from '../mesh-file.ts';
import { hasSignature } from '../signatures.ts';
import { narrowText } from '../text/decode.ts';
import { Scanner } from '../text/scanner.ts';

const MGH_TYPES: NumberType[] = ['uint8', 'int32', 'int32', 'float32', 'int16'];
const MGH_HEADER_BYTES = 284;
const MOST_FRAMES = 256;
/** The key of vertices that an atlas leaves out. */
const UNLABELLED = -1;

export const isFreeSurferPatch = (bytes: Uint8Array): boolean => hasSignature(bytes, '\xff\xff\xff\xff');

type Found = Pick<SurfaceData, 'values' | 'labels'>;

class Bytes implements Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    readonly name: string,
    public at = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  place(): string {
    return `${this.name}, byte ${this.at}`;
  }

  numbers(count: number, type: NumberType = 'int32'): Float64Array {
    const length = count * sizeOf(type);
    checkClaim(this, counted(count, 'value'), length < 0 ? Infinity : length, this.bytes.length - this.at);
    this.at += length;
    return numbersFrom(this.bytes.subarray(this.at - length, this.at), type, true);
  }

  integer(): number {
    return this.numbers(1)[0];
  }

  text(): string {
    return fromUtf8(Uint8Array.from(this.numbers(this.integer(), 'uint8'))).replace(/\0.*/s, '');
  }
}

/** Each vertex has a colour, packed as a number, which the table after them gives a name. */
function readAnnotation(file: Bytes): Found {
  const pairs = file.numbers(2 * file.integer());
  const labels: LabelTable = new Map();
  const keyOfColor = new Map<number, number>();
  if (file.isAtEnd || file.integer() !== 1)
    throw errorAt(file, 'the atlas has no table of names and colours');
  const first = file.integer();
  const isNumbered = first < 0;
  if (isNumbered) file.integer();
  file.text();
  for (let entry = 0, count = isNumbered ? file.integer() : first; entry < count; entry++) {
    const [key, name, [r, g, b]] = [isNumbered ? file.integer() : entry, file.text(), file.numbers(4)];
    labels.set(key, { name, color: [r / 255, g / 255, b / 255, 1] });
    if (!keyOfColor.has(r + 256 * g + 65536 * b)) keyOfColor.set(r + 256 * g + 65536 * b, key);
  }
  const unknown = [...labels].find(([, { name }]) => /^unknown$/i.test(name))?.[0] ?? UNLABELLED;
  const values = new Float64Array(pairs.length / 2).fill(unknown);
  for (let i = 0; i < pairs.length; i += 2) values[pairs[i]] = keyOfColor.get(pairs[i + 1]) ?? unknown;
  if (values.includes(UNLABELLED)) labels.set(UNLABELLED, { name: 'unknown', color: [1, 1, 1, 0] });
  return { values, labels };
}

/** 1 for the listed vertices, and 0 for the rest. */
function region(vertices: Iterable<number>, count: number, name: string, fileName: string): Found {
  const values = new Float64Array(count);
  for (const vertex of vertices) {
    if (!(vertex < count)) {
      const cause = `it lists vertex ${vertex}, but the mesh has ${counted(count, 'vertex')}`;
      throw errorAt(fileName, cause, 'INVALID_VALUES');
    }
    values[vertex] = 1;
  }
  const labels: LabelTable = new Map([[0, { name: 'unknown', color: [1, 1, 1, 0] }]]);
  return { values, labels: labels.set(1, { name }) };
}

/** After a comment and a count, each line starts with a vertex. */
function labelVertices(scanner: Scanner): number[] {
  const count = scanner.nextCount('the number of vertices');
  checkClaim(scanner, counted(count, 'vertex'), count, scanner.bytesLeft);
  return Array.from({ length: count }, () => {
    scanner.skipLine();
    return scanner.nextCount('the number of a vertex');
  });
}

/** A volume of one row of voxels, as mri_vol2surf writes it, with a frame for each measure. */
async function readMgh(bytes: Uint8Array, name: string): Promise<Float64Array[]> {
  const plain = hasSignature(bytes, '\x1f\x8b') ? (await import('./gzip.ts')).inflate(bytes, name) : bytes;
  const file = new Bytes(plain, name);
  const [version, width, height, depth, frames, type] = file.numbers(6);
  if (version !== 1 || !MGH_TYPES[type]) throw errorAt(file, 'not an MGH file');
  file.at = MGH_HEADER_BYTES;
  return Array.from({ length: Math.min(frames, MOST_FRAMES) }, () =>
    file.numbers(width * height * depth, MGH_TYPES[type]),
  );
}

/** The data in the file, or undefined if it is none of FreeSurfer's. Those that start with no mark are known by their names. */
export async function readFreeSurferData(
  bytes: Uint8Array,
  fileName: string,
  vertexCount: number,
): Promise<SurfaceData[] | undefined> {
  const name = fileName.replace(/^.*[/\\]|\.(annot|label|mg[hz])$/gi, '').replace(/^[lr]h\./, '');
  const named = (found: Found, title = name): SurfaceData => ({ name: title, per: 'vertex', ...found });
  if (hasSignature(bytes, '\xff\xff\xff') && hasSignature(bytes, '\0\0\0\x01', 11)) {
    const file = new Bytes(bytes, fileName, 3);
    return [named({ values: file.numbers(file.numbers(3)[0], 'float32') })];
  }
  if (isFreeSurferPatch(bytes)) {
    // A patch counts its vertices from 1, and those of its border are negative.
    const file = new Bytes(bytes, fileName, 4);
    const listed = file.numbers(4 * file.integer()).filter((_, i) => i % 4 === 0);
    const vertices = listed.map((v) => Math.abs(v) - 1);
    return [named(region(vertices, vertexCount, name, fileName))];
  }
  if (/\.annot$/i.test(fileName)) return [named(readAnnotation(new Bytes(bytes, fileName)))];
  if (/\.label$/i.test(fileName) || hasSignature(bytes, '#!ascii label')) {
    const vertices = labelVertices(new Scanner(narrowText(bytes), fileName));
    return [named(region(vertices, vertexCount, name, fileName))];
  }
  if (!/\.mg[hz]$/i.test(fileName)) return undefined;
  const frames = await readMgh(bytes, fileName);
  return frames.map((values, i) => named({ values }, frames.length > 1 ? `${name} ${i + 1}` : name));
}
