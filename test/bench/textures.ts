import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodePng } from '../../src/io/image/encode.ts';
import { png, waves } from '../support/assets.ts';
import { quads } from '../unit/io/gltf/quads.ts';
import { timeCli } from './process.ts';
import { printTable } from './table.ts';

const LARGE = 8192;

/** The time of a bake with and without tiling, and its memory with one large texture and with six. */
export async function benchTextures(folder: string): Promise<void> {
  const small = png(256, (x, y) => waves(9 * x, 9 * y));
  const data = new Uint8Array(4 * LARGE * LARGE);
  for (let i = 0; i < data.length; i++) data[i] = i % 4 === 3 ? 255 : i >> 8;
  const large = await encodePng({ width: LARGE, height: LARGE, data });
  const models = {
    'Not tiled': [{ image: small }],
    'Tiled 40 times': [{ image: small, uvs: [0, 0, 40, 40] }],
    'One texture of 8,192': [{ image: large }],
    'Six textures of 8,192': Array.from({ length: 6 }, () => ({ image: large.slice() })),
  };
  const rows = [];
  for (const [model, parts] of Object.entries(models)) {
    const path = join(folder, 'quads.glb');
    writeFileSync(path, (await quads(parts))['quads.glb']);
    const { seconds, megabytes } = timeCli(['unwrap', path, '-o', join(folder, 'baked.glb')]);
    rows.push({ Model: model, Seconds: seconds, MB: Math.round(megabytes) });
  }
  printTable('Baking', rows);
}
