import * as THREE from 'three';
import type { BaseColors, BaseColorTexture } from '../model/base-colors.ts';
import type { DrawnMesh } from '../model/drawn-mesh.ts';
import type { DrawnMap } from '../playback/player.ts';
import { type Coloration, linearRange, NEUTRAL_COLOR, RAMP_LENGTH, rampColors } from '../state/coloration.ts';
import { onCleanup } from '../state/scope.ts';
import fragmentShader from './morph-mesh.frag?raw';
import vertexShader from './morph-mesh.vert?raw';
import { addTo, type ViewName } from './viewport.ts';

type Table = 'positions' | 'normals' | 'points' | 'depths' | 'values' | 'greys' | 'diffusion' | 'ramp';

const TABLE_WIDTH = 2048;
const FORMATS = {
  1: [THREE.RedFormat, 'R32F'],
  2: [THREE.RGFormat, 'RG32F'],
  3: [THREE.RGBFormat, 'RGB32F'],
} as const;

const WRAPS = {
  repeat: THREE.RepeatWrapping,
  clamp: THREE.ClampToEdgeWrapping,
  mirror: THREE.MirroredRepeatWrapping,
};

/** The shaders work in sRGB throughout, so that the legend's colours are the mesh's. */
const srgb = (css: string): THREE.Color => new THREE.Color().setStyle(css, THREE.NoColorSpace);

function freedWithScope<Resource extends { dispose(): void }>(resource: Resource): Resource {
  onCleanup(() => resource.dispose());
  return resource;
}

/** A texture used as an array of `count` entries of `size` floats. */
function table(count: number, size: 1 | 2 | 3): THREE.DataTexture {
  const rows = Math.ceil(count / TABLE_WIDTH);
  const [format, internalFormat] = FORMATS[size];
  const values = new Float32Array(rows * TABLE_WIDTH * size);
  const texture = new THREE.DataTexture(values, TABLE_WIDTH, rows, format, THREE.FloatType);
  return Object.assign(texture, { internalFormat, needsUpdate: true });
}

function fill(texture: THREE.DataTexture, values: ArrayLike<number>): THREE.DataTexture {
  texture.image.data?.set(values);
  texture.needsUpdate = true;
  return texture;
}

function refill(uniform: THREE.IUniform<THREE.DataTexture>, values: Float32Array, size: 1 | 2): void {
  if (values.length > (uniform.value.image.data?.length ?? 0)) {
    uniform.value.dispose();
    uniform.value = table(values.length / size, size);
  }
  fill(uniform.value, values);
}

function textureOf({ bitmap, wrap, isNearest }: BaseColorTexture): THREE.Texture {
  const filter = isNearest ? THREE.NearestFilter : THREE.LinearFilter;
  const texture = freedWithScope(
    new THREE.Texture(bitmap, undefined, WRAPS[wrap[0]], WRAPS[wrap[1]], filter),
  );
  return Object.assign(texture, { anisotropy: 8, needsUpdate: true });
}

/** The uniforms that every mesh in both views shares. They are explained in morph-mesh.frag. */
export const uniforms = {
  checkerSize: { value: 0 },
  image: { value: null as THREE.Texture | null },
  imageScale: { value: new THREE.Vector2() },
  imageCentre: { value: new THREE.Vector2() },
  brush: { value: new THREE.Vector4(0, 0, 0, 0) },
  brushCore: { value: 1 },
  mirroredBrush: { value: new THREE.Vector4(0, 0, 0, 0) },
  showsBaseColor: { value: false },
  sphereRadius: { value: 0 },
  showsFolds: { value: true },
};

const uniformsOfView = (morph: number) => ({
  morph: { value: morph },
  flatScale: { value: 1 },
  relief: { value: 1 },
  wireframe: { value: false },
  wiresOnly: { value: false },
  showsDiffusion: { value: false },
});
export const viewUniforms = { surface: uniformsOfView(0), flat: uniformsOfView(1) };

/** A triangle mesh that can be drawn as a surface, as its flat map or anywhere between. It is freed with its scope. */
export class MorphMesh {
  private readonly geometry = freedWithScope(new THREE.BufferGeometry());
  private readonly textures: Record<Table, THREE.IUniform<THREE.DataTexture>>;
  private readonly baseTextures: THREE.Texture[];
  private mapTriangles: Uint32Array;
  private readonly own = {
    hasDepth: { value: false },
    colored: { value: false },
    hasUnderlay: { value: false },
    colorOpacity: { value: 1 },
    logarithmic: { value: false },
    range: { value: new THREE.Vector2() },
    neutral: { value: srgb(NEUTRAL_COLOR) },
  };
  private rampFunction?: (place: number) => string;

