// Makes the pictures of tubes and of subjects that agree, for docs/targets.md.
import { writeFileSync } from 'node:fs';
import { Euler, Triangle, Vector3 } from 'three';
import { flatten, remesh } from '../../src/index.ts';
import { svgToPng } from '../../src/io/figure/rasterize.ts';
import { loadSample } from '../../src/samples/samples.ts';
import { vessel } from '../../src/samples/vessel.ts';
import { facesOf, pointsOf, transformed } from '../support/meshes.ts';

const SIZE = 300;

/** Faces seen along z, the farthest first. `colorOf` gives a hue and a lightness. */
function panel(caption, mesh, colorOf) {
  const points = pointsOf(mesh);
  const [xs, ys] = [0, 1].map((k) =>
    [Math.min, Math.max].map((end) => end(...points.map((point) => point[k]))),
  );
  const scale = (SIZE - 24) / Math.max(xs[1] - xs[0], ys[1] - ys[0]);
  const polygons = facesOf(mesh)
    .map((face, number) => ({ number, corners: face.map((v) => new Vector3(...points[v])) }))
    .sort((a, b) => a.corners[0].z + a.corners[2].z - b.corners[0].z - b.corners[2].z)
    .map(({ number, corners }) => {
      const [hue, lightness] = colorOf(number);
      const facing = Math.abs(new Triangle(...corners).getNormal(new Vector3()).z);
      const color = `hsl(${hue.toFixed(0)},55%,${(lightness * (0.6 + 0.4 * facing)).toFixed(0)}%)`;
      const places = corners.map(({ x, y }) => [
        SIZE / 2 + scale * (x - (xs[0] + xs[1]) / 2),
        SIZE / 2 - scale * (y - (ys[0] + ys[1]) / 2),
      ]);
      return `<polygon points="${places.join(' ')}" fill="${color}" stroke="${color}" stroke-width="0.5"/>`;
    });
  return `${polygons.join('')}<text x="${SIZE / 2}" y="${SIZE + 12}" text-anchor="middle" font-size="15">${caption}</text>`;
}

async function write(name, panels) {
  const parts = panels.map((each, i) => `<g transform="translate(${i * SIZE})">${each}</g>`);
  const size = `width="${panels.length * SIZE}" height="${SIZE + 26}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size}><rect ${size} fill="#fff"/>${parts.join('')}</svg>`;
  writeFileSync(
    new URL(`../../docs/pictures/${name}.png`, import.meta.url),
    await svgToPng(svg, { width: 400 * panels.length }),
  );
}

/** Checks of `cell` quads, with a hue that runs along the rows. */
const checks = (columns, rows, cell) => (quad) => {
  const [column, row] = [quad % columns, Math.floor(quad / columns)];
  return [220 - (220 * row) / rows, (Math.floor(column / cell) + Math.floor(row / cell)) % 2 ? 80 : 58];
};

export async function tubePictures() {
  const { positions, indices } = vessel();
  const mesh = { positions: Float64Array.from(positions), indices: Uint32Array.from(indices) };
  const byTriangle = (face) => checks(40, 80, 4)(face >> 1);
  const flat = async (aspect) => {
    const { uvs, uvIndices } = await flatten(mesh, { target: 'tube', aspect });
    return {
      positions: Float64Array.from([...uvs].flatMap((x, i) => (i % 2 ? [x, 0] : x))),
      indices: uvIndices,
    };
  };
  await write('tube', [
    panel('A vessel', mesh, byTriangle),
    panel('--target tube', await flat(undefined), byTriangle),
    panel('with --aspect 2:3', await flat(2 / 3), byTriangle),
    panel(
      'remesh --grid 24x36',
      (await remesh(mesh, { target: 'tube', grid: [24, 36] })).mesh,
      checks(24, 36, 1),
    ),
  ]);
}

export async function likePictures() {
  const { mesh } = await loadSample('face');
  const face = { positions: mesh.positions, indices: mesh.indices, faceStarts: mesh.faceStarts };
  const other = transformed(face, (x, y, z) =>
    new Vector3(x * (1.05 - 0.012 * y), 0.95 * y, 1.1 * z).applyEuler(new Euler(0.1, 0.2, 1.1)).toArray(),
  );
  const [grid, colorOf] = [[48, 48], checks(48, 48, 4)];
  const first = (await remesh(face, { grid })).mesh;
  await write('targets-like', [
    panel('The first subject', first, colorOf),
    panel('Another, by itself', (await remesh(other, { grid })).mesh, colorOf),
    panel('with --like', (await remesh(other, { like: first })).mesh, colorOf),
  ]);
}
