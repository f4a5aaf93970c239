import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EquimapError } from '../../../src/errors.ts';
import { prepareSurface } from '../../../src/mesh/prepare.ts';
import { damagedMesh, damageRecipes } from './damaged-meshes.ts';
import { checkSurface } from './surface-checks.ts';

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
  fc.assert(property, { seed: 1, numRuns: 600 });
});
