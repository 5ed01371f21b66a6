// F and ∇F on a side of a prism, and the cubic that carries them inward, as in src/generate/shell/field/side.ts.
// A vec3f that is no point or direction holds a quadratic in the height h.

const LEAST_RISE = 0.01;

struct Side {
  startSlope: vec3f,
  endSlope: vec3f,
  smoothWall: f32,
  startJump: vec3f,
  endJump: vec3f,
  across: vec3f,
  splines: u32,
}

// A side along one of its rulings.
struct Ruling {
  // E = F − h, and its first two derivatives by t.
  excess: mat3x3f,
  // The gradient ĝ before it is corrected, and its derivative by t.
  gradient: Line,
  gradientByT: Line,
}

// The part of a prism that one side's cubic spans: from the side to the far corner of a triangle, or far side of a quad.
struct Reach {
  ruling: Ruling,
  edge: Line,
  arm: vec3f,
  chord: Line,
  chordByT: Line,
  // The far corner's gradient, or zero in a quad.
  far: Line,
  // The distance from the side, and its complement.
  r: vec2f,
}

// A side's share of E is quadratic + (low + h³ high) / square.
struct Share {
  quadratic: vec3f,
  low: vec3f,
  high: vec2f,
  square: vec3f,
}

fn loadSide(record: u32, k: u32) -> Side {
  let at = record + SIDES + SIDE_SIZE * k;
  let splines = record + SPLINES + KNOT_SIZE * KNOTS * k;
  return Side(
    vector(at + START_SLOPE), vector(at + END_SLOPE), scalar(at + SMOOTH_WALL),
    vector(at + START_JUMP), vector(at + END_JUMP), vector(at + ACROSS), splines,
  );
}

// The height of a layer on a ruling, where F is a quadratic.
fn sideRoot(excess: vec3f, layer: f32) -> f32 {
  let rise = 1.0 + excess.y;
  let gap = layer - excess.x;
  return 2.0 * gap / max(LEAST_RISE, rise + sqrt(max(0.0, rise * rise + 4.0 * excess.z * gap)));
}

// `t` is the place along the side and its complement, which keeps its own digits.
fn trace(side: Side, start: Corner, end: Corner, t: vec2f) -> Ruling {
  var excess = mat3x3f(
    t.x * t.y * (side.startSlope * t.y - side.endSlope * t.x),
    side.startSlope * (t.y * (t.y - 2.0 * t.x)) + side.endSlope * (t.x * (t.x - 2.0 * t.y)),
    side.startSlope * (2.0 * t.x - 4.0 * t.y) + side.endSlope * (4.0 * t.x - 2.0 * t.y),
  );
  var gradient = t.y * start.gradient + t.x * end.gradient;
  var gradientByT = end.gradient - start.gradient;
#if ${splines}
  let span = spanAt(t.x);
  let at = side.splines + KNOT_SIZE * span.knots + KNOT_TERMS;
  let knots = mat4x4f(quadruple(at.x), quadruple(at.y), quadruple(at.z), quadruple(at.w));
  let value = knots * span.values;
  let first = knots * span.first;
  excess += mat3x3f(vec3f(value.xy, 0.0), vec3f(first.xy, 0.0), vec3f((knots * span.second).xy, 0.0));
  gradient += Line(value.z * side.across, value.w * side.across);
  gradientByT += Line(first.z * side.across, first.w * side.across);
#endif

  // On an edge that is smooth on one wall, the two prisms' gradients are made to agree where that wall is.
  let h = sideRoot(excess[0], side.smoothWall);
  let once = abs(side.smoothWall);
  let lag = once * (side.smoothWall - h);
  let lagByT = once * dot(excess[1], vec3f(1.0, h, h * h)) / max(LEAST_RISE, 1.0 + excess[0].y + 2.0 * h * excess[0].z);
  let jump = t.y * side.startJump + t.x * side.endJump;
  gradient[0] += lag * jump;
  gradientByT[0] += lag * (side.endJump - side.startJump) + lagByT * jump;
  return Ruling(excess, gradient, gradientByT);
}

fn dotLines(a: Line, b: Line) -> vec3f {
  return vec3f(dot(a[0], b[0]), dot(a[0], b[1]) + dot(a[1], b[0]), dot(a[1], b[1]));
}

