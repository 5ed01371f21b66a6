// Aim, locate and shoot. src/patch/a-patch/kernel.ts explains each step.
// Cases are chosen by arithmetic, not by branch or load: neighbouring samples fall in different tetrahedra.

const THIRD = 1.0 / 3.0;
const MAX_STEPS = 12u;

// Per edge: γa and γb, γt and γy, and βa and βb.
struct Wedges {
  gammaAB: mat3x2f,
  gammaTY: mat3x2f,
  betaAB: mat3x2f,
}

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
  // Times 6.
  deltas: vec3f,
  leans: mat3x2f,
  // Per edge: how a, b and rho change with z going up its plane.
  tips: mat3x3f,
  edgeKappas: vec3f,
  // The height and its inverse.
  upper: vec2f,
  above: Wedges,
#if ${twoSided}
  lower: vec2f,
  below: Wedges,
#endif
#if ${polynomial}
  shoulders: Shoulders,
#endif
}

fn loadPairs(at: u32, stride: u32) -> mat3x2f {
  return mat3x2f(pair(at), pair(at + stride), pair(at + 2u * stride));
}

// Those of the upper side, 0, or of the lower.
fn loadWedges(record: u32, side: u32) -> Wedges {
  let at = record + WEDGES + 3u * side * WEDGE_STRIDE;
  return Wedges(loadPairs(at + GAMMA_A, WEDGE_STRIDE), loadPairs(at + GAMMA_T, WEDGE_STRIDE), loadPairs(at + BETA_A, WEDGE_STRIDE));
}

// From values at an edge's start, end and far corner to a, b and rho.
fn inThird(w: vec3f) -> vec3f {
  return vec3f(w.xy - w.z, 3.0 * w.z);
}

fn loadPatch(at: u32) -> Patch {
  let e1 = vector(at + CORNER_1);
  let e2 = vector(at + CORNER_2);
  let axis = vector(at + AXIS);
  let leans = loadPairs(at + LEANS, 2u);
  let rises = mat2x3f(-1.0, 1.0, 0.0, -1.0, 0.0, 1.0) * leans;
  let heights = pair(at + HEIGHTS);
  return Patch(
    mat3x3f(e1, e2, axis),
    mat3x3f(cross(e2, axis), cross(axis, e1), cross(e1, e2)),
    pair(at + K10), vector(at + K20), quadruple(at + K30),
    scalar(at + G00), pair(at + G10), vector(at + G20),
    scalar(at + FREE_WEIGHT),
    6.0 * vector(at + DELTAS),
    leans,
    mat3x3f(inThird(rises[0]), inThird(rises[1].yzx), inThird(rises[2].zxy)),
    vector(at + EDGE_KAPPAS),
    vec2f(heights.x, 1.0 / heights.x), loadWedges(at, 0u),
#if ${twoSided}
    vec2f(heights.y, 1.0 / heights.y), loadWedges(at, 1u),
#endif
#if ${polynomial}
    loadShoulders(at),
#endif
  );
}

// The face's cubic at a point, with half its second derivatives by u and by v, and then the quadratic.
struct Shared {
  value: f32,
  gradient: vec2f,
  halves: vec2f,
  g: f32,
  gGradient: vec2f,
}

fn sharedAt(p: Patch, uv: vec2f) -> Shared {
  let cubes = p.k3.xw * uv;
  let second = p.k2.xz + cubes + p.k3.yz * uv.yx;
  let first = p.k1 + uv * second;
  let mixed = p.k2.y * uv.yx;
  let gSquares = p.g2.xz * uv;
  let gFirst = p.g1 + gSquares;
  let gMixed = p.g2.y * uv.yx;
  return Shared(
    uv.x * (first.x + mixed.x) + uv.y * first.y,
    first + uv * (second + cubes) + mixed + p.k3.zy * uv.yx * uv.yx,
    second + cubes + cubes,
    p.g0 + uv.x * (gFirst.x + gMixed.x) + uv.y * gFirst.y,
    gFirst + gSquares + gMixed,
  );
}

fn atLeast(x: f32, low: f32) -> f32 {
  return select(low, x, x > low);
}

fn atMost(x: f32, high: f32) -> f32 {
  return select(high, x, x < high);
}

