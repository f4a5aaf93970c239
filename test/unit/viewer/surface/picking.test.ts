import { Ray, Vector3 } from 'three';
import { expect, it } from 'vitest';
import { buildModel } from '../../../../src/viewer/surface/model/model.ts';
import { interpolate } from '../../../../src/viewer/surface/painting/geodesic-disk.ts';
import { MapPicker, Picker } from '../../../../src/viewer/surface/scene/picker.ts';
import { bump, diskWithHoles, seededRandom } from '../../../support/meshes.ts';

it('picks on a moving flat map what the refitted tree picks, holes and sea included', () => {
  const model = buildModel(diskWithHoles(900, { height: bump }));
  const { positions, triangles } = model.shape;
  const [mapPicker, picker] = [new MapPicker(model), new Picker(model)];
  const random = seededRandom(3);
  let hits = 0;
  for (const shear of [0, 0.4]) {
    const points = new Float32Array((2 * positions.length) / 3).map((_, i) => {
      const [x, y] = positions.subarray(3 * (i >> 1));
      return i % 2 ? y : x + shear * y * y;
    });
    const layout = { morph: 1, flatScale: 1, points };
    for (let trial = 0; trial < 300; trial++) {
      const ray = new Ray(new Vector3(2 * random() - 1, 2 * random() - 1, 5), new Vector3(0, 0, -1));
      const hit = mapPicker.pick(ray, layout);
      expect(hit?.triangle).toBe(picker.pick(ray, layout)?.triangle);
      if (!hit) continue;
      hits++;
      const [x, y] = interpolate(points, 2, triangles, hit);
      expect(Math.hypot(x - ray.origin.x, y - ray.origin.y)).toBeLessThan(1e-9);
    }
  }
  expect(hits).toBeGreaterThan(200);
  expect(hits).toBeLessThan(550);
});
