declare module 'cdt2d' {
  export default function cdt2d(points: number[][], edges: number[][]): number[][];
}

// The package gives its source as its types, and that source does not pass this project's compiler options.
declare module '@kninnug/constrainautor' {
  export default class Constrainautor {
    constructor(delaunay: { coords: ArrayLike<number>; triangles: Uint32Array; halfedges: Int32Array });
    constrainOne(from: number, to: number): number;
    protected intersectSegments(p1: number, p2: number, p3: number, p4: number): boolean;
  }
}
