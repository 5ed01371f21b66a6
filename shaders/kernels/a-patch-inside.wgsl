// A short cut for a-patch.wgsl. Nearly all samples inside a face are in its own tetrahedron, where each ray runs from the
// apex through a foot q, measured from the centroid. The point at t is then r q, with r = 1 − t. So each part of F that is
// homogeneous in q is found once, with its gradient, and serves both the shooting cubic and the normal.

// As in src/patch/a-patch/kernel.ts.
const LAST_STEP = 1e-6;
const NEAR_AIM = 0.25;

// A polynomial's parts of degree 1 and 2 about the centroid: the gradient there, and the Hessian.
struct Parts {
  gradient: vec2f,
  hessian: mat2x2f,
}

struct Inside {
  value: f32,
  // The face's cubic, with the split. That is C2 at the centroid, so its thirds differ in degree 3 alone.
  f: Parts,
  gValue: f32,
  g: Parts,
#if ${rational}
  split: Parts,
#else
  // The coefficients of degree 3 in the last third, and what the other two add.
  cubes: mat3x4f,
#endif
}

fn symmetric(diagonal: vec2f, mixed: f32) -> mat2x2f {
  return mat2x2f(diagonal.x, mixed, mixed, diagonal.y);
}

fn loadInside(p: Patch) -> Inside {
  let centre = sharedAt(p, vec2f(THIRD));
  let d = p.deltas;
  let split = Parts((d.y - d.zx) / 18.0, symmetric(-d.xz, d.y) * (2.0 / 3.0));
  let hessian = symmetric(2.0 * centre.halves, p.k2.y + (2.0 / 3.0) * (p.k3.y + p.k3.z));
#if ${twoSided}
  let first = vec4f(0.0, -d.x, d.y - 0.5 * d.x, 1.5 * d.x + 0.5 * d.y);
  let second = -vec4f(1.5, 5.0, 5.0, 1.5) * d.y - 0.5 * d.zzxx;
  let last = vec4f(1.5 * d.z + 0.5 * d.y, d.y - 0.5 * d.z, -d.z, 0.0);
#endif
  return Inside(
    centre.value, Parts(centre.gradient + split.gradient, hessian + split.hessian),
    centre.g, Parts(centre.gGradient, symmetric(2.0 * p.g2.xz, p.g2.y)),
#if ${rational}
    split,
#else
    mat3x4f(p.k3 + last, first - last, second - last),
#endif
  );
}

// The gradient of the cubic form with these coefficients.
fn cubesGradient(k: vec4f, q: vec2f) -> vec2f {
  let squares = q * q;
  return 3.0 * k.xw * squares + k.yz * (2.0 * q.x * q.y) + k.zy * squares.yx;
}

struct Root {
  t: f32,
  isNear: bool,
}

// Halley's step from the aim leaves less than `small`, or fails. Only float64 has digits left for Newton's after it.
fn nearRoot(f: vec4f, start: f32, small: f32) -> Root {
  let square = start * start;
  let third = start * f.w;
  let bend = f.z + 3.0 * third;
  let value = (f.x + start * f.y) + square * (f.z + third);
  let slope = f.y + start * (f.z + bend);
  let change = value * slope / (slope * slope - value * bend);
  let less = change * f.w;
  let second = bend - less;
  let first = slope - change * second;
  let left = value - change * first;
  let t = start - change;
#if ${double}
  let root = t - left / (first - change * (second - less));
#else
  let root = t;
#endif
  return Root(root, (abs(left) < small * abs(slope)) & (abs(change) < NEAR_AIM));
}

// Unless it holds, the sample is wrong, and `evaluate` must find it.
struct Attempt {
  sample: Sample,
  holds: bool,
}

fn attempt(p: Patch, inside: Inside, w: vec3f) -> Attempt {
  let aim = aimAt(p, w);
  let h = aim.height.x;
  let start = aim.climb / aim.divisor;
  let toward = aim.divisor * (w.yz - THIRD) + aim.climb * aim.lean;
  let q = toward * (1.0 / (aim.divisor - aim.climb));
  let foot = vec3f(THIRD - q.x - q.y, q + THIRD);

  // The gradients at the foot of the parts of each degree. By Euler's theorem, q · gradient is the part times its degree.
  let f2 = inside.f.hessian * q;
  let g2 = inside.g.hessian * q;
#if ${rational}
  // The rational term takes the split's place on the face, and fades as r³.
  let pairs = foot * foot.yzx;
  let inverse = 1.0 / (pairs.x + pairs.y + pairs.z);
  let centre = dot(p.deltas, pairs) * inverse;
  let product = pairs.x * foot.z;
  let excess = p.deltas - centre;
  let partials = centre * pairs.yzx + product * inverse * (excess * foot.yzx + excess.zxy * foot.zxy);
  let split2 = inside.split.hessian * q;
  let extra = centre * product - dot(q, inside.split.gradient + 0.5 * split2);
  let cubes = cubesGradient(p.k3, q);
  let f3 = cubes + partials.yz - partials.x - inside.split.gradient - split2;
  let thriceC3 = dot(q, cubes) + 3.0 * extra;
#else
  let towardFirst = -toward.x - toward.y;
  let isFirst = step(toward.y, toward.x) * step(toward.y, towardFirst);
  let isSecond = step(towardFirst, toward.x) * (1.0 - isFirst);
  let f3 = cubesGradient(inside.cubes[0] + isFirst * inside.cubes[1] + isSecond * inside.cubes[2], q);
  let thriceC3 = dot(q, f3);
#endif
  let c1 = dot(q, inside.f.gradient);
  let twiceC2 = dot(q, f2);
  let c2 = 0.5 * twiceC2;
  let c3 = THIRD * thriceC3;
  let gLinear = dot(q, inside.g.gradient);
  let gSquare = 0.5 * dot(q, g2);
  let gRest = gLinear + gSquare;
  let f = vec4f(
    inside.value + c1 + c2 + c3,
    h * (inside.gValue + gRest) - c1 - twiceC2 - thriceC3,
    h * (h * p.kappa - gRest - gSquare) + c2 + thriceC3,
    h * gSquare - c3,
  );
  // Under a tall apex the same error in t goes farther.
  let small = LAST_STEP * atMost(abs(aim.height.y), 1.0);
#if ${polynomial}
  let shoulder = shoulderOf(p.shoulders, f.x, aim.base, 0.0);
  let root = nearRoot(f + shoulderCubic(shoulder, foot.yz, -q, h), start, small);
#else
  let root = nearRoot(f, start, small);
#endif

  let r = 1.0 - root.t;
  let at = vec3f(r * q + THIRD, root.t * h);
  let gradient = vec3f(
    inside.f.gradient + r * (f2 + r * f3) + at.z * (inside.g.gradient + r * g2),
    inside.gValue + r * (gLinear + r * gSquare) + 2.0 * p.kappa * at.z
#if ${rational}
      + r * r * aim.height.y * (dot(q, f3) - thriceC3),
#else
      ,
#endif
#if ${polynomial}
  ) + shoulderGradient(shoulder, at);
#else
  );
#endif
  let holds = (foot.x >= 0.0) & (foot.y >= 0.0) & (foot.z >= 0.0) & root.isNear;
  return Attempt(Sample(p.frame * at, p.dual * gradient), holds);
}
