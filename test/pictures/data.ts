import { writeFileSync } from 'node:fs';
import { flatten, maskMesh, writeFigure } from '../../src/index.ts';
import { svgToPng } from '../../src/io/figure/rasterize.ts';
import { cortex, LOBES } from '../../src/samples/cortex.ts';

const save = (name, bytes) =>
  writeFileSync(new URL(`../../docs/pictures/${name}.png`, import.meta.url), bytes);
const sample = cortex();
const data = { name: 'thickness', per: 'vertex', values: sample.thickness };
const lobes = { name: 'lobes', per: 'vertex', values: sample.lobes, labels: new Map(LOBES.entries()) };
const mesh = maskMesh({ ...sample.mesh, anatomy: 'CortexLeft' }, { mask: lobes, without: ['wall'] });
const map = await flatten(mesh, { seams: 'auto' });
const figure = (format, options) => writeFigure(mesh, map, format, { units: 'mm', width: 800, ...options });

save('data-outlines', await figure('png', { data, outlines: lobes }));
save(
  'data-threshold',
  await figure('png', { data, threshold: 2.8, palette: 'YlOrRd', underlay: 'curvature' }),
);

const [left, right] = await Promise.all(
  [{ data }, { data: lobes, underlay: 'curvature' }].map(async (options) =>
    new TextDecoder().decode(await figure('svg', options)),
  ),
);
const [width, height] = /width="(\d+)" height="(\d+)"/.exec(left).slice(1).map(Number);
const pair = `${left}<g transform="translate(${width} 0)">${right}</g>`;
save(
  'data',
  await svgToPng(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${2 * width}" height="${height}">${pair}</svg>`,
    { width: 1300 },
  ),
);
