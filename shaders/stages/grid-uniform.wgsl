// The grid with one level for all edges. grid-adaptive.wgsl says what each function is for.

fn startOf(item: u32) -> u32 {
  let n = grid.level;
  let strips = min(item, member.stripCount);
  return member.firstStart + member.cornerVertexCount + strips * (n - 1u) + (item - strips) * (((n - 1u) * (n - 2u)) >> 1u);
}

fn triangleStart(face: u32) -> u32 {
  return face * grid.level * grid.level;
}

fn sidesOf(codes: vec3u) -> Sides {
  return Sides(startOf(0u) + stripsOf(codes) * (grid.level - 1u), vec3u(grid.level));
}

fn shapeOf(levels: vec3u) -> Shape {
  return Shape(vec3u(0u, 1u, 2u), vec3u(0u, 1u, 2u), false);
}

fn rowOf(row: u32, levels: vec3u) -> vec2u {
  return vec2u(row);
}

fn interiorAt(i: u32, count: u32, levels: vec3u, shape: Shape) -> vec3f {
  let level = f32(i32(levels.x));
  // Rows hold 1, 2, 3, … samples. The root is half a step from any row's end.
  let place = f32(i32(i));
  let row = floor(sqrt(2.0 * place + 1.25) - 0.5);
  let column = place - 0.5 * row * (row + 1.0);
  return vec3f(level - 2.0 - row, row + 1.0 - column, column + 1.0) * (1.0 / level);
}
