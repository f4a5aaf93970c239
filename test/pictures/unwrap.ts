// Makes the pictures of docs/unwrap.md and docs/walkthroughs/asset.md.
import { resolve } from 'node:path';
import { readMesh, unwrap, writeAsset } from '../../src/index.ts';
import { vase } from '../../src/samples/vase.ts';
import { startRenderer } from '../browser/render/renderer.ts';
import { io } from '../support/assets.ts';
import { facesOf, pointsOf } from '../support/meshes.ts';
import { beast, box, can, gear } from '../unit/atlas/shapes.ts';

const PANEL = 230;
const HUES = [210, 35, 140, 280, 60, 180, 330];

/** Faces of x, y corners as SVG, in their order, each with those of its sides that are seams. */
function drawn(faces, frame) {
  const shapes = faces.map(({ corners, colour, isSeam }) => {
    const seams = corners.flatMap((corner, i) =>
      isSeam[i] ? `M${corner}L${corners[(i + 1) % corners.length]}` : [],
    );
    return `<path d="M${corners.join('L')}Z" fill="${colour}" stroke="${colour}"/><path d="${seams.join('')}" stroke="#b3001b" style="stroke-width:1.8px"/>`;
  });
  return `<svg width="${PANEL}" height="${PANEL}" viewBox="${frame}">${shapes.join('')}</svg>`;
}

/** The model with a colour for each island, and those islands in the unit square. */
function seamsAndIslands(mesh, { uvs, uvIndices }) {
  const uvFaces = facesOf({ ...mesh, indices: uvIndices });
  const parents = Array.from({ length: uvs.length / 2 }, (_, v) => v);
  const root = (v) => {
    while (parents[v] !== v) v = parents[v] = parents[parents[v]];
    return v;
  };
  const sides = (face) => face.map((v, i) => [v, face[(i + 1) % face.length]]);
  const known = new Set(uvFaces.flatMap(sides).map(String));
  for (const face of uvFaces) for (const v of face) parents[root(v)] = root(face[0]);
  const roots = [...new Set(uvFaces.map(([v]) => root(v)))];
  const [turn, tilt] = [0.9, 0.4];
  const seen = pointsOf(mesh).map(([x, y, z]) => {
    const [across, depth] = [
      x * Math.cos(turn) - z * Math.sin(turn),
      x * Math.sin(turn) + z * Math.cos(turn),
    ];
    return [across, depth * Math.sin(tilt) - y * Math.cos(tilt), depth * Math.cos(tilt) + y * Math.sin(tilt)];
  });
  const faces = facesOf(mesh).map((face, f) => {
    const [a, b, c] = face.map((v) => seen[v]);
    const normal = [0, 1, 2].map((k) => {
      const [i, j] = [(k + 1) % 3, (k + 2) % 3];
      return (b[j] - a[j]) * (c[i] - a[i]) - (b[i] - a[i]) * (c[j] - a[j]);
    });
    const hue = HUES[roots.indexOf(root(uvFaces[f][0])) % HUES.length];
    const light = (0.8 * normal[2] - 0.5 * normal[1] - 0.3 * normal[0]) / Math.hypot(...normal);
    const isSeam = sides(uvFaces[f]).map(([from, to]) => !known.has(`${to},${from}`));
    return {
      depth: normal[2] > 0 ? a[2] + b[2] + c[2] : undefined,
      solid: {
        corners: face.map((v) => seen[v].slice(0, 2)),
        colour: `hsl(${hue} 45% ${58 + 24 * light}%)`,
        isSeam,
      },
      flat: {
        corners: uvFaces[f].map((v) => [uvs[2 * v], 1 - uvs[2 * v + 1]]),
        colour: `hsl(${hue} 45% 76%)`,
        isSeam,
      },
    };
  });
  const [[left, right], [top, bottom]] = [0, 1].map((k) =>
    [Math.min, Math.max].map((pick) => pick(...seen.map((p) => p[k]))),
  );
  const side = 1.08 * Math.max(right - left, bottom - top);
  const front = faces.filter(({ depth }) => depth !== undefined).sort((a, b) => a.depth - b.depth);
  return [
    drawn(
      front.map(({ solid }) => solid),
      [(left + right - side) / 2, (top + bottom - side) / 2, side, side].join(' '),
    ),
    drawn(
      faces.map(({ flat }) => flat),
      '0 0 1 1" class="square',
    ),
  ];
}

export async function unwrapPictures(): Promise<void> {
  const { files, weights } = await vase();
  const readResource = (path) => files.find(({ name }) => name === path)?.bytes;
  const model = await readMesh(files[0].bytes, files[0].name, { asset: true, readResource });
  const image = (png) =>
    `<img width="${PANEL}" src="data:image/png;base64,${Buffer.from(png).toString('base64')}">`;
  const renderer = await startRenderer();
  try {
    const baked = async (options) => {
      const map = await unwrap(model, { size: 1024, ...options });
      const glb = (await writeAsset(model, 'a.glb', { map })).files[0].bytes;
      const view = await renderer.render({ 'a.glb': glb }, { size: 2 * PANEL });
      const texture = (await io.readBinary(glb)).getRoot().listTextures()[0].getImage();
      return [image(view), ...seamsAndIslands(model, map), image(texture)];
    };
    const things = [];
    for (const mesh of [can(), gear(), box(2, 0.5, 1.2), beast(20)])
      things.push(seamsAndIslands(mesh, await unwrap(mesh)));
    const pictures = {
      'unwrap-layouts': [0, 1].flatMap((row) => things.map((panels) => panels[row])),
      'unwrap-asset': await baked({}),
      'unwrap-painted': await baked({ weights }),
    };
    if (renderer.errors.length > 0) throw new Error(renderer.errors.join('\n'));
    const style = `main{display:inline-grid;grid-template-columns:repeat(4,auto);gap:8px;padding:8px;background:#fff}
      path{vector-effect:non-scaling-stroke;stroke-width:.7px;stroke-linejoin:round}.square{outline:1px solid #bbb}`;
    for (const [name, panels] of Object.entries(pictures)) {
      await renderer.page.setContent(`<style>${style}</style><main>${panels.join('')}</main>`);
      await renderer.page
        .locator('main')
        .screenshot({ path: resolve(import.meta.dirname, `../../docs/pictures/${name}.png`) });
    }
  } finally {
    await renderer.close();
  }
}
