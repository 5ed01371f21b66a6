// The sampling pattern, as in src/tessellate/grid.ts.

// Invocations that share a face: 1 on software adapters, where loads are dear, and many on hardware, where
// neighbouring invocations should write neighbouring vertices.
override LANES: u32;
const WORKGROUP = 64u;

const WRITES = 1u;
const REVERSED = 2u;

struct Grid {
  level: u32,
  interiorSize: u32,
  firstStripVertex: u32,
  firstInteriorVertex: u32,
}

struct Face {
  wedges: array<u32, 3>,
  // 4 × strip, plus flags.
  strips: array<u32, 3>,
}

@group(0) @binding(1) var<uniform> grid: Grid;
@group(0) @binding(2) var<storage, read> faces: array<Face>;

fn asVector(a: array<u32, 3>) -> vec3u {
  return vec3u(a[0], a[1], a[2]);
}

// Dispatches are two-dimensional only to get past the limit on each dimension.
fn invocationIndex(id: vec3u, groups: vec3u) -> u32 {
  return id.y * groups.x * WORKGROUP + id.x;
}

// The row and column of item i in rows of 1, 2, 3, … items. The root is half a step from any row's end.
fn triangular(i: u32) -> vec2u {
  let row = u32(0.5 * sqrt(f32(8u * i + 5u)) - 0.5);
  return vec2u(row, i - ((row * (row + 1u)) >> 1u));
}
