// The cotangent Laplacian, the lumped mass and the density. WGSL has no float atomics, so rows gather.

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure_triangles(thread: Thread) {
  for (var t = thread.id.x; t < arrayLength(&shapes); t += stride(thread)) {
    let corners = triangles[t];
    let ab = points[corners[1]] - points[corners[0]];
    let bc = points[corners[2]] - points[corners[1]];
    let ca = points[corners[0]] - points[corners[2]];
    let area = cross2(ca, ab) / 2;
    shapes[t] = Shape(-vec3f(dot(bc, ca), dot(ca, ab), dot(ab, bc)) / (4 * abs(area)), area);
  }
}

fn half_edge_weight(h: u32) -> f32 {
  if (h == NO_HALF_EDGE) {
    return 0;
  }
  return shapes[h / 3].weights[h % 3];
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn assemble_rows(thread: Thread) {
  for (var v = thread.id.x; v < arrayLength(&lumps); v += stride(thread)) {
    var lump = Lump();
    for (var slot = starts[v] + 1; slot < starts[v + 1]; slot++) {
      let edge = half_edges[slot];
      let weight = half_edge_weight(edge.x) + half_edge_weight(edge.y);
      weights[slot] = weight;
      lump.stiffness += weight;
      if (edge.x != NO_HALF_EDGE) {
        let area = abs(shapes[edge.x / 3].area);
        let amount = population[edge.x / 3];
        lump.mass += area / 3;
        // Open sea has no population, and a density of 1.
        lump.load += select(area, settings.population_scale * amount, amount > 0) / 3;
      }
    }
    lumps[v] = lump;
  }
}
