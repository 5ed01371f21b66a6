// Aim, locate and shoot. src/schemes/a-patch/kernel.ts explains each step, and layout.ts names the offsets.
// Cases are chosen by select, not by branch: neighbouring samples fall in different tetrahedra.

const THIRD = 1.0 / 3.0;
// The aim is close, and the builder has checked that it is.
const NEWTON_STEPS = 4;

struct Patch {
  // From (u, v, z) to the record's frame, and from the derivatives by them to a gradient.
  frame: mat3x3f,
  dual: mat3x3f,
  k1: vec2f,
  k2: vec3f,
  k3: vec4f,
  g0: f32,
  g1: vec2f,
  g2: vec3f,
  kappa: f32,
  deltas: vec3f,
  leanU: vec3f,
  leanV: vec3f,
  edgeKappas: vec3f,
  heights: vec2f,
  wedges: u32,
#if ${polynomial}
  // For the upper and the lower side.
  shoulders: mat2x4f,
  startKappas: mat2x3f,
  endKappas: mat2x3f,
#endif
}

fn loadPatch(record: u32) -> Patch {
  let e1 = vector(record + CORNER_1);
  let e2 = vector(record + CORNER_2);
  let at = record + HEADER;
  let axis = vector(at);
  return Patch(
    mat3x3f(e1, e2, axis),
    mat3x3f(cross(e2, axis), cross(axis, e1), cross(e1, e2)),
    pair(at + 3u), vector(at + 5u), vec4f(pair(at + 8u), pair(at + 10u)),
    scalar(at + 12u), pair(at + 13u), vector(at + 15u),
    scalar(at + 18u),
    vector(at + 19u),
    vec3f(scalar(at + 22u), scalar(at + 24u), scalar(at + 26u)),
    vec3f(scalar(at + 23u), scalar(at + 25u), scalar(at + 27u)),
    vector(at + 28u),
    pair(at + 31u),
    at + 33u,
#if ${polynomial}
    mat2x4f(vec4f(pair(at + 69u), pair(at + 71u)), vec4f(pair(at + 73u), pair(at + 75u))),
    mat2x3f(vector(at + 77u), vector(at + 83u)),
    mat2x3f(vector(at + 80u), vector(at + 86u)),
#endif
  );
}

fn cubic(p: Patch, u: f32, v: f32) -> f32 {
  return u * (p.k1.x + u * (p.k2.x + u * p.k3.x + v * p.k3.y) + v * p.k2.y)
    + v * (p.k1.y + v * (p.k2.z + v * p.k3.w + u * p.k3.z));
}

fn cubicGradient(p: Patch, u: f32, v: f32) -> vec2f {
  return vec2f(
    p.k1.x + u * (2.0 * (p.k2.x + p.k3.y * v) + 3.0 * p.k3.x * u) + v * (p.k2.y + p.k3.z * v),
    p.k1.y + v * (2.0 * (p.k2.z + p.k3.z * u) + 3.0 * p.k3.w * v) + u * (p.k2.y + p.k3.y * u),
  );
}

fn quadratic(p: Patch, u: f32, v: f32) -> f32 {
  return p.g0 + u * (p.g1.x + u * p.g2.x + v * p.g2.y) + v * (p.g1.y + v * p.g2.z);
}

fn quadraticGradient(p: Patch, u: f32, v: f32) -> vec2f {
  return p.g1 + vec2f(2.0 * p.g2.x * u + p.g2.y * v, p.g2.y * u + 2.0 * p.g2.z * v);
}

// From values per corner to (start, end, far corner) of the chosen edge, and back.
fn toEdge(a: vec3f, third: vec2<bool>) -> vec3f {
  return select(select(a.zxy, a.yzx, third.y), a, third.x);
}

fn fromEdge(a: vec3f, third: vec2<bool>) -> vec3f {
  return select(select(a.yzx, a.zxy, third.y), a, third.x);
}

fn atLeast(x: f32, low: f32) -> f32 {
  return select(low, x, x > low);
}

fn atMost(x: f32, high: f32) -> f32 {
  return select(high, x, x < high);
}

