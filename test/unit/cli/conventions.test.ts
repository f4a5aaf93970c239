import { once } from 'node:events';
import { chmodSync, linkSync, lstatSync, mkdirSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { LIMITS } from '../../../src/mesh/mesh.ts';
import { useCli } from '../../support/cli.ts';
import { objText } from '../../support/mesh-files.ts';
import { bump, disk, grid } from '../../support/meshes.ts';

const folderWith = useCli();
const small = objText(disk(40, { height: bump }));
const oneError = (pattern: string) => expect.stringMatching(new RegExp(`^error: .*${pattern}.*\\n$`));
const AS_TERMINAL = "process.stderr.isTTY = true; process.stderr.columns = 40; process.env.TERM = 'xterm';";

describe('usage', () => {
  it('prints the version and the help on stdout', async () => {
    const folder = folderWith();
    expect(await folder.run('--version')).toMatchObject({
      code: 0,
      stdout: `${manifest.version}\n`,
      stderr: '',
    });
    expect(await folder.run('--help')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Examples:.*Exit codes:/s),
    });
    expect(await folder.run('help flatten')).toEqual(await folder.run('flatten -h'));
    expect(await folder.run('')).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('Usage:'),
    });
  });

  it.each([
    ['flaten in.obj', 'Did you mean flatten'],
    ['flatten in.obj -o out.obj --wieghts w', 'Did you mean --weights'],
    ['flatten in.obj --ouput out.obj', 'Did you mean --output'],
    ['flatten in.obj', '--output <file>. is required'],
    ['flatten in.obj out.obj', "'-o, --output <file>' is required"],
    ['flatten in.obj other.obj -o out.obj', 'give -o a folder'],
    ['flatten in.obj -o out.fbx', '.obj, .ply, .glb'],
    ['flatten in.obj -o out.obj --method best', 'refined, diffusion, paper'],
    ['flatten in.obj -o out.obj --tolerance 4', 'between 0 and 1'],
    ['flatten in.obj -o out.obj --population a --weights b', 'cannot be used with'],
    ['flatten in.obj -o out.obj --value quality', 'in.obj: there is no data array "quality"'],
    ['flatten in.obj -o - --json', 'stdout'],
  ])('answers "%s" with one line and exit code 2', async (line, hint) => {
    const folder = folderWith({ 'in.obj': small });
    expect(await folder.run(line)).toMatchObject({ code: 2, stdout: '', stderr: oneError(hint) });
    expect(folder.list()).toEqual(['in.obj']);
  });
});

describe('files', () => {
  it.each(['in.obj', './sub/../in.obj', 'soft.obj', 'hard.obj', 'here/in.obj', 'weights'])(
    'will not write over an input as %s',
    async (output) => {
      const folder = folderWith({ 'in.obj': small, weights: '1\n' });
      mkdirSync(folder.path('sub'));
      symlinkSync('in.obj', folder.path('soft.obj'));
      symlinkSync('.', folder.path('here'));
      linkSync(folder.path('in.obj'), folder.path('hard.obj'));
      const run = await folder.run(`flatten in.obj --weights weights -o ${output}`);
      expect(run).toMatchObject({ code: 1, stderr: oneError('will not overwrite') });
      expect([String(folder.read('in.obj')), String(folder.read('weights'))]).toEqual([small, '1\n']);
    },
  );

  it.each([
    ['absent/out.obj', 'its folder does not exist'],
    ['bad.obj/out.obj', 'cannot write'],
    ['.', 'it is a folder'],
  ])('finds that it cannot write %s before it reads anything', async (output, cause) => {
    const run = await folderWith({ 'bad.obj': 'nonsense' }).run(`flatten bad.obj -o ${output}`);
    expect(run).toMatchObject({ code: 1, stderr: oneError(cause) });
  });

  it('writes through a link, and keeps the permissions of the file it replaces', async () => {
    const folder = folderWith({ 'in.obj': small, 'old.obj': 'old' });
    chmodSync(folder.path('old.obj'), 0o660);
    symlinkSync('old.obj', folder.path('link.obj'));
    await folder.run('flatten in.obj -o link.obj');
    expect(lstatSync(folder.path('link.obj')).isSymbolicLink()).toBe(true);
    expect(String(folder.read('old.obj'))).toContain('\nvt ');
    expect(statSync(folder.path('old.obj')).mode & 0o777).toBe(0o660);
  });

  it('leaves the old file as it was when there is no room for the new one', async () => {
    const folder = folderWith({ 'in.obj': small, 'out.obj': 'old' });
    const run = await folder.shell('ulimit -f 1; equimap flatten in.obj -o out.obj');
    expect(run).toMatchObject({ code: 1, stderr: oneError('out.obj: cannot write') });
    expect([String(folder.read('out.obj')), folder.list()]).toEqual(['old', ['in.obj', 'out.obj']]);
  });

  it('refuses a file past the limit without reading it', async () => {
    const folder = folderWith({ 'huge.obj': '' });
    truncateSync(folder.path('huge.obj'), LIMITS.bytes + 1);
    expect(await folder.run('flatten huge.obj -o out.obj')).toMatchObject({
      code: 1,
      stderr: oneError('limit'),
    });
  });

  it('keeps a name with control characters on one line', async () => {
    expect((await folderWith().run('flatten a\n\x1b[2Jb -o out.obj')).stderr).toMatch(/^error: [ -~]*\n$/);
  });
});

