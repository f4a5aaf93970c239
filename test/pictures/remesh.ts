// Makes the picture that opens docs/remeshing.md.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { remesh, writeAsset, writeMesh } from '../../src/index.ts';
import { loadSample } from '../../src/samples/samples.ts';
import { startRenderer } from '../browser/render/renderer.ts';
import { pointsOf, torus, transformed } from '../support/meshes.ts';
import { drumAndWire } from '../unit/remesh/parts.ts';

const SIZE = 300;

/** A ring with fine twisted ribs, and a colour that changes round it. */
function paintedRope() {
  const rope = transformed(torus(300, 100), (x, y, z) => {
    const [around, out] = [Math.atan2(y, x), Math.hypot(x, y) - 1];
    const swell = 1 + 0.035 * Math.sin(28 * around + 6 * Math.atan2(z, out));
    return [(1 + swell * out) * Math.cos(around), (1 + swell * out) * Math.sin(around), swell * z];
  });
  return {
    ...rope,
    colors: pointsOf(rope).flatMap(([x, y]) => [0.65 + 0.2 * x, 0.55 + 0.15 * y, 0.5 - 0.25 * x]),
  };
}

export async function remeshPictures(): Promise<void> {
  const { mesh: face } = await loadSample('face');
  const shape = { positions: face.positions, indices: face.indices, faceStarts: face.faceStarts };
  const light = (await remesh(paintedRope(), { vertices: 300, unwrap: { size: 1024 } })).mesh;
  const wired = async (mesh) => [{ 'a.obj': await writeMesh(mesh, 'obj') }, { clay: 'wired' }] as const;
  const panels = [
    ['Even triangles', await wired((await remesh(shape, { vertices: 1200 })).mesh)],
    ['The fewest within 0.3%', await wired((await remesh(shape, { deviation: 0.003 })).mesh)],
    ['A grid', await wired((await remesh(shape, { grid: [28, 28] })).mesh)],
    ['Creases and a wire', await wired((await remesh(drumAndWire(0.02), { vertices: 1000 })).mesh)],
    ['300 vertices', await wired(light)],
    ['The same, with its look baked', [{ 'a.glb': (await writeAsset(light, 'a.glb')).files[0].bytes }, {}]],
  ] as const;
  const renderer = await startRenderer();
  try {
    const figures = [];
    for (const [caption, [files, shot]] of panels) {
      const png = await renderer.render(files, { size: 2 * SIZE, ...shot });
      figures.push(
        `<div><img width="${SIZE}" src="data:image/png;base64,${png.toString('base64')}"><br>${caption}</div>`,
      );
    }
    if (renderer.errors.length > 0) throw new Error(renderer.errors.join('\n'));
    const style =
      'display:inline-grid;grid-template-columns:repeat(3,auto);padding:8px;background:#fff;font:15px sans-serif;text-align:center';
    await renderer.page.setContent(`<main style="${style}">${figures.join('')}</main>`);
    const folder = resolve(import.meta.dirname, '../../docs/pictures');
    mkdirSync(folder, { recursive: true });
    await renderer.page.locator('main').screenshot({ path: resolve(folder, 'remesh.png') });
  } finally {
    await renderer.close();
  }
}
