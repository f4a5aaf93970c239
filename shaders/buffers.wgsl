// The state of a flow, shared by all kernels. No kernel may use more than eight storage buffers.

struct Settings {
  dt: f32,
  smoothing: f32,
  population_scale: f32,
  min_density: f32,
  kept_area: f32,
  tolerance: f32,
  // Vertices from this one on stay where they are in a guarded step.
  first_fixed: u32,
  is_multilevel: u32,
}

struct Shape {
  // For each half-edge, half the cotangent of the angle opposite it.
  weights: vec3f,
  // Negative if the triangle is turned over.
  area: f32,
}

struct Lump {
  mass: f32,
  // Mass times density.
  load: f32,
  // The diagonal of the stiffness matrix: the sum of the row's weights.
  stiffness: f32,
}

struct Row {
  residual: vec2f,
  direction: vec2f,
  // The matrix times the direction.
  product: vec2f,
  // What this system adds to the diagonal of the stiffness matrix.
  shift: f32,
  inverse_diagonal: f32,
}

// 512 rows.
struct Block {
  // For each thread, 1 over the diagonal of its aggregates of 8, 64 and 512.
  inverses: array<vec3f, 64>,
  // Its part of the residual times the preconditioned residual, in eight pieces.
  energies: array<f32, 8>,
  residual: vec2f,
  // Its part of the diagonals of the two top levels.
  diagonals: vec2f,
}

// The host reads the first four fields.
struct Progress {
  done: u32,
  iterations: u32,
  broke_down: u32,
  // The residual times the preconditioned residual.
  current: f32,
  previous: f32,
  goal: f32,
}

const NO_HALF_EDGE = 0xffffffffu;

@group(0) @binding(0) var<uniform> settings: Settings;

// For each triangle.
@group(0) @binding(1) var<storage> triangles: array<array<u32, 3>>;
@group(0) @binding(2) var<storage> population: array<f32>;
@group(0) @binding(3) var<storage, read_write> shapes: array<Shape>;
@group(0) @binding(4) var<storage, read_write> gradients: array<vec2f>;

// The matrix in compressed rows. A row's first slot is its diagonal, and is skipped.
@group(0) @binding(5) var<storage> starts: array<u32>;
@group(0) @binding(6) var<storage> columns: array<u32>;
// The half-edge from the row's vertex to the column's, and the one back.
@group(0) @binding(7) var<storage> half_edges: array<vec2u>;
@group(0) @binding(8) var<storage, read_write> weights: array<f32>;

// For each vertex.
@group(0) @binding(9) var<storage> points: array<vec2f>;
@group(0) @binding(10) var<storage> excess: array<f32>;
@group(0) @binding(11) var<storage, read_write> next_points: array<vec2f>;
@group(0) @binding(12) var<storage, read_write> next_excess: array<f32>;
@group(0) @binding(13) var<storage, read_write> lumps: array<Lump>;
@group(0) @binding(14) var<storage, read_write> moves: array<vec2f>;
@group(0) @binding(15) var<storage, read_write> rows: array<Row>;
@group(0) @binding(16) var<storage, read_write> preconditioned: array<vec2f>;
@group(0) @binding(17) var<storage, read_write> solution: array<vec2f>;
@group(0) @binding(22) var<storage> constraints: array<u32>;

@group(0) @binding(18) var<storage, read_write> blocks: array<Block>;
// For each workgroup, its part of a dot product.
@group(0) @binding(19) var<storage, read_write> curvature_sums: array<f32>;

@group(0) @binding(20) var<storage, read_write> progress: Progress;
// The bits of a float that is not negative, which order as integers do.
@group(0) @binding(21) var<storage, read_write> fastest_collapse: atomic<u32>;