describe('pipes', () => {
  it('reads from one, writes to one, and appends where the shell does', async () => {
    const folder = folderWith({ 'in.obj': small, log: 'first\n' });
    await folder.shell('equimap flatten in.obj -o out.obj; equimap flatten in.obj -o /dev/stdout >> log');
    const { stdout } = await folder.shell('cat in.obj | equimap flatten /dev/stdin -o -');
    expect(stdout).toBe(String(folder.read('out.obj')));
    expect(String(folder.read('log'))).toBe(`first\n${stdout}`);
  });

  it.each(['--help', 'flatten in.obj -o - -q', 'flatten in.obj -o out.obj -q --json'])(
    'ends quietly if nobody reads "%s"',
    async (line) => {
      const { child, done } = folderWith({ 'in.obj': small }).start(line);
      child.stdout.destroy();
      expect(await done).toMatchObject({ code: 0, stderr: '' });
    },
  );
});

describe('a terminal', () => {
  it('gets a bar that fits, and that is erased before the last line', async () => {
    const folder = folderWith({ 'in.obj': small, 'terminal.cjs': AS_TERMINAL });
    const { stderr } = await folder.run('flatten in.obj -o out.obj', ['-r', './terminal.cjs']);
    const [, ...frames] = stderr.split('\r\x1b[K');
    expect(frames.pop()).toMatch(/^out.obj: .*\n$/);
    for (const frame of frames) expect(frame).toMatch(/^\[[#-]{20}\] .{1,16}$/);
    const filled = frames.map((frame) => frame.split('#').length - 1);
    expect(filled).toEqual(filled.toSorted((a, b) => a - b));
    expect(new Set(filled).size).toBeGreaterThan(2);
    expect((await folder.run('flatten in.obj -o out.obj -q', ['-r', './terminal.cjs'])).stderr).toBe('');
  });

  it('counts what goes to a file, but not to a device, which may be the terminal itself', async () => {
    // With this clock no redraw is skipped.
    const terminal = `${AS_TERMINAL}; let now = 0; performance.now = () => (now += 1000);`;
    const folder = folderWith({ 'in.obj': objText(grid(150, 150)), 'terminal.cjs': terminal });
    const writeTo = (output) => folder.run(`flatten in.obj -o ${output}`, ['-r', './terminal.cjs']);
    expect((await writeTo('out.obj')).stderr).toContain('writing, 1 MB');
    expect(await writeTo('/dev/null')).toMatchObject({ code: 0, stderr: expect.not.stringContaining(' MB') });
  });
});

describe('Ctrl-C', () => {
  it('stops a run at once and leaves the old output', async () => {
    const large = objText(grid(150, 150, { height: bump }));
    const folder = folderWith({ 'in.obj': large, 'out.obj': 'old', 'terminal.cjs': AS_TERMINAL });
    const before = folder.list();
    const { child, done } = folder.start('flatten in.obj -o out.obj', ['-r', './terminal.cjs']);
    while (!String(await once(child.stderr, 'data')).includes('preparing'));
    child.kill('SIGINT');
    expect(await done).toMatchObject({ signal: 'SIGINT', stderr: expect.not.stringContaining('\n') });
    expect([String(folder.read('out.obj')), folder.list()]).toEqual(['old', before]);
  });

  it('removes a half-written file', async () => {
    const stallOnRename = `require('node:fs/promises').rename = () => {
      process.stdout.write('written');
      return new Promise((resolve) => setTimeout(resolve, 1e6));
    };`;
    const folder = folderWith({ 'in.obj': small, 'stall.cjs': stallOnRename });
    const { child, done } = folder.start('flatten in.obj -o out.obj', ['-r', './stall.cjs']);
    await once(child.stdout, 'data');
    expect(folder.list()).toHaveLength(3);
    child.kill('SIGINT');
    expect(await done).toMatchObject({ signal: 'SIGINT', stderr: '' });
    expect(folder.list()).toEqual(['in.obj', 'stall.cjs']);
  });
});

it('reports even its own faults in one line', async () => {
  const fault = "require('node:fs/promises').rename = () => { throw new TypeError('planted'); };";
  const folder = folderWith({ 'in.obj': small, 'fault.cjs': fault });
  const run = await folder.run('flatten in.obj -o out.obj', ['-r', './fault.cjs']);
  expect(run).toMatchObject({ code: 1, stderr: oneError('bug in equimap: planted') });
  expect(folder.list()).toEqual(['fault.cjs', 'in.obj']);
});
