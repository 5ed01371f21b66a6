// Nielson's side-vertex patch. src/patch/bridge/kernel.ts explains it.

// The bulge is (27 w u v)², which is 1 at the centre and flat on the sides.
const BULGE_SCALE = 729.0;

struct Side {
  chord: vec3f,
  // From the far corner to the start of the side.
  span: vec3f,
  v0: vec3f,
  v1: vec3f,
  v2: vec3f,
  v3: vec3f,
  c: vec2f,
  g: vec2f,
  twist: vec2f,
  lift: f32,
#if ${wide}
  sway: f32,
  // κ and ν at both ends.
  above: vec4f,
  below: vec4f,
#else
  kappa: f32,
  nu: f32,
#endif
  alpha: vec2f,
  beta: vec2f,
  departure: vec3f,
  dDeparture: vec3f,
}

struct Patch {
  s0: Side,
  s1: Side,
  s2: Side,
  bulge: vec3f,
}

fn loadSide(record: u32, k: u32, chord: vec3f, span: vec3f) -> Side {
  let at = record + SIDES + SIDE_STRIDE * k;
#if ${wide}
  let extra = record + EXTRAS + EXTRA_STRIDE * k;
#endif
  let departure = vector(at + DEPARTURE_START);
  return Side(
    chord, span, vector(at + V0), vector(at + V1), vector(at + V2), vector(at + V3),
    3.0 * pair(at + C_START), pair(at + G_START), pair(at + TWIST), scalar(at + LIFT),
#if ${wide}
    scalar(extra + SWAY), quadruple(extra + BENDS_ABOVE), quadruple(extra + BENDS_BELOW),
#else
    scalar(at + KAPPA), scalar(at + NU),
#endif
    pair(at + ALPHA), pair(at + BETA), departure, vector(at + DEPARTURE_END) - departure,
  );
}

fn loadPatch(at: u32) -> Patch {
  let p1 = vector(at + CORNER_1);
  let p2 = vector(at + CORNER_2);
  return Patch(
    loadSide(at, 0u, p1, -p2),
    loadSide(at, 1u, p2 - p1, p1),
    loadSide(at, 2u, -p2, p2 - p1),
    BULGE_SCALE * scalar(at + BULGE) * vector(at + FACE_NORMAL),
  );
}

// One side's offset from the flat face, and its derivatives by the weights of the side's two ends.
struct Offset {
  q: vec3f,
  qa: vec3f,
  qb: vec3f,
}

fn sideOffset(side: Side, wa: f32, wb: f32, r: f32) -> Offset {
  let t = wa + wb;
  let x = wb / t;
  let y = 1.0 - x;
  // Each holds a value and its first two derivatives by x.
  let hermite0 = vec3f(x * y * y, y * (1.0 - 3.0 * x), 6.0 * x - 4.0);
  let s1 = vec3f(x * x * y, x * (2.0 - 3.0 * x), 2.0 - 6.0 * x);

  let isCubic = side.g.x == 0.0;
  let e = side.c.x * hermite0 + side.c.y * s1;
#if ${wide}
  let bends = select(side.above, side.below, e.x > 0.0);
  let dKappa = bends.y - bends.x;
  let dNu = bends.w - bends.z;
  let kappa = bends.x + x * dKappa;
  let nu = bends.z + x * dNu;
  let sway = side.sway;
#else
  let kappa = side.kappa;
  let nu = side.nu;
  const dKappa = 0.0;
  const dNu = 0.0;
  const sway = 0.0;
#endif
  let dg = side.g.y - side.g.x + 2.0 * (y - x) * side.lift;
  let g = select(side.g.x * y + side.g.y * x + 2.0 * x * y * side.lift, 1.0, isCubic);
  let root = sqrt(g * g - 4.0 * kappa * e.x);
  let inverse = 1.0 / root;
  let z = -2.0 * e.x / (g + root);
  let dz = -(e.y + z * (dg + z * dKappa)) * inverse;
  let mixed = dg + 2.0 * z * dKappa;
  let dRoot = mixed + 2.0 * kappa * dz;
  let s0 = select(vec3f(z, dz, -(e.z - 4.0 * side.lift * z + dz * (mixed + dRoot)) * inverse), hermite0, isCubic);
  let m0 = -(side.twist.x * (y - x) + 2.0 * x * y * side.twist.y + (nu + sway * z) * z);
  let dm0 = 2.0 * side.twist.x - 2.0 * (y - x) * side.twist.y - dNu * z - (nu + 2.0 * sway * z) * dz;
  let m2 = select(vec2f(root, dRoot), vec2f(y, -1.0), isCubic);

  let dAlpha = side.alpha.y - side.alpha.x;
  let alpha = side.alpha.x + x * dAlpha;
  let dBeta = side.beta.y - side.beta.x;
  let beta = side.beta.x + x * dBeta;
  let lift = s0.x * side.v0 + s1.x * side.v1;
  let dLift = s0.y * side.v0 + s1.y * side.v1;
  let tangent = side.chord + dLift;
  let across = m0 * side.v0 + m2.x * side.v2 + x * side.v3;
  let span = side.span + x * side.chord + lift;
  let start = side.departure + x * side.dDeparture - span;
  let end = span - alpha * tangent + beta * across;
  let dEnd = (1.0 - dAlpha) * tangent - alpha * (s0.z * side.v0 + s1.z * side.v1)
    + dBeta * across + beta * (dm0 * side.v0 + m2.y * side.v2 + side.v3);
  let qt = lift + r * (1.0 - 3.0 * t) * start + t * (2.0 - 3.0 * t) * end;
  let qx = dLift + r * (r * (side.dDeparture - tangent) + t * dEnd);
  return Offset(t * (lift + r * (r * start + t * end)), qt - x * qx, qt + y * qx);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let o0 = sideOffset(p.s0, w.x, w.y, w.z);
  let o1 = sideOffset(p.s1, w.y, w.z, w.x);
  let o2 = sideOffset(p.s2, w.z, w.x, w.y);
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
  let p1 = p.s0.chord;
  let p2 = -p.s2.chord;
  let triple = products.x * w.z;
  let push = triple * p.bulge;
  let slopes = 2.0 * (products.zx - products.y);
  return Sample(
    w.y * p1 + w.z * p2 + q + triple * push,
    cross(p1 + d1 - d0 + slopes.x * push, p2 + d2 - d0 + slopes.y * push),
  );
}
