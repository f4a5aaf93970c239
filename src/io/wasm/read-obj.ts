// AssemblyScript, for ../obj/read-obj.ts.
import { Bytes, cutTo, Indices, Integers, integers, List, Reals, uncleared } from '../../support/wasm/arrays';
import { Reader } from './plain-lines';

const SLASH = 47;

/** The `v`, `vt` or `vn` lines. */
class Rows {
  values: Reals;
  length: i32 = 0;

  constructor(
    textLength: i32,
    private size: i32,
    private list: i32,
  ) {
    // No number takes less than two bytes. The memory is not cleared, so what stays unused costs nothing.
    this.values = cutTo(changetype<Reals>(uncleared(4 * textLength + 64) + 16), textLength / 2 + 4);
  }

  read(reader: Reader): bool {
    if (!reader.row(this.values, this.length, this.size, this.list)) return false;
    this.length += this.size;
    return true;
  }

  finish(): Reals {
    return cutTo(this.values, this.length);
  }
}

/** The `f` lines, with everything counted from 0, and -1 for a UV or a normal that is not given. */
class Faces {
  vertices: List = new List();
  uvs: List = new List();
  normals: List = new List();
  ends: List = new List();
  /** The highest vertex number, counted from 1, and where it first stands. */
  highest: Integers = integers(2);

  read(reader: Reader): bool {
    const first = this.vertices.length;
    let highest = this.highest[0];
    let highestAt = this.highest[1];
    while (!reader.isAtLineEnd()) {
      const start = reader.at;
      const vertex = reader.count();
      if (reader.accept(SLASH)) refer(this.uvs, this.vertices.length, reader.count());
      if (reader.accept(SLASH)) refer(this.normals, this.vertices.length, reader.count());
      if (vertex === 0 || !reader.endWord()) return false;
      this.vertices.push(vertex - 1);
      if (vertex <= highest) continue;
      highest = vertex;
      highestAt = start;
    }
    if (this.vertices.length < first + 3) return false;
    this.ends.push(this.vertices.length);
    this.highest[0] = highest;
    this.highest[1] = highestAt;
    return true;
  }

  /** One of the lists, without the corners of a face that was broken off, and ending at its last reference. */
  finish(list: List): Integers {
    list.length = min(list.length, this.ends.length > 0 ? this.ends.items[this.ends.length - 1] : 0);
    while (list.length > 0 && list.items[list.length - 1] < 0) list.length--;
    return list.finish();
  }
}

function refer(list: List, corner: i32, reference: i32): void {
  while (list.length < corner) list.push(-1);
  list.push(reference - 1);
}

class PlainObj {
  summary!: Integers;
  positions!: Reals;
  uvs!: Reals;
  normals!: Reals;
  corners!: Indices;
  uvIndices!: Indices;
  normalIndices!: Indices;
  faceEnds!: Indices;
  highest!: Indices;
}

export function readPlainObj(text: Bytes): PlainObj {
  const reader = new Reader(text);
  const positions = new Rows(text.length, 3, 0);
  const uvs = new Rows(text.length, 2, 1);
  const normals = new Rows(text.length, 3, 2);
  const faces = new Faces();
  while (reader.seekWord()) {
    let isPlain = false;
    if (reader.keyword('f')) isPlain = faces.read(reader);
    else if (reader.keyword('v')) isPlain = positions.read(reader);
    else if (reader.keyword('vt')) isPlain = uvs.read(reader);
    else if (reader.keyword('vn')) isPlain = normals.read(reader);
    if (!isPlain) break;
    reader.keep();
  }
  return {
    summary: reader.summary(),
    positions: positions.finish(),
    uvs: uvs.finish(),
    normals: normals.finish(),
    corners: faces.finish(faces.vertices),
    uvIndices: faces.finish(faces.uvs),
    normalIndices: faces.finish(faces.normals),
    faceEnds: faces.ends.finish(),
    highest: faces.highest,
  };
}
