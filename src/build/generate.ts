// Makes the files that are built from source or from npm data, and so are not kept in git.
import { generateDecoders } from './decoders.ts';
import { generateFace } from './face.ts';
import { generateKernels } from './kernels.ts';
import { generateUsStates } from './us-states.ts';

await Promise.all([generateKernels(), generateFace(), generateUsStates(), generateDecoders()]);
