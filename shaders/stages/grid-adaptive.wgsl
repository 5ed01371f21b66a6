// The grid with a level for each edge.

var<storage, read_write> starts: array<u32>;

// `starts` is one running sum: for each member its corner vertices, the vertices in each strip and those inside each
// face, and then the triangles of all faces. With fractional spacing the strips' levels follow, in the same order.
fn slotOf(item: u32) -> u32 {
  return member.firstStart + 1u + item;
}

// The first vertex of one of the member's strips, or after those of a face's interior.
fn startOf(item: u32) -> u32 {
  return starts[slotOf(item)];
}

// Here faces are counted over all members.
fn triangleStart(face: u32) -> u32 {
  return starts[grid.firstTriangles + face] - starts[grid.firstTriangles];
}

fn sidesOf(codes: vec3u) -> Sides {
  let s = stripsOf(codes);
  return Sides(vec3u(startOf(s.x), startOf(s.y), startOf(s.z)), vec3u(sizeOf(s.x), sizeOf(s.y), sizeOf(s.z)) + 1u);
}

fn shapeOf(levels: vec3u) -> Shape {
  let turn = select(select(vec3u(2u, 0u, 1u), vec3u(1u, 2u, 0u), levels.z <= levels.x), vec3u(0u, 1u, 2u), all(levels.yy <= levels.xz));
  let isMirrored = levels[turn.z] > levels[turn.x];
  return Shape(select(turn, turn.zyx, isMirrored), select(turn, turn.xzy, isMirrored), isMirrored);
}

// A row's segments, and its step on the right side, from the levels of the left, the base and the right.
fn rowOf(row: u32, levels: vec3u) -> vec2u {
  return (row * levels.yz + levels.x - 1u) / levels.x;
}

// Where shares of the way along sides or rows of these levels lie, as `graded` in src/sample/pattern.ts has it.
fn graded(t: vec3f, levels: vec3f) -> vec3f {
  const EVEN_LEVEL = 12.0;
  return t - f32(member.flags >> 1u) * saturate(levels / EVEN_LEVEL - 1.0) * t * (1.0 - t) * (0.5 - t);
}

// The row of the invocation's last sample, its `rowOf`, and the first sample after it.
var<private> lastRow: u32;
var<private> lastRowSize = vec2u(1u);
var<private> lastRowEnd: u32;

// The weights of sample i, if it is one of the `count` inside a face. `levels` are as for `rowOf`, and i may only grow.
fn interiorAt(i: u32, count: u32, levels: vec3u, shape: Shape) -> vec3f {
  while (i >= lastRowEnd && i < count) {
    lastRow++;
    lastRowSize = rowOf(lastRow, levels);
    lastRowEnd += lastRowSize.x - 1u;
  }
  // Down the left side, down the right side, and back along the row.
  let sizes = vec3f(vec3u(levels.xz, lastRowSize.x));
  let t = graded(vec3f(vec3u(lastRow, lastRowSize.y, lastRowEnd - i)) / sizes, sizes);
  let towards = t.xy * vec2f(t.z, 1.0 - t.z);
  let toCorners = mat3x3f(cornerWeights(shape.corners.x), cornerWeights(shape.corners.y), cornerWeights(shape.corners.z));
  return toCorners * vec3f(1.0 - towards.x - towards.y, towards);
}
