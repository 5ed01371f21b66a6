// The sampling pattern and where its output goes, as in src/sample/pattern.ts and grid.ts.
// Either grid-uniform.wgsl or grid-adaptive.wgsl completes it.

// Strip e is edge e's first, and the further strips follow them all.
fn edgeOf(strip: u32) -> u32 {
  if (strip < member.edgeCount) {
    return strip;
  }
  return records[member.originalsAt + strip - member.edgeCount];
}

fn firstCorner() -> u32 {
  return startOf(0u) - member.cornerVertexCount;
}

fn trianglesOf(face: u32) -> u32 {
  return triangleStart(member.firstFace + face + 1u) - triangleStart(member.firstFace + face);
}

fn sizeOf(item: u32) -> u32 {
  return startOf(item + 1u) - startOf(item);
}

// The first vertex and the level of each side's strip.
struct Sides {
  firsts: vec3u,
  levels: vec3u,
}

struct Shape {
  // Left, base and right.
  sides: vec3u,
  // Apex, left and right.
  corners: vec3u,
  isMirrored: bool,
}

fn pick(a: vec3u, order: vec3u) -> vec3u {
  return vec3u(a[order.x], a[order.y], a[order.z]);
}
