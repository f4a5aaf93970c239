import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Browser } from 'playwright-core';
import { startViewServer } from '../../src/cli/commands/view-server.ts';
import { MESH_EXTENSIONS } from '../../src/io/mesh-file.ts';
import { readMesh } from '../../src/io/read-mesh.ts';
import { extensionOf } from '../../src/io/signatures.ts';
import { writeMesh } from '../../src/io/writing/write-mesh.ts';
import { type Place, Viewer } from '../browser/viewer-driver.ts';
import { launchBrowser, openPage, serveViewer } from '../support/browser.ts';
import { bump, disk, facesOf, fromFaces, pointsOf } from '../support/meshes.ts';
import { median, timeCli } from './process.ts';
import { printTable, type Row } from './table.ts';

/** Times are in microseconds; those that begin with t are the thread's own CPU time. */
interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  ts: number;
  dur?: number;
  tdur?: number;
  args?: { name?: string };
}

const SCRIPT_EVENTS = new Set([
  'EventDispatch',
  'FireAnimationFrame',
  'FunctionCall',
  'HandlePostMessage',
  'RunMicrotasks',
  'TimerFire',
]);

const end = (event: TraceEvent): number => event.ts + (event.dur ?? 0);

/** For each task of the page's main thread that ran any script, the milliseconds that it spent in script. */
function scriptTasks(trace: TraceEvent[]): { cpu: number; wall: number }[] {
  const threadOf = ({ pid, tid }: TraceEvent): string => `${pid} ${tid}`;
  const mainThreads = new Set(trace.filter(({ args }) => args?.name === 'CrRendererMain').map(threadOf));
  const events = trace
    .filter((event) => event.dur !== undefined && mainThreads.has(threadOf(event)))
    .sort((a, b) => a.pid - b.pid || a.ts - b.ts || end(b) - end(a));
  const tasks: { cpu: number; wall: number }[] = [];
  let counted: TraceEvent | undefined;
  for (const event of events) {
    if (event.name === 'RunTask') tasks.push({ cpu: 0, wall: 0 });
    const isNested = counted?.pid === event.pid && event.ts < end(counted);
    const task = tasks.at(-1);
    if (!task || !SCRIPT_EVENTS.has(event.name) || isNested) continue;
    counted = event;
    task.cpu += (event.tdur ?? 0) / 1000;
    task.wall += (event.dur ?? 0) / 1000;
  }
  return tasks.filter(({ wall }) => wall > 0);
}

/** Slow and fast strokes on both views, some while the last is still being solved, and the largest brush. */
async function paint(viewer: Viewer): Promise<void> {
  const arc = Array.from({ length: 12 }, (_, i): Place => [0.4 + i / 50, 0.5 + 0.1 * Math.sin(i / 2)]);
  const across: Place[] = [
    [0.5, 0.5],
    [0.25, 0.35],
    [0.75, 0.35],
  ];
  await viewer.drag('surface', arc);
  await viewer.drag('flat', arc);
  await viewer.settle();
  await viewer.type('Radius', 0.5);
  await viewer.drag('flat', across);
  await viewer.settle();
  await viewer.click('Smooth');
  await viewer.drag('surface', across);
  await viewer.settle();
  if (!(await viewer.button('Undo').isEnabled())) throw new Error('The strokes missed the mesh');
  await viewer.click('Undo');
}

async function measure(
  browser: Browser,
  url: string,
  file: { name: string; buffer: Uint8Array },
): Promise<Row> {
  const { page } = await openPage(browser, url);
  const viewer = new Viewer(page);
  await viewer.open(file);
  await browser.startTracing(page, {
    categories: ['devtools.timeline', 'disabled-by-default-devtools.timeline', 'v8.execute'],
  });
  await paint(viewer);
  const tasks = scriptTasks(JSON.parse(String(await browser.stopTracing())).traceEvents);
  const size = (await viewer.figures('mesh-figures')).Size;
  await page.context().close();
  return {
    mesh: file.name,
    size,
    'script tasks': tasks.length,
    'longest, CPU ms': Math.max(...tasks.map(({ cpu }) => cpu)),
    'longest, wall ms': Math.max(...tasks.map(({ wall }) => wall)),
  };
}

function subdivided(mesh) {
  const [points, middles] = [pointsOf(mesh), new Map<string, number>()];
  const middle = (a: number, b: number): number => {
    const key = String([Math.min(a, b), Math.max(a, b)]);
    if (!middles.has(key)) middles.set(key, points.push(points[a].map((x, k) => (x + points[b][k]) / 2)) - 1);
    return middles.get(key);
  };
  const faces = facesOf(mesh).flatMap(([a, b, c]) => {
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    return [
      [a, ab, ca],
      [ab, b, bc],
      [ca, bc, c],
      [ab, bc, ca],
    ];
  });
  return fromFaces(points, faces);
}

/** From the browser's start to the finished map on screen, against `equimap flatten`, on a mesh of over 200,000 triangles. */
async function settling(directory: string, file: { name: string; buffer: Uint8Array }): Promise<Row> {
  let mesh = await readMesh(file.buffer, file.name);
  while (mesh.indices.length < 3 * 200_000) mesh = subdivided(mesh);
  const folder = await mkdtemp(join(tmpdir(), 'equimap-bench-'));
  const path = join(folder, 'large.obj');
  await writeFile(path, await writeMesh(mesh, 'obj'));
  const { server, url } = await startViewServer(directory, path, 0);
  try {
    const command = timeCli(['flatten', path, '-o', join(folder, 'out.obj')]).seconds;
    const runs = [];
    for (let run = 0; run < 3; run++) {
      const began = performance.now();
      const browser = await launchBrowser();
      const { page } = await openPage(browser, url);
      await page.waitForFunction(() => document.title.startsWith('large.obj'));
      const shown = (performance.now() - began) / 1000;
      await new Viewer(page).settle();
      runs.push({ shown, settled: (performance.now() - began) / 1000 });
      await browser.close();
    }
    const settled = median(runs.map(({ settled }) => settled));
    return {
      mesh: `${file.name}, subdivided`,
      triangles: mesh.indices.length / 3,
      'command, s': command,
      'surface shown, s': median(runs.map(({ shown }) => shown)),
      'settled, s': settled,
      ratio: settled / command,
    };
  } finally {
    server.close();
    await rm(folder, { recursive: true });
  }
}

/** How long the viewer's own code holds the main thread, by Chromium's trace. Drawing is done in software. */
export async function benchViewer(files: string[]): Promise<void> {
  // Software drawing takes a minute or so for each mesh, so only the first that is given is measured.
  const path = files.find((each) => MESH_EXTENSIONS.some((ending) => ending === extensionOf(each)));
  const mesh = path
    ? { name: basename(path), buffer: await readFile(path) }
    : { name: 'hill.obj', buffer: await writeMesh(disk(17_000, { height: bump }), 'obj') };
  const site = await serveViewer();
  let browser: Browser | undefined;
  try {
    printTable('Viewer: a large mesh, from the start of the browser', [await settling(site.directory, mesh)]);
    browser = await launchBrowser();
    const rows = [await measure(browser, site.url, mesh)];
    printTable('Viewer: the longest main-thread script task while painting and solving', rows);
  } finally {
    await Promise.all([browser?.close(), site.close()]);
  }
}
