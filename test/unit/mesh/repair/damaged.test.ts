import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flatten } from '../../../../src/api/flatten.ts';
import { loopArea } from '../../../../src/mesh/geometry.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { EquimapError } from '../../../../src/messages.ts';
import { facesOf } from '../../../support/meshes.ts';
import { damagedMesh, damageRecipes } from '../damaged-meshes.ts';
import { checkSurface } from '../surface-checks.ts';

/** Damage can leave a mesh with no area. Nothing else about these meshes is a reason to refuse them. */
function allowNoArea(error: unknown): void {
  if (!(error instanceof EquimapError && error.message.includes('has no area'))) throw error;
}

test('a damaged mesh becomes a valid surface, and is itself left as it was', () => {
  const property = fc.property(damageRecipes, (recipe) => {
    const mesh = damagedMesh(recipe);
    try {
      checkSurface(prepareSurface(mesh));
    } catch (error) {
      allowNoArea(error);
    }
    expect(mesh).toEqual(damagedMesh(recipe));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a damaged mesh flattens with no face turned over, and any miss is reported', async () => {
  const property = fc.asyncProperty(damageRecipes, async (recipe) => {
    const mesh = damagedMesh(recipe);
    const map = await flatten(mesh).catch(allowNoArea);
    if (!map) return;
    const { uvs, uvIndices, reversedFaces, report } = map;
    const areas = facesOf({ ...mesh, indices: uvIndices }).map(
      (face, f) => loopArea(uvs, face) * (reversedFaces.includes(f) ? -1 : 1),
    );
    expect(uvs.every(Number.isFinite)).toBe(true);
    expect(Math.min(...areas)).toBeGreaterThanOrEqual(0);
    expect(areas.filter((area) => area === 0).length).toBeLessThanOrEqual(
      report.repairs.zeroAreaFaces + report.repairs.duplicateFaces,
    );
    expect(report).toMatchObject({ flips: 0, crossings: 0 });
    expect(report.converged || report.warnings.length > 0).toBe(true);
  });
  await fc.assert(property, { seed: 2, numRuns: 80 });
});
