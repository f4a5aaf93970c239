// The guard and the move.

// What is left of a vertex's `step`: no flux passes a fixed outline. The cases are those of `CONSTRAINT`.
fn constrained(v: u32, step: vec2f) -> vec2f {
  switch constraints[v] {
    case 0u: { return step; }
    case 1u: { return vec2f(step.x, 0); }
    case 2u: { return vec2f(0, step.y); }
    case 3u: { return length(points[v]) * normalize(points[v] + step) - points[v]; }
    default: { return vec2f(); }
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn constrain_moves(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&moves); v += stride(thread)) {
    moves[v] = constrained(v, moves[v]);
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn take_smoothed_moves(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&moves); v += stride(thread)) {
    moves[v] = select(vec2f(), constrained(v, solution[v]), v < settings.first_fixed);
  }
}

// 1 over the least share of the move at which the triangle has only `kept_area` of its area left.
fn collapse_rate(corners: array<u32, 3>) -> f32 {
  let ab = points[corners[1]] - points[corners[0]];
  let ac = points[corners[2]] - points[corners[0]];
  let move_ab = moves[corners[1]] - moves[corners[0]];
  let move_ac = moves[corners[2]] - moves[corners[0]];
  // Dividing first keeps the squares of tiny areas from underflowing.
  let spare = (1 - settings.kept_area) * cross2(ab, ac);
  let half_slope = (cross2(ab, move_ac) + cross2(move_ab, ac)) / (2 * spare);
  let discriminant = half_slope * half_slope - cross2(move_ab, move_ac) / spare;
  if (discriminant < 0) {
    return 0;
  }
  return sqrt(discriminant) - half_slope;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn find_collapse(thread: Thread) {
  var fastest = 0.0;
  for (var t = thread.id.x; t < arrayLength(&triangles); t += stride(thread)) {
    fastest = max(fastest, collapse_rate(triangles[t]));
  }
  if (fastest > 1) {
    atomicMax(&fastest_collapse, bitcast<u32>(fastest));
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn apply_moves(thread: Thread) {
  let reach = 1 / max(1, bitcast<f32>(atomicLoad(&fastest_collapse)));
  for (var v = thread.id.x; v < arrayLength(&moves); v += stride(thread)) {
    next_points[v] = points[v] + constrained(v, reach * moves[v]);
  }
}
