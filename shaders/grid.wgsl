// The sampling pattern and where its output goes, as in src/tessellate/pattern.ts and grid.ts.

// Invocations that share a face: 1 on software adapters, where loads are dear, and many on hardware, where
// neighbouring invocations should write neighbouring vertices.
const LANES = ${lanes}u;
const WORKGROUP = ${workgroup}u;

const WRITES = 1u;
const REVERSED = 2u;

struct Grid {
  // With a camera, the highest.
  level: u32,
  wedgeCount: u32,
  edgeCount: u32,
  stripCount: u32,
  faceCount: u32,
  // The rest is for a camera.
  vertexRoom: u32,
  triangleRoom: u32,
  blockSize: u32,
  // A point's x, y and w in clip space, scaled so that w is the distance that spans the pixel error there.
  reaches: array<vec4f, 3>,
  planes: array<vec4f, 6>,
}

struct Face {
  wedges: array<u32, 3>,
  // 4 × strip, plus flags.
  strips: array<u32, 3>,
}

@group(0) @binding(1) var<uniform> grid: Grid;
@group(0) @binding(2) var<storage, read> faces: array<Face>;
@group(0) @binding(6) var<storage, read_write> starts: array<u32>;
@group(0) @binding(7) var<storage, read> originals: array<u32>;

fn asVector(a: array<u32, 3>) -> vec3u {
  return vec3u(a[0], a[1], a[2]);
}

// Dispatches are two-dimensional only to get past the limit on each dimension.
fn invocationIndex(id: vec3u, groups: vec3u) -> u32 {
  return id.y * groups.x * WORKGROUP + id.x;
}

fn startOf(item: u32) -> u32 {
#if ${adaptive}
  return starts[item];
#else
  let n = grid.level;
  let strips = min(item, grid.stripCount);
  let interiors = min(item - strips, grid.faceCount);
  return grid.wedgeCount + strips * (n - 1u) + interiors * (((n - 1u) * (n - 2u)) >> 1u) + (item - strips - interiors) * n * n;
#endif
}

fn sizeOf(item: u32) -> u32 {
  return startOf(item + 1u) - startOf(item);
}

// The first vertex and the level of each side's strip.
struct Sides {
  firsts: vec3u,
  levels: vec3u,
}

fn sidesOf(strips: vec3u) -> Sides {
  let s = strips >> vec3u(2u);
#if ${adaptive}
  return Sides(vec3u(startOf(s.x), startOf(s.y), startOf(s.z)), vec3u(sizeOf(s.x), sizeOf(s.y), sizeOf(s.z)) + 1u);
#else
  return Sides(grid.wedgeCount + s * (grid.level - 1u), vec3u(grid.level));
#endif
}

struct Shape {
  // Left, base and right.
  sides: vec3u,
  // Apex, left and right.
  corners: vec3u,
  isMirrored: bool,
}

fn shapeOf(levels: vec3u) -> Shape {
  let turn = select(select(vec3u(2u, 0u, 1u), vec3u(1u, 2u, 0u), levels.z <= levels.x), vec3u(0u, 1u, 2u), all(levels.yy <= levels.xz));
  let isMirrored = levels[turn.z] > levels[turn.x];
  return Shape(select(turn, turn.zyx, isMirrored), select(turn, turn.xzy, isMirrored), isMirrored);
}

fn pick(a: vec3u, order: vec3u) -> vec3u {
  return vec3u(a[order.x], a[order.y], a[order.z]);
}

// A row's segments, and its step on the right side, from the levels of the left, the base and the right.
fn rowOf(row: u32, levels: vec3u) -> vec2u {
#if ${adaptive}
  return (row * levels.yz + levels.x - 1u) / levels.x;
#else
  return vec2u(row);
#endif
}
