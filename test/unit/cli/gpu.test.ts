import { symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { softwareGpuEnvironment } from '../../support/browser.ts';
import { useCli } from '../../support/cli.ts';
import { objText } from '../../support/mesh-files.ts';
import { bump, disk } from '../../support/meshes.ts';

const inFolder = useCli({ ownCopy: true });

test('--backend gpu says how to install WebGPU, and runs on it once that is done', async () => {
  const { run, shell, path } = inFolder({ 'hill.obj': objText(disk(600, { height: bump })) });
  const line = 'flatten hill.obj -o out.obj --method diffusion --backend gpu --json';
  const without = JSON.parse((await run(line)).stdout);
  expect(without).toMatchObject({
    backend: 'cpu',
    warnings: [expect.stringContaining('npm install webgpu')],
  });

  symlinkSync(resolve(import.meta.dirname, '../../../node_modules'), path('../node_modules'));
  const exports = Object.entries(await softwareGpuEnvironment()).map(
    ([name, value]) => `export ${name}="${value}";`,
  );
  const { code, stdout } = await shell(`${exports.join(' ')} equimap ${line}`);
  const report = JSON.parse(stdout);
  expect({ code, ...report }).toMatchObject({ code: 0, backend: 'gpu', flips: 0, warnings: [] });
  expect(Math.abs(report.iqr - without.iqr)).toBeLessThan(0.005);
});
