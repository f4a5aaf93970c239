import { readdirSync } from 'node:fs';
import { check, demand, equimap, meshAt } from './demand.ts';

const meshes = readdirSync(meshAt('')).filter((name) => /\.(obj|off)$/.test(name));
const WELL_SHAPED = { meanSmallestAngle: [48, 60], shareBelow30: 0.005, areaCv: 0.2, sameEuler: [1, 1] };
const REMESH_BOUNDS = {
  ...Object.fromEntries(
    ['face-scan.obj', 'chinese-lion.obj', 'lilium.obj', 'lion-head.off'].map((name) => [name, WELL_SHAPED]),
  ),
  ...Object.fromEntries(
    ['face-with-holes.obj', 'spot.obj', 'punctured-torus.obj'].map((name) => [name, { sameEuler: [1, 1] }]),
  ),
};
/** The judge reads OFF a face a line, and splits polygons its own way, so it cannot say what is on these. */
const hasPolygons = (name) => check.readMesh(meshAt(name)).faces.some((face) => face.length !== 3);
for (const name of meshes) {
  const remeshed = () => equimap('remesh.obj', 'remesh', meshAt(name), '--vertices', '5000');
  const bounds = {
    vertices: [4900, 5100],
    ...(hasPolygons(name) ? {} : { offSurface: 1e-6 }),
    ...REMESH_BOUNDS[name],
  };
  demand(
    `remesh ${name}`,
    () =>
      check.remesh(
        name.endsWith('roof.off') ? equimap('copy.obj', 'flatten', meshAt(name)) : meshAt(name),
        remeshed(),
      ),
    bounds,
  );
}
