// Jacobi-preconditioned conjugate gradients for (mass + time * L) x = load, with two numbers an unknown.
//
// An iteration is two dispatches. Each leaves one partial sum a workgroup, and every workgroup of the next
// adds those up for itself. No dispatch reads a field of `progress` that another of its workgroups writes.
// Once the solve is done neither touches a row, so the host can queue more iterations than are needed.

// Starts one row from x = 0. Dividing by the time leaves L as it is, whichever system is posed.
fn pose_row(v: u32, mass: f32, time: f32, load: vec2f) -> f32 {
  let inverse_diagonal = 1 / (mass / time + lumps[v].stiffness);
  let residual = load / time;
  rows[v] = Row(residual, vec2f(), vec2f(), mass / time, inverse_diagonal);
  preconditioned[v] = inverse_diagonal * residual;
  solution[v] = vec2f();
  return inverse_diagonal * dot(residual, residual);
}

fn store_residual_sum(thread: Thread, part: f32) {
  let total = workgroup_sum(thread.lane, part);
  if (thread.lane == 0) {
    residual_sums[thread.group.x] = total;
  }
}

// Backward Euler on the density that the paper's flow carries from step to step.
@compute @workgroup_size(WORKGROUP_SIZE)
fn pose_carried_density(thread: Thread) {
  var part = 0.0;
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    part += pose_row(v, lumps[v].mass, settings.dt, vec2f(lumps[v].mass * excess[v], 0));
  }
  store_residual_sum(thread, part);
}

// Backward Euler on the true density. The unknown is the density minus 1, so that f32 keeps its digits.
@compute @workgroup_size(WORKGROUP_SIZE)
fn pose_true_density(thread: Thread) {
  var part = 0.0;
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    part += pose_row(v, lumps[v].mass, settings.dt, vec2f(lumps[v].load - lumps[v].mass, 0));
  }
  store_residual_sum(thread, part);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn pose_smoothing(thread: Thread) {
  var part = 0.0;
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    part += pose_row(v, lumps[v].load, settings.smoothing, lumps[v].load * moves[v]);
  }
  store_residual_sum(thread, part);
}

// One row of the matrix times the preconditioned residual. Differences do not cancel as a diagonal would.
fn multiply_row(v: u32, shift: f32) -> vec2f {
  let own = preconditioned[v];
  var total = shift * own;
  let end = starts[v + 1];
  for (var slot = starts[v] + 1; slot < end; slot++) {
    total += weights[slot] * (own - preconditioned[columns[slot]]);
  }
  return total;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn choose_direction(thread: Thread) {
  var part = 0.0;
  for (var group = thread.lane; group < thread.groups.x; group += WORKGROUP_SIZE) {
    part += residual_sums[group];
  }
  let current = workgroup_sum(thread.lane, part);
  let done = !(current > progress.goal);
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
      let direction = preconditioned[v] + carried * rows[v].direction;
      let product = multiply_row(v, rows[v].shift) + carried * rows[v].product;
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

var<workgroup> is_done: u32;

@compute @workgroup_size(WORKGROUP_SIZE)
fn advance_solution(thread: Thread) {
  if (thread.lane == 0) {
    is_done = progress.done;
  }
  if (workgroupUniformLoad(&is_done) != 0) {
    return;
  }
  var curvature = 0.0;
  for (var group = thread.lane; group < thread.groups.x; group += WORKGROUP_SIZE) {
    curvature += curvature_sums[group];
  }
  let reach = progress.current / workgroup_sum(thread.lane, curvature);
  if (thread.id.x == 0) {
    if (progress.iterations == 0) {
      progress.goal = progress.current * settings.tolerance * settings.tolerance;
    }
    progress.previous = progress.current;
    progress.iterations++;
  }

  var part = 0.0;
  for (var v = thread.id.x; v < arrayLength(&rows); v += stride(thread)) {
    let row = rows[v];
    let residual = row.residual - reach * row.product;
    solution[v] += reach * row.direction;
    rows[v].residual = residual;
    preconditioned[v] = row.inverse_diagonal * residual;
    part += row.inverse_diagonal * dot(residual, residual);
  }
  store_residual_sum(thread, part);
}
