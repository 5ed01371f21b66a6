// `expand` of src/patch/spline/triangle.ts, for stages/spline.wgsl.

// A corner's own point, the one across the side that leaves it, and the next two clockwise.
fn cornerRing(first: u32, base: vec3f) -> mat4x3f {
  return mat4x3f(controlAt(first) - base, controlAt(first + 1u) - base, controlAt(first + 2u) - base, controlAt(first + 3u) - base);
}

// A corner's five points, named as those of the first corner.
struct Corner {
  b400: vec3f,
  b310: vec3f,
  b220: vec3f,
  b301: vec3f,
  b211: vec3f,
}

fn cornerPoints(own: mat4x3f, after: mat4x3f, before: mat4x3f) -> Corner {
  let v = own[0];
  let r0 = after[0] - v;
  let r1 = before[0] - v;
  let r2 = before[1] - v;
  let r3 = own[3] - v;
  let r4 = own[2] - v;
  let r5 = own[1] - v;
  return Corner(
    v + (r0 + r1 + r2 + r3 + r4 + r5) * (1.0 / 12.0),
    v + (4.0 * r0 + 3.0 * (r1 + r5) + r2 + r4) * (1.0 / 24.0),
    v + (2.0 * r0 + r1 + r5) * (1.0 / 6.0),
    v + (4.0 * r1 + 3.0 * (r0 + r2) + r3 + r5) * (1.0 / 24.0),
    v + (6.0 * (r0 + r1) + r2 + r5) * (1.0 / 24.0),
  );
}

// `at` is turned so that the corner's own point is B400.
fn storeCorner(at: u32, corner: Corner) {
  storeVector(at + B400, corner.b400);
  storeVector(at + B310, corner.b310);
  storeVector(at + B220, corner.b220);
  storeVector(at + B301, corner.b301);
  storeVector(at + B211, corner.b211);
}

// A spoke that is made a cubic: its two points after the limit point, its shift, and the inner point beside its start.
struct Spoke {
  first: vec3f,
  middle: vec3f,
  shift: vec3f,
  beside: vec3f,
}

// `middle`, `last` and `end` are the quartic's last three points.
fn spokeOf(limit: vec3f, near: vec3f, middle: vec3f, last: vec3f, end: vec3f, cosine: f32, across: vec3f) -> Spoke {
  let far = end + (4.0 / 3.0) * (last - end);
  let first = limit + 0.75 * (near - limit);
  return Spoke(
    first,
    0.5 * (near + far),
    0.5 * (near + far - middle - last) + 0.25 * (far - near + cosine * (end - far)),
    first + 0.125 * (near - limit) + 0.5 * cosine * (far - near) + ((5.0 + 2.0 * cosine) / 48.0) * across,
  );
}

fn expand(isCap: bool, cosines: vec2f, at: u32) {
  let base = controlAt(CONTROL_RING);
  let a = cornerRing(CONTROL_RING, base);
  let b = cornerRing(CONTROL_RING + 4u, base);
  let c = cornerRing(CONTROL_RING + 8u, base);
  var first = cornerPoints(a, b, c);
  let second = cornerPoints(b, c, a);
  var third = cornerPoints(c, a, b);
  if (isCap) {
    let limit = controlAt(CONTROL_LIMIT) - base;
    let s = spokeOf(limit, controlAt(CONTROL_SPOKES) - base, first.b220, second.b301, second.b400, cosines.x, c[0] - a[1]);
    let t = spokeOf(limit, controlAt(CONTROL_SPOKES + 1u) - base, third.b220, third.b310, third.b400, cosines.y, b[0] - c[1]);
    first = Corner(limit, s.first, s.middle, t.first, s.beside);
    third.b220 = t.middle;
    storeVector(at + SHIFT_0, t.beside - s.beside);
    storeVector(at + SHIFT_S, s.shift);
    storeVector(at + SHIFT_T, t.shift);
  }
  storeVector(at + BASE, base);
  storeCorner(at, first);
  storeCorner(at + (B040 - B400), second);
  storeCorner(at + (B004 - B400), third);
}

// The field that holds the point at a corner of the patch.
fn cornerOf(st: vec2f) -> u32 {
  return select(select(B400, B040, st.x > 0.5), B004, st.y > 0.5);
}
