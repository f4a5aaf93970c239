import { Document } from '@gltf-transform/core';
import { EXTTextureWebP } from '@gltf-transform/extensions';
import { io } from '../../../support/assets.ts';

/** One mesh of squares side by side in the plane z = 0, each with its own material. `uvs` are those of two corners. */
export async function quads(parts) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const [mesh, textures] = [document.createMesh(), new Map()];
  for (const [
    i,
    { image, name, format = 'png', side = 1, uvs = [0, 0, 1, 1], color, isShiny },
  ] of parts.entries()) {
    if (format === 'webp') document.createExtension(EXTTextureWebP).setRequired(true);
    if (!textures.has(image))
      textures.set(image, document.createTexture(name).setImage(image).setMimeType(`image/${format}`));
    const corners = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ];
    const material = document.createMaterial(`material ${i}`).setRoughnessFactor(isShiny ? 0.1 : 1);
    material.setBaseColorTexture(textures.get(image));
    if (uvs[2] < 1) material.getBaseColorTextureInfo().setWrapS(33071).setWrapT(33071);
    const values = (type, of) => accessor(type, Float32Array.from(corners.flatMap(of)));
    const primitive = document
      .createPrimitive()
      .setMaterial(material)
      .setIndices(accessor('SCALAR', Uint16Array.of(0, 1, 2, 0, 2, 3)))
      .setAttribute(
        'POSITION',
        values('VEC3', ([x, y]) => [side * x + 2 * i, side * y, 0]),
      )
      .setAttribute(
        'TEXCOORD_0',
        values('VEC2', ([x, y]) => [uvs[2 * x], uvs[3 - 2 * y]]),
      );
    mesh.addPrimitive(
      color
        ? primitive.setAttribute(
            'COLOR_0',
            values('VEC4', () => color),
          )
        : primitive,
    );
  }
  document.createScene().addChild(document.createNode().setMesh(mesh));
  return { 'quads.glb': await io.writeBinary(document) };
}
