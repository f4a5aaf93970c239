import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import { build, createServer, preview } from 'vite';
import { expect, inject, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { launchBrowser, openPage } from '../support/browser.ts';
import { ROOT } from '../support/manual.ts';
import { bump, disk } from '../support/meshes.ts';
import { shell as shellIn } from './project.ts';

const project = inject('project');
const shell = (command) => shellIn(command, project);
const write = (name, contents) => writeFileSync(join(project, name), contents);
const TSC = `node "${join(ROOT, 'node_modules/typescript/bin/tsc')}" --strict --target es2022`;

test('the install takes at most 30 MB', () => {
  console.log(`node_modules takes ${(inject('installedKilobytes') * 1.024e-3).toFixed(1)} MB`);
  expect(1024 * inject('installedKilobytes')).toBeLessThanOrEqual(30e6);
});

test.each(['first-release', 'second-release'])('a program of the %s compiles and runs', async (name) => {
  copyFileSync(join(ROOT, `test/fixtures/programs/${name}.ts`), join(project, `${name}.ts`));
  const result = await shell(`${TSC} --module nodenext ${name}.ts && node ${name}.js`).catch(
    (error) => error,
  );
  expect(result).toEqual({ stdout: '', stderr: '' });
});

test.each(['nodenext', 'preserve'])('the types hold with module %s', async (module) => {
  write(
    'typed.ts',
    `import { cartogram, flatten, type FlatMap, remesh } from 'equimap';
    import { flattenGeometry } from 'equimap/three';
    import { BoxGeometry, type BufferGeometry } from 'three';
    const mesh = { positions: [0], indices: [0] };
    const map: FlatMap = await flatten(mesh, { method: 'paper' });
    export const iqr: number = map.report.iqr;
    export const geometry: BufferGeometry = await flattenGeometry(new BoxGeometry());
    // @ts-expect-error
    await flatten(mesh, { method: 'best' });
    // @ts-expect-error
    await remesh(mesh, {});
    // @ts-expect-error
    await cartogram(1);`,
  );
  const result = await shell(`${TSC} --noEmit --module ${module} typed.ts`).catch((error) => error);
  expect(result).toEqual({ stdout: '', stderr: '' });
});

test('internals cannot be imported', async () => {
  write('inside.js', "import 'equimap/dist/lib/index.js';");
  await expect(shell('node inside.js')).rejects.toThrow('ERR_PACKAGE_PATH_NOT_EXPORTED');
});

async function openInBrowser(url, options?) {
  const browser = await launchBrowser(options);
  onTestFinished(() => browser.close());
  return openPage(browser, url);
}

test('equimap view shows the file that it is given', async () => {
  const child = spawn(
    process.execPath,
    ['node_modules/equimap/dist/cli/main.js', 'view', 'scan.ply', '--port', '0'],
    { cwd: project },
  );
  onTestFinished(() => void child.kill());
  const [url] = await once(child.stdout, 'data');
  const { page, errors } = await openInBrowser(String(url).trim());
  await page.waitForFunction(
    () => document.body.textContent.includes('scan.ply') && document.body.textContent.includes('IQR'),
  );
  expect(errors).toEqual([]);
});

const address = { host: '127.0.0.1', port: 0 };
const config = {
  root: project,
  configFile: false,
  logLevel: 'error',
  server: address,
  preview: address,
} as const;
const pageFor = (script) => `<link rel="icon" href="data:,"><script ${script}></script>`;
const serveBundle = () => {
  write('dist/index.html', pageFor('src="main.js"'));
  return preview(config);
};

/** Each is given an entry and nothing else, and gives a server of the result. */
const BUNDLERS = {
  'Vite in development': async () => (await createServer(config)).listen(),
  Vite: () => build(config).then(() => preview(config)),
  async esbuild() {
    const options = {
      absWorkingDir: project,
      entryPoints: ['app.js'],
      bundle: true,
      outfile: 'dist/main.js',
    };
    expect((await esbuild.build(options)).warnings).toEqual([]);
    return serveBundle();
  },
  async webpack() {
    const stats = await promisify(webpack)({
      context: project,
      entry: './app.js',
      output: { path: join(project, 'dist') },
    });
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    expect(
      [...errors, ...warnings].filter(({ message }) => !/size limit|performance|'mode' option/.test(message)),
    ).toEqual([]);
    return serveBundle();
  },
};

test.each(Object.keys(BUNDLERS))('a page bundled by %s flattens on WebGPU, and reads a GLB', async (name) => {
  const { positions, indices } = disk(80, { height: bump });
  write('index.html', pageFor('type="module" src="/app.js"'));
  write(
    'app.js',
    `import { flatten, readMesh, writeMesh } from 'equimap';
    const mesh = { positions: [${positions}], indices: [${indices}] };
    flatten(mesh, { backend: 'gpu' }).then(async (map) => {
      const { uvs } = await readMesh(await writeMesh(mesh, 'glb', { map }), 'map.glb');
      globalThis.report = { ...map.report, uvs: uvs.length / 2 };
    });`,
  );
  // No bundler may pass on what the one before it wrote.
  rmSync(join(project, 'dist'), { recursive: true, force: true });
  const server = await BUNDLERS[name]();
  onTestFinished(() => server.close());
  const { page, errors } = await openInBrowser(server.resolvedUrls.local[0], { webgpu: true });
  const report = await (await page.waitForFunction(() => globalThis.report)).jsonValue();
  expect(report).toMatchObject({ backend: 'gpu', converged: true, warnings: [], uvs: 80 });
  expect(errors).toEqual([]);
});
