import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../../src/index.ts';
import * as helper from '../../../src/three.ts';

// These names are released. One may be added here, but none may be removed or renamed.
test('the exported values are the released ones', () => {
  expect(Object.keys(library).sort()).toEqual(
    'EquimapError Flattener SurfaceMap cartogram cartogramDegrees cartogramGif cartogramPng cartogramSeries cartogramSteps cartogramSvg conformalMap curvatureWeights flatten flattenSteps loadMap loadTable maskMesh measureMap readData readMap readMesh readTable readWeights remesh sphere sphereSteps unwrap writeAsset writeFigure writeMesh'.split(
      ' ',
    ),
  );
  expect(Object.keys(helper)).toEqual(['flattenGeometry', 'unwrapGeometry']);
  expect(Object.getOwnPropertyNames(library.Flattener.prototype)).toEqual([
    'constructor',
    'flatten',
    'flattenSteps',
    'dispose',
  ]);
});

const source = (path) => readFileSync(new URL(`../../../src/${path}`, import.meta.url), 'utf8');

test('the exported types are the released ones', () => {
  const whole = [...source('index.ts').matchAll(/export \* from '(.*)'/g)].map(([, path]) => path);
  const text = ['index.ts', ...whole].map(source).join('');
  const names = [...text.matchAll(/export (?:(?:type )?\{([^}]*)\}|(?:type|interface) (\w+))/g)]
    .flatMap(([, list, declared]) => declared ?? list.match(/\w+/g))
    .filter((name) => name !== 'type' && !(name in library));
  expect(names.sort()).toEqual(
    `Atlas Cartogram CartogramIteration CartogramOptions CartogramRegion CartogramReport ErrorCode FigureOptions FlatMap FlattenOptions
    FlattenReport Iteration MapPoint MapPoints MapSource Mesh MeshFile Pin Population ReadOptions RemeshOptions RemeshResult
    RunOptions Settings SphereIteration SphereMap SphereOptions SphereReport SurfaceData SvgOptions Table UnwrapOptions WeightsOptions WriteOptions`.split(
      /\s+/,
    ),
  );
});

test('the error codes are the released ones', () => {
  expect(source('messages.ts').match(/(?<=\| ')\w+/g)).toEqual(
    'INVALID_OPTION INVALID_FILE UNSUPPORTED_FORMAT INVALID_MESH INVALID_VALUES INVALID_MAP LIMIT_EXCEEDED UNSOLVABLE IO'.split(
      ' ',
    ),
  );
});
