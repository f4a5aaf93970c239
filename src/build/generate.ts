// Makes the files that are built from source or from npm data, and so are not kept in git.
import { generateCodecs } from './codecs.ts';
import { generateRenderer } from './figure.ts';
import { generateKernels } from './kernels.ts';
import { generateUsStates } from './us-states.ts';

await Promise.all([generateKernels(), generateUsStates(), generateCodecs(), generateRenderer()]);

// It uses the mesh's loops, and so cannot load until they are compiled.
const { generateFace } = await import('./face.ts');
await generateFace();
