import { Vector3 } from 'three';
import { areaVector } from '../../../mesh/geometry.ts';
import { findTwins } from '../../../mesh/topology.ts';
import type { Cut } from '../model/cut.ts';
import { CREASE_COSINE } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { SettingValues } from '../state/settings.ts';

/** The faces that can be reached from some triangles without crossing what bounds a fill. */
export function facesToFill(
  { joined, surface, parts }: Model,
  { isSeam }: Cut,
  starts: number[],
  bound: SettingValues['fillBound'],
): Set<number> {
  const { positions, triangles } = joined;
  const twins = findTwins(triangles, positions.length / 3);
  const normalOf = (t: number): Vector3 =>
    new Vector3(
      ...areaVector(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], [0, 0, 0]),
    );
  const materialOf = (t: number): number => parts.Material.ofFace[surface.sourceFace[t]];
  const tests = {
    seams: (_from: number, _to: number, h: number): boolean => isSeam[h] === 1,
    materials: (from: number, to: number): boolean => materialOf(from) !== materialOf(to),
    creases(from: number, to: number): boolean {
      const [a, b] = [normalOf(from), normalOf(to)];
      return (
        surface.sourceFace[from] !== surface.sourceFace[to] &&
        a.dot(b) < CREASE_COSINE * a.length() * b.length()
      );
    },
  };
  const stops = bound === 'all' ? Object.values(tests) : [tests[bound]];
  const reached = new Set(starts);
  for (const t of reached) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const next = Math.floor(twins[h] / 3);
      if (next >= 0 && !reached.has(next) && !stops.some((isStop) => isStop(t, next, h))) reached.add(next);
    }
  }
  return new Set(Array.from(reached, (t) => surface.sourceFace[t]));
}
