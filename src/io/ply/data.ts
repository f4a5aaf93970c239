import { viewOf } from '../../support/bytes.ts';
import { grouped } from '../../support/messages.ts';
import { type Cursor, errorAt } from '../mesh-builder.ts';
import type { Scanner } from '../text/scanner.ts';
import type { PlyElement, PlyHeader, PlyType } from './header.ts';

export type Columns = Map<string, Float64Array>;

/** The records that follow a PLY header, as text or binary. */
export class PlyData implements Cursor {
  readonly name: string;
  private readonly view: DataView;

  constructor(
    private readonly scanner: Scanner,
    private readonly encoding: PlyHeader['encoding'],
  ) {
    this.name = scanner.name;
    this.view = viewOf(scanner.bytes);
  }

  place(): string {
    return this.encoding === 'ascii'
      ? this.scanner.place()
      : `${this.name}, byte ${grouped(this.scanner.at)}`;
  }

  /** Whether there is more than a little padding left. */
  hasMore(): boolean {
    return this.encoding === 'ascii' ? this.scanner.seekWord() : this.scanner.bytesLeft > 3;
  }

  /**
   * Hands each list item to `onItem`, and each record's single values to `onRecord`, which says whether to
   * keep them. Gives the kept values of the properties in `wanted`.
   */
  readRecords(
    { count, properties }: PlyElement,
    onRecord: (values: Float64Array) => boolean,
    wanted: number[] = [],
    onItem?: (property: number, item: number) => void,
  ): Columns {
    const values = new Float64Array(properties.length);
    const columns = wanted.map(() => new Float64Array(count));
    let kept = 0;
    for (let record = 0; record < count; record++) {
      for (let p = 0; p < properties.length; p++) {
        const { type, lengthType } = properties[p];
        const value = this.next(lengthType ?? type);
        values[p] = value;
        if (!lengthType) continue;
        if (!(Number.isInteger(value) && value >= 0))
          throw errorAt(this, `a list cannot have ${value} items`);
        for (let k = 0; k < value; k++) {
          const item = this.next(type);
          onItem?.(p, item);
        }
      }
      // Without this, one number too many or too few would shift all the rest.
      if (this.encoding === 'ascii' && this.scanner.hasWord())
        throw errorAt(this, "the number of values does not match the header's properties");
      if (!onRecord(values)) continue;
      for (let c = 0; c < wanted.length; c++) columns[c][kept] = values[wanted[c]];
      kept++;
    }
    return new Map(wanted.map((p, c) => [properties[p].name, columns[c].subarray(0, kept)]));
  }

  private next(type: PlyType): number {
    const { scanner, encoding } = this;
    if (encoding === 'ascii') return scanner.nextNumber();
    if (type.bytes > scanner.bytesLeft)
      throw errorAt(this, 'the data end early; the file is cut short or damaged');
    scanner.at += type.bytes;
    return type.get(this.view, scanner.at - type.bytes, encoding === 'binary_little_endian');
  }
}
