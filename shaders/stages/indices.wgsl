// Writes each face's triangles, row by row.

// Vertex j of a row is inner + j · stride, except at the ends.
struct Row {
  first: u32,
  inner: u32,
  stride: u32,
  last: u32,
  segments: u32,
}

fn vertexOf(row: Row, j: u32) -> u32 {
  return select(select(row.inner + j * row.stride, row.last, j == row.segments), row.first, j == 0u);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face == NO_ITEM || trianglesOf(face) == 0u) {
    return;
  }
  let portions = spill(face, trianglesOf(face));
  let codes = codesOf(face);
  let sides = sidesOf(codes);
  let shape = shapeOf(sides.levels);
  let levels = pick(sides.levels, shape.sides);
  let corners = firstCorner() + pick(pointsOf(face), shape.corners);
  // Step s of side k, from the apex or from the left, is vertex origins[k] + s · strides[k]. A stride of −1 wraps round.
  let backwards = ((pick(codes, shape.sides) & vec3u(REVERSED)) != vec3u()) != (vec3(false, false, true) != vec3(shape.isMirrored));
  let strides = select(vec3u(1u), vec3u(0xffffffffu), backwards);
  let origins = pick(sides.firsts, shape.sides) + select(vec3u(), levels, backwards) - 1u;

  var out = triangleStart(member.firstFace + face);
  var interior = startOf(member.stripCount + face) - 1u;
  // The portions take turns, row by row.
  var due = portion;
  var above = Row(corners.x, 0u, 0u, corners.x, 0u);
  // As in vertices.wgsl, this takes a division out of the loops.
  let rows = min(levels.x, arrayLength(&indices));
  for (var i = 0u; i < rows; i++) {
    let row = i + 1u;
    let isBase = row == levels.x;
    let size = rowOf(row, levels);
    let below = Row(
      select(origins.x + row * strides.x, corners.y, isBase),
      select(interior, origins.y, isBase),
      select(1u, strides.y, isBase),
      select(origins.z + size.y * strides.z, corners.z, size.y == levels.z),
      size.x,
    );
    let count = above.segments + below.segments - u32(above.last == below.last);
    // Upright and inverted triangles take turns.
    let end = select(0u, count, i == due);
    var top = above.first;
    var bottom = below.first;
    for (var turn = 0; turn < i32(PORTION); turn++) {
      let j = lane + LANES * u32(turn);
      // With one lane, a pair's left side is the last one's right.
      if (LANES > 1u) {
        top = vertexOf(above, j);
        bottom = vertexOf(below, j);
      }
      let next = j + 1u;
      let topNext = select(above.inner + next, above.last, next == above.segments);
      let bottomNext = select(below.inner + next * below.stride, below.last, next == below.segments);
      let flip = ${adaptive} && count == 2u * below.segments && j >= (below.segments + 1u) >> 1u;
      let left = i32(end - j - j);
      if (left > 0) {
        storeTriangle(out + j + j, top, bottom, select(bottomNext, topNext, flip), shape.isMirrored);
      }
      if (left > 1) {
        storeTriangle(out + j + next, select(top, topNext, flip), select(bottomNext, bottom, flip), select(topNext, bottomNext, flip), shape.isMirrored);
      }
      top = topNext;
      bottom = bottomNext;
      if (left <= i32(2u * LANES)) {
        break;
      }
    }
    due += select(0u, portions, i == due);
    out += count;
    interior += below.segments - 1u;
    above = below;
  }
}
