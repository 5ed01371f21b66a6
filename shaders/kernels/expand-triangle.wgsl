// `expand` of src/patch/spline/triangle.ts, for stages/spline.wgsl.

// A corner's own point, the one across the side that leaves it, and the next two clockwise.
fn cornerRing(first: u32, base: vec3f) -> mat4x3f {
  return mat4x3f(controlAt(first) - base, controlAt(first + 1u) - base, controlAt(first + 2u) - base, controlAt(first + 3u) - base);
}

// Writes a corner's five points, where `at` is turned so that the corner's own is B400.
fn storeCorner(at: u32, own: mat4x3f, after: mat4x3f, before: mat4x3f) {
  let v = own[0];
  let r0 = after[0] - v;
  let r1 = before[0] - v;
  let r2 = before[1] - v;
  let r3 = own[3] - v;
  let r4 = own[2] - v;
  let r5 = own[1] - v;
  storeVector(at + B400, v + (r0 + r1 + r2 + r3 + r4 + r5) * (1.0 / 12.0));
  storeVector(at + B310, v + (4.0 * r0 + 3.0 * (r1 + r5) + r2 + r4) * (1.0 / 24.0));
  storeVector(at + B220, v + (2.0 * r0 + r1 + r5) * (1.0 / 6.0));
  storeVector(at + B301, v + (4.0 * r1 + 3.0 * (r0 + r2) + r3 + r5) * (1.0 / 24.0));
  storeVector(at + B211, v + (6.0 * (r0 + r1) + r2 + r5) * (1.0 / 24.0));
}

// Makes a spoke a cubic, given the addresses of its points after the first. Returns the inner point beside its start.
fn storeSpoke(spoke: vec4u, shift: u32, limit: vec3f, near: vec3f, cosine: f32, across: vec3f) -> vec3f {
  let last = vector(spoke.z);
  let end = vector(spoke.w);
  let far = end + (4.0 / 3.0) * (last - end);
  let first = limit + 0.75 * (near - limit);
  storeVector(shift, 0.5 * (near + far - vector(spoke.y) - last) + 0.25 * (far - near + cosine * (end - far)));
  storeVector(spoke.x, first);
  storeVector(spoke.y, 0.5 * (near + far));
  return first + 0.125 * (near - limit) + 0.5 * cosine * (far - near) + ((5.0 + 2.0 * cosine) / 48.0) * across;
}

fn expand(isCap: bool, cosines: vec2f, at: u32) {
  let base = controlAt(CONTROL_RING);
  let a = cornerRing(CONTROL_RING, base);
  let b = cornerRing(CONTROL_RING + 4u, base);
  let c = cornerRing(CONTROL_RING + 8u, base);
  storeVector(at + BASE, base);
  storeCorner(at, a, b, c);
  storeCorner(at + (B040 - B400), b, c, a);
  storeCorner(at + (B004 - B400), c, a, b);
  if (isCap) {
    let limit = controlAt(CONTROL_LIMIT) - base;
    let nearS = controlAt(CONTROL_SPOKES) - base;
    let nearT = controlAt(CONTROL_SPOKES + 1u) - base;
    let besideS = storeSpoke(at + vec4u(B310, B220, B130, B040), at + SHIFT_S, limit, nearS, cosines.x, c[0] - a[1]);
    let besideT = storeSpoke(at + vec4u(B301, B202, B103, B004), at + SHIFT_T, limit, nearT, cosines.y, b[0] - c[1]);
    storeVector(at + B400, limit);
    storeVector(at + B211, besideS);
    storeVector(at + SHIFT_0, besideT - besideS);
  }
}

// The field that holds the point at a corner of the patch.
fn cornerOf(st: vec2f) -> u32 {
  return select(select(B400, B040, st.x > 0.5), B004, st.y > 0.5);
}
