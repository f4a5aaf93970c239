import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type RequestOptions, request, type Server } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { startViewServer } from '../../../../src/cli/commands/view-server.ts';

const folder = mkdtempSync(join(tmpdir(), 'equimap-view-'));
const viewer = join(folder, 'viewer');
const MESH = 'my mesh #1 100%é.obj';
mkdirSync(join(viewer, 'assets'), { recursive: true });
for (const name of ['viewer/index.html', 'viewer/assets/main.js', MESH, 'neighbour.txt']) {
  writeFileSync(join(folder, name), `this is ${name}`);
}

const servers: Server[] = [];
afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});
afterAll(() => rmSync(folder, { recursive: true }));

async function start(file?: string, port = 0) {
  const { server, url } = await startViewServer(viewer, file && join(folder, file), port);
  servers.push(server);
  const address = new URL(url);
  const ask = (path: string, options: RequestOptions = {}) =>
    new Promise<{ status?: number; type?: string; body: string }>((resolve, reject) => {
      request({ host: '127.0.0.1', port: address.port, path, ...options }, async (response) =>
        resolve({
          status: response.statusCode,
          type: response.headers['content-type'],
          body: await text(response),
        }),
      )
        .on('error', reject)
        .end();
    });
  return { server, address, ask };
}

describe('equimap view', () => {
  it('serves the viewer on loopback', async () => {
    const { server, address, ask } = await start();
    expect(server.address()).toMatchObject({ address: '127.0.0.1' });
    expect(address.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await ask('/?any')).toEqual({
      status: 200,
      type: 'text/html; charset=utf-8',
      body: 'this is viewer/index.html',
    });
    expect((await ask('/assets/main.js')).type).toMatch(/^text\/javascript/);
  });

  it('serves the file that its address names, and nothing else', async () => {
    const { address, ask } = await start(MESH);
    const file = new URL(address.searchParams.get('open') ?? '', address);
    expect((await ask(file.pathname)).body).toBe(`this is ${MESH}`);
    const others = [
      '/neighbour.txt',
      '/file/neighbour.txt',
      '/../neighbour.txt',
      '/assets/..%2f..%2fneighbour.txt',
    ];
    for (const path of [...others, '/assets', '/file/', '/%', '/%00'])
      expect((await ask(path)).status, path).toBe(404);
    expect((await ask('/', { method: 'POST' })).status).toBe(405);
  });

  it('answers only to the names of this machine', async () => {
    const { address, ask } = await start(MESH);
    const statusFor = async (host: string) =>
      (await ask('/', { headers: { host: `${host}:${address.port}` } })).status;
    expect(await statusFor('localhost')).toBe(200);
    for (const host of ['site.invalid', 'localhost.site.invalid', '127.0.0.1.site.invalid']) {
      expect(await statusFor(host), host).toBe(403);
    }
  });

  it('serves the buffer of a .gltf with it', async () => {
    writeFileSync(join(folder, 'corners.bin'), Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0));
    const gltf = {
      asset: { version: '2.0' },
      buffers: [{ uri: 'corners.bin', byteLength: 36 }],
      bufferViews: [{ buffer: 0, byteLength: 36 }],
      accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3' }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      nodes: [{ mesh: 0 }],
      scenes: [{ nodes: [0] }],
    };
    writeFileSync(join(folder, 'scene.gltf'), JSON.stringify(gltf));
    const { address, ask } = await start('scene.gltf');
    expect(address.searchParams.getAll('open')).toEqual(['file/scene.gltf', 'file/corners.bin']);
    expect((await ask('/file/corners.bin')).status).toBe(200);
  });

  it('says what is wrong with a missing file, a missing build or a port in use', async () => {
    await expect(start('absent.obj')).rejects.toThrow(/absent\.obj: cannot read: no such file/);
    await expect(startViewServer(folder, undefined, 0)).rejects.toThrow(/has not been built/);
    const { address } = await start();
    await expect(start(undefined, Number(address.port))).rejects.toThrow(`port ${address.port} is in use`);
  });
});
