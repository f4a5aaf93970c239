// Grids and icosahedra that agree between subjects, as the viewer's workers use them.

export { tubeAspect } from '../flatten/target/tube.ts';
export type { Layout } from '../remesh/regular/earlier-mesh.ts';
export { Likeness } from '../remesh/regular/like.ts';
