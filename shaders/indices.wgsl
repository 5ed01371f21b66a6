// Writes each face's level² triangles. A cell is an upright triangle and, within a row, the inverted one after it.

@group(0) @binding(3) var<storage, read_write> indices: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  let face = index / LANES;
  if (face >= arrayLength(&faces)) {
    return;
  }
  let level = grid.level;
  let wedges = asVector(faces[face].wedges);
  let strips = asVector(faces[face].strips);
  // Step s along side k is vertex starts[k] + s · strides[k]; a stride of −1 wraps round.
  let reversed = (strips & vec3u(REVERSED)) != vec3u();
  let strides = select(vec3u(1u), vec3u(0xffffffffu), reversed);
  let starts = grid.firstStripVertex + (strips >> vec3u(2u)) * (level - 1u) + select(vec3u(), vec3u(level), reversed) - 1u;
  let firstInterior = grid.firstInteriorVertex + face * grid.interiorSize;
  let cellCount = (level * (level + 1u)) >> 1u;

  for (var i = index % LANES; i < cellCount; i += LANES) {
    let cell = triangular(i);
    // The cell's four grid points at once.
    let row = cell.x + vec4u(0u, 1u, 1u, 0u);
    let j = cell.y + vec4u(0u, 0u, 1u, 1u);
    let onFirst = j == vec4u();
    let onLast = j == row;
    let onBottom = row == vec4u(level);
    var v = firstInterior + (((row - 1u) * (row - 2u)) >> vec4u(1u)) + j - 1u;
    v = select(v, starts.y + j * strides.y, onBottom);
    v = select(v, select(starts.x + row * strides.x, vec4u(wedges.y), onBottom), onFirst);
    v = select(v, select(starts.z + (level - row) * strides.z, vec4u(wedges.z), onBottom), onLast);
    v.x = select(v.x, wedges.x, i == 0u);

    let out = 3u * (face * level * level + cell.x * cell.x + 2u * cell.y);
    indices[out] = v.x;
    indices[out + 1u] = v.y;
    indices[out + 2u] = v.z;
    if (cell.y < cell.x) {
      indices[out + 3u] = v.x;
      indices[out + 4u] = v.z;
      indices[out + 5u] = v.w;
    }
  }
}
