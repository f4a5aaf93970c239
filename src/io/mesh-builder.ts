import { LIMITS } from '../mesh/mesh.ts';
import * as wasm from '../mesh/wasm/kernels.generated.js';
import { counted, describePlace, errorAt, grouped, type Place } from '../messages.ts';
import { countingNumbers, GrowingArray } from '../support/arrays.ts';
import type { MeshFile } from './mesh-file.ts';

const NONE = new Uint32Array(0);

const triangleEnds = (corners: Uint32Array): Uint32Array =>
  countingNumbers(corners.length / 3).map((triangle) => 3 * triangle + 3);

/** Refuses a count, found or only claimed, that is past its limit. */
export function checkLimit(place: Place, what: 'vertices' | 'triangles', count: number): void {
  if (count <= LIMITS[what]) return;
  const cause = `${grouped(count)} ${what} is more than the limit of ${grouped(LIMITS[what])}`;
  throw errorAt(place, `${cause}; simplify the mesh first`, 'LIMIT_EXCEEDED');
}

/** Refuses a header that promises more than the rest of the file can hold. */
export function checkClaim(place: Place, claim: string, neededBytes: number, bytesLeft: number): void {
  if (neededBytes <= bytesLeft) return;
  const cause = `the header promises ${claim}, but only ${counted(bytesLeft, 'byte')} follow`;
  throw errorAt(place, `${cause}; the file is cut short or damaged`);
}

/** Colours come from 0 to 1 or up to 255, and text formats do not say which. Missing ones (NaN) become white. */
export function scaleColors(colors: Float64Array, stated?: number): Float64Array {
  const full = stated ?? (colors.some((value) => value >= 2) ? 255 : 1);
  return colors.map((value) => (Number.isNaN(value) ? 1 : Math.min(1, Math.max(0, value / full))));
}

/** Gathers vertices and faces for every reader, and holds them to the limits as they come. */
export class MeshBuilder {
  readonly warnings: string[] = [];
  private readonly positions = new GrowingArray(Float64Array);
  private readonly indices = new GrowingArray(Uint32Array);
  private readonly faceStarts = new GrowingArray(Uint32Array);
  private shortFaces = 0;
  private firstShortFace = '';

  constructor(private readonly place: Place) {
    this.faceStarts.push(0);
  }

  get vertexCount(): number {
    return this.positions.length / 3;
  }

  get faceCount(): number {
    return this.faceStarts.length - 1;
  }

  get cornerCount(): number {
    return this.indices.length;
  }

  addVertex(x: number, y: number, z: number): void {
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z)))
      throw errorAt(this.place, `the vertex (${x}, ${y}, ${z}) is not finite`, 'INVALID_MESH');
    checkLimit(this.place, 'vertices', this.vertexCount + 1);
    this.positions.push(x);
    this.positions.push(y);
    this.positions.push(z);
  }

  /** `vertex` counts from 0 and must be below `vertexCount`. */
  addCorner(vertex: number, vertexCount: number): void {
    if (!(vertex >= 0 && vertex < vertexCount && Number.isInteger(vertex))) {
      const cause = `a face uses vertex ${vertex}, but there are ${counted(vertexCount, 'vertex')}`;
      throw errorAt(this.place, `${cause}, numbered from 0`, 'INVALID_MESH');
    }
    this.indices.push(vertex);
    checkLimit(this.place, 'triangles', this.indices.length - 2 * this.faceStarts.length);
  }

  /**
   * Adds finite vertices, and whole faces that end at `faceEnds` in `corners`. Past a limit it adds nothing and returns
   * false, so that they can be added one by one, up to the place of the error.
   */
  addAll(positions: Float64Array, corners: Uint32Array, faceEnds = triangleEnds(corners)): boolean {
    const { cornerCount } = this;
    const triangles = cornerCount + corners.length - 2 * (this.faceCount + faceEnds.length);
    if (this.vertexCount + positions.length / 3 > LIMITS.vertices || triangles > LIMITS.triangles)
      return false;
    this.positions.append(positions);
    this.indices.append(corners);
    this.faceStarts.append(faceEnds.map((end) => cornerCount + end));
    return true;
  }

  /** Adds all at once if it can, and else one by one, up to the error. */
  addVertices(positions: Float64Array): void {
    if (wasm.areFinite({ values: positions }) && this.addAll(positions, NONE)) return;
    for (let i = 0; i < positions.length; i += 3)
      this.addVertex(positions[i], positions[i + 1], positions[i + 2]);
  }

  /** The same for triangles among the vertices so far. */
  addTriangles(corners: Float64Array): void {
    const areKnown = wasm.areVertices({ numbers: corners, count: this.vertexCount });
    if (areKnown && this.addAll(new Float64Array(0), new Uint32Array(corners))) return;
    for (let h = 0; h < corners.length; h++) {
      this.addCorner(corners[h], this.vertexCount);
      if (h % 3 === 2) this.endFace();
    }
  }

  /** Makes a face of the corners added since the last one. With fewer than three it drops them: false. */
  endFace(): boolean {
    const start = this.faceStarts.items[this.faceCount];
    if (this.indices.length - start >= 3) {
      this.faceStarts.push(this.indices.length);
      return true;
    }
    this.indices.length = start;
    if (this.shortFaces++ === 0) this.firstShortFace = describePlace(this.place);
    return false;
  }

  finish(): MeshFile {
    const { place, warnings, faceCount, vertexCount } = this;
    if (faceCount === 0) {
      const cause =
        vertexCount === 0
          ? 'the file holds no vertices and no faces'
          : `the file holds ${counted(vertexCount, 'point')} but no faces of three or more corners; ` +
            'make a surface of a point cloud first, for example by Poisson reconstruction';
      throw errorAt(typeof place === 'string' ? place : place.name, cause, 'INVALID_MESH');
    }
    if (this.shortFaces > 0) {
      const faces = counted(this.shortFaces, 'face');
      warnings.push(`${this.firstShortFace}: left out ${faces} with fewer than three corners, from here on`);
    }
    const mesh: MeshFile = { positions: this.positions.toArray(), indices: this.indices.toArray(), warnings };
    if (this.indices.length > 3 * faceCount) mesh.faceStarts = this.faceStarts.toArray();
    return mesh;
  }
}
