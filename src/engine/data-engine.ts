// Data on a surface, as the viewer's workers use them.

export { type ColorOptions, type ColorScale, colorScale } from '../figure/color-scale.ts';
export { encodeFigure, type FigureOptions } from '../figure/figure.ts';
export { isFreeSurferPatch } from '../io/brain/freesurfer-data.ts';
export { maskMesh, withFaces } from '../io/data/mask.ts';
export { propertyData, readData } from '../io/data/read-data.ts';
export { carriedTo, dataOf, type SurfaceData, withData } from '../io/data/surface-data.ts';
