// Makes the files that are built from source or from npm data, and so are not kept in git.
import { generateKernels } from './kernels.ts';

await generateKernels();
