import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { UserConfig } from 'vite';
import { defineConfig } from 'vitest/config';

const at = (path: string): string => resolve(import.meta.dirname, path);

// Libraries are bundled in, so that an install holds only the code that runs, and none that asks a browser for Node's
// modules. That goes for three's maths too, which the file readers use: only equimap/three needs the package itself.
const library: UserConfig = {
  build: {
    outDir: at('dist/lib'),
    target: 'es2023',
    minify: false,
    license: { fileName: 'licenses.md' },
    lib: { entry: { index: at('src/index.ts'), three: at('src/three.ts') }, formats: ['es'] },
    rolldownOptions: { external: ['three'] },
  },
};

// Dependencies are bundled in: loading them file by file would take longer than a small job does.
const cli: UserConfig = {
  ssr: { noExternal: true },
  build: {
    ssr: at('src/cli/main.ts'),
    outDir: at('dist/cli'),
    target: 'node20',
    rolldownOptions: {
      output: {
        // The names of functions and classes stay, for stack traces. Shortening the rest makes the start quicker.
        minify: { compress: false, mangle: { keepNames: true } },
        // Each level of imports waits for the one before, so what every mesh command needs is one file.
        codeSplitting: {
          groups: [
            { name: 'program', tags: ['$initial'], test: (id) => !id.endsWith('cli/main.ts'), priority: 1 },
            { name: 'engine', test: /(files[\\/]mesh-(in|out)put|api[\\/]flatten)\.ts$/ },
          ],
        },
      },
    },
    license: { fileName: 'licenses.md' },
  },
};

/** These let the solver share memory with a second thread. */
const ISOLATION = {
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Opener-Policy': 'same-origin',
};

const viewer = (): UserConfig => ({
  root: at('src/viewer'),
  base: './',
  cacheDir: at('node_modules/.vite'),
  worker: { format: 'es' },
  server: { headers: ISOLATION },
  // The scan does not follow workers, and a dependency found later would reload the page in mid-use.
  optimizeDeps: { entries: ['*.html', '**/*worker.ts'] },
  build: {
    outDir: at('dist/viewer'),
    emptyOutDir: true,
    target: 'es2023',
    chunkSizeWarningLimit: 1500,
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      input: readdirSync(at('src/viewer'))
        .filter((name) => name.endsWith('.html'))
        .map((name) => at(`src/viewer/${name}`)),
    },
  },
});

// The timeouts only catch a hang; software WebGPU on a small machine is slow.
const tests: UserConfig = {
  test: {
    // The projects share these. The browser's files go first, by its name, and the short unit files fill the gaps at the end.
    maxWorkers: '100%',
    projects: [
      {
        resolve: { alias: [{ find: /^equimap$/, replacement: at('src/index.ts') }] },
        test: {
          name: 'unit',
          globalSetup: ['test/unit/support/checked-kernels.ts', 'test/support/build-command.ts'],
          // With bounds checks, which the shipped kernels are built without.
          alias: [{ find: /module\.generated\.js$/, replacement: 'checked.generated.js' }],
          include: ['test/unit/**/*.test.ts'],
          // Loading the source afresh for each file would take longer than most of their tests do.
          isolate: false,
          testTimeout: 180_000,
          hookTimeout: 180_000,
        },
      },
      {
        test: {
          name: 'browser',
          include: ['test/browser/**/*.test.ts'],
          globalSetup: 'test/support/build-viewer.ts',
          testTimeout: 480_000,
          hookTimeout: 240_000,
        },
      },
      {
        test: {
          name: 'package',
          include: ['test/package/**/*.test.ts'],
          globalSetup: 'test/package/project.ts',
          testTimeout: 480_000,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
};

export default defineConfig(({ mode }): UserConfig => {
  if (mode === 'library') return library;
  if (mode === 'cli') return cli;
  return mode === 'test' ? tests : viewer();
});
