// Jacobi scaling added up over levels: 1 / diag(A), plus R' (1 / diag(R A R')) R for aggregates R of 8, 64, 512, 4,096 and
// 32,768 neighbouring vertices. The host numbers the vertices so that a thread's rows in a block are an aggregate, and so
// are those of eight threads, and the block. Eight blocks are a region. That needs no dispatch of its own.

const BLOCK = 512u;
const REGION = 4096u;

fn block_end(block: u32) -> u32 {
  return min((block + 1) * BLOCK, arrayLength(&rows));
}

var<workgroup> lane_vectors: array<vec4f, WORKGROUP_SIZE>;
var<workgroup> eighths: array<vec4f, 8>;

// The sums over this thread's eight, and over the workgroup.
fn nested_sums(lane: u32, value: vec4f) -> array<vec4f, 2> {
  lane_vectors[lane] = value;
  workgroupBarrier();
  if (lane < 8) {
    var total = vec4f();
    for (var i = 8 * lane; i < 8 * lane + 8; i++) {
      total += lane_vectors[i];
    }
    eighths[lane] = total;
  }
  workgroupBarrier();
  var total = vec4f();
  for (var i = 0u; i < 8; i++) {
    total += eighths[i];
  }
  return array(eighths[lane / 8], total);
}

// 0 for plain Jacobi, and for an aggregate with no rows.
fn coarse_inverse(diagonal: f32) -> f32 {
  return select(0.0, 1 / diagonal, diagonal > 0 && settings.is_multilevel != 0);
}

// An aggregate's diagonal is its shifts, and the weights of the edges that leave it.
fn invert_aggregates(block: u32, lane: u32) {
  var own = 0.0;
  var larger = vec4f();
  for (var v = block * BLOCK + lane; v < block_end(block); v += WORKGROUP_SIZE) {
    own += rows[v].shift;
    larger += rows[v].shift;
    for (var slot = starts[v] + 1; slot < starts[v + 1]; slot++) {
      let apart = v ^ columns[slot];
      own += select(0.0, weights[slot], apart >= BLOCK || apart % 64 != 0);
      let leaves = vec4(apart >= BLOCK || apart % 64 >= 8, apart >= BLOCK, apart >= REGION, apart >= 8 * REGION);
      larger += select(vec4f(), vec4f(weights[slot]), leaves);
    }
  }
  let sums = nested_sums(lane, larger);
  blocks[block].inverses[lane] = vec3f(coarse_inverse(own), coarse_inverse(sums[0].x), coarse_inverse(sums[1].y));
  if (lane == 0) {
    blocks[block].diagonals = select(vec2f(), sums[1].zw, settings.is_multilevel != 0);
  }
}

// Applies the levels up to the block's own.
fn precondition_block(block: u32, lane: u32) {
  var own = vec2f();
  var energy = 0.0;
  for (var v = block * BLOCK + lane; v < block_end(block); v += WORKGROUP_SIZE) {
    own += rows[v].residual;
    energy += rows[v].inverse_diagonal * dot(rows[v].residual, rows[v].residual);
  }
  let inverses = blocks[block].inverses[lane];
  let sums = nested_sums(lane, vec4f(own, energy + inverses.x * dot(own, own), 0));
  let correction = inverses.x * own + inverses.y * sums[0].xy + inverses.z * sums[1].xy;
  for (var v = block * BLOCK + lane; v < block_end(block); v += WORKGROUP_SIZE) {
    preconditioned[v] = rows[v].inverse_diagonal * rows[v].residual + correction;
  }
  if (lane % 8 == 0) {
    let whole = select(0.0, sums[1].z + inverses.z * dot(sums[1].xy, sums[1].xy), lane == 0);
    blocks[block].energies[lane / 8] = whole + inverses.y * dot(sums[0].xy, sums[0].xy);
  }
  if (lane == 0) {
    blocks[block].residual = sums[1].xy;
  }
}

var<workgroup> region_corrections: array<vec2f, MOST_REGIONS>;

// The residual of some blocks over their diagonal on one of the two top levels, and its product with that residual.
fn top_correction(first: u32, count: u32, level: u32) -> vec3f {
  var residual = vec2f();
  var diagonal = 0.0;
  for (var block = first; block < min(first + count, arrayLength(&blocks)); block++) {
    residual += blocks[block].residual;
    diagonal += blocks[block].diagonals[level];
  }
  let correction = select(vec2f(), residual / diagonal, diagonal > 0);
  return vec3f(correction, dot(correction, residual));
}

// Every workgroup finds the top levels for itself. Gives this thread's part of the residual times the preconditioned one.
fn correct_regions(lane: u32) -> f32 {
  var energy = 0.0;
  for (var block = lane; block < arrayLength(&blocks); block += WORKGROUP_SIZE) {
    for (var i = 0u; i < 8; i++) {
      energy += blocks[block].energies[i];
    }
  }
  for (var region = lane; 8 * region < arrayLength(&blocks); region += WORKGROUP_SIZE) {
    let own = top_correction(8 * region, 8, 0);
    let above = top_correction(64 * (region / 8), 64, 1);
    region_corrections[region] = own.xy + above.xy;
    energy += own.z + select(0.0, above.z, region % 8 == 0);
  }
  return energy;
}

fn fully_preconditioned(v: u32) -> vec2f {
  return preconditioned[v] + region_corrections[v / REGION];
}
