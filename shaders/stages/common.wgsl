// What every stage's shader starts with. src/backend/gpu/structs.ts has the same numbers and the buffers' names, and
// recipes.ts gives each buffer that a shader declares the next binding number.

// Invocations that share a face: 1 on software adapters, where loads are dear, and many on hardware, where
// neighbouring invocations should write neighbouring vertices.
const LANES = ${lanes}u;
const WORKGROUP = ${workgroup}u;

// The flags in a side's code, and the bits that they take.
const WRITES = 1u;
const REVERSED = 2u;
const SHARP_SIDE = 4u;
const DESCENDS = 8u;
const FLAG_BITS = 4u;

// The level at which a face is tried for a camera.
const TRIAL = 4u;

// Dispatches have rows only to get past the limit on each dimension.
fn invocationIndex(id: vec3u, groups: vec3u) -> u32 {
  return (id.z * groups.y + id.y) * groups.x * WORKGROUP + id.x;
}

// The weights of corner k.
fn cornerWeights(k: u32) -> vec3f {
  return vec3f(vec3u(k) == vec3u(0u, 1u, 2u));
}

// A squared length below this has no direction that float32 can tell.
const LEAST_SQUARE = 1e-30;

fn unit(a: vec3f, otherwise: vec3f) -> vec3f {
  let square = dot(a, a);
  return select(otherwise, a * inverseSqrt(square), square > LEAST_SQUARE);
}

// About the least number that float32 holds in full, to keep a divisor from 0.
const TINY = 1e-37;

fn largestOf(a: vec3f) -> f32 {
  return max(a.x, max(a.y, a.z));
}
