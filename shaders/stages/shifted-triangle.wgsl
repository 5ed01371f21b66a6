// In place of triangle.wgsl, where the output may start at any word and a member may mirror.

var<storage, read_write> indices: array<u32>;

fn storeTriangle(triangle: u32, a: u32, b: u32, c: u32, isMirrored: bool) {
  let at = select(grid.indexShift, 0u, ${narrow}) + 3u * triangle;
  let isTurned = isMirrored != ((member.flags & 1u) == 1u);
  indices[at] = a;
  indices[at + 1u] = select(b, c, isTurned);
  indices[at + 2u] = select(c, b, isTurned);
}