// Halley's method in a bracket. A step leaves an error of about its cube, times how much the cubic bends, so most often
// the first is the last.
fn firstRoot(cubic: vec4f, inverseH: f32, start: f32) -> f32 {
  let f = cubic * inverseH;
  // Under a tall apex the same error in t goes farther.
  let small = 1e-6 * atMost(abs(inverseH), 1.0);
  let cubed = abs(f.w);
  var t = start;
  var low = -0.5;
  var high = 1.0;
  var steps = 0u;
  loop {
    let third = t * f.w;
    let second = f.z + third;
    let first = f.y + t * second;
    let value = f.x + t * first;
    let slope = first + t * (second + third);
    let bend = second + third + third;
    let square = slope * slope;
    let change = value * slope / (square - value * bend);
    high = select(high, t, value > 0.0);
    low = select(t, low, value > 0.0);
    let halley = t - change;
    // The slack keeps a converged root, which rounding may put just outside the bracket.
    let isInside = (slope > 0.0) & (halley >= low - 1e-4) & (halley <= high + 1e-4);
    t = select(0.5 * (low + high), halley, isInside);
    continuing {
      steps++;
      break if (steps == MAX_STEPS) | (isInside & (abs(change) * change * change * (bend * bend + cubed * slope) < small * square));
    }
  }
  return t;
}

// On a side the aim is exact. Only a polynomial patch's can be high enough to have been cut short.
fn rootOf(cubic: vec4f, inverseH: f32, start: f32) -> f32 {
  return select(firstRoot(cubic, inverseH, start), start, isOnSide);
}

// About where the surface is: the share `climb / divisor` of the way to the apex, on the side that `base`, F on the flat
// face, calls for. The division is left to the caller, which has another to make at the same time.
struct Aim {
  climb: f32,
  divisor: f32,
  // How u and v change on the way.
  lean: vec2f,
  height: vec2f,
  base: f32,
}

