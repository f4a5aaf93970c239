// Makes the picture that opens docs/textures.md.
import { resolve } from 'node:path';
import { readMesh, unwrap, writeAsset } from '../../src/index.ts';
import { vase } from '../../src/samples/vase.ts';
import { startRenderer } from '../browser/render/renderer.ts';
import { io } from '../support/assets.ts';

const [PANEL, TEXELS] = [270, 256];
const address = (png) => `data:image/png;base64,${Buffer.from(png).toString('base64')}`;

/** The model with its texture shrunk by the browser's best filter. */
async function shrunk(page, glb) {
  const document = await io.readBinary(glb);
  const [texture] = document.getRoot().listTextures();
  const shrink = async ([source, side]) => {
    const options = { resizeWidth: side, resizeHeight: side, resizeQuality: 'high' };
    const canvas = Object.assign(globalThis.document.createElement('canvas'), { width: side, height: side });
    canvas
      .getContext('2d')
      .drawImage(await createImageBitmap(await (await fetch(source)).blob(), options), 0, 0);
    return canvas.toDataURL().split(',')[1];
  };
  texture.setImage(Buffer.from(await page.evaluate(shrink, [address(texture.getImage()), TEXELS]), 'base64'));
  return io.writeBinary(document);
}

export async function texturePictures(): Promise<void> {
  const { files } = await vase();
  const readResource = (path) => files.find(({ name }) => name === path)?.bytes;
  const model = await readMesh(files[0].bytes, files[0].name, { asset: true, readResource });
  const glbOf = async (options = {}) => (await writeAsset(model, 'a.glb', options)).files[0].bytes;
  const original = await glbOf();
  const detailed = await glbOf({ map: await unwrap(model, { preset: 'detail', size: TEXELS }) });
  const renderer = await startRenderer();
  try {
    const figures = [];
    for (const [caption, glb] of [
      ['1024 texels a side', original],
      [`Shrunk to ${TEXELS}`, await shrunk(renderer.page, original)],
      [`Unwrapped by detail to ${TEXELS}`, detailed],
    ]) {
      const view = await renderer.render({ 'a.glb': glb }, { size: 4 * PANEL, from: [0, 0.1, 1] });
      const image = (await io.readBinary(glb)).getRoot().listTextures()[0].getImage();
      const panel = (png, fit) =>
        `<div style="width:${PANEL}px;height:${PANEL}px;margin:4px;background:url(${address(png)}) center/${fit}"></div>`;
      figures.push(`<div>${caption}${panel(view, 'auto')}${panel(image, 'cover')}</div>`);
    }
    if (renderer.errors.length > 0) throw new Error(renderer.errors.join('\n'));
    const style = 'display:inline-flex;padding:8px;background:#fff;font:15px sans-serif;text-align:center';
    await renderer.page.setContent(`<main style="${style}">${figures.join('')}</main>`);
    await renderer.page
      .locator('main')
      .screenshot({ path: resolve(import.meta.dirname, '../../docs/pictures/textures.png') });
  } finally {
    await renderer.close();
  }
}
