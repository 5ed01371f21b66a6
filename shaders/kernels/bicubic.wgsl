// Half of a bicubic patch. See src/patch/bezier/bicubic.ts.

struct Patch {
  p1: vec3f,
  p2: vec3f,
  // These pick s and t from the barycentric weights.
  s: vec3f,
  t: vec3f,
  row0: mat4x3f,
  row1: mat4x3f,
  row2: mat4x3f,
  row3: mat4x3f,
}

fn loadRow(record: u32, j: u32) -> mat4x3f {
  let at = record + ROWS + ROW_STRIDE * j;
  return mat4x3f(vector(at + P0), vector(at + P1), vector(at + P2), vector(at + P3));
}

fn loadPatch(at: u32) -> Patch {
  let s = vec3f(vec3f(scalar(at + DIAGONAL)) == vec3f(0.0, 1.0, 2.0));
  return Patch(
    vector(at + CORNER_1), vector(at + CORNER_2), s, s.zxy,
    loadRow(at, 0u), loadRow(at, 1u), loadRow(at, 2u), loadRow(at, 3u),
  );
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let s = cubicBasis(dot(p.s, w));
  let t = cubicBasis(dot(p.t, w));
  let rows = mat4x3f(p.row0 * s[0], p.row1 * s[0], p.row2 * s[0], p.row3 * s[0]);
  let byS = mat4x3f(p.row0 * s[1], p.row1 * s[1], p.row2 * s[1], p.row3 * s[1]) * t[0];
  let byT = rows * t[1];
  let du = p.p1 + (p.s.y - p.s.x) * byS + (p.t.y - p.t.x) * byT;
  let dv = p.p2 + (p.s.z - p.s.x) * byS + (p.t.z - p.t.x) * byT;
  return Sample(w.y * p.p1 + w.z * p.p2 + rows * t[0], cross(du, dv));
}
