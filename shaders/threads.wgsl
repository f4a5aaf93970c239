// Every kernel strides over its items, so any number of workgroups covers any mesh.

// The host puts WORKGROUP_SIZE and MOST_REGIONS before this file.
struct Thread {
  @builtin(global_invocation_id) id: vec3u,
  @builtin(local_invocation_index) lane: u32,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
}

// The same for all threads of a workgroup, so that a loop over it may hold a barrier.
struct Team {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
}

fn stride(thread: Thread) -> u32 {
  return thread.groups.x * WORKGROUP_SIZE;
}

var<workgroup> lane_values: array<f32, WORKGROUP_SIZE>;
var<workgroup> lane_total: f32;

// The sum over a workgroup, always in the same order. Barriers cost more than this short loop does.
fn workgroup_sum(lane: u32, value: f32) -> f32 {
  lane_values[lane] = value;
  workgroupBarrier();
  if (lane == 0) {
    var total = 0.0;
    for (var i = 0u; i < WORKGROUP_SIZE; i++) {
      total += lane_values[i];
    }
    lane_total = total;
  }
  return workgroupUniformLoad(&lane_total);
}

fn cross2(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}