  constructor({ positions, normals, triangles, diagonals }: DrawnMesh, baseColors?: BaseColors) {
    const { geometry } = this;
    const vertexCount = positions.length / 3;
    this.mapTriangles = triangles;
    const cornerDiagonals = new Uint8Array(triangles.length).map((_, h) => diagonals?.[(h / 3) | 0] ?? 0);
    geometry
      .setAttribute('vertex', new THREE.BufferAttribute(triangles, 1))
      .setAttribute('mapVertex', new THREE.BufferAttribute(triangles.slice(), 1))
      .setAttribute('diagonals', new THREE.BufferAttribute(cornerDiagonals, 1))
      .setDrawRange(0, triangles.length);
    if (baseColors) {
      geometry.setAttribute('ownColor', new THREE.BufferAttribute(baseColors.colors, 3, true));
      geometry.setAttribute('ownUv', new THREE.BufferAttribute(baseColors.uvs, 2));
      for (const { start, count, texture } of baseColors.runs) geometry.addGroup(start, count, texture + 1);
    } else geometry.addGroup(0, triangles.length, 0);
    this.baseTextures = baseColors?.textures.map(textureOf) ?? [];
    const ramp = new THREE.DataTexture(new Uint8Array(4 * RAMP_LENGTH), RAMP_LENGTH, 1);
    this.textures = {
      positions: { value: fill(table(vertexCount, 3), positions) },
      normals: { value: fill(table(vertexCount, 3), normals) },
      points: { value: table(vertexCount, 2) },
      depths: { value: table(1, 1) },
      values: { value: table(triangles.length / 3, 1) },
      greys: { value: table(1, 1) },
      diffusion: { value: table(1, 2) },
      ramp: { value: Object.assign(ramp, { magFilter: THREE.LinearFilter, minFilter: THREE.LinearFilter }) },
    };
    for (const texture of Object.values(this.textures)) onCleanup(() => texture.value.dispose());
  }

  /** `given` are the uniforms of a view, and any that take the place of shared ones. */
  showIn(view: ViewName, given: Record<string, THREE.IUniform>): THREE.Mesh {
    const materials = [null, ...this.baseTextures].map((texture) => {
      const base = { baseTexture: { value: texture }, hasBaseTexture: { value: texture !== null } };
      return new THREE.ShaderMaterial({
        vertexShader,
        fragmentShader,
        defines: { TABLE_WIDTH },
        uniforms: { ...uniforms, ...given, ...this.own, ...this.textures, ...base },
        side: THREE.DoubleSide,
        ...(given.wiresOnly.value && { transparent: true, depthTest: false, forceSinglePass: true }),
        // Leaves room for lines drawn on it.
        polygonOffset: true,
        polygonOffsetFactor: 2,
        polygonOffsetUnits: 4,
      });
    });
    const mesh = new THREE.Mesh(this.geometry, materials);
    addTo(view, mesh);
    return mesh;
  }

  /** `triangles` has the map's vertex at each corner. */
  setMap({ points, depths }: Pick<DrawnMap, 'points' | 'depths'>, triangles = this.mapTriangles): void {
    if (triangles !== this.mapTriangles)
      (this.geometry.attributes.mapVertex as THREE.BufferAttribute).set(triangles).needsUpdate = true;
    this.mapTriangles = triangles;
    this.own.hasDepth.value = depths !== undefined;
    refill(this.textures.points, points, 2);
    if (depths) refill(this.textures.depths, depths, 1);
  }

  /** For each of the map's vertices: its density, and the logarithm of its weight. */
  setDiffusion(densities: Float32Array, logPaint: Float32Array): void {
    const pairs = new Float32Array(2 * logPaint.length).map((_, i) =>
      i % 2 ? logPaint[i >> 1] : Math.log(Math.max(1e-3, densities[i >> 1])),
    );
    refill(this.textures.diffusion, pairs, 2);
  }

  setColoration(coloration: Coloration | undefined): void {
    this.own.colored.value = coloration !== undefined;
    if (!coloration) return;
    const { scale, values, underlay } = coloration;
    this.own.hasUnderlay.value = underlay !== undefined;
    this.own.colorOpacity.value = underlay?.opacity ?? 1;
    if (underlay) refill(this.textures.greys, underlay.greys, 1);
    this.own.logarithmic.value = scale.logarithmic ?? false;
    this.own.range.value.fromArray(linearRange(scale));
    fill(this.textures.values.value, values);
    if (scale.ramp === this.rampFunction) return;
    this.rampFunction = scale.ramp;
    const texels = rampColors(scale)
      .map(srgb)
      .flatMap(({ r, g, b }) => [r, g, b, 1].map((channel) => Math.round(255 * channel)));
    fill(this.textures.ramp.value, texels);
  }
}
