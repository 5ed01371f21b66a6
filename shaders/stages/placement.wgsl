// Moves what a batch's member writes by its matrix. A lone mesh has no-placement.wgsl.

// The matrix, the same as a scale and axes of about unit length, and what it does to normals.
var<private> placement: mat3x4f;
var<private> axisScale: f32;
var<private> axes: mat3x3f;
var<private> normalAxes: mat3x3f;
var<private> handedness: f32;

fn loadPlacement() {
  placement = members[memberIndex].placement;
  let m = transpose(placement);
  axisScale = max(largestOf(max(abs(m[0]), max(abs(m[1]), abs(m[2])))), TINY);
  axes = mat3x3f(m[0], m[1], m[2]) * (1.0 / axisScale);
  handedness = 1.0 - 2.0 * f32(member.flags & 1u);
  normalAxes = mat3x3f(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1])) * handedness;
}

// Tangents are placed as they are stored.
fn placeVertex(vertex: u32, position: vec3f, normal: vec3f, curvature: vec2f, carried: Carried) {
  storeVertex(vertex, vec4f(position, 1.0) * placement, unit(normalAxes * normal, normal), curvature, carried);
}

fn placeTangent(t: vec4f) -> vec4f {
  return vec4f(unit(axes * t.xyz, t.xyz), handedness * t.w);
}

#if ${curvature}
// A matrix that flattens a surface can leave nothing of its normal.
const LEAST_NORMAL = 1e-9;

// Only their parts along the surface count, so the normal's derivatives need no projecting.
fn curvatureAt(p: Patch, w: vec3f, size: f32) -> vec2f {
  let d = derivativesAt(p, w);
  let turn = normalAxes * (1.0 / max(length(normalAxes * unit(cross(d.byU, d.byV), vec3f(1.0))), LEAST_NORMAL));
  return curvatureOf(Derivatives(axes * d.byU, axes * d.byV, turn * d.normalByU, turn * d.normalByV), max(size * axisScale, TINY));
}
#endif
