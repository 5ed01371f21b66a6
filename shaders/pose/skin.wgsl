// Fills the cage, from morphs and joints as src/pose/deform.ts does, or from the caller's buffers.

struct Frame {
  origin: vec3f,
  // In words: the caller's stride, and what comes before the first position and the first normal.
  stride: u32,
  skipped: vec2u,
  hasNormals: u32,
  // Three for each joint, and then the morphs' weights.
  rows: array<vec4f>,
}

var<storage, read> frame: Frame;

fn jointAt(i: u32) -> mat3x4f {
  let at = 3u * entry(JOINTS, i);
  return mat3x4f(frame.rows[at], frame.rows[at + 1u], frame.rows[at + 2u]);
}

fn blendJoints(vertex: u32) -> mat3x4f {
  let start = tables[INFLUENCES] * vertex;
  let first = jointAt(start);
  var sum = first;
  for (var i = start + 1u; i < start + tables[INFLUENCES] && floatEntry(WEIGHTS, i) > 0.0; i++) {
    sum += floatEntry(WEIGHTS, i) * (jointAt(i) - first);
  }
  return sum;
}

#if ${streams}
var<storage, read> givenPositions: array<f32>;
var<storage, read> givenNormals: array<f32>;

fn givenPosition(vertex: u32) -> vec3f {
  let at = frame.skipped.x + frame.stride * vertex;
  return vec3f(givenPositions[at], givenPositions[at + 1u], givenPositions[at + 2u]);
}

// Splines take their normals from small differences, so their cage is measured from one of its vertices.
fn cageOrigin() -> vec3f {
  return select(givenPosition(tables[BASE_VERTEX]), vec3f(), tables[BASE_VERTEX] == tables[INPUT_COUNT]);
}

fn poseVertex(vertex: u32) {
  storeCage(vertex, givenPosition(vertex) - cageOrigin());
  if (tables[HAS_NORMALS] != 0u) {
    let at = frame.skipped.y + frame.stride * vertex;
    let given = vec3f(givenNormals[at], givenNormals[at + 1u], givenNormals[at + 2u]);
    storeCage(tables[INPUT_COUNT] + vertex, select(vectorEntry(REST_NORMALS, vertex), given, frame.hasNormals != 0u));
  }
}
#else
fn cageOrigin() -> vec3f {
  return vec3f();
}

fn poseVertex(vertex: u32) {
  // The shifts of the position and of the normal.
  var shifts = mat2x3f();
  for (var i = entry(MORPH_STARTS, vertex); i < entry(MORPH_STARTS, vertex + 1u); i++) {
    let morph = entry(MORPH_TARGETS, i);
    let weight = frame.rows[tables[MORPH_ROW] + morph / 4u][morph % 4u];
    if (weight != 0.0) {
      shifts += weight * mat2x3f(vectorEntry(MORPH_SHIFTS, 2u * i), vectorEntry(MORPH_SHIFTS, 2u * i + 1u));
    }
  }
  let m = blendJoints(vertex);
  storeCage(vertex, vec4f(vectorEntry(REST_POSITIONS, vertex) + shifts[0], 1.0) * m);
  if (tables[HAS_NORMALS] != 0u) {
    let rest = vectorEntry(REST_NORMALS, vertex);
    let largest = max(largestOf(max(abs(m[0].xyz), max(abs(m[1].xyz), abs(m[2].xyz)))), TINY);
    let a = mat3x3f(m[0].xyz / largest, m[1].xyz / largest, m[2].xyz / largest);
    let cofactors = mat3x3f(cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1]));
    storeCage(tables[INPUT_COUNT] + vertex, lengthOf(rest) * directionOf((rest + shifts[1]) * cofactors));
  }
}
#endif

// An invocation takes the input vertex, the control point and the face of its number.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let i = invocationIndex(id, groups);
  if (i == 0u) {
    storeCage(arrayLength(&cage) - 1u, frame.origin + cageOrigin());
  }
  if (i < tables[INPUT_COUNT]) {
    poseVertex(i);
  }
  if (i < tables[TANGENT_COUNT]) {
    let tangent = vec4f(vectorEntry(REST_TANGENTS, i), 0.0) * blendJoints(entry(TANGENT_VERTICES, i));
    storeVector(tables[TANGENTS_AT] + tables[TANGENT_STRIDE] * i, directionOf(tangent));
  }
  // A bulge of 0 asks bounds.wgsl for a new estimate.
  if (i < tables[ESTIMATE_COUNT]) {
    records[tables[ESTIMATES_AT] + 4u * i + 3u] = 0u;
  }
}
