// What corners.wgsl and vertices.wgsl share: the control points that they read and the vertices that they write.
// src/backend/gpu/layout.ts adds `Carried`, `loadCarried`, `mixCarried` and `storeVertex`.

@group(0) @binding(${workListSlot}) var<storage, read> workList: array<u32>;
// A vec3f would be padded to 16 bytes. With an array for each item, bounds are checked once for all its numbers.
@group(0) @binding(${normalsSlot}) var<storage, read> pointNormals: array<array<f32, 3>>;
@group(0) @binding(${attributesSlot}) var<storage, read> pointAttributes: array<f32>;
@group(0) @binding(${verticesSlot}) var<storage, read_write> vertices: array<array<f32, ${vertexStride}>>;

// A tangent whose part in the surface has less than this share of its squared length has no direction to keep.
const LEAST_TANGENT = 1e-8;
// A normal with less than this along x is far enough from that axis to be crossed with it.
const NEAR_X_AXIS = 0.6;

fn attributeAt(first: u32, size: u32) -> vec4f {
  let at = first + min(vec4u(0u, 1u, 2u, 3u), vec4u(size - 1u));
  return vec4f(pointAttributes[at.x], pointAttributes[at.y], pointAttributes[at.z], pointAttributes[at.w]);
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
