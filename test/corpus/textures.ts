import { readdirSync, readFileSync } from 'node:fs';
import { validationErrors } from '../support/assets.ts';
import { attempted, caseAt, corpusAt, demand } from './demand.ts';

const modelsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => /\.(glb|gltf|obj)$/.test(name))
    .map((name) => `${folder}/${name}`);
const nameOf = (path) => path.split('/').pop();
const errorsOf = async ({ path }) => ({ errors: (await validationErrors(readFileSync(path))).length });

for (const model of modelsIn(caseAt('assets'))) {
  for (const flags of [
    'unwrap --size 128',
    'remesh --vertices 200',
    'remesh --vertices 200 --unwrap --size 128',
  ]) {
    const [command, ...rest] = flags.split(' ');
    const measure = () => errorsOf(attempted('valid.glb', command, model, ...rest));
    await demand(`${flags} ${nameOf(model)} gives a valid GLB`, measure, { errors: 0 });
  }
}
for (const model of modelsIn(corpusAt('textured'))) {
  const measure = () => errorsOf(attempted('valid.glb', 'unwrap', model, '--size', '512'));
  await demand(`unwrap ${nameOf(model)} gives a valid GLB`, measure, { errors: 0 });
}
