// A cubic triangle, carried onto an exact surface. Follows cubic-terms.wgsl. See src/patch/projected.ts.

const ON_AXIS = 1e-4;
const TIP_SLOPE = 0.01;
const BULGE_SCALE = 729.0;
// Keeps 0 / 0 on the axis at 0.
const LEAST_REACH = 1e-20;

struct Patch {
  cubic: Cubic,
  faceNormal: vec3f,
  keptSides: vec3f,
  cornerGaps: mat3x3f,
  bulge: f32,
  level: f32,
  isTurned: bool,
  slopes: vec3f,
  // A quadric's Hessian as xx, yy, zz and xy, yz, zx. Else the axis, and the way from it to the first corner.
  bends: mat2x3f,
}

fn loadPatch(at: u32) -> Patch {
  let gaps = mat3x3f(vector(at + GAP_0), vector(at + GAP_1), vector(at + GAP_2));
  let bends = mat2x3f(vector(at + AXIS), vector(at + SPOKE));
  return Patch(loadCubic(at), vector(at + FACE_NORMAL), vector(at + KEPT_SIDES), gaps, scalar(at + BULGE),
    scalar(at + LEVEL), scalar(at + IS_TURNED) != 0.0, vector(at + SLOPES), bends);
}

fn timesHessian(h: mat2x3f, x: vec3f) -> vec3f {
  return h[0] * x + h[1] * x.yzx + h[1].zxy * x.zxy;
}

// The unit normal of the surface under a point, and how far the point is above it along that.
fn heightAbove(p: Patch, x: vec3f) -> vec4f {
  if (!p.isTurned) {
    let change = timesHessian(p.bends, x);
    let value = p.level + dot(x, p.slopes + change / 2.0);
    let slope = length(p.slopes + change);
    let normal = (p.slopes + change) / slope;
    let bend = dot(normal, timesHessian(p.bends, normal));
    return vec4f(normal, 2.0 * value / (slope + sqrt(max(0.0, slope * slope - 2.0 * value * bend))));
  }
  let axis = p.bends[0];
  let spoke = p.bends[1];
  let up = dot(x, axis);
  let across = x - up * axis;
  let reach = max(length(spoke + across), LEAST_REACH);
  let place = vec2f(dot(across, 2.0 * spoke + across) / (reach + length(spoke)), up);
  let gradient = p.slopes.xy + p.slopes.z * place;
  let value = p.level + dot(place, p.slopes.xy + gradient) / 2.0;
  let slope = length(gradient);
  let normal = (gradient.x * ((spoke + across) / reach) + gradient.y * axis) / slope;
  let isTip = reach < ON_AXIS && abs(gradient.x) > TIP_SLOPE;
  return vec4f(select(normal, p.faceNormal, isTip), 2.0 * value / (1.0 + slope));
}

// What the projection took from a side, beyond what it took from the side's corners. `ends` has 0 for the far corner.
fn keptOf(p: Patch, ends: vec3f) -> vec3f {
  let t = ends.x + ends.y + ends.z;
  let w = ends / t;
  let above = heightAbove(p, cubicJet(p.cubic, w).position);
  return t * t * (above.w * above.xyz - p.cornerGaps * w);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let guide = cubicJet(p.cubic, w);
  let above = heightAbove(p, guide.position);
  var position = guide.position - above.w * above.xyz;
  var n = above.xyz;
  // A quadric's normal turns on the way down to it.
  if (!p.isTurned) { n = heightAbove(p, position).xyz; }
  position += p.cornerGaps * w;
  let isKept = p.keptSides * w * w.yzx != vec3f();
  if (isKept.x) { position += keptOf(p, vec3f(w.xy, 0.0)); }
  if (isKept.y) { position += keptOf(p, vec3f(0.0, w.yz)); }
  if (isKept.z) { position += keptOf(p, vec3f(w.x, 0.0, w.z)); }
  let push = BULGE_SCALE * p.bulge * w.x * w.y * w.z;
  if (push == 0.0) { return Sample(position, n); }
  let du = guide.du + (2.0 * push * w.z * (w.x - w.y) - dot(guide.du, n)) * n;
  let dv = guide.dv + (2.0 * push * w.y * (w.x - w.z) - dot(guide.dv, n)) * n;
  return Sample(position + push * w.x * w.y * w.z * n, cross(du, dv));
}
