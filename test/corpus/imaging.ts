// What the commands write as GIFTI, read back by nibabel.
import { execFileSync } from 'node:child_process';
import { attempted, caseAt, corpusAt, demand, reported } from './demand.ts';

const READ = `
import json, sys, nibabel
image = nibabel.load(sys.argv[1])
points, triangles = image.darrays
print(json.dumps({'meta': dict(points.meta), 'matrix': points.coordsys.xform.tolist(), 'space': points.coordsys.xformspace,
  'vertices': len(points.data), 'highest': int(triangles.data.max())}))`;
// Debian's nibabel is for the system's Python.
const nibabel = (path) =>
  JSON.parse(execFileSync('/usr/bin/python3', ['-c', READ, path], { encoding: 'utf8' }));
const differs = (a, b) => Number(JSON.stringify(a) !== JSON.stringify(b));
const SHIFT = [
  [1, 0, 0, 5],
  [0, 1, 0, -18],
  [0, 0, 1, 22],
  [0, 0, 0, 1],
];

for (const [file, expectedSpace] of [
  ['white.surf.gii', 3],
  ['lh.white', 1],
]) {
  for (const [geometry, command, ...flags] of [
    ['Flat', 'flatten'],
    ['Spherical', 'sphere'],
    ['Anatomical', 'remesh', '--vertices', '200'],
    ['Anatomical', 'remesh', '--target', 'sphere', '--vertices', '162'],
  ]) {
    demand(
      `nibabel finds the transform and metadata of ${file} after ${[command, ...flags].join(' ')}`,
      () => {
        const { meta, matrix, space, vertices, highest } = nibabel(
          reported('out.surf.gii', command, caseAt(`data/${file}`), ...flags).path,
        );
        return {
          transform: differs([matrix, space], [SHIFT, expectedSpace]),
          volume: differs([meta.VolGeomC_R, meta.VolGeomC_A, meta.VolGeomC_S], ['5', '-18', '22']),
          anatomy: differs(
            [meta.AnatomicalStructurePrimary, meta.AnatomicalStructureSecondary, meta.GeometricType],
            ['CortexLeft', 'GrayWhite', geometry],
          ),
          unused: vertices - 1 - highest,
        };
      },
      { transform: 0, volume: 0, anatomy: 0, unused: 0 },
    );
  }
}

demand(
  'nibabel reads a gzipped sphere of the real cortex',
  () => nibabel(reported('out.gii.gz', 'sphere', corpusAt('closed/white_left.gii.gz')).path),
  { vertices: [10_242, 10_242] },
);

demand(
  'utm.obj says that GIFTI collapses its faces',
  () => {
    const { report } = attempted('out.gii', 'remesh', caseAt('meshes/utm.obj'), '--vertices', '500');
    return {
      converged: Number(report.converged),
      warnings: report.warnings.filter((text) => /single precision/.test(text)).length,
    };
  },
  { converged: 0, warnings: [1, 1] },
);
