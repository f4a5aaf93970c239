import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join, sep } from 'node:path';
import { extensionOf } from '../../io/signatures.ts';
import { attempt, EquimapError, errorAt } from '../../messages.ts';
import { printLine } from '../exit.ts';
import { readInput } from '../files/input.ts';

const LOOPBACK = '127.0.0.1';
/** A browser keeps work for each address, so the same ports are tried every time, and then any. */
const USUAL_PORTS = [4710, 4711, 4712, 4713, 4714, 0];

const CONTENT_TYPES = new Map([
  ['html', 'text/html; charset=utf-8'],
  ['js', 'text/javascript; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['json', 'application/json'],
  ['md', 'text/plain; charset=utf-8'],
  ['svg', 'image/svg+xml'],
  ['wasm', 'application/wasm'],
]);

/** Everything that is served, by its path. It is read at the start, so no request ever names a file on disk. */
type Site = Map<string, { body: Uint8Array; type?: string }>;

async function readViewer(folder: string): Promise<Site> {
  if (!existsSync(join(folder, 'index.html')))
    throw errorAt(folder, 'the viewer has not been built; run "npm run build"', 'IO');
  const site: Site = new Map();
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!statSync(join(folder, name)).isFile()) continue;
    const entry = { body: await readInput(join(folder, name)), type: CONTENT_TYPES.get(extensionOf(name)) };
    site.set(`/${name.replaceAll(sep, '/')}`, entry);
  }
  return site;
}

/** The file by its name, and the buffers, materials and images beside it that it names. */
async function readUserFiles(path: string): Promise<Map<string, Uint8Array>> {
  const bytes = await readInput(path);
  const files = new Map([[basename(path), bytes]]);
  if (!/^(gltf|glb|obj|gii)/.test(extensionOf(path))) return files;
  const { readModel } = await import('../files/mesh-input.ts');
  const read = async (file: string): Promise<Uint8Array> => {
    const contents = file === path ? bytes : await readInput(file);
    files.set(basename(file), contents);
    return contents;
  };
  const warn = (warning: string): void => printLine(`warning: ${warning}`);
  await readModel({ read, warn }, path).catch((error: unknown) => {
    // The page explains a bad file, but cannot fetch a buffer that was not served.
    if (extensionOf(path) === 'gltf') throw error;
  });
  return files;
}

function respond(site: Site, request: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, body: Uint8Array | string, type = 'text/plain; charset=utf-8'): void => {
    response.writeHead(status, {
      Allow: 'GET, HEAD',
      'Cache-Control': 'no-store',
      'Content-Length': Buffer.byteLength(body),
      'Content-Type': type,
      // These two let the solver share memory with a second thread.
      'Cross-Origin-Embedder-Policy': 'require-corp',
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
    });
    response.end(body);
  };
  const path = attempt(() => decodeURIComponent((request.url ?? '').split('?')[0])) ?? '';
  const entry = site.get(path === '/' ? '/index.html' : path);
  // Another site can point a name of its own at this address. The port is not checked: a tunnel changes it.
  const isLocal = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(request.headers.host ?? '');
  if (!isLocal) send(403, 'The viewer answers only at 127.0.0.1 and localhost.\n');
  else if (request.method !== 'GET' && request.method !== 'HEAD')
    send(405, 'Only GET and HEAD are allowed.\n');
  else if (!entry) send(404, 'Not found.\n');
  else send(200, entry.body, entry.type ?? 'application/octet-stream');
}

async function listen(server: Server, [port, ...others]: number[]): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (others.length > 0) return listen(server, others);
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new EquimapError('IO', `port ${port} ${cause}; choose another with --port`, { cause: error });
  }
}

/** Serves the viewer in `folder`, and `file`, on loopback. The address that it gives opens that file. */
export async function startViewServer(
  folder: string,
  file?: string,
  port?: number,
): Promise<{ server: Server; url: string }> {
  const files = file === undefined ? new Map<string, Uint8Array>() : await readUserFiles(file);
  const site = await readViewer(folder);
  for (const [name, body] of files) site.set(`/file/${name}`, { body });
  const server = createServer((request, response) => respond(site, request, response));
  const ports = port === undefined ? USUAL_PORTS : [port];
  const url = new URL(`http://${LOOPBACK}:${await listen(server, ports)}/`);
  for (const name of files.keys()) url.searchParams.append('open', `file/${encodeURIComponent(name)}`);
  return { server, url: url.href.replaceAll('%2F', '/') };
}