fn firstRoot(f: vec4f, start: f32) -> f32 {
  var t = start;
  var low = -0.5;
  var high = 1.0;
  for (var step = 0; step < NEWTON_STEPS; step++) {
    let value = f.x + t * (f.y + t * (f.z + t * f.w));
    let slope = f.y + t * (2.0 * f.z + 3.0 * t * f.w);
    high = select(high, t, value > 0.0);
    low = select(t, low, value > 0.0);
    let newton = t - value / atLeast(slope, 1e-20);
    // The slack keeps a converged root, which rounding may put just outside the bracket.
    t = select(0.5 * (low + high), newton, (newton >= low - 1e-3) & (newton <= high + 1e-3));
  }
  return t;
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  // Aim.
  let products = w * w.yzx;
  let omega = products / (products.x + products.y + products.z);
  let lean = vec2f(dot(omega, p.leanU), dot(omega, p.leanV));
  let delta = 6.0 * dot(omega, p.deltas);
#if ${rational}
  let base = cubic(p, w.y, w.z) + delta * w.x * products.y;
#else
  let far = atMost(w.x, atMost(w.y, w.z));
  let rests = w - far;
  let base = cubic(p, w.y, w.z) + 6.0 * far * dot(p.deltas, rests * rests.yzx - 0.5 * far * rests.zxy);
#endif
  let rise = quadratic(p, w.y, w.z) + dot(lean, cubicGradient(p, w.y, w.z) + delta * w.zy * (w.x - w.yz));
  let isBelow = base > 0.0;
#if ${polynomial}
  let edgeKappas = (w + 0.5 * w.zxy) * select(p.startKappas[0], p.startKappas[1], isBelow)
    + (w.yzx + 0.5 * w.zxy) * select(p.endKappas[0], p.endKappas[1], isBelow);
#else
  let edgeKappas = p.edgeKappas;
#endif
  let root = sqrt(atLeast(rise * rise - 4.0 * dot(omega, edgeKappas) * base, 0.0));
  let aim = -2.0 * base / atLeast(rise + root, 1e-6);

  // Locate.
  let h = select(p.heights.x, p.heights.y, isBelow);
  let inverseH = 1.0 / h;
  let start = atMost(aim * inverseH, 0.95);
  let aimed = w + start * h * vec3f(-lean.x - lean.y, lean);
  let third = vec2((aimed.z <= aimed.x) & (aimed.z <= aimed.y), aimed.x <= aimed.y);
  let located = toEdge(aimed, third);
  let deltas = toEdge(p.deltas, third);
  let own = 2.0 * deltas.x;
  let others = THIRD * deltas.yz;

  let edgeLean = h * vec2f(toEdge(p.leanU, third).x, toEdge(p.leanV, third).x);
  let toTip = toEdge(vec3f(-edgeLean.x - edgeLean.y, edgeLean), third);
  let tip = 0.5 + toTip.xy - toTip.z;
  let isWedge = (3.0 * located.z < start) & (start > 0.0);
  let inverseTipR = 1.0 / select(-1.0, 3.0 * toTip.z - 1.0, isWedge);
  let reach = select(0.0, atMost((3.0 * located.z - start) * inverseTipR / atLeast(start, 1e-30), 2.0), isWedge);
  let ab = (located.xy - located.z - start * reach * tip) / (1.0 - start);
  let rho = 1.0 - ab.x - ab.y;
  let dab = reach * tip - ab;
  let dRho = -dab.x - dab.y;
  let uv = fromEdge(vec3f(ab, 0.0), third).yz + THIRD * rho;
  let d = fromEdge(vec3f(dab, 0.0), third).yz + THIRD * dRho;

  // The shooting cubic, in powers of t.
  let squares = vec3f(d.x * d.x, d.x * d.y, d.y * d.y);
  let hessian = p.k2 + vec3f(3.0 * p.k3.x, 2.0 * p.k3.y, p.k3.z) * uv.x + vec3f(p.k3.y, 2.0 * p.k3.z, 3.0 * p.k3.w) * uv.y;
  var f = vec4f(
    cubic(p, uv.x, uv.y),
    dot(d, cubicGradient(p, uv.x, uv.y)) + h * quadratic(p, uv.x, uv.y),
    dot(squares, hessian) + h * (dot(d, quadraticGradient(p, uv.x, uv.y)) + h * p.kappa),
    squares.x * dot(d, p.k3.xy) + squares.z * dot(d, p.k3.zw) + h * dot(squares, p.g2),
  );

  let mixed = dot(others, ab);
  let dMixed = dot(others, dab);
  let split = vec3f(
    own * ab.x * ab.y - rho * mixed,
    own * dot(ab, dab.yx) - rho * dMixed - dRho * mixed,
    own * dab.x * dab.y - dRho * dMixed,
  );
  f += vec4f(rho * split, 0.0) + vec4f(0.0, dRho * split);

#if ${polynomial}
  let shoulders = select(p.shoulders[0], p.shoulders[1], select(f.x > 0.0, isBelow, isWedge));
  f += vec4f(0.0, 0.0, h * h * vec2f(dot(shoulders.xyz, vec3f(1.0, uv)), dot(shoulders.yzw, vec3f(d, h))));
#endif

  let wedge = p.wedges + select(0u, 18u, isBelow) + select(select(12u, 6u, third.y), 0u, third.x);
  let gammaAB = pair(wedge);
  let gammaTY = pair(wedge + 2u);
  let betaAB = pair(wedge + 4u);
  let gamma = gammaAB + (1.0 - reach) * betaAB;
  let gammaTip = gammaTY.x + reach * (gammaTY.y - gammaTY.x);
  let gammaBase = dot(gamma, ab);
  f += vec4f(0.0, 0.0, reach * reach * vec2f(gammaBase, gammaTip - gammaBase));

#if ${rational}
  let x = vec3f(ab, 0.0) + THIRD * rho;
  let pairs = x * x.yzx;
  let inverse = 1.0 / atLeast(pairs.x + pairs.y + pairs.z, 1e-20);
  let centre = dot(deltas, pairs) * inverse;
  let product = pairs.x * x.z;
  let excess = deltas - centre;
  let partials = 6.0 * (centre * pairs.yzx + product * inverse * (excess * x.yzx + excess.zxy * x.zxy));
  let extras = select(
    vec4f(
      partials.xy - rho * (own * ab.yx - rho * others),
      THIRD * (partials.x + partials.y + partials.z) - split.x + rho * mixed,
      6.0 * centre * product - rho * split.x,
    ),
    vec4f(),
    isWedge,
  );
  f += extras.w * vec4f(1.0, -3.0, 3.0, -1.0);
#endif

  let t = firstRoot(f * inverseH, start);

  // The gradient at the root: first by a, b, rho and t.
  let rest = 1.0 - t;
  let rab = ab + t * dab;
  let rr = rho + t * dRho;
  let y = reach * t;
  let beta = rest * dot(betaAB, ab);
  let linear = rest * dot(gammaAB, ab) + t * gammaTip;
  let fy = y * inverseTipR * (2.0 * linear + y * (gammaTY.y - gammaTY.x - dot(gamma, tip)) + beta * (2.0 - 3.0 * reach));
  var df = vec4f(
    rr * (own * rab.yx - rr * others) + y * y * gamma,
    own * rab.x * rab.y - 2.0 * rr * (mixed + t * dMixed) + fy,
    y * (y * gammaTY.x + reach * reach * beta) - fy,
  );
#if ${rational}
  df += rest * rest * vec4f(extras.xyz, -extras.z);
#endif
  let byCorner = fromEdge(vec3f(df.xy, 3.0 * df.z - df.x - df.y), third);
  let at = vec3f(uv + t * d, t * h);
  var gradient = vec3f(
    byCorner.yz - byCorner.x + cubicGradient(p, at.x, at.y) + at.z * quadraticGradient(p, at.x, at.y),
    quadratic(p, at.x, at.y) + 2.0 * p.kappa * at.z + df.w * inverseH,
  );
#if ${polynomial}
  gradient += at.z * (at.z * shoulders.yzw + vec3f(0.0, 0.0, 2.0 * dot(shoulders, vec4f(1.0, at))));
#endif
  return Sample(p.frame * at, p.dual * gradient);
}
