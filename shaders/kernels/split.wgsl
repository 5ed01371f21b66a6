// Three quartic triangles round the centroid. See src/patch/bezier/split.ts.
// A sample needs 13 of the 28 points, so they are read when it is known which, and not all held in registers.

struct Patch {
  p1: vec3f,
  p2: vec3f,
  apex: Point,
  at: u32,
}

#if ${rational}
alias Point = vec4f;

fn controlPoint(p: Patch, part: u32, point: u32) -> Point {
  return vec4f(vector(p.at + PARTS + PART_STRIDE * part + point), scalar(p.at + WEIGHTS + part + point));
}

fn loadApex(at: u32) -> Point {
  return vec4f(vector(at + APEX_POINT), scalar(at + APEX_WEIGHT));
}
#else
alias Point = vec3f;

fn controlPoint(p: Patch, part: u32, point: u32) -> Point {
  return vector(p.at + PARTS + PART_STRIDE * part + point);
}

fn loadApex(at: u32) -> Point {
  return vector(at + APEX_POINT);
}
#endif

fn loadPatch(at: u32) -> Patch {
  return Patch(vector(at + CORNER_1), vector(at + CORNER_2), loadApex(at), at);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let isFirst = w.z <= w.y && w.z <= w.x;
  let isSecond = w.x <= w.y;
  let turned = select(select(w.zxy, w.yzx, isSecond), w, isFirst);
  let parts = select(select(vec2u(2u, 0u), vec2u(1u, 2u), isSecond), vec2u(0u, 1u), isFirst);
  let a = turned.x - turned.z;
  let b = turned.y - turned.z;
  let c = 3.0 * turned.z;

  let p310 = controlPoint(p, parts.x, P310);
  let p220 = controlPoint(p, parts.x, P220);
  let p130 = controlPoint(p, parts.x, P130);
  let p301 = controlPoint(p, parts.x, P301);
  let p211 = controlPoint(p, parts.x, P211);
  let p121 = controlPoint(p, parts.x, P121);
  let p031 = controlPoint(p, parts.y, P301);
  let p202 = controlPoint(p, parts.x, P202);
  let p112 = controlPoint(p, parts.x, P112);
  let p022 = controlPoint(p, parts.y, P202);
  let p103 = controlPoint(p, parts.x, P103);
  let p013 = controlPoint(p, parts.y, P103);

  let b300 = a * a * a;
  let b210 = 3.0 * a * a * b;
  let b120 = 3.0 * a * b * b;
  let b030 = b * b * b;
  let b201 = 3.0 * a * a * c;
  let b111 = 6.0 * a * b * c;
  let b021 = 3.0 * b * b * c;
  let b102 = 3.0 * a * c * c;
  let b012 = 3.0 * b * c * c;
  let b003 = c * c * c;
  let byA = b210 * p310 + b120 * p220 + b030 * p130 + b201 * p301 + b111 * p211
    + b021 * p121 + b102 * p202 + b012 * p112 + b003 * p103;
  let byB = b300 * p310 + b210 * p220 + b120 * p130 + b201 * p211 + b111 * p121
    + b021 * p031 + b102 * p112 + b012 * p022 + b003 * p013;
  let byC = b300 * p301 + b210 * p211 + b120 * p121 + b030 * p031 + b201 * p202
    + b111 * p112 + b021 * p022 + b102 * p103 + b012 * p013 + b003 * p.apex;

  // The derivatives along the part's side and towards the far corner give the same normal in every part.
  let chord = select(select(-p.p2, p.p2 - p.p1, isSecond), p.p1, isFirst);
  let span = select(select(p.p1 - p.p2, -p.p1, isSecond), p.p2, isFirst);
  let along = 4.0 * (byB - byA);
  let across = 4.0 * (3.0 * byC - 2.0 * byA - byB);
  let offset = a * byA + b * byB + c * byC;
  let position = w.y * p.p1 + w.z * p.p2 + offset.xyz;
#if ${rational}
  let point = position / (1.0 + offset.w);
  return Sample(point, cross(chord + along.xyz - along.w * point, span + across.xyz - across.w * point));
#else
  return Sample(position, cross(chord + along, span + across));
#endif
}
