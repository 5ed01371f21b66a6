// `expand` of src/patch/spline/square.ts, for stages/spline.wgsl.

// From four B-spline points to their span's Bézier points, by differences, so that equal points stay equal.
fn toBezier(p: mat4x3f) -> mat4x3f {
  let third = (p[2] - p[1]) * (1.0 / 3.0);
  return mat4x3f(p[1] + (p[0] - p[1]) * (1.0 / 6.0) + 0.5 * third, p[1] + third, p[2] - third, p[2] + (p[3] - p[2]) * (1.0 / 6.0) - 0.5 * third);
}

fn ringRow(first: u32, base: vec3f) -> mat4x3f {
  return toBezier(mat4x3f(controlAt(first) - base, controlAt(first + 1u) - base, controlAt(first + 2u) - base, controlAt(first + 3u) - base));
}

// A column's points go along t.
fn storeColumn(at: u32, column: mat4x3f) {
  storeVector(at, column[0]);
  storeVector(at + ROW_STRIDE, column[1]);
  storeVector(at + 2u * ROW_STRIDE, column[2]);
  storeVector(at + 3u * ROW_STRIDE, column[3]);
}

fn expand(isCap: bool, cosines: vec2f, at: u32) {
  let base = controlAt(CONTROL_RING + 5u);
  let a = ringRow(CONTROL_RING, base);
  let b = ringRow(CONTROL_RING + 4u, base);
  let c = ringRow(CONTROL_RING + 8u, base);
  let d = ringRow(CONTROL_RING + 12u, base);
  var c0 = toBezier(mat4x3f(a[0], b[0], c[0], d[0]));
  var c1 = toBezier(mat4x3f(a[1], b[1], c[1], d[1]));
  let c2 = toBezier(mat4x3f(a[2], b[2], c[2], d[2]));
  let c3 = toBezier(mat4x3f(a[3], b[3], c[3], d[3]));
  if (isCap) {
    let spokeS = controlAt(CONTROL_SPOKES) - base;
    let spokeT = controlAt(CONTROL_SPOKES + 1u) - base;
    let besideS = spokeS + (c1[1] - c1[0]) + (2.0 / 3.0) * cosines.x * (c2[0] - spokeS);
    let besideT = spokeT + (c1[1] - c0[1]) + (2.0 / 3.0) * cosines.y * (c0[2] - spokeT);
    storeVector(at + SHIFT_0, besideT - besideS);
    storeVector(at + SHIFT_S, (cosines.x / 3.0) * (c3[0] - c2[0]));
    storeVector(at + SHIFT_T, (cosines.y / 3.0) * (c0[3] - c0[2]));
    c0 = mat4x3f(controlAt(CONTROL_LIMIT) - base, spokeT, c0[2], c0[3]);
    c1 = mat4x3f(spokeS, besideS, c1[2], c1[3]);
  }
  storeVector(at + BASE, base);
  storeColumn(at + ROWS + P0, c0);
  storeColumn(at + ROWS + P1, c1);
  storeColumn(at + ROWS + P2, c2);
  storeColumn(at + ROWS + P3, c3);
}

// The field that holds the point at a corner of the patch.
fn cornerOf(st: vec2f) -> u32 {
  return ROWS + select(P0, P3, st.x > 0.5) + select(0u, 3u * ROW_STRIDE, st.y > 0.5);
}
