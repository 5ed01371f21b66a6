// Along creases and seams, each further strip takes the positions of its edge's first strip, bit for bit.

struct Copy {
  strip: u32,
  original: u32,
}

@group(0) @binding(3) var<storage, read> copies: array<Copy>;
@group(0) @binding(4) var<storage, read_write> vertices: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  if (index / LANES >= arrayLength(&copies)) {
    return;
  }
  let copy = copies[index / LANES];
  let stripSize = grid.level - 1u;
  for (var i = index % LANES; i < stripSize; i += LANES) {
    let out = ${position}u + ${vertexStride}u * (grid.firstStripVertex + copy.strip * stripSize + i);
    let at = ${position}u + ${vertexStride}u * (grid.firstStripVertex + copy.original * stripSize + i);
    vertices[out] = vertices[at];
    vertices[out + 1u] = vertices[at + 1u];
    vertices[out + 2u] = vertices[at + 2u];
  }
}
