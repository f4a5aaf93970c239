// Corners are drawn unindexed and fetch their vertex from tables. That gives each triangle a colour of its
// own, while a new iteration uploads only two numbers for each vertex.

in uint vertex;
// The same corner's vertex in the map, whose seams may be others.
in uint mapVertex;
in vec3 ownColor;
in vec2 ownUv;
// Bit k is set if the side opposite corner k only splits a polygon.
in float diagonals;

uniform highp sampler2D positions;
uniform highp sampler2D normals;
uniform highp sampler2D points;
uniform highp sampler2D depths;
uniform bool hasDepth;
uniform highp sampler2D values;
uniform highp sampler2D greys;
uniform bool hasUnderlay;
uniform float colorOpacity;
uniform highp sampler2D diffusion;
uniform bool showsDiffusion;
uniform sampler2D ramp;
uniform bool colored;
uniform bool logarithmic;
uniform vec2 range;
uniform vec3 neutral;
uniform float morph;
uniform float flatScale;

out vec3 onSurface;
out vec3 smoothNormal;
out vec3 onMap;
out vec3 baseColor;
out vec2 baseUv;
out vec3 barycentric;
out vec2 logDensityAndPaint;
flat out vec3 faceColor;

vec4 entry(highp sampler2D table, int index) {
  return texelFetch(table, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0);
}

void main() {
  onSurface = entry(positions, int(vertex)).xyz;
  smoothNormal = entry(normals, int(vertex)).xyz;
  onMap = vec3(entry(points, int(mapVertex)).xy, hasDepth ? entry(depths, int(mapVertex)).x : 0.0);
  baseColor = ownColor;
  baseUv = ownUv;
  barycentric = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
  barycentric += 1e3 * vec3((ivec3(diagonals) >> ivec3(0, 1, 2)) & 1);
  logDensityAndPaint = showsDiffusion ? entry(diffusion, int(mapVertex)).xy : vec2(0.0);

  faceColor = neutral;
  if (colored) {
    float value = entry(values, gl_VertexID / 3).x;
    float linear = logarithmic ? log(clamp(value, 1e-30, 1e30)) : value;
    if (hasUnderlay) faceColor = entry(greys, gl_VertexID / 3).xxx;
    // Below these are MASKED and NOT_DRAWN.
    if (value < -1e38) faceColor = vec3(0.3, 0.33, 0.38);
    else if (value > -5e37)
      faceColor = mix(faceColor, textureLod(ramp, vec2((linear - range.x) / (range.y - range.x), 0.5), 0.0).rgb, colorOpacity);
  }

  vec3 place = mix(onSurface, flatScale * onMap, morph);
  gl_Position = projectionMatrix * modelViewMatrix * vec4(place, 1.0);
}
