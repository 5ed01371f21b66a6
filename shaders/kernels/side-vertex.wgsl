// Hagen and Pottmann's patch. src/patch/side-vertex.ts explains it.

// Its 69 vectors would not fit in registers, so each sample reads them.
struct Patch {
  at: u32,
}

fn loadPatch(at: u32) -> Patch {
  return Patch(at);
}

// A fan's offset from the flat face, and its derivatives by the weights of the side's two ends.
struct Offset {
  q: vec3f,
  qa: vec3f,
  qb: vec3f,
}

fn threeVectors(at: u32) -> mat3x3f {
  return mat3x3f(vector(at), vector(at + TERM_STRIDE), vector(at + 2u * TERM_STRIDE));
}

// A row's value and its derivative by x, from those of the first three and the last three powers.
fn quinticRow(at: u32, first: mat2x3f, last: mat2x3f) -> mat2x3f {
  return threeVectors(at) * first + threeVectors(at + 3u * TERM_STRIDE) * last;
}

fn fanOffset(at: u32, wa: f32, wb: f32, r: f32) -> Offset {
  let t = wa + wb;
  let x = wb / t;
  let y = 1.0 - x;
  let squares = vec3f(y * y, x * y, x * x);
  let slopes = vec3f(-2.0 * y, y - x, 2.0 * x);
  let first = squares.x * mat2x3f(y * squares, y * slopes - 3.0 * squares);
  let last = squares.z * mat2x3f(x * squares, x * slopes + 3.0 * squares);
  let p1 = mat2x3f(vector(at + ROW_1), vector(at + ROW_1 + TERM_STRIDE)) * mat2x2f(y, x, -1.0, 1.0);
  let p2 = threeVectors(at + ROW_2) * mat2x3f(squares, slopes);
  let p3 = quinticRow(at + ROW_3, first, last);
  let p4 = quinticRow(at + ROW_4, first, last);
  let p5 = quinticRow(at + ROW_5, first, last);
  // The offset and its derivative by x, both over t.
  let p = r * r * r * (r * p1 + t * p2) + t * t * (r * (r * p3 + t * p4) + t * t * p5);
  let qt = r * r * (r * (r - 4.0 * t) * p1[0] + t * (2.0 * r - 3.0 * t) * p2[0])
    + t * t * (r * (3.0 * r - 2.0 * t) * p3[0] + t * ((4.0 * r - t) * p4[0] + 5.0 * t * p5[0]));
  return Offset(t * p[0], qt - x * p[1], qt + y * p[1]);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let o0 = fanOffset(p.at + FANS, w.x, w.y, w.z);
  let o1 = fanOffset(p.at + FANS + FAN_STRIDE, w.y, w.z, w.x);
  let o2 = fanOffset(p.at + FANS + 2u * FAN_STRIDE, w.z, w.x, w.y);
  let products = w * w.yzx;
  let shares = products / dot(products, products);
  let u = products * shares;
  let q = u.x * o0.q + u.y * o1.q + u.z * o2.q;
  let r0 = 2.0 * shares.x * (o0.q - q);
  let r1 = 2.0 * shares.y * (o1.q - q);
  let r2 = 2.0 * shares.z * (o2.q - q);
  let d0 = u.x * o0.qa + u.z * o2.qb + w.y * r0 + w.z * r2;
  let d1 = u.y * o1.qa + u.x * o0.qb + w.z * r1 + w.x * r0;
  let d2 = u.z * o2.qa + u.y * o1.qb + w.x * r2 + w.y * r1;
  let p1 = vector(p.at + CORNER_1);
  let p2 = vector(p.at + CORNER_2);
  return Sample(w.y * p1 + w.z * p2 + q, cross(p1 + d1 - d0, p2 + d2 - d0));
}
