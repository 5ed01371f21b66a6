// The terms in z² that a polynomial patch adds to a-patch.wgsl, as in src/patch/a-patch/polynomial.ts.

// For the upper and the lower side.
struct Shoulders {
  coefficients: mat2x4f,
  startKappas: mat2x3f,
  endKappas: mat2x3f,
}

fn loadShoulders(at: u32) -> Shoulders {
  let upper = at + SHOULDERS;
  let lower = upper + SHOULDER_STRIDE;
  return Shoulders(
    mat2x4f(quadruple(upper + ZZ), quadruple(lower + ZZ)),
    mat2x3f(vector(upper + START_KAPPAS), vector(lower + START_KAPPAS)),
    mat2x3f(vector(upper + END_KAPPAS), vector(lower + END_KAPPAS)),
  );
}

fn edgeKappasAt(s: Shoulders, w: vec3f, side: vec2f) -> vec3f {
  return (w + 0.5 * w.zxy) * (s.startKappas * side) + (w.yzx + 0.5 * w.zxy) * (s.endKappas * side);
}

// Where the surface crosses the face, the root may be on the other side than the aim.
fn shoulderOf(s: Shoulders, atFoot: f32, atAim: f32, isWedge: f32) -> vec4f {
  return select(s.coefficients[0], s.coefficients[1], select(atFoot, atAim, isWedge > 0.0) > 0.0);
}

fn shoulderCubic(shoulder: vec4f, uv: vec2f, d: vec2f, h: f32) -> vec4f {
  return vec4f(0.0, 0.0, h * h * vec2f(dot(shoulder.xyz, vec3f(1.0, uv)), dot(shoulder.yzw, vec3f(d, h))));
}

fn shoulderGradient(shoulder: vec4f, at: vec3f) -> vec3f {
  return at.z * (at.z * shoulder.yzw + vec3f(0.0, 0.0, 2.0 * dot(shoulder, vec4f(1.0, at))));
}
