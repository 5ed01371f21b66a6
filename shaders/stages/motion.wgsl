// Keeps what `previousPosition` needs. src/backend/gpu/extras/motion.ts says when each entry point runs.

var<storage, read_write> vertices: array<u32>;
var<storage, read_write> history: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn keepPositions(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let vertex = claim(id, groups);
  if (vertex == NO_ITEM) {
    return;
  }
  let at = grid.vertexShift + ${vertexStride}u * vertex;
  for (var k = 0u; k < 3u; k++) {
    vertices[at + ${previous}u + k] = vertices[at + ${position}u + k];
  }
}

@compute @workgroup_size(WORKGROUP)
fn keepHeap(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = claim(id, groups);
  if (block == NO_ITEM) {
    return;
  }
  let at = member.recordsAt + ${block}u * block;
  for (var i = lane; i < ${block}u; i += LANES) {
    history[at + i] = records[at + i];
  }
}
