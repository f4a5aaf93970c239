// From the diffused density, which is in `solution`, to each vertex's move.

// Each gradient is stored times a third of its triangle's area, ready to be averaged.
@compute @workgroup_size(WORKGROUP_SIZE)
fn face_gradients(thread: Thread) {
  for (var t = thread.id.x; t < arrayLength(&gradients); t += stride(thread)) {
    let corners = triangles[t];
    let ab = points[corners[1]] - points[corners[0]];
    let ac = points[corners[2]] - points[corners[0]];
    let rise_b = solution[corners[1]].x - solution[corners[0]].x;
    let rise_c = solution[corners[2]].x - solution[corners[0]].x;
    let across = (rise_b * ac - rise_c * ab) / select(6.0, -6.0, shapes[t].area < 0);
    gradients[t] = vec2f(across.y, -across.x);
  }
}

// move = -dt * grad(density) / density, with the gradient averaged over the vertex's triangles by area.
@compute @workgroup_size(WORKGROUP_SIZE)
fn move_down_gradient(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&moves); v += stride(thread)) {
    var total = vec2f();
    for (var slot = starts[v] + 1; slot < starts[v + 1]; slot++) {
      let h = half_edges[slot].x;
      if (h != NO_HALF_EDGE) {
        total += gradients[h / 3];
      }
    }
    let density = max(1 + solution[v].x, settings.min_density);
    moves[v] = -settings.dt / density * (total / lumps[v].mass);
    next_excess[v] = solution[v].x;
  }
}
