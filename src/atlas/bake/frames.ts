/** Tangent frames at the corners of triangles: x, y, z of the normals, and x, y, z, w of the tangents. */
export interface Frames {
  normals: Float64Array;
  tangents: Float32Array;
}

/** Writes the tangent, bitangent and normal at a point of triangle `t`, as a shader interpolates them. */
export function frameAt(
  { normals, tangents }: Frames,
  t: number,
  weights: Float64Array,
  out: Float64Array,
): void {
  const second = weights[1];
  const third = weights[2];
  const first = 1 - second - third;
  for (let k = 0; k < 3; k++) {
    out[k] =
      first * tangents[12 * t + k] + second * tangents[12 * t + 4 + k] + third * tangents[12 * t + 8 + k];
    out[6 + k] =
      first * normals[9 * t + k] + second * normals[9 * t + 3 + k] + third * normals[9 * t + 6 + k];
  }
  const sign = tangents[12 * t + 3] < 0 ? -1 : 1;
  out[3] = sign * (out[7] * out[2] - out[8] * out[1]);
  out[4] = sign * (out[8] * out[0] - out[6] * out[2]);
  out[5] = sign * (out[6] * out[1] - out[7] * out[0]);
  for (let at = 0; at < 9; at += 3) {
    const scale =
      1 / (Math.sqrt(out[at] * out[at] + out[at + 1] * out[at + 1] + out[at + 2] * out[at + 2]) || 1);
    for (let k = at; k < at + 3; k++) out[k] *= scale;
  }
}

/** Replaces a normal map's r, g, b by the direction that it stands for in a frame. `slope` is the material's factor. */
export function decodeNormal(texel: Float64Array, frame: Float64Array, slope: number): void {
  const x = slope * (2 * texel[0] - 1);
  const y = slope * (2 * texel[1] - 1);
  const z = 2 * texel[2] - 1;
  for (let k = 0; k < 3; k++) texel[k] = x * frame[k] + y * frame[3 + k] + z * frame[6 + k];
}

/** The inverse of `decodeNormal`. Between its corners a frame's tangent is not quite square to its normal. */
export function encodeNormal(texel: Float64Array, frame: Float64Array, slope: number): void {
  let [along, across, out, skew] = [0, 0, 0, 0];
  for (let k = 0; k < 3; k++) {
    along += texel[k] * frame[k];
    across += texel[k] * frame[3 + k];
    out += texel[k] * frame[6 + k];
    skew += frame[k] * frame[6 + k];
  }
  const x = (along - skew * out) / (1 - skew * skew) / slope;
  const y = across / slope;
  const z = (out - skew * along) / (1 - skew * skew);
  const length = Math.sqrt(x * x + y * y + z * z);
  const isSound = length > 0 && length < Infinity;
  texel[0] = isSound ? (x / length + 1) / 2 : 0.5;
  texel[1] = isSound ? (y / length + 1) / 2 : 0.5;
  texel[2] = isSound ? (z / length + 1) / 2 : 1;
}
