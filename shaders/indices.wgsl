// Writes each face's triangles, row by row.

@group(0) @binding(3) var<storage, read_write> indices: array<u32>;

fn storeTriangle(at: u32, a: u32, b: u32, c: u32, isMirrored: bool) {
  indices[at] = a;
  indices[at + 1u] = select(b, c, isMirrored);
  indices[at + 2u] = select(c, b, isMirrored);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  let face = index / LANES;
  let firstTriangles = grid.stripCount + grid.faceCount;
  if (face >= grid.faceCount || sizeOf(firstTriangles + face) == 0u) {
    return;
  }
  let strips = asVector(faces[face].strips);
  let sides = sidesOf(strips);
  let shape = shapeOf(sides.levels);
  let levels = pick(sides.levels, shape.sides);
  let wedges = pick(asVector(faces[face].wedges), shape.corners);
  // Step s of side k, from the apex or from the left, is vertex origins[k] + s · strides[k]. A stride of −1 wraps round.
  let backwards = ((pick(strips, shape.sides) & vec3u(REVERSED)) != vec3u()) != (vec3(false, false, true) != vec3(shape.isMirrored));
  let strides = select(vec3u(1u), vec3u(0xffffffffu), backwards);
  let origins = pick(sides.firsts, shape.sides) + select(vec3u(), levels, backwards) - 1u;

  var out = 3u * (startOf(firstTriangles + face) - startOf(firstTriangles));
  var interior = startOf(grid.stripCount + face) - 1u;
  // A row's first vertex, what its inner ones count from, its last vertex, and its segments.
  var above = vec4u(wedges.x, 0u, wedges.x, 0u);
  for (var row = 1u; row <= levels.x; row++) {
    let isBase = row == levels.x;
    let size = rowOf(row, levels);
    let stride = select(1u, strides.y, isBase);
    let below = vec4u(
      select(origins.x + row * strides.x, wedges.y, isBase),
      select(interior, origins.y, isBase),
      select(origins.z + size.y * strides.z, wedges.z, size.y == levels.z),
      size.x,
    );
    let end = out + 3u * (above.w + below.w - u32(above.z == below.z));
    let firstFlipped = select(below.w, (below.w + 1u) >> 1u, end == out + 6u * below.w);
    for (var j = index % LANES; j < below.w; j += LANES) {
      let at = out + 6u * j;
      let top = select(select(above.y + j, above.z, j == above.w), above.x, j == 0u);
      let topNext = select(above.y + j + 1u, above.z, j + 1u == above.w);
      let bottom = select(below.y + j * stride, below.x, j == 0u);
      let bottomNext = select(below.y + (j + 1u) * stride, below.z, j + 1u == below.w);
      let flip = j >= firstFlipped;
      if (at < end) {
        storeTriangle(at, top, bottom, select(bottomNext, topNext, flip), shape.isMirrored);
      }
      if (at + 3u < end) {
        let inverted = select(vec3u(top, bottomNext, topNext), vec3u(topNext, bottom, bottomNext), flip);
        storeTriangle(at + 3u, inverted.x, inverted.y, inverted.z, shape.isMirrored);
      }
    }
    out = end;
    interior += below.w - 1u;
    above = below;
  }
}
