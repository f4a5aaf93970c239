import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import * as watlas from 'watlas';
import { areasInPlane, areasInSpace } from '../support/judge.ts';
import { fromFaces, seededRandom, sphere, torus } from '../support/meshes.ts';
import { triangulated } from '../unit/atlas/shapes.ts';
import { loadLibrary } from './library.ts';
import { printTable, type Row } from './table.ts';

const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** Charts and packs with its defaults, or only packs the islands of `given`. */
function runWatlas(mesh, given?) {
  const atlas = new watlas.Atlas();
  const indices = given?.uvIndices ?? mesh.indices;
  const faces = { indexData: indices, indexCount: indices.length };
  if (given)
    atlas.addUvMesh({
      ...faces,
      vertexUvData: Float32Array.from(given.uvs),
      vertexCount: given.uvs.length / 2,
      vertexStride: 8,
    });
  else
    atlas.addMesh({
      ...faces,
      vertexPositionData: Float32Array.from(mesh.positions),
      vertexCount: mesh.positions.length / 3,
      vertexPositionStride: 12,
    });
  atlas.generate({}, { padding: 2 });
  const made = atlas.getMesh(0);
  const uvIndices = new Uint32Array(made.indexCount);
  made.getIndexArray(uvIndices);
  const uvs = Array.from({ length: made.vertexCount }, (_, v) => made.getVertex(v).uv).flat();
  const result = { uvs, uvIndices, side: Math.max(atlas.width, atlas.height), islands: atlas.chartCount };
  atlas.delete();
  return result;
}

/** What xatlas's packer makes of our islands. */
function packerRow(mesh, map): Row {
  const packed = runWatlas(mesh, map);
  const [before, after] = [map, packed].map(areasInPlane);
  const scales = after
    .flatMap((area, t) => (before[t] > 1e-9 ? Math.abs(area) / before[t] : []))
    .sort((a, b) => a - b);
  return {
    'its packer: fill': total(after.map(Math.abs)) / packed.side ** 2,
    '% mirrored':
      (100 * total(areasInSpace(mesh).filter((_, t) => after[t] < 0))) / total(areasInSpace(mesh)),
    'largest scale over least':
      scales[Math.floor(0.99 * scales.length)] / scales[Math.floor(0.01 * scales.length)],
  };
}

/** Separate boxes and eight-sided prisms, no two alike. */
function crowd(count: number) {
  const random = seededRandom(1);
  const [points, faces] = [[], []];
  for (let piece = 0; piece < count; piece++) {
    const [sides, first] = [piece % 2 ? 4 : 8, points.length];
    const [width, height, depth] = [0, 1, 2].map(() => 0.3 + 1.5 * random());
    for (let k = 0; k < 2 * sides; k++) {
      const angle = ((k + 0.5) * 2 * Math.PI) / sides;
      const [x, z] = [(piece % 71) * 3, Math.floor(piece / 71) * 3];
      points.push([
        x + (width / 2) * Math.cos(angle),
        k < sides ? 0 : height,
        z - (depth / 2) * Math.sin(angle),
      ]);
    }
    for (let k = 0; k < sides; k++) {
      const next = (k + 1) % sides;
      const wall = [
        [k, next, next + sides],
        [k, next + sides, k + sides],
      ];
      const lids =
        k && next
          ? [
              [0, next, k],
              [sides, sides + k, sides + next],
            ]
          : [];
      faces.push(...[...wall, ...lids].map((face) => face.map((i) => first + i)));
    }
  }
  return fromFaces(points, faces);
}

/** Seconds of CPU time, which a busy machine disturbs less than it does the clock. */
async function cpuTimed(work) {
  const began = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(began);
  return [(user + system) / 1e6, result];
}

/** One process, taking turns with xatlas. Neither is warmed up, and neither's time includes reading or baking. */
export async function benchUnwrap(files: string[]): Promise<void> {
  const { flatten, readMesh, unwrap } = await loadLibrary();
  await watlas.Initialize();
  const meshes =
    files.length > 0
      ? []
      : [
          ['sphere', sphere(20)],
          ['torus', torus(80, 40)],
        ];
  for (const file of files)
    meshes.push([basename(file), await readMesh(readFileSync(file), file, { asset: true })]);
  const [rows, packings]: Row[][] = [[], []];
  for (const [name, mesh] of meshes) {
    const [seconds, map] = await cpuTimed(() => unwrap(mesh));
    const { islands, areaStretchP95, errorP99, fill, outline } = map.report;
    const triangles = triangulated(mesh);
    const [theirs, made] = await cpuTimed(() => runWatlas(triangles));
    rows.push({
      mesh: name,
      islands,
      areaStretchP95,
      errorP99,
      fill,
      outline,
      seconds,
      'watlas: islands': made.islands,
      'watlas: seconds': theirs,
    });
    if (!mesh.faceStarts) packings.push({ mesh: name, 'our fill': fill, ...packerRow(mesh, map) });
  }
  const [ours, theirs] = ['seconds', 'watlas: seconds'].map((column) =>
    total(rows.map((row) => Number(row[column]))),
  );
  printTable('Unwrapping', [
    ...rows,
    { mesh: 'all', seconds: ours, 'watlas: seconds': theirs, ratio: ours / theirs },
  ]);
  printTable("Our islands in xatlas's packer", packings);
  const scene = crowd(5000);
  const [rival] = await cpuTimed(() => runWatlas(scene));
  const crowdRows: Row[] = [];
  for (const [name, run] of Object.entries({ unwrap, flatten })) {
    const [seconds, { report }] = await cpuTimed(() => run(scene));
    const { areaStretchP95, errorP99 } = report;
    crowdRows.push({
      function: name,
      areaStretchP95,
      errorP99,
      seconds,
      'watlas: seconds': rival,
      ratio: seconds / rival,
    });
  }
  printTable('5,000 small pieces', crowdRows);
}
