// Packs indices into 16 bits. Two triangles may share a word, so they cannot be written that way at once.

var<storage, read> indices: array<vec2u>;
var<storage, read_write> narrow: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let i = claim(id, groups);
  if (i != NO_ITEM) {
    narrow[grid.indexShift + i] = indices[i].x | (indices[i].y << 16u);
  }
}
