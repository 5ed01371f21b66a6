// The sampling pattern and where its output goes, as in src/sample/pattern.ts and grid.ts.
// Either grid-uniform.wgsl or grid-adaptive.wgsl completes it.

// Invocations that share a face: 1 on software adapters, where loads are dear, and many on hardware, where
// neighbouring invocations should write neighbouring vertices.
const LANES = ${lanes}u;
const WORKGROUP = ${workgroup}u;

const WRITES = 1u;
const REVERSED = 2u;

struct Grid {
  // With a camera, the highest.
  level: u32,
  cornerVertexCount: u32,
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
  corners: array<u32, 3>,
  // 4 × strip, plus flags.
  strips: array<u32, 3>,
}

@group(0) @binding(1) var<uniform> grid: Grid;
@group(0) @binding(2) var<storage, read> faces: array<Face>;
@group(0) @binding(7) var<storage, read> originals: array<u32>;

fn asVector(a: array<u32, 3>) -> vec3u {
  return vec3u(a[0], a[1], a[2]);
}

// Dispatches are two-dimensional only to get past the limit on each dimension.
fn invocationIndex(id: vec3u, groups: vec3u) -> u32 {
  return id.y * groups.x * WORKGROUP + id.x;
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
