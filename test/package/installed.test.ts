// The package as a user gets it: packed, and installed in a project of its own outside the checkout.
import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { launchBrowser, openPage } from '../support/browser.ts';
import { codeBlocks, ROOT } from '../support/manual.ts';
import { bump, disk } from '../support/meshes.ts';
import { EXAMPLE_FILES } from './example-files.ts';

const project = mkdtempSync(join(tmpdir(), 'equimap-user-'));
// Vitest's NODE_ENV would turn the release build into a development one.
const { NODE_ENV: _, ...env } = process.env;
const shell = (command, cwd = project) => promisify(exec)(command, { cwd, env });
const write = (name, contents) => writeFileSync(join(project, name), contents);

beforeAll(async () => {
  await shell(`npm pack --pack-destination "${project}"`, ROOT);
  const tarball = readdirSync(project)[0];
  write('package.json', '{ "type": "module", "private": true }');
  const peers = ['three', '@types/three'].map((name) => `"${name}@${manifest.devDependencies[name]}"`);
  await shell(`npm install --prefer-offline --no-audit --no-fund ./${tarball} ${peers.join(' ')}`);
  for (const [name, contents] of Object.entries(EXAMPLE_FILES)) write(name, contents);
}, 600_000);

afterAll(() => rmSync(project, { recursive: true, force: true }));

const commands = codeBlocks('sh').flatMap(([page, code]) =>
  Array.from(code.matchAll(/^(?:npx )?(equimap .* -o (\S+).*)$/gm), ([, line, output]) => [
    page,
    line,
    output,
  ]),
);

test('the manual has an example of each command that writes a file', () => {
  expect(new Set(commands.map(([, line]) => line.split(' ')[1]))).toEqual(
    new Set(['flatten', 'unwrap', 'sphere', 'remesh', 'cartogram']),
  );
});

test.each(commands)('%s: %s', async (_, line, output) => {
  rmSync(join(project, output), { force: true });
  await shell(`npx --no ${line.replace('equimap', '-- equimap')}`);
  expect(statSync(join(project, output)).size).toBeGreaterThan(100);
});

test.each(codeBlocks('js'))('%s: program %# runs', async (_, code) => {
  write('example.js', code);
  const { stdout, stderr } = await shell('node example.js');
  expect(stderr).toBe('');
  expect(stdout).not.toMatch(/undefined|NaN/);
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
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const result = await shell(
    `node "${tsc}" --strict --noEmit --target es2022 --module ${module} typed.ts`,
  ).catch((error) => error);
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

test.each(['development', 'production'])(
  'a Vite app with no configuration flattens on WebGPU in %s',
  async (mode) => {
    const { positions, indices } = disk(80, { height: bump });
    write(
      'index.html',
      `<link rel="icon" href="data:,"><script type="module">
    import { flatten } from 'equimap';
    const mesh = { positions: [${positions}], indices: [${indices}] };
    flatten(mesh, { backend: 'gpu' }).then(({ report }) => { globalThis.report = report; });
    </script>`,
    );
    const address = { host: '127.0.0.1', port: 0 };
    const config = {
      root: project,
      configFile: false,
      logLevel: 'error',
      server: address,
      preview: address,
    } as const;
    if (mode === 'production') await build(config);
    const server =
      mode === 'production' ? await preview(config) : await (await createServer(config)).listen();
    onTestFinished(() => server.close());
    const { page, errors } = await openInBrowser(server.resolvedUrls.local[0], { webgpu: true });
    const report = await (await page.waitForFunction(() => globalThis.report)).jsonValue();
    expect(report).toMatchObject({ backend: 'gpu', converged: true, warnings: [] });
    expect(errors).toEqual([]);
  },
);
