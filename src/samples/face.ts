import { atCentres, type Sample, type TriangleMesh } from './sample.ts';

// Landmarks of MediaPipe's face model. Subdivision keeps their vertex numbers.
const EYE_OUTER_CORNER = 263;
const EYE_INNER_CORNER = 362;
const NOSE_BRIDGE = 168;
const NOSE_BASE = 2;
const NOSE_WING = 358;

/** The faces whose centres, seen from the front, pass a test that is the same on the left and the right. */
function symmetricRegion(mesh: TriangleMesh, contains: (x: number, y: number) => boolean): Uint32Array {
  const inside = atCentres(mesh, (x, y) => Number(contains(Math.abs(x), y)));
  return Uint32Array.from(inside.keys()).filter((face) => inside[face]);
}

function eyes(mesh: TriangleMesh): Uint32Array {
  const [outerX, outerY] = mesh.positions.subarray(3 * EYE_OUTER_CORNER);
  const [innerX, innerY] = mesh.positions.subarray(3 * EYE_INNER_CORNER);
  const width = outerX - innerX;
  return symmetricRegion(
    mesh,
    (x, y) => Math.hypot((x - (innerX + outerX) / 2) / 0.72, (y - (innerY + outerY) / 2) / 0.42) < width,
  );
}

/** A pear shape: round at the wings, narrowing to the bridge. */
function nose(mesh: TriangleMesh): Uint32Array {
  const top = mesh.positions[3 * NOSE_BRIDGE + 1];
  const base = mesh.positions[3 * NOSE_BASE + 1];
  const halfWidth = mesh.positions[3 * NOSE_WING];
  return symmetricRegion(mesh, (x, y) => {
    const up = (y - base) / (top - base);
    return (x / (halfWidth * (1.25 - 0.85 * up))) ** 2 + (2 * up - 1) ** 4 < 1;
  });
}

/** A human face that looks along +z with +y up, in centimetres. */
export async function face(): Promise<Sample> {
  const { positions, indices } = await import('../../assets/generated/face.ts');
  const mesh = {
    positions: Float64Array.from(positions.split(','), Number),
    indices: Uint32Array.from(indices.split(','), Number),
  };
  const weights = new Float64Array(mesh.indices.length / 3).fill(1);
  return { mesh, weights, regions: { eyes: eyes(mesh), nose: nose(mesh) } };
}
