// Writes the arguments of an indirect draw for each range of faces.

// Those of `drawIndexedIndirect`, and last the vertices of all members.
var<storage, read_write> draws: array<array<u32, 8>>;
var<storage, read> ranges: array<vec2u>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let i = invocationIndex(id, groups);
  if (i >= arrayLength(&draws)) {
    return;
  }
  let first = 3u * triangleStart(ranges[i].x);
  draws[i] = array(3u * triangleStart(ranges[i].y) - first, 1u, first, 0u, 0u, 0u, 0u, startOf(grid.firstTriangles - 1u));
}
