import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { io, validationErrors } from '../support/assets.ts';
import { attempted, caseAt, corpusAt, demand, scratch } from './demand.ts';

const tool = (name) => import(pathToFileURL(realpathSync(corpusAt(`../tools/${name}.mjs`))).href);
const [{ texels }, { renders }] = await Promise.all([tool('texels'), tool('renders')]);
const modelsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => /\.(glb|gltf|obj)$/.test(name))
    .map((name) => `${folder}/${name}`);
const nameOf = (path) => path.split('/').pop();
const textured = (name) => corpusAt(`textured/${name}.glb`);
const errorsIn = async (path) => (await validationErrors(readFileSync(path))).length;
const ADVICE = /blurs .*--uv-set 1.*--preset detail/;

async function unwrapped(model, flags = '') {
  const { path, report } = attempted('baked.glb', 'unwrap', model, ...flags.split(' ').filter(Boolean));
  return { path, report, errors: await errorsIn(path), growth: statSync(path).size / statSync(model).size };
}

// Every case, by every way to a GLB that has materials. They are small, so each way is one batch.
const cases = modelsIn(caseAt('assets'));
for (const line of [
  'unwrap --size 128',
  'remesh --vertices 200',
  'remesh --vertices 200 --unwrap --size 128',
]) {
  const measure = async () => {
    const cli = resolve(import.meta.dirname, '../../dist/cli/main.js');
    const flags = ['-o', `${scratch}/cases/`, '--format', 'glb', '--json'];
    const { stdout } = spawnSync(process.execPath, [cli, ...line.split(' '), ...cases, ...flags], {
      encoding: 'utf8',
    });
    const reports = stdout
      .trim()
      .split('\n')
      .map((each) => JSON.parse(each));
    for (const { input, output, error } of reports)
      if (error || (await errorsIn(output)))
        throw new Error(`${nameOf(input)}: ${error ?? 'not valid glTF'}`);
    return { left: cases.length - reports.length };
  };
  await demand(`${line} gives a valid GLB for every case`, measure, { left: 0 });
}

const gains = {};
for (const [name, size] of Object.entries({
  'glue-scan': 1024,
  'marker-scan': 1024,
  'cesium-man': 512,
  soldier: 512,
  helmet: 512,
})) {
  const measure = async () => {
    const made = await unwrapped(textured(name), `--preset detail --texture-format png --size ${size}`);
    const { psnr, downscaled } = await texels(textured(name), made.path);
    gains[name] = psnr - downscaled;
    const own = made.report.textures.find((texture) => texture.name === 'baseColor').psnr;
    return { ...made, ...made.report, gain: gains[name], misreport: Math.abs(own - psnr) };
  };
  await demand(`unwrap ${name} by detail, in dB over downscaling`, measure, {
    errors: 0,
    flips: 0,
    crossings: 0,
    gain: [0.5, 99],
    misreport: 1.5,
  });
}
await demand(
  'the two scans by detail, on average',
  () => ({ gain: (gains['glue-scan'] + gains['marker-scan']) / 2 }),
  { gain: [4.5, 99] },
);

for (const model of [caseAt('assets/jpeg-grows.glb'), textured('helmet'), textured('glue-scan')])
  await demand(
    `unwrap ${nameOf(model)} --size auto comes back small`,
    () => unwrapped(model, '--size auto'),
    { errors: 0, growth: 2.5 },
  );

const others = ['duck.glb', 'milk-truck.glb', 'knight.glb'].map((name) => corpusAt(`assets/${name}`));
for (const model of [...modelsIn(corpusAt('textured')), ...others, caseAt('assets/tiled-wall.glb')]) {
  const measure = async () => {
    const made = await unwrapped(model);
    const isWarned = ADVICE.test(made.report.warnings.join());
    return { ...made, psnr: isWarned ? 99 : (await texels(model, made.path)).psnr };
  };
  await demand(`unwrap ${nameOf(model)} is above 30 dB, or warns`, measure, { errors: 0, psnr: [30, 99] });
}

await demand(
  'unwrap city.glb --uv-set 1 has its old look, and a second set in the unit square',
  async () => {
    const made = await unwrapped(textured('city'), '--uv-set 1');
    const primitives = (await io.read(made.path))
      .getRoot()
      .listMeshes()
      .flatMap((mesh) => mesh.listPrimitives());
    const uvs = primitives.flatMap((primitive) => [...primitive.getAttribute('TEXCOORD_1').getArray()]);
    return {
      ...made,
      ...(await renders(textured('city'), made.path)),
      outside: uvs.filter((value) => !(value >= 0 && value <= 1)).length,
    };
  },
  { errors: 0, psnr: [99, 99], outside: 0 },
);
