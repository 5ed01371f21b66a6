// What indices.wgsl and fractional-indices.wgsl write with, where a lone mesh fills a buffer of its own.

var<storage, read_write> indices: array<array<u32, 3>>;

fn storeTriangle(triangle: u32, a: u32, b: u32, c: u32, isMirrored: bool) {
  indices[triangle] = array(a, select(b, c, isMirrored), select(c, b, isMirrored));
}