fn timesLinear(a: vec3f, b: vec2f) -> vec4f {
  return vec4f(a * b.x, 0.0) + vec4f(0.0, a * b.y);
}

// The Hermite weights of the side's value, of its slope, and of the far corner's slope.
fn hermite(r: vec2f) -> vec3f {
  return vec3f(r.y * r.y * (1.0 + 2.0 * r.x), r.x * r.y * r.y, -r.x * r.x * r.y);
}

// Expands a side's share in powers of h, so that a step of Newton's method costs little.
fn expand(reach: Reach, weight: f32) -> Share {
  let e = reach.edge;
  let m = reach.arm;
  let d = reach.chord;
  let g = reach.ruling.gradient;
  let excess = reach.ruling.excess;
  let ee = dotLines(e, e);
  let em = m * e;
  let mm = dot(m, m);
  let de = dotLines(d, e);
  let dm = m * d;
  let blend = weight * hermite(reach.r);

  // ĝ is short of F's slopes by p along e and by q along m, and d has the parts x and y along them.
  let p = blend.y * (excess[1] - dotLines(e, g));
  let q = blend.y * (vec2f(1.0 + excess[0].y, 2.0 * excess[0].z) - m * g);
  let x = de * mm - timesLinear(vec3f(dm, 0.0), em).xyz;
  let y = timesLinear(ee, dm) - timesLinear(de, em);
  let lower = timesLinear(x, p.xy) + q.x * y;
  let upper = vec4f(0.0, p.z * x) + q.y * y;
  return Share(
    mat3x3f(excess[0], dotLines(d, g), dotLines(d, reach.far)) * blend,
    vec3f(lower.x, lower.yz + upper.xy),
    vec2f(lower.w + upper.z, upper.w),
    ee * mm - timesLinear(vec3f(em, 0.0), em).xyz,
  );
}

// The rational part of a share, and its derivative by h.
fn climb(share: Share, h: f32) -> vec2f {
  let c = share.low;
  let inverse = 1.0 / (share.square.x + h * (share.square.y + h * share.square.z));
  let ratio = (c.x + h * (c.y + h * (c.z + h * (share.high.x + h * share.high.y)))) * inverse;
  let slope = c.y + h * (2.0 * c.z + h * (3.0 * share.high.x + 4.0 * h * share.high.y));
  return vec2f(ratio, (slope - ratio * (share.square.y + 2.0 * h * share.square.z)) * inverse);
}

// A side's cubic before weighting, and its derivatives by t and by r. A final T is the derivative by t.
fn differentiate(reach: Reach, h: f32) -> vec3f {
  let e = atHeight(reach.edge, h);
  let m = reach.arm;
  let mT = reach.edge[1];
  let d = atHeight(reach.chord, h);
  let dT = atHeight(reach.chordByT, h);
  let g = atHeight(reach.ruling.gradient, h);
  let gT = atHeight(reach.ruling.gradientByT, h);
  let far = atHeight(reach.far, h);
  let excess = vec3f(1.0, h, h * h) * reach.ruling.excess;
  let rise = vec3f(0.0, 1.0, 2.0 * h) * reach.ruling.excess;

  // The chord is x e + y m + z n, where n is across the side.
  let n = cross(e, m);
  let inverse = 1.0 / dot(n, n);
  let duals = mat2x3f(cross(m, n), cross(n, e)) * inverse;
  let xy = d * duals;
  let twist = dot(d, n) * inverse * dot(mT, n) * inverse;
  let xyT = (dT - xy.y * mT) * duals + twist * vec2f(-dot(e, m), dot(e, e));
  let pq = vec2f(excess.y - dot(e, g), 1.0 + rise.x - dot(m, g));
  let pqT = vec2f(excess.z - dot(e, gT), rise.y - dot(mT, g) - dot(m, gT));
  let values = vec3f(excess.x, dot(d, g) + dot(pq, xy), dot(d, far));
  let valuesT = vec3f(excess.y, dot(dT, g) + dot(d, gT) + dot(pqT, xy) + dot(pq, xyT), dot(dT, far));

  let r = reach.r;
  let blend = hermite(r);
  let blendByR = vec3f(-6.0 * r.x * r.y, r.y * (r.y - 2.0 * r.x), r.x * (r.x - 2.0 * r.y));
  return vec3f(dot(blend, values), dot(blend, valuesT), dot(blendByR, values));
}
