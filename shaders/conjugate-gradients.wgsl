// Preconditioned conjugate gradients for (mass + time * L) x = load, with two numbers an unknown.
//
// An iteration is two dispatches. Each leaves partial sums, and every workgroup of the next adds those up for itself.
// No dispatch reads a field of `progress` that another of its workgroups writes. Once the solve is done neither touches
// a row, so the host can queue more iterations than are needed.

// Dividing by the time leaves L as it is, whichever system is set up.
fn set_up_row(v: u32, mass: f32, time: f32, load: vec2f) {
  rows[v] = Row(load / time, vec2f(), vec2f(), mass / time, 1 / (mass / time + lumps[v].stiffness));
  solution[v] = vec2f();
}

// Backward Euler on the density that the paper's flow carries from step to step.
@compute @workgroup_size(WORKGROUP_SIZE)
fn set_up_carried_density(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    set_up_row(v, lumps[v].mass, settings.dt, vec2f(lumps[v].mass * excess[v], 0));
  }
}

// Backward Euler on the true density. The unknown is the density minus 1, so that f32 keeps its digits.
@compute @workgroup_size(WORKGROUP_SIZE)
fn set_up_true_density(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    set_up_row(v, lumps[v].mass, settings.dt, vec2f(lumps[v].load - lumps[v].mass, 0));
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn set_up_smoothing(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    set_up_row(v, lumps[v].load, settings.smoothing, lumps[v].load * moves[v]);
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn start_solve(@builtin(local_invocation_index) lane: u32, team: Team) {
  for (var block = team.group.x; block < arrayLength(&blocks); block += team.groups.x) {
    invert_aggregates(block, lane);
    precondition_block(block, lane);
  }
}

// One row of the matrix times the preconditioned residual. Differences do not cancel as a diagonal would.
fn multiply_row(v: u32, own: vec2f, shift: f32) -> vec2f {
  var total = shift * own;
  let end = starts[v + 1];
  for (var slot = starts[v] + 1; slot < end; slot++) {
    total += weights[slot] * (own - fully_preconditioned(columns[slot]));
  }
  return total;
}

// WGSL leaves the result of an overflow or a division by zero open: it need not be infinite or NaN. So a breakdown is
// found by comparisons, while the numbers are still well within f32.
const MOST_ENERGY = 1e27;
const MOST_REACH = 1e10;

var<workgroup> is_done: u32;

@compute @workgroup_size(WORKGROUP_SIZE)
fn choose_direction(thread: Thread) {
  let current = workgroup_sum(thread.lane, correct_regions(thread.lane));
  let done = progress.broke_down != 0 || !(current > progress.goal);
  if (thread.id.x == 0) {
    progress.current = current;
    progress.done = u32(done);
  }

  var curvature = 0.0;
  if (!done) {
    var carried = 0.0;
    if (progress.iterations > 0) {
      carried = current / progress.previous;
    }
    for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
      // The product follows the direction's own recurrence, so no row needs its neighbours' new directions.
      let own = fully_preconditioned(v);
      let direction = own + carried * rows[v].direction;
      let product = multiply_row(v, own, rows[v].shift) + carried * rows[v].product;
      rows[v].direction = direction;
      rows[v].product = product;
      curvature += dot(direction, product);
    }
  }
  let total = workgroup_sum(thread.lane, curvature);
  if (thread.lane == 0) {
    curvature_sums[thread.group.x] = total;
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn advance_solution(@builtin(local_invocation_index) lane: u32, team: Team) {
  if (lane == 0) {
    is_done = progress.done;
  }
  if (workgroupUniformLoad(&is_done) != 0) {
    return;
  }
  var curvature = 0.0;
  for (var group = lane; group < team.groups.x; group += WORKGROUP_SIZE) {
    curvature += curvature_sums[group];
  }
  curvature = workgroup_sum(lane, curvature);
  let is_sound = progress.current < MOST_ENERGY && curvature < MOST_ENERGY && progress.current < MOST_REACH * curvature;
  var reach = 0.0;
  if (is_sound) {
    reach = progress.current / curvature;
  }
  if (lane == 0 && team.group.x == 0) {
    progress.broke_down = u32(!is_sound);
    if (progress.iterations == 0) {
      progress.goal = progress.current * settings.tolerance * settings.tolerance;
    }
    progress.previous = progress.current;
    progress.iterations++;
  }

  for (var block = team.group.x; block < arrayLength(&blocks); block += team.groups.x) {
    for (var v = block * BLOCK + lane; v < block_end(block); v += WORKGROUP_SIZE) {
      solution[v] += reach * rows[v].direction;
      rows[v].residual -= reach * rows[v].product;
    }
    precondition_block(block, lane);
  }
}
