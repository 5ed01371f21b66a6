// Along creases and seams, each further strip takes the positions of its edge's first strip, bit for bit.

var<storage, read_write> vertices: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let copy = claim(id, groups);
  if (copy == NO_ITEM) {
    return;
  }
  let strip = member.edgeCount + copy;
  let first = startOf(strip);
  let original = startOf(edgeOf(strip));
  let size = sizeOf(strip);
  for (var i = lane; i < size; i += LANES) {
    let out = grid.vertexShift + ${vertexStride}u * (first + i) + ${position}u;
    let at = grid.vertexShift + ${vertexStride}u * (original + i) + ${position}u;
    vertices[out] = vertices[at];
    vertices[out + 1u] = vertices[at + 1u];
    vertices[out + 2u] = vertices[at + 2u];
  }
}
