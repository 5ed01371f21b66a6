// What indices.wgsl and fractional-indices.wgsl write with.

#if ${solo}
var<storage, read_write> indices: array<array<u32, 3>>;
#else
var<storage, read_write> indices: array<u32>;
#endif

fn storeTriangle(triangle: u32, a: u32, b: u32, c: u32, isMirrored: bool) {
#if ${solo}
  indices[triangle] = array(a, select(b, c, isMirrored), select(c, b, isMirrored));
#else
  let at = select(grid.indexShift, 0u, ${narrow}) + 3u * triangle;
  let isTurned = isMirrored != (member.mirrors == 1u);
  indices[at] = a;
  indices[at + 1u] = select(b, c, isTurned);
  indices[at + 2u] = select(c, b, isTurned);
#endif
}
