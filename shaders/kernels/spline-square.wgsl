// A bicubic patch or its cap, from the patch's base. See src/patch/spline/square.ts.

const PATCH_MIDDLE = 0.5;

// Its rows, each along s.
alias Bezier = array<mat4x3f, 4>;

fn childOf(st: vec2f) -> u32 {
  let isPast = st > vec2f(0.5);
  return 2u * u32(isPast.y) + u32(isPast.x != isPast.y);
}

fn inChild(child: u32, st: vec2f) -> vec2f {
  let fromCorner = 2.0 * select(st, 1.0 - st, squareCorner(child) > vec2f());
  return select(fromCorner, fromCorner.yx, (child & 1u) == 1u);
}

fn isWithin(st: vec2f, margin: f32) -> bool {
  return all(vec4f(st, 1.0 - st) > vec4f(margin));
}

fn splineRow(record: u32, j: u32) -> mat4x3f {
  let at = record + ROWS + ROW_STRIDE * j;
  return mat4x3f(vector(at + P0), vector(at + P1), vector(at + P2), vector(at + P3));
}

fn loadBezier(at: u32) -> Bezier {
  return Bezier(splineRow(at, 0u), splineRow(at, 1u), splineRow(at, 2u), splineRow(at, 3u));
}

fn extentOf(p: Bezier) -> vec3f {
  return abs(p[1][1]) + abs(p[1][2]) + abs(p[2][1]) + abs(p[2][2]) + abs(p[0][0]) + abs(p[3][3]);
}

fn jetAt(part: Part, st: vec2f) -> SplineJet {
  let s = cubicBasis(st.x);
  let t = cubicBasis(st.y);
  // Each row's point, and its derivative by s.
  let a = part.points[0] * s;
  let b = part.points[1] * s;
  let c = part.points[2] * s;
  let d = part.points[3] * s;
  let column = mat4x3f(a[0], b[0], c[0], d[0]) * t;
  let jet = SplineJet(column[0], mat4x3f(a[1], b[1], c[1], d[1]) * t[0], column[1]);
  // Each shift's weight is its point's polynomial times a share: t / (s + t), x / (x + t) and y / (y + s).
  // A sample may lie just outside. And a driver may add in any order, and would lose a floor that met s or t before they cancel.
  let own = abs(vec3f(st.y, 1.0 - st));
  let over = 1.0 / (own + abs(st.xyx) + BLEND_FLOOR);
  let shares = own * over;
  let rises = (1.0 - shares) * over;
  let falls = -shares * over;
  let inS = s[0].yzy;
  let inT = t[0].yyz;
  return shifted(jet, part, mat3x3f(
    inS * inT * shares,
    inT * (s[1].yzy * shares + inS * vec3f(falls.x, -rises.y, falls.z)),
    inS * (t[1].yyz * shares + inT * vec3f(rises.x, falls.y, -rises.z)),
  ));
}
