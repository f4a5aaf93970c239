// grids.json has some EPSG systems as GDAL 3.6 writes them, each with a point that it projected.
import { expect, it } from 'vitest';
import { toDegrees } from '../../../../src/io/map/prj.ts';
import { fixture } from '../../../support/maps.ts';

it.each(JSON.parse(String(fixture('grids.json'))))(
  'agrees with GDAL on EPSG:$code',
  ({ prj, grid, degrees }) => {
    expect(toDegrees(prj)(grid)).toEqual(degrees.map((angle) => expect.closeTo(angle, 2)));
  },
);