fn aimAt(p: Patch, w: vec3f) -> Aim {
  let products = w * w.yzx;
  let share = 1.0 / (products.x + products.y + products.z);
  let lean = p.leans * products * share;
  let delta = dot(products, p.deltas) * share;
  let flat = sharedAt(p, w.yz);
  let rise = flat.g + dot(lean, flat.gradient + delta * (products.zx - products.y));
#if ${rational}
  let base = flat.value + delta * w.x * products.y;
  let height = p.upper;
#else
  let far = atMost(w.x, atMost(w.y, w.z));
  let rests = w - far;
  let base = flat.value + far * dot(p.deltas, rests * rests.yzx - 0.5 * far * rests.zxy);
  let isAbove = step(base, 0.0);
  let isBelow = 1.0 - isAbove;
  let height = isAbove * p.upper + isBelow * p.lower;
#endif
#if ${polynomial}
  let edgeKappas = edgeKappasAt(p.shoulders, w, vec2f(isAbove, isBelow));
#else
  let edgeKappas = p.edgeKappas;
#endif
  let halfDiscriminant = 0.5 * rise * rise - dot(products, edgeKappas) * share * (base + base);
  let climb = -2.0 * base * height.y;
  let divisor = atLeast(rise + sqrt(halfDiscriminant + abs(halfDiscriminant)), atLeast(climb * (1.0 / 0.95), 1e-6));
  return Aim(climb, divisor, height.x * lean, height, base);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let aim = aimAt(p, w);
  let start = aim.climb / aim.divisor;
  let h = aim.height.x;
  let inverseH = aim.height.y;

  // Locate. `edge` is 1 for the edge whose third holds the aim, and 0 for the others.
  let aimedUV = w.yz + start * aim.lean;
  let aimed = vec3f(1.0 - aimedUV.x - aimedUV.y, aimedUV);
  let first = step(aimed.z, aimed.x) * step(aimed.z, aimed.y);
  let second = step(aimed.x, aimed.y) * (1.0 - first);
  let edge = vec3f(first, second, 1.0 - first - second);
  let least = dot(edge, aimed.zxy);
  let aimedA = dot(edge, aimed) - least;
  let aimedRho = 3.0 * least;
  let isWedge = step(aimedRho, start) * step(1e-30, start);
  let toTip = h * (p.tips * edge);
  let tip = 0.5 + toTip.xy;
  // The hull keeps an apex between the edge planes, and so this divisor below −0.1.
  let inverseTipR = isWedge / (toTip.z - 1.0);
  let reach = atMost((aimedRho - start) * inverseTipR / (abs(start) + 1e-30), 2.0);
  let top = reach * tip;
  let ab = (vec2f(aimedA, 1.0 - aimedRho - aimedA) - start * top) * (1.0 / (1.0 - start));
  let rho = 1.0 - ab.x - ab.y;
  let dab = top - ab;
  let dRho = -dab.x - dab.y;
  let uv = edge.yz * ab.x + edge.xy * ab.y + THIRD * rho;
  let d = edge.yz * dab.x + edge.xy * dab.y + THIRD * dRho;

  // The shooting cubic, in powers of t.
  let foot = sharedAt(p, uv);
  let squares = d * d;
  let twist = d.x * d.y;
  let twoDeltas = vec2f(dot(edge, p.deltas), dot(edge, p.deltas.yzx));
  let deltas = vec3f(twoDeltas, -twoDeltas.x - twoDeltas.y);
  let own = THIRD * deltas.x;
  let others = (THIRD / 6.0) * deltas.yz;
  let mixed = dot(others, ab);
  let dMixed = dot(others, dab);
  let split = vec3f(
    own * ab.x * ab.y - rho * mixed,
    own * dot(ab, dab.yx) - rho * dMixed - dRho * mixed,
    own * dab.x * dab.y - dRho * dMixed,
  );
#if ${rational}
  let gammaAB = p.above.gammaAB * edge;
  let gammaTY = p.above.gammaTY * edge;
  let betaAB = p.above.betaAB * edge;
#else
  let above = edge * step(aim.base, 0.0);
  let below = edge - above;
  let gammaAB = p.above.gammaAB * above + p.below.gammaAB * below;
  let gammaTY = p.above.gammaTY * above + p.below.gammaTY * below;
  let betaAB = p.above.betaAB * above + p.below.betaAB * below;
#endif
  let gamma = gammaAB + (1.0 - reach) * betaAB;
  let gammaGap = gammaTY.y - gammaTY.x;
  let gammaTip = gammaTY.x + reach * gammaGap;
  let gammaBase = dot(gamma, ab);
  let reachSquare = reach * reach;
  let f = vec4f(
    foot.value + rho * split.x,
    dot(d, foot.gradient) + h * foot.g + rho * split.y + dRho * split.x,
    dot(squares, foot.halves) + twist * (p.k2.y + 2.0 * dot(p.k3.yz, uv)) + h * (dot(d, foot.gGradient) + h * p.kappa)
      + rho * split.z + dRho * split.y + reachSquare * gammaBase,
    dot(squares, p.k3.xw * d + p.k3.yz * d.yx + h * p.g2.xz) + h * p.g2.y * twist
      + dRho * split.z + reachSquare * (gammaTip - gammaBase),
  );

#if ${rational}
  let third = THIRD * rho;
  let x = vec3f(ab + third, third);
  let pairs = x * x.yzx;
  let inverse = 1.0 / (pairs.x + pairs.y + pairs.z + 1e-20);
  let centre = dot(deltas, pairs) * inverse;
  let product = pairs.x * x.z;
  let excess = deltas - centre;
  let partials = centre * pairs.yzx + product * inverse * (excess * x.yzx + excess.zxy * x.zxy);
  let extras = vec3f(
    partials.xy - rho * (own * ab.yx - rho * others),
    THIRD * (partials.x + partials.y + partials.z) - split.x + rho * mixed,
  );
  // On a side the rational term and the split agree.
  let isInner = select(1.0 - isWedge, 0.0, isOnSide);
  let extra = isInner * (centre * product - rho * split.x);
  let thrice = 3.0 * extra;
  let t = rootOf(vec4f(f.x + extra, f.y - thrice, f.z + thrice, f.w - extra), inverseH, start);
#elif ${polynomial}
  let shoulder = shoulderOf(p.shoulders, f.x, aim.base, isWedge);
  let t = firstRoot(f + shoulderCubic(shoulder, uv, d, h), inverseH, start);
#else
  let t = rootOf(f, inverseH, start);
#endif

  // The gradient at the root: first by a, b, rho and t.
  let rest = 1.0 - t;
  let rab = ab + t * dab;
  let rr = rho + t * dRho;
  let y = reach * t;
  let beta = rest * dot(betaAB, ab);
  let linear = rest * dot(gammaAB, ab) + t * gammaTip + beta;
  let fy = y * inverseTipR * (linear + linear + y * (gammaGap - dot(gamma, tip)) - 3.0 * reach * beta);
  let df = vec4f(
    rr * (own * rab.yx - rr * others) + y * y * gamma,
    own * rab.x * rab.y - (rr + rr) * (mixed + t * dMixed) + fy,
    y * (y * gammaTY.x + reachSquare * beta) - fy,
#if ${rational}
  ) + isInner * rest * rest * vec4f(extras, -extras.z);
#else
  );
#endif
  let byEnds = df.xy - (3.0 * df.z - df.x - df.y);
  let atFirst = dot(edge.xz, byEnds);
  let at = vec3f(uv + t * d, t * h);
  let there = sharedAt(p, at.xy);
  let gradient = vec3f(
    edge.yz * byEnds.x + edge.xy * byEnds.y - atFirst + there.gradient + at.z * there.gGradient,
    there.g + p.kappa * (at.z + at.z) + df.w * inverseH,
#if ${polynomial}
  ) + shoulderGradient(shoulder, at);
#else
  );
#endif
  return Sample(p.frame * at, p.dual * gradient);
}
