import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { build, preview } from 'vite';
import { findBrowser } from '../../src/build/find-browser.mjs';

const ROOT = resolve(import.meta.dirname, '../..');

/** Not the root, so that every test also shows that a build works under any path. */
const SUB_PATH = '/some/sub-path/';

const COMMON_FLAGS = ['--disable-quic', '--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
/** Only pictures need smooth edges, which in software take nearly half of the drawing. */
const TEST_FLAGS = process.env.VITEST ? ['--webgl-antialiasing-mode=none'] : [];
const SOFTWARE_WEBGPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  // The page itself is drawn far more cheaply without an imitated GPU.
  '--disable-gpu-compositing',
  '--disable-gpu-rasterization',
];
/** Without this, a machine with a real GPU would offer its adapter. */
const NO_WEBGPU_FLAGS = ['--disable-gpu'];

/** Headless Chromium with software WebGL, and with either the software WebGPU adapter or none. */
export async function launchBrowser({ webgpu = false } = {}): Promise<Browser> {
  const executablePath = await findBrowser();
  if (!executablePath) {
    throw new Error('No Chrome or Chromium was found. Install one, or set CHROME_PATH to its executable.');
  }
  return chromium.launch({
    executablePath,
    args: [...COMMON_FLAGS, ...TEST_FLAGS, ...(webgpu ? SOFTWARE_WEBGPU_FLAGS : NO_WEBGPU_FLAGS)],
  });
}

/** What makes Node's `webgpu` find the software Vulkan driver that comes with the browser. */
export async function softwareGpuEnvironment(): Promise<Record<string, string>> {
  const folders = [
    dirname(realpathSync(await findBrowser())),
    '/usr/lib/chromium',
    '/usr/lib/chromium-browser',
  ];
  const folder = folders.find((each) => existsSync(join(each, 'vk_swiftshader_icd.json')));
  return folder ? { VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json'), LD_LIBRARY_PATH: folder } : {};
}

export interface Site {
  /** Ends in a slash. */
  url: string;
  /** Where the built files are. */
  directory: string;
  /** Stops the server and deletes the build. */
  close(): Promise<void>;
}

async function buildAndServe(buildInto: (directory: string) => Promise<unknown>): Promise<Site> {
  const directory = await mkdtemp(join(tmpdir(), 'equimap-site-'));
  const remove = () => rm(directory, { recursive: true, force: true });
  await buildInto(directory).catch(async (error) => {
    await remove();
    throw error;
  });
  const server = await preview({
    configFile: false,
    logLevel: 'error',
    appType: 'mpa',
    base: SUB_PATH,
    build: { outDir: directory },
    preview: { host: '127.0.0.1', port: 0 },
  });
  const { port } = server.httpServer.address() as { port: number };
  return { url: `http://127.0.0.1:${port}${SUB_PATH}`, directory, close: () => server.close().then(remove) };
}

/** Builds the viewer as it is released, and serves it on loopback. */
export function serveViewer(): Promise<Site> {
  const vite = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', '--outDir'];
  // Vitest's NODE_ENV would turn the release build into a development one.
  const env = { ...process.env, NODE_ENV: 'production' };
  return buildAndServe((outDir) =>
    promisify(execFile)(process.execPath, [...vite, outDir], { cwd: ROOT, env }),
  );
}

/** Bundles a module and serves an empty page on which its exports are `globalThis.subject`. */
export function serveModule(path: string): Promise<Site> {
  return buildAndServe(async (outDir) => {
    await build({
      configFile: false,
      root: ROOT,
      base: './',
      logLevel: 'error',
      build: {
        outDir,
        emptyOutDir: true,
        target: 'es2023',
        minify: false,
        lib: { entry: resolve(ROOT, path), formats: ['es'], fileName: () => 'subject.js' },
      },
    });
    await writeFile(
      join(outDir, 'index.html'),
      `<!doctype html><link rel="icon" href="data:,">
      <script type="module">import * as subject from './subject.js'; globalThis.subject = subject;</script>`,
    );
  });
}

export interface WatchedPage {
  page: Page;
  /** Console errors, uncaught exceptions and requests to any other origin, as they happen. */
  errors: string[];
}

/** Opens `url` in a fresh profile, 1280 x 720 unless told otherwise, and waits for it to load. */
export async function openPage(
  browser: Browser,
  url: string,
  options: BrowserContextOptions = {},
): Promise<WatchedPage> {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  // Software rendering on a busy machine is slow; this only catches a hang.
  context.setDefaultTimeout(180_000);
  const page = await context.newPage();
  const errors: string[] = [];
  page.on('console', (message) => {
    if (message.type() === 'error') errors.push(message.text());
  });
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
  context.on('request', (request) => {
    const target = new URL(request.url());
    if (target.protocol !== 'data:' && target.origin !== new URL(url).origin) {
      errors.push(`Request to ${target.href}`);
    }
  });
  await page.goto(url);
  return { page, errors };
}

/**
 * Waits until `condition`, which runs in the page and looks at its DOM, holds both before and after a frame. It is tried
 * whenever the DOM changes, since polling would keep the browser making frames.
 */
export async function staysTrue(page: Page, condition: () => unknown): Promise<void> {
  await page.waitForFunction(`(async (holds) => {
    do {
      while (!holds()) {
        await new Promise((changed) => {
          new MutationObserver((_, observer) => changed(observer.disconnect()))
            .observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
        });
      }
      await new Promise(requestAnimationFrame);
    } while (!holds());
    return true;
  })(${condition})`);
}
