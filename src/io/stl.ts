// three's STLLoader needs the whole text as one string, rounds it to single precision and trusts the header.

import { areaVector, type Vector3 } from '../mesh/geometry.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { triangleCorners } from '../mesh/planar/polygon.ts';
import { type Cursor, counted, errorAt, grouped } from '../messages.ts';
import { countingNumbers } from '../support/arrays.ts';
import { toUtf8, viewOf } from '../support/bytes.ts';
import { checkClaim, checkLimit, MeshBuilder } from './mesh-builder.ts';
import type { MeshFile } from './mesh-file.ts';
import { hasBinaryStlLength } from './signatures.ts';
import { narrowText } from './text/decode.ts';
import { PlainLines } from './text/plain-lines.ts';
import { Scanner } from './text/scanner.ts';
import { readPlainStl } from './wasm/kernels.generated.js';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;
const OTHER_KEYWORDS = /^(solid|endsolid|facet$|normal$|outer$|loop$|endfacet$|color$)/;

/** The count that the length gives, if that is whole: writers that stream leave the header's at zero, or stale. */
function countFacets(bytes: Uint8Array, claimed: number): number {
  const held = (bytes.length - HEADER_BYTES) / FACET_BYTES;
  if (!Number.isInteger(held) || held === 0) return claimed;
  const isPadded =
    claimed < held && bytes.subarray(HEADER_BYTES + FACET_BYTES * claimed).every((byte) => byte === 0);
  return isPadded ? claimed : held;
}

function readBinary(bytes: Uint8Array, name: string): MeshFile {
  let facet = -1;
  const cursor: Cursor = { name, place: () => (facet < 0 ? name : `${name}, facet ${grouped(facet + 1)}`) };
  if (bytes.length < HEADER_BYTES) throw errorAt(cursor, 'too short for binary STL, and not text STL either');
  const bytesLeft = bytes.length - HEADER_BYTES;
  const view = viewOf(bytes);
  const claimed = view.getUint32(HEADER_BYTES - 4, true);
  const count = countFacets(bytes, claimed);
  checkClaim(cursor, counted(count, 'triangle'), FACET_BYTES * count, bytesLeft);
  checkLimit(cursor, 'triangles', count);
  const builder = new MeshBuilder(cursor);
  const warn = (warning: string): number => builder.warnings.push(`${name}: ${warning}`);
  const float = (at: number): number => view.getFloat32(at, true);
  const attributes = new Set<number>();
  for (facet = 0; facet < count; facet++) {
    for (let k = 1; k <= 3; k++) {
      const at = HEADER_BYTES + FACET_BYTES * facet + 12 * k;
      builder.addVertex(float(at), float(at + 4), float(at + 8));
      builder.addCorner(builder.vertexCount - 1, builder.vertexCount);
    }
    builder.endFace();
    attributes.add(view.getUint16(HEADER_BYTES + FACET_BYTES * facet + 48, true));
  }
  if (attributes.size > 1) warn("left out the facets' colours or attributes");
  if (count !== claimed) {
    const cause = `the header gives ${counted(claimed, 'triangle')}, but the file holds ${grouped(count)}`;
    const doubt = count < claimed ? '; it may be cut short' : '';
    warn(`${cause}, and all of them were read${doubt}`);
  }
  if (bytesLeft >= FACET_BYTES * (count + 1))
    warn(`left out what follows the ${counted(count, 'triangle')} that the header gives`);
  return builder.finish();
}

/** Passes over a name or a normal (often "nan"), but not the line's whole rest: a file may be one line. */
function skipRemarks(scanner: Scanner, keyword: string): void {
  let previous = keyword;
  while (scanner.hasWord()) {
    const word = scanner.word().toLowerCase();
    if (previous === 'outer' && word === 'loop') return;
    previous = word;
  }
}

function readText(text: Uint8Array, name: string): MeshFile {
  const scanner = new Scanner(text, name);
  const builder = new MeshBuilder(scanner);
  let isInSolid = false;
  let isInLoop = false;
  const plain = new PlainLines(scanner, readPlainStl);
  const takeFacets = ({ positions }: { positions: Float64Array }): boolean => {
    const first = builder.vertexCount;
    const corners = countingNumbers(positions.length / 3).map((corner) => first + corner);
    return builder.addAll(positions, corners);
  };
  while (scanner.seekWord()) {
    if (isInSolid && !isInLoop && plain.read(takeFacets)) continue;
    const start = scanner.at;
    const keyword = scanner.word().toLowerCase();
    if (keyword === 'vertex') {
      builder.addVertex(scanner.nextNumber(), scanner.nextNumber(), scanner.nextNumber());
      builder.addCorner(builder.vertexCount - 1, builder.vertexCount);
      isInLoop = true;
    } else if (keyword === 'endloop') {
      builder.endFace();
      isInLoop = false;
    } else if (isInLoop || !OTHER_KEYWORDS.test(keyword)) {
      scanner.at = start;
      throw scanner.unexpected(isInLoop ? '"vertex" or "endloop"' : 'an STL keyword');
    } else {
      isInSolid = !keyword.startsWith('endsolid');
      if (keyword !== 'endfacet') skipRemarks(scanner, keyword);
    }
  }
  if (isInLoop) throw scanner.unexpected('"endloop"');
  if (isInSolid) builder.warnings.push(`${name}: there is no "endsolid", so the file may be cut short`);
  return builder.finish();
}

/** Any count below the limit has a zero byte, and so have the first facets. No text has. */
function isText(text: Uint8Array): boolean {
  const scanner = new Scanner(text.subarray(0, 4096), '');
  scanner.seekWord();
  return /^(solid|facet$)/i.test(scanner.word()) && !text.subarray(0, HEADER_BYTES + FACET_BYTES).includes(0);
}

export function readStl(bytes: Uint8Array, name: string): MeshFile {
  const isBinary = hasBinaryStlLength(bytes) || !isText(narrowText(bytes.subarray(0, 8192)));
  return { ...(isBinary ? readBinary(bytes, name) : readText(narrowText(bytes), name)), isSoup: true };
}

/** Binary STL. Its header does not start with "solid", from which some readers would expect text. */
export function encodeStl(mesh: Mesh, positions: Float32Array): Uint8Array[] {
  const vertices = triangleCorners(mesh).map((corner) => mesh.indices[corner]);
  const bytes = new Uint8Array(HEADER_BYTES + (FACET_BYTES * vertices.length) / 3);
  const view = viewOf(bytes);
  bytes.set(toUtf8('Binary STL from equimap'));
  view.setUint32(HEADER_BYTES - 4, vertices.length / 3, true);
  const normal: Vector3 = [0, 0, 0];
  for (let h = 0, at = HEADER_BYTES; h < vertices.length; h += 3, at += FACET_BYTES) {
    const length =
      Math.hypot(...areaVector(mesh.positions, vertices[h], vertices[h + 1], vertices[h + 2], normal)) || 1;
    for (let k = 0; k < 3; k++) view.setFloat32(at + 4 * k, normal[k] / length, true);
    for (let k = 0; k < 9; k++)
      view.setFloat32(at + 12 + 4 * k, positions[3 * vertices[h + Math.floor(k / 3)] + (k % 3)], true);
  }
  return [bytes];
}
