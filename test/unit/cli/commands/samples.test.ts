import { expect, it } from 'vitest';
import { useCli } from '../../../support/cli.ts';

const folderWith = useCli();

it('writes files that fit one another, and may be run again', async () => {
  const folder = folderWith();
  expect((await folder.run('samples .')).code).toBe(0);
  for (const line of [
    'flatten face.obj --weights nose.txt -o a.obj',
    'cartogram states.geojson population.csv -o a.svg',
  ])
    expect(JSON.parse((await folder.run(`${line} --json`)).stdout)).toMatchObject({
      converged: true,
      warnings: [],
    });
  expect((await folder.run('samples .')).code).toBe(0);
});

it("writes nothing if a name is that of a file of the user's", async () => {
  const folder = folderWith({ 'population.csv': 'mine' });
  expect(await folder.run('samples .')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/population.csv: will not overwrite/),
  });
  expect([folder.list(), String(folder.read('population.csv'))]).toEqual([['population.csv'], 'mine']);
});
