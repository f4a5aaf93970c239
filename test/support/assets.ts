// Textured models, made with none of the product's code.

import { readFileSync } from 'node:fs';
import { Document, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, KHRMaterialsClearcoat, KHRTextureTransform } from '@gltf-transform/extensions';
import { decode, encode } from 'fast-png';
import validator from 'gltf-validator';
import { BufferAttribute, BufferGeometry } from 'three';
import { facesOf, parametric, pointsOf } from './meshes.ts';

const TURN = 2 * Math.PI;
export const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);

/** `paint` gives r, g, b and perhaps alpha, from 0 to 1, for x and y from the top left corner. */
export function png(size: number, paint: (x: number, y: number) => number[]): Uint8Array {
  const data = new Uint8Array(4 * size * size).fill(255);
  for (let i = 0; i < size * size; i++) {
    const color = paint(((i % size) + 0.5) / size, (Math.floor(i / size) + 0.5) / size);
    data.set(
      color.map((value) => Math.round(255 * value)),
      4 * i,
    );
  }
  return encode({ width: size, height: size, data });
}

export const waves = (x, y) => [
  0.5 + 0.45 * Math.sin(2 * TURN * x),
  0.5 + 0.45 * Math.cos(TURN * y),
  0.5 + 0.3 * Math.sin(TURN * (x + y)),
];

function dimples(x, y) {
  const normal = [0.7 * Math.sin(3 * TURN * x), 0.7 * Math.cos(2 * TURN * y), 1];
  return normal.map((value) => 0.5 + (0.5 * value) / Math.hypot(...normal));
}

/** A vase about the y axis. Its own UVs are the unit square, with a seam at the back. */
export function vase(columns = 24, rows = 14) {
  const mesh = parametric(columns, rows, (u, v) => {
    const radius = 0.15 + 0.5 * Math.sin(0.92 * Math.PI * v) ** 2;
    return [-radius * Math.sin(TURN * (u % 1)), 1.6 * v - 0.8, -radius * Math.cos(TURN * (u % 1))];
  });
  return { ...mesh, uvs: pointsOf(parametric(columns, rows, (u, v) => [u, v, 0])).map(([u, v]) => [u, v]) };
}

export function vaseObj(library = 'vase.mtl'): Record<string, string | Uint8Array> {
  const mesh = vase();
  const faces = facesOf(mesh).map((face) => `f ${face.map((v) => `${v + 1}/${v + 1}`).join(' ')}`);
  const lines = [
    `mtllib ${library}`,
    ...pointsOf(mesh).map((point) => `v ${point.join(' ')}`),
    ...mesh.uvs.map((uv) => `vt ${uv.join(' ')}`),
    ...['g foot', 'usemtl clay', ...faces.slice(0, 96)],
    ...['g body', 'usemtl glaze', ...faces.slice(96)],
  ];
  return {
    'vase.obj': `${lines.join('\n')}\n`,
    'vase.mtl': 'newmtl clay\nKd 0.6 0.3 0.1\nNs 12\nnewmtl glaze\nKd 1 1 1\nmap_Kd glaze.png\n',
    'glaze.png': png(128, waves),
  };
}

/**
 * The vase as a GLB with a colour and a normal map. `mirrored` folds its UVs in two, `tiled` repeats the colours through
 * a texture transform, and `rigged` adds a skin, a morph target, an animation, an extension and a mesh that is used twice.
 */
