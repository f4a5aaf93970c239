uniform mat3 normalMatrix;
// How strongly light and shade show, from 0 to 1.
uniform float relief;
uniform bool wireframe;
// Whether nothing but the edges of the faces in front is drawn.
uniform bool wiresOnly;
uniform bool showsDiffusion;
// The side of a checkerboard square in the map, or 0 for none.
uniform float checkerSize;
uniform sampler2D image;
// From the map to the image's coordinates, or 0 for none.
uniform vec2 imageScale;
uniform vec2 imageCentre;
// The centre on the surface and the radius, which is 0 for none.
uniform vec4 brush;
// The share of the radius that is painted in full.
uniform float brushCore;
// The centre of the brush's mirror image, and the radius.
uniform vec4 mirroredBrush;
// Whether the model's own colours show, and whether these faces have a texture among them.
uniform bool showsBaseColor;
uniform bool hasBaseTexture;
uniform sampler2D baseTexture;
// The sphere's radius, or 0 in the plane.
uniform float sphereRadius;
// Between two unfolded maps a face may turn over for a moment, which is no fault of either.
uniform bool showsFolds;
uniform float morph;
uniform vec3 neutral;

in vec3 onSurface;
in vec3 smoothNormal;
in vec3 onMap;
in vec3 baseColor;
in vec2 baseUv;
in vec3 barycentric;
in vec2 logDensityAndPaint;
flat in vec3 faceColor;

const vec3 KEY_LIGHT = normalize(vec3(-0.45, 0.55, 0.7));
const vec3 INK = vec3(0.06, 0.08, 0.11);
const vec3 FOLD = vec3(0.8, 0.95, 0.1);
// These three are DIFFUSED_SCALE's.
const vec3 SPARSE = vec3(0.48, 0.36, 0.84);
const vec3 DENSE = vec3(1.0, 0.72, 0.0);
const float LOG_FULL_DENSITY = log(3.0);
// A painted region is outlined where its weight is this far from 1.
const float LOG_PAINT_EDGE = log(1.15);

float light() {
  vec3 faceNormal = normalize(cross(dFdx(onSurface) * 1e4, dFdy(onSurface) * 1e4) + vec3(0.0, 0.0, 1e-12));
  vec3 normal = normalize(normalMatrix * ((gl_FrontFacing ? smoothNormal : -smoothNormal) + 0.05 * faceNormal));
  // The flat map shows the back of a closed surface too, which would otherwise lie in shadow.
  if (isOrthographic) normal.z = abs(normal.z);
  float key = max(0.0, 0.5 + 0.5 * dot(normal, KEY_LIGHT));
  return mix(1.0, 0.29 + 0.56 * pow(key, 2.5) + 0.25 * abs(normal.z), relief);
}

// 1 or -1, and smooth across the edges of the squares.
float checker() {
  vec2 cell = onMap.xy / checkerSize;
  if (sphereRadius > 0.0) {
    // Cells of equal area: even in longitude and in height.
    float turn = atan(onMap.x, onMap.z) / 6.2831853;
    cell = vec2(36.0 * turn, 7.0 * onMap.y / sphereRadius);
  }
  vec2 wave = clamp((abs(mod(cell - 0.5, 2.0) - 1.0) - 0.5) * 2.0 / fwidth(cell), -1.0, 1.0);
  return wave.x * wave.y;
}

float wires() {
  vec3 perPixel = fwidth(barycentric) + 1e-9;
  vec3 pixels = barycentric / perPixel;
  float line = 1.0 - smoothstep(0.0, 1.0, min(pixels.x, min(pixels.y, pixels.z)));
  // Triangles of a pixel or two would be all wire.
  return line * mix(0.75, 0.15, smoothstep(0.05, 0.6, max(perPixel.x, max(perPixel.y, perPixel.z))));
}

vec3 withCursor(vec3 color, vec4 ball) {
  float reach = distance(onSurface, ball.xyz) / ball.w;
  float perPixel = fwidth(reach) + 1e-9;
  float fromRim = abs(reach - 1.0) / perPixel;
  color = mix(color, INK, 0.35 * (1.0 - smoothstep(0.2, 1.2, abs(reach - brushCore) / perPixel)));
  color = mix(color, INK, 0.85 * (1.0 - smoothstep(1.3, 2.3, fromRim)));
  return mix(color, vec3(1.0), 1.0 - smoothstep(0.3, 1.1, fromRim));
}

// A tint that fades as the density evens out, so that the paint and the shading show through it.
vec3 withDensity(vec3 color) {
  float excess = clamp(logDensityAndPaint.x / LOG_FULL_DENSITY, -1.0, 1.0);
  return mix(color, excess > 0.0 ? DENSE : SPARSE, 0.72 * pow(abs(excess), 0.8));
}

vec3 withPaintOutline(vec3 color) {
  float paint = logDensityAndPaint.y;
  float pixels = abs(abs(paint) - LOG_PAINT_EDGE) / (fwidth(paint) + 1e-9);
  return mix(color, paint > 0.0 ? vec3(0.7, 0.08, 0.12) : vec3(0.08, 0.3, 0.65), 1.0 - smoothstep(0.8, 1.8, pixels));
}

void main() {
  if (wiresOnly) {
    gl_FragColor = vec4(INK, gl_FrontFacing ? 0.7 * wires() : 0.0);
    return;
  }
  vec3 color = faceColor;
  if (showsBaseColor) {
    vec3 base = hasBaseTexture ? baseColor * texture(baseTexture, baseUv).rgb : baseColor;
    // Paint covers some of it, or none would show on a dark model.
    color *= mix(base, vec3(1.0), 0.6 * smoothstep(0.05, 0.6, distance(faceColor, neutral)));
  }
  if (imageScale.x > 0.0) {
    vec4 picture = texture(image, 0.5 + (onMap.xy - imageCentre) * imageScale);
    color *= mix(vec3(1.0), picture.rgb, picture.a);
  }
  if (checkerSize > 0.0) color *= showsBaseColor ? 0.91 + 0.09 * checker() : 0.94 + 0.06 * checker();
  if (showsDiffusion) color = withDensity(color);
  color *= light();
  if (showsDiffusion) color = withPaintOutline(color);
  if (sphereRadius > 0.0) color *= mix(1.0, 0.6 + 0.4 * abs(normalize(normalMatrix * onMap + 1e-9).z), morph);
  // Seen from behind, the surface is dimmed; in the flat map, a face that shows its back is folded.
  if (!gl_FrontFacing) color = isOrthographic ? (showsFolds ? FOLD : color) : color * vec3(0.62, 0.68, 0.78);
  if (wireframe) color = mix(color, INK, wires());
  if (brush.w > 0.0) color = withCursor(color, brush);
  if (mirroredBrush.w > 0.0) color = mix(color, withCursor(color, mirroredBrush), 0.5);
  gl_FragColor = vec4(color, 1.0);
}
