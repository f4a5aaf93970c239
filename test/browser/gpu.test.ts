import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser, openPage, type Site, serveModule, type WatchedPage } from '../support/browser.ts';
import { bump, disk, grid, transformed } from '../support/meshes.ts';

let site: Site;
beforeAll(async () => {
  site = await serveModule('test/browser/gpu/page.ts');
});
afterAll(() => site?.close());

/** Returns a function that calls an export of the page. */
function usePage(webgpu: boolean) {
  let browser: Browser;
  let watched: WatchedPage;
  beforeAll(async () => {
    browser = await launchBrowser({ webgpu });
    watched = await openPage(browser, site.url);
  });
  afterEach(() => expect(watched.errors).toEqual([]));
  afterAll(() => browser?.close());
  return (name: string, ...parameters: unknown[]) =>
    watched.page.evaluate(
      ([name, parameters]) => globalThis.subject[name](...parameters),
      [name, parameters],
    );
}

describe('on the software adapter', () => {
  const call = usePage(true);

  // Less than one workgroup's rows, a few workgroups, and more partial sums than a workgroup has threads.
  test.each([7, 613, 16_500])(
    'every kernel agrees with the CPU on a disk of %i vertices',
    async (vertices) => {
      const { sizes, direct, solves, largeMove, smallMove } = await call('kernelErrors', vertices);
      for (const size of sizes) expect(size % 64).not.toBe(0);
      for (const [name, error] of Object.entries(direct)) expect(error, name).toBeLessThan(2e-5);
      for (const [name, error] of Object.entries(solves)) expect(error, name).toBeLessThan(1e-4);
      expect(largeMove.reach).toBeLessThan(0.5);
      expect(smallMove.reach).toBe(1);
      expect(Math.max(largeMove.error, smallMove.error)).toBeLessThan(2e-7);
    },
  );

  test.each(['disk', 'rectangle'])('the flow inside a %s agrees with the CPU', async (target) => {
    const mesh = target === 'disk' ? disk(900, { height: bump }) : grid(30, 30, { height: bump });
    const [cpu, gpu] = [
      await call('run', mesh, { target, method: 'diffusion', backend: 'cpu' }),
      await call('run', mesh, { target, method: 'diffusion', backend: 'gpu' }),
    ];
    expect(gpu.report).toMatchObject({ backend: 'gpu', flips: 0, crossings: 0, warnings: [] });
    for (const step of [0, 1, 2]) expect(gpu.flow[step].error / cpu.flow[step].error).toBeCloseTo(1, 1);
    expect(gpu.report.iqr).toBeLessThan(1.2 * cpu.report.iqr);
  });

  test.each(['paper', 'guarded'])('%s steps agree with the CPU, whether kept or not', async (kind) => {
    expect(Math.max(...(await call('stepErrors', 333, kind)))).toBeLessThan(2e-3);
  });

  test.each([
    ['hill', 'diffusion'],
    ['holes', 'diffusion'],
    ['torus', 'diffusion'],
    ['hill', 'paper'],
    ['hill', 'refined'],
  ])('%s by %s ends within 0.005 IQR of the CPU', async (mesh, method) => {
    const cpu = await call('run', mesh, { method, backend: 'cpu' });
    const { report, flow, calls } = await call('run', mesh, { method, backend: 'gpu' });
    expect(cpu.devices).toBe(0);
    expect(report).toMatchObject({ backend: 'gpu', flips: 0, crossings: 0, warnings: cpu.report.warnings });
    expect(new Set(flow.map(({ backend }) => backend))).toEqual(new Set(['gpu']));
    expect(Math.abs(report.iqr - cpu.report.iqr)).toBeLessThan(0.005);
    // Only `diffusion` has steps that it tries and does not keep.
    expect(calls.mapAsync).toBeLessThanOrEqual(flow.length + (method === 'diffusion' ? 6 : 0));
  });

  test('levels cut the iterations, on the device as in its twin', async () => {
    const [levels, plain] = await call('iterationCounts', 9000);
    expect(levels.gpu).toBeLessThan(0.5 * plain.gpu);
    for (const { gpu, cpu } of [levels, plain]) expect(Math.abs(gpu / cpu - 1)).toBeLessThan(0.12);
  });

  test('plain Jacobi can be chosen, and gives the same flow', async () => {
    const [levels, plain] = [
      await call('run', 'hill', { backend: 'gpu' }),
      await call('run', 'hill', { backend: 'gpu', linearSolver: 'jacobi-cg' }),
    ];
    expect(plain.flow[0].error).not.toBe(levels.flow[0].error);
    expect(plain.flow[0].error).toBeCloseTo(levels.flow[0].error, 3);
  });

  test('a run repeats exactly, on another device too', async () => {
    const run = (fault?) => call('run', 'hill', { method: 'paper', backend: 'gpu' }, fault);
    const { flow } = await run();
    expect(flow.at(-1).backend).toBe('gpu');
    expect((await run('none')).flow).toEqual(flow);
  });

  const timed = (triangles, gpuSeconds) => ({ triangles, cpuSeconds: 1, gpuSeconds });
  const [hardware, software] = [{ vendor: 'acme' }, { vendor: 'acme', isFallbackAdapter: true }];
  const [won, lost] = [[timed(500, 0.5)], [timed(500, 2)]];
  test.each([
    ['gpu', 'hardware with no timing', hardware],
    ['cpu', 'software with no timing', software],
    ['gpu', 'an adapter that was faster', software, software, won],
    ['cpu', 'an adapter that was slower', hardware, hardware, lost],
    ['cpu', 'one that was faster only on larger meshes', hardware, hardware, [...lost, timed(50_000, 0.5)]],
    ['cpu', 'one that failed on larger meshes', hardware, hardware, [...won, timed(50_000, null)]],
    ['gpu', 'hardware, when another was slower', hardware, { vendor: 'other' }, lost],
    ['cpu', 'software, when another was faster', software, { vendor: 'other' }, won],
    ['cpu', 'a nameless adapter that was slower', {}, {}, lost],
    ['gpu', 'a nameless adapter, when another was slower', {}, { feature: 'shader-f16' }, lost],
  ])('auto takes the %s on %s', async (backend, _, ...described) => {
    const { report, devices } = await call('runDescribed', ...described);
    expect({ ...report, devices }).toMatchObject({
      backend,
      warnings: [],
      devices: Number(backend === 'gpu'),
    });
  });

  test.each([
    ['diffusion', 'destroyBetweenSteps'],
    ['diffusion', 'destroyDuringStep'],
    ['paper', 'destroyBetweenSteps'],
  ])('%s goes on from its last state on the CPU: %s', async (method, fault) => {
    const cpu = await call('run', 'hill', { method, backend: 'cpu' });
    const { report, flow } = await call('run', 'hill', { method, backend: 'gpu' }, fault);
    expect(flow.slice(0, 3).map(({ backend }) => backend)).toEqual(['gpu', 'gpu', 'cpu']);
    expect(flow[2].error / cpu.flow[2].error).toBeCloseTo(1, 2);
    expect(report).toMatchObject({
      backend: 'cpu',
      flips: 0,
      warnings: [expect.stringMatching(/CPU.*device was lost/)],
    });
    expect(Math.abs(report.iqr - cpu.report.iqr)).toBeLessThan(0.005);
  });

  test.each([
    ['smallLimit', /CPU.*needs a buffer.*limit/],
    ['invalidCommands', /^[^\n]*CPU.*reported an error[^\n]*$/],
  ])('the CPU takes over, with the reason: %s', async (fault, reason) => {
    const { report } = await call('run', 'hill', { backend: 'gpu' }, fault);
    expect(report).toMatchObject({
      backend: 'cpu',
      converged: true,
      warnings: [expect.stringMatching(reason)],
    });
  });

  test('a mesh beyond f32 runs on the CPU, with the reason', async () => {
    const { positions, indices } = transformed(grid(8), (x, y) => [x === 0.25 ? 0.125 + 1e-9 : x, y, 0]);
    const mesh = { positions: [...positions], indices: [...indices] };
    const weights = Array.from({ length: indices.length / 3 }, (_, face) => 1 + face / 100);
    const { report } = await call('run', mesh, { backend: 'gpu', method: 'diffusion', weights });
    expect(report).toMatchObject({ backend: 'cpu', flips: 0 });
    expect(report.warnings).toContainEqual(expect.stringMatching(/CPU.*f32/));
  });

  test('a device serves many flows, and is replaced once lost', async () => {
    expect(await call('devicesAcrossFlows')).toEqual([1, 1, 2]);
  });

  test('a device that could not be had is asked for again', async () => {
    expect(await call('flowsAfterRefusal')).toEqual(['busy', 'gpu']);
  });

  test('a mesh larger than the preconditioner is refused', async () => {
    expect(await call('refusalOf', 4_194_305)).toMatch(/4,194,305 vertices.*holds 4,194,304/);
  });

  test('a solve that breaks down says so while its numbers are still finite', async () => {
    expect(await call('breakdowns')).toEqual({
      sound: { brokeDown: false, isFinite: true },
      indefinite: { brokeDown: true, isFinite: true },
      huge: { brokeDown: true, isFinite: true },
    });
  });
});

describe('with no adapter', () => {
  const call = usePage(false);

  test.each([
    ['auto', []],
    ['gpu', [expect.stringMatching(/CPU.*no WebGPU/)]],
  ])('%s finishes on the CPU', async (backend, warnings) => {
    const { report } = await call('run', 'hill', { backend });
    expect(report).toMatchObject({ backend: 'cpu', converged: true, warnings });
  });
});
