import { Box3, Matrix4, Vector3 } from 'three';
import { areaVector, type Vector3 as Triple } from '../../mesh/geometry.ts';

/** Triangles made ready to draw. */
export interface Shape {
  /** x, y, z for each vertex, inside the unit sphere. */
  positions: Float32Array;
  /** x, y, z for each vertex; zero on a crease, where each face is lit by its own normal. */
  normals: Float32Array;
  triangles: Uint32Array;
}

/** How a mesh is moved into view: f32 cannot hold tiny units, huge units or a far origin. */
export interface Placement {
  centre: Triple;
  /** View units for each of the mesh's own. */
  scale: number;
  /** The elements of the rotation that turns its front to +z. */
  turn: number[];
  planar: boolean;
}

const CREASE_COSINE = Math.cos((35 * Math.PI) / 180);
/** A surface whose normals agree less than this has no front to speak of, and keeps its axes. */
const LEAST_AGREEMENT = 0.35;

function forEachNormal(
  positions: ArrayLike<number>,
  triangles: Uint32Array,
  visit: (normal: Vector3, corner: number) => void,
): void {
  const triple: Triple = [0, 0, 0];
  const normal = new Vector3();
  for (let h = 0; h < triangles.length; h += 3) {
    visit(
      normal.fromArray(areaVector(positions, triangles[h], triangles[h + 1], triangles[h + 2], triple)),
      h,
    );
  }
}

export function placementOf(positions: Float64Array, triangles: Uint32Array): Placement {
  const centre = new Box3().setFromArray(positions).getCenter(new Vector3());
  const point = new Vector3();
  let radius = 0;
  for (let i = 0; i < positions.length; i += 3) {
    radius = Math.max(radius, point.fromArray(positions, i).distanceTo(centre));
  }
  const front = new Vector3();
  let area = 0;
  forEachNormal(positions, triangles, (normal) => {
    front.add(normal);
    area += normal.length();
  });
  const agreement = front.length() / area;
  const planar = agreement > 0.9999;
  front.normalize();
  const turn = new Matrix4();
  if (planar || (agreement > LEAST_AGREEMENT && front.z < Math.SQRT1_2)) {
    const up = Math.abs(front.y) > 0.9 ? new Vector3(0, 0, -Math.sign(front.y)) : new Vector3(0, 1, 0);
    turn.lookAt(front, new Vector3(), up).transpose();
  }
  return { centre: centre.toArray(), scale: 1 / radius, turn: turn.elements, planar };
}

function vertexNormals(positions: Float32Array, triangles: Uint32Array): Float32Array {
  const normals = new Float32Array(positions.length);
  const total = new Vector3();
  forEachNormal(positions, triangles, (normal, first) => {
    for (let h = first; h < first + 3; h++) {
      total
        .fromArray(normals, 3 * triangles[h])
        .add(normal)
        .toArray(normals, 3 * triangles[h]);
    }
  });
  for (let i = 0; i < normals.length; i += 3) total.fromArray(normals, i).normalize().toArray(normals, i);
  forEachNormal(positions, triangles, (normal, first) => {
    for (let h = first; h < first + 3; h++) {
      const at = 3 * triangles[h];
      if (total.fromArray(normals, at).dot(normal) < CREASE_COSINE * normal.length())
        normals.fill(0, at, at + 3);
    }
  });
  return normals;
}

export function shapeOf(source: ArrayLike<number>, triangles: Uint32Array, placement: Placement): Shape {
  const centre = new Vector3(...placement.centre);
  const turn = new Matrix4().fromArray(placement.turn);
  const positions = new Float32Array(source.length);
  const point = new Vector3();
  for (let i = 0; i < source.length; i += 3) {
    point
      .fromArray(source, i)
      .sub(centre)
      .multiplyScalar(placement.scale)
      .applyMatrix4(turn)
      .toArray(positions, i);
  }
  return { positions, normals: vertexNormals(positions, triangles), triangles };
}
