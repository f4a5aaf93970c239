/** The largest input accepted. Readers hold a header's claims against these before they allocate. */
export const LIMITS = {
  bytes: 2_000_000_000,
  /** Three a triangle, so that an unwelded STL at the triangle limit passes. */
  vertices: 18_000_000,
  /** A polygon with n corners counts as n - 2. */
  triangles: 6_000_000,
} as const;