export function vaseGlb({ mirrored = false, tiled = false, rigged = false, clear = false } = {}) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const texture = (paint) => document.createTexture().setMimeType('image/png').setImage(png(256, paint));
  const mesh = vase();
  const points = pointsOf(mesh);
  const geometry = new BufferGeometry().setAttribute(
    'position',
    new BufferAttribute(Float32Array.from(mesh.positions), 3),
  );
  geometry.setIndex([...mesh.indices]).computeVertexNormals();
  const material = document
    .createMaterial('glaze')
    .setMetallicFactor(0)
    .setRoughnessFactor(0.6)
    .setBaseColorTexture(texture((x, y) => [...waves(x, y), clear ? 0.5 + 0.5 * Math.sin(TURN * x) : 1]))
    .setAlphaMode(clear ? 'BLEND' : 'OPAQUE')
    .setNormalTexture(texture(dimples));
  if (tiled) {
    const transform = document.createExtension(KHRTextureTransform).createTransform();
    material
      .getBaseColorTextureInfo()
      .setWrapS(33648)
      .setExtension(
        'KHR_texture_transform',
        transform.setScale([2.5, 1.5]).setRotation(0.4).setOffset([0.1, 0.3]),
      );
  }
  const primitive = () =>
    document
      .createPrimitive()
      .setMaterial(material)
      .setIndices(accessor('SCALAR', mesh.indices))
      .setAttribute('POSITION', accessor('VEC3', Float32Array.from(mesh.positions)))
      .setAttribute('NORMAL', accessor('VEC3', geometry.attributes.normal.array))
      .setAttribute(
        'TEXCOORD_0',
        accessor(
          'VEC2',
          Float32Array.from(mesh.uvs.flatMap(([u, v]) => [mirrored ? Math.abs(1 - 2 * u) : u, 1 - v])),
        ),
      );
  const body = primitive();
  const node = document.createNode('vase').setMesh(document.createMesh('vase').addPrimitive(body));
  const scene = document.createScene('table').addChild(node);
  if (rigged) {
    const lip = document.createNode('lip');
    const foot = document.createNode('foot').addChild(lip);
    scene.addChild(foot);
    node.setSkin(document.createSkin('bones').addJoint(foot).addJoint(lip));
    body
      .setAttribute(
        'JOINTS_0',
        accessor('VEC4', Uint8Array.from(points.flatMap(([, y]) => (y > 0 ? [0, 1, 0, 0] : [0, 0, 0, 0])))),
      )
      .setAttribute(
        'WEIGHTS_0',
        accessor(
          'VEC4',
          Float32Array.from(points.flatMap(([, y]) => (y > 0 ? [1 - y, y, 0, 0] : [1, 0, 0, 0]))),
        ),
      )
      .addTarget(
        document
          .createPrimitiveTarget('wide')
          .setAttribute(
            'POSITION',
            accessor('VEC3', Float32Array.from(points.flatMap(([x]) => [x / 3, 0, 0]))),
          ),
      );
    node.getMesh().setWeights([0.5]);
    const sampler = document
      .createAnimationSampler()
      .setInput(accessor('SCALAR', Float32Array.of(0, 1)))
      .setOutput(accessor('VEC4', Float32Array.of(0, 0, 0, 1, 0, 0, 0.6, 0.8)));
    const channel = document
      .createAnimationChannel()
      .setSampler(sampler)
      .setTargetNode(lip)
      .setTargetPath('rotation');
    document.createAnimation('bow').addSampler(sampler).addChannel(channel);
    material.setExtension(
      'KHR_materials_clearcoat',
      document.createExtension(KHRMaterialsClearcoat).createClearcoat().setClearcoatFactor(0.3),
    );
    const cup = document.createMesh('cup').addPrimitive(primitive());
    for (const x of [-1, 1])
      scene.addChild(
        document
          .createNode(`cup ${x}`)
          .setMesh(cup)
          .setTranslation([1.2 * x, -0.4, 0])
          .setScale([0.5 * x, 0.5, 0.5]),
      );
  }
  document.getRoot().setDefaultScene(scene);
  return io.writeBinary(document);
}

/** What Khronos's validator calls errors. */
export async function validationErrors(glb: Uint8Array): Promise<string[]> {
  const { issues } = await validator.validateBytes(new Uint8Array(glb));
  return issues.messages
    .filter(({ severity }) => severity === 0)
    .map(({ code, pointer }) => `${code} ${pointer}`);
}

export const fixture = (name: string) => readFileSync(new URL(`../fixtures/assets/${name}`, import.meta.url));

export const jsonOf = (glb: Uint8Array) =>
  JSON.parse(String(Buffer.from(glb).subarray(20, 20 + Buffer.from(glb).readUInt32LE(12))));

/** A PNG's pixels, read by a decoder that is not the product's. `at` takes glTF's u and v, and gives r, g, b, a. */
export function pixelsOf(bytes: Uint8Array) {
  const { width, height, channels, data } = decode(bytes);
  const at = ([u, v]: number[]) => {
    const first = channels * (Math.floor(v * height) * width + Math.floor(u * width));
    return [...data.subarray(first, first + channels), 255].slice(0, 4);
  };
  return { width, height, channels, data, at };
}

/** A unit square in the plane z = 0 whose UVs are its x and y, with these lines for its material. */
export const squareObj = (mtl: string, images = {}) => ({
  'a.obj':
    'mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n',
  'a.mtl': `newmtl m\n${mtl}\n`,
  ...images,
});

/** The new UV of the point x, y of a flat primitive that is mapped by one affine map. */
export function uvAt(primitive, [x, y]: number[], set = 0) {
  const corners = [...primitive.getIndices().getArray().subarray(0, 3)];
  const [[a, b, c], uvs] = ['POSITION', `TEXCOORD_${set}`].map((name) =>
    corners.map((v) => primitive.getAttribute(name).getElement(v, [])),
  );
  const area = (p, q) => (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
  const shares = [area(b, c), area(c, a), area(a, b)];
  const total = shares[0] + shares[1] + shares[2];
  return [0, 1].map((k) => shares.reduce((sum, share, i) => sum + (share / total) * uvs[i][k], 0));
}
