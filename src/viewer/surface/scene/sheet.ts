import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DataTexture,
  DoubleSide,
  FloatType,
  type IUniform,
  LinearFilter,
  Mesh,
  NoColorSpace,
  RedFormat,
  RGBFormat,
  RGFormat,
  ShaderMaterial,
  type Texture,
  Vector2,
  Vector4,
} from 'three';
import type { DrawnMesh } from '../model/drawn-mesh.ts';
import { type Coloration, linearRange, NEUTRAL_COLOR } from './color-scales.ts';
import fragmentShader from './sheet.frag?raw';
import vertexShader from './sheet.vert?raw';

const TABLE_WIDTH = 2048;
const RAMP_LENGTH = 256;
const FORMATS = { 1: [RedFormat, 'R32F'], 2: [RGFormat, 'RG32F'], 3: [RGBFormat, 'RGB32F'] } as const;

/** The shaders work in sRGB throughout, so that the legend's colours are the mesh's. */
const srgb = (css: string): Color => new Color().setStyle(css, NoColorSpace);

/** A texture used as an array of `count` entries of `size` floats. */
function table(count: number, size: 1 | 2 | 3): DataTexture {
  const rows = Math.ceil(count / TABLE_WIDTH);
  const [format, internalFormat] = FORMATS[size];
  const texture = new DataTexture(
    new Float32Array(rows * TABLE_WIDTH * size),
    TABLE_WIDTH,
    rows,
    format,
    FloatType,
  );
  return Object.assign(texture, { internalFormat, needsUpdate: true });
}

function fill(texture: DataTexture, values: ArrayLike<number>): DataTexture {
  texture.image.data?.set(values);
  texture.needsUpdate = true;
  return texture;
}

/** The uniforms that every sheet in both views shares. They are explained in sheet.frag. */
export function sharedLook() {
  return {
    checkerSize: { value: 0 },
    image: { value: null as Texture | null },
    imageScale: { value: new Vector2() },
    brush: { value: new Vector4(0, 0, 0, 0) },
    brushCore: { value: 1 },
  };
}

/** The uniforms that belong to one view. */
export function viewLook(morph: number) {
  return {
    morph: { value: morph },
    flatScale: { value: 1 },
    relief: { value: 1 },
    wireframe: { value: false },
  };
}

/** A triangle mesh that can be drawn as a surface, as its flat map or anywhere between. */
export class Sheet {
  private readonly geometry = new BufferGeometry();
  private readonly materials: ShaderMaterial[] = [];
  private readonly textures: Record<'positions' | 'normals' | 'points' | 'values' | 'ramp', DataTexture>;
  private readonly coloring = {
    colored: { value: false },
    logarithmic: { value: false },
    range: { value: new Vector2() },
    neutral: { value: srgb(NEUTRAL_COLOR) },
  };
  private readonly vertexCount: number;
  private rampFunction?: (place: number) => string;

  constructor({ positions, normals, triangles }: DrawnMesh) {
    this.vertexCount = positions.length / 3;
    this.geometry.setAttribute('vertex', new BufferAttribute(triangles, 1)).setDrawRange(0, triangles.length);
    const ramp = new DataTexture(new Uint8Array(4 * RAMP_LENGTH), RAMP_LENGTH, 1);
    this.textures = {
      positions: fill(table(this.vertexCount, 3), positions),
      normals: fill(table(this.vertexCount, 3), normals),
      points: table(this.vertexCount, 2),
      values: table(triangles.length / 3, 1),
      ramp: Object.assign(ramp, { magFilter: LinearFilter, minFilter: LinearFilter }),
    };
  }

  createMesh(looks: Record<string, IUniform>): Mesh {
    const textures = Object.entries(this.textures).map(([name, value]) => [name, { value }]);
    const material = new ShaderMaterial({
      vertexShader,
      fragmentShader,
      defines: { TABLE_WIDTH },
      uniforms: { ...looks, ...this.coloring, ...Object.fromEntries(textures) },
      side: DoubleSide,
      // Leaves room for lines drawn on it.
      polygonOffset: true,
      polygonOffsetFactor: 2,
      polygonOffsetUnits: 4,
    });
    this.materials.push(material);
    return Object.assign(new Mesh(this.geometry, material), { frustumCulled: false });
  }

  /** Points beyond the sheet's own, the sea's, are ignored. */
  setPoints(points: Float32Array): void {
    fill(this.textures.points, points.subarray(0, 2 * this.vertexCount));
  }

  setColoration(coloration: Coloration | undefined): void {
    this.coloring.colored.value = coloration !== undefined;
    if (!coloration) return;
    const { scale, values } = coloration;
    this.coloring.logarithmic.value = scale.logarithmic;
    this.coloring.range.value.fromArray(linearRange(scale));
    fill(this.textures.values, values);
    if (scale.ramp === this.rampFunction) return;
    this.rampFunction = scale.ramp;
    const texels = Array.from({ length: RAMP_LENGTH }, (_, i) => srgb(scale.ramp((i + 0.5) / RAMP_LENGTH)));
    fill(
      this.textures.ramp,
      texels.flatMap(({ r, g, b }) => [r, g, b, 1].map((channel) => Math.round(255 * channel))),
    );
  }

  dispose(): void {
    for (const resource of [this.geometry, ...this.materials, ...Object.values(this.textures)])
      resource.dispose();
  }
}
