// What corners.wgsl and vertices.wgsl share: the control points that they read and the vertices that they write.
// src/backend/gpu/layout-shader.ts adds `vertices`, `Carried`, `loadCarried`, `mixCarried` and `storeVertex`.

// A tangent whose part in the surface has less than this share of its squared length has no direction to keep.
const LEAST_TANGENT = 1e-8;
// A normal with less than this along x is far enough from that axis to be crossed with it.
const NEAR_X_AXIS = 0.6;

fn normalAt(point: u32) -> vec3f {
  return vector(member.pointsAt + 6u * point + 3u);
}

// The input's tangents may be of any length, and its square must stay within float32.
fn rescaled(tangent: vec4f) -> vec4f {
  return vec4f(tangent.xyz / max(largestOf(abs(tangent.xyz)), TINY), tangent.w);
}

// As in src/sample/attributes.ts.
fn alongSurface(tangent: vec4f, n: vec3f) -> vec4f {
  let t = tangent.xyz - dot(tangent.xyz, n) * n;
  let other = cross(n, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(n.x) < NEAR_X_AXIS));
  return vec4f(normalize(select(other, t, dot(t, t) > LEAST_TANGENT * dot(tangent.xyz, tangent.xyz))), tangent.w);
}
