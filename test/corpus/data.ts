// A researcher's files, from masks to figures and samples. nibabel reads what is written.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { attempted, caseAt, corpusAt, demand, reported, SOUND } from './demand.ts';

const [WHITE, THICKNESS, ATLAS] = [
  'closed/white_left.gii.gz',
  'closed/thick_left.gii.gz',
  'data/lh.aparc.annot',
].map(corpusAt);
const CORTEX = [WHITE, '--mask', ATLAS, '--without', 'unknown,corpuscallosum', '--seams', 'auto'];

/** Runs Python, with nibabel as `nb` and the paths in `paths`, and gives the figures that it passes to `give`. */
function python(code, ...paths) {
  const program = `import json, sys, numpy as np, nibabel as nb\npaths = sys.argv[1:]\ngive = lambda **figures: print(json.dumps({name: float(value) for name, value in figures.items()}))\n${code}`;
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', program, ...paths], { encoding: 'utf8' }));
}

const FLAT = `
points, triangles = (array.data for array in nb.load(paths[0]).darrays)
keys, _, names = nb.freesurfer.read_annot(paths[1])
wall = np.isin(keys, [-1, names.index(b'unknown'), names.index(b'corpuscallosum')])
areas = np.cross(points[triangles[:, 1]] - points[triangles[:, 0]], points[triangles[:, 2]] - points[triangles[:, 0]])[:, 2]
give(vertices=len(points), triangles=len(triangles), onWall=wall[triangles].sum(), inUse=len(np.unique(triangles)) / (~wall).sum(), flips=(areas <= 0).sum())`;

demand(
  'the cortex without its wall keeps its numbering',
  () => python(FLAT, reported('flat.surf.gii', 'flatten', ...CORTEX).path, ATLAS),
  { vertices: [10_242, 10_242], onWall: 0, inUse: [0.95, 1], flips: 0 },
);

demand(
  "the cortex with the standard map's cuts has its triangles",
  () =>
    python(
      FLAT,
      reported('flat.surf.gii', 'flatten', WHITE, '--cuts-from', corpusAt('closed/flat_left.gii.gz')).path,
      ATLAS,
    ),
  { vertices: [10_242, 10_242], triangles: [18_654, 18_654], flips: 0 },
);

demand(
  'its thickness is a wide PNG',
  () => ({
    width: readFileSync(
      reported('thickness.png', 'flatten', ...CORTEX, '--data', THICKNESS).path,
    ).readUInt32BE(16),
  }),
  { width: [1000, 4000] },
);

demand(
  'its atlas names the precentral gyrus, and the other regions',
  () => {
    const svg = readFileSync(reported('atlas.svg', 'flatten', ...CORTEX, '--data', ATLAS).path, 'utf8');
    return {
      precentral: svg.split('>precentral</text>').length - 1,
      names: new Set(svg.match(/>[a-z]+<\/text>/g)).size,
    };
  },
  { precentral: [1, 1], names: [34, 34] },
);

demand(
  'lh.sphere is a FreeSurfer surface of radius 100',
  () =>
    python(
      'points, triangles = nb.freesurfer.read_geometry(paths[0])\ngive(vertices=len(points), off=np.abs(np.linalg.norm(points, axis=1) - 100).max())',
      reported('lh.sphere', 'sphere', WHITE, '--radius', '100').path,
    ),
  { vertices: [10_242, 10_242], off: 1e-4 },
);

demand(
  "a FreeSurfer surface's volume geometry is written back",
  () =>
    python(
      'old, new = (nb.freesurfer.read_geometry(path, read_metadata=True)[2] for path in paths)\ngive(differing=sum(np.any(old[key] != new[key]) for key in old), keys=len(old))',
      caseAt('data/lh.white'),
      reported('lh.sphere', 'sphere', caseAt('data/lh.white')).path,
    ),
  { differing: 0, keys: [9, 9] },
);

demand(
  "an icosahedron's samples have the thickness's mean by area",
  () =>
    python(
      `rows = np.genfromtxt(paths[0], delimiter=',', skip_header=1)
points, triangles = (array.data for array in nb.load(paths[1]).darrays)
areas = np.linalg.norm(np.cross(points[triangles[:, 1]] - points[triangles[:, 0]], points[triangles[:, 2]] - points[triangles[:, 0]]), axis=1)
give(rows=len(rows), off=abs(rows[:, -1].mean() / np.average(nb.load(paths[2]).darrays[0].data[triangles].mean(axis=1), weights=areas) - 1))`,
      reported(
        'samples.csv',
        'remesh',
        WHITE,
        '--target',
        'sphere',
        '--vertices',
        '2562',
        '--data',
        THICKNESS,
      ).path,
      WHITE,
      THICKNESS,
    ),
  { rows: [2562, 2562], off: 0.01 },
);

demand(
  'an atlas carried onto an icosahedron keeps its names',
  () =>
    python(
      "image = nb.load(paths[0])\nnames = image.labeltable.get_labels_as_dict()\ngive(precentral=np.mean([names[key] == 'precentral' for key in image.darrays[0].data]))",
      reported('ico.label.gii', 'remesh', WHITE, '--target', 'sphere', '--vertices', '2562', '--data', ATLAS)
        .path,
    ),
  { precentral: [0.04, 0.07] },
);

// Ring.vtp holds points and no faces.
for (const name of readdirSync(corpusAt('data')).filter((file) => /\.vt.$/.test(file) && file !== 'Ring.vtp'))
  demand(
    `${name} is flattened`,
    () => attempted('flat.vtp', 'flatten', corpusAt(`data/${name}`)).report,
    SOUND,
  );

for (const [surface, ...flags] of [
  [corpusAt('data/cerebellum.surf.gii'), '--data', corpusAt('data/cerebellum.label.gii')],
  [corpusAt('data/atrium.vtk'), '--target', 'disk', '--data', 'scar', '--outlines', 'region'],
  [
    caseAt('data/blob.vtk'),
    '--mask',
    caseAt('data/blob.roi.shape.gii'),
    '--data',
    caseAt('data/blob.label.gii'),
  ],
  [caseAt('data/bump.surf.gii'), '--data', caseAt('data/signed.shape.gii')],
])
  demand(
    `${surface.replace(/.*\//, '')} makes a figure`,
    () => reported('figure.svg', 'flatten', surface, ...flags).report,
    SOUND,
  );
