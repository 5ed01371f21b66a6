// A layer or a rim over a smooth patch, as in src/generate/shell/loft. It follows that patch's kernel, which is renamed.

const LOFT_NUDGE = 1e-5;
const LOFT_LEAST_AREA = 1e-12;

// The linear field of arms about a corner.
struct CornerField {
  corner: vec3f,
  arm: vec3f,
  gradient: mat3x3f,
  // Of the side that starts at the corner.
  pulls: mat2x3f,
}

struct Patch {
  base: BasePatch,
  f0: CornerField,
  f1: CornerField,
  f2: CornerField,
  faceNormal: vec3f,
  // The shift and the scale.
  frame: vec4f,
  places: mat3x3f,
  depths: vec3f,
  facing: f32,
  course: vec3f,
}

fn loadCornerField(record: u32, k: u32, corner: vec3f) -> CornerField {
  let at = record + LOFT_ARMS + LOFT_ARM_SIZE * k;
  let pulls = mat2x3f(vector(at + LOFT_START_PULL), vector(at + LOFT_END_PULL));
  let gradient = mat3x3f(vector(at + LOFT_BY_X), vector(at + LOFT_BY_Y), vector(at + LOFT_BY_Z));
  return CornerField(corner, vector(at + LOFT_ARM), gradient, pulls);
}

fn loadPatch(at: u32) -> Patch {
  let base = at + LOFT_BASE;
  return Patch(
    loadBase(base), loadCornerField(at, 0u, vec3f()), loadCornerField(at, 1u, vector(base + CORNER_1)),
    loadCornerField(at, 2u, vector(base + CORNER_2)), vector(base + FACE_NORMAL),
    vec4f(vector(at + LOFT_SHIFT), scalar(at + LOFT_SCALE)),
    mat3x3f(vector(at + LOFT_PLACE_0), vector(at + LOFT_PLACE_1), vector(at + LOFT_PLACE_2)), vector(at + LOFT_DEPTHS),
    scalar(at + LOFT_FACING), vector(at + LOFT_COURSE),
  );
}

// A side's field at x, and its derivatives along two tangents. It is less `first`, so that its differences keep their digits.
fn sideField(start: CornerField, end: CornerField, first: vec3f, x: vec3f, tangents: mat2x3f) -> mat3x3f {
  let chord = end.corner - start.corner;
  let dual = chord / max(dot(chord, chord), 1e-30);
  let along = dot(dual, x - start.corner);
  let t = saturate(along);
  let hump = t * (1.0 - t);
  let blend = t * t * (3.0 - 2.0 * t);
  let change = end.gradient - start.gradient;
  let bend = 2.0 * (change * chord);
  let near = (start.arm - first) + start.gradient * (x - start.corner);
  let gap = (end.arm - first) + end.gradient * (x - end.corner) - near;
  let pull = start.pulls * vec2f(hump * (1.0 - t) + min(0.0, along), max(0.0, along - 1.0) - hump * t);
  let byT = hump * (6.0 * gap + 2.0 * (1.0 - 2.0 * t) * bend) + start.pulls * (vec2f(1.0 - t, t) - 3.0 * hump);
  let slopes = (start.gradient + blend * change) * tangents;
  let rates = dual * tangents;
  return mat3x3f(near + blend * gap + hump * hump * bend + pull, slopes[0] + rates.x * byT, slopes[1] + rates.y * byT);
}

fn evaluate(p: Patch, faceWeights: vec3f) -> Sample {
  let place = p.places * faceWeights;
  let isCorner = max(place.x, max(place.y, place.z)) > 1.0 - LOFT_NUDGE;
  let w = select(place, place + LOFT_NUDGE * (1.0 - 3.0 * place), isCorner);
  let spread = 1.0 - 3.0 * ${inset};
  // A rim's differences keep to its side.
  let inset = ${inset} * select(vec3f(1.0), 1.5 * abs(p.course), p.facing == 0.0);
  var stencil: mat3x3f;
  var foot: Sample;
  // The stencil's three points and then the foot, in a loop so that the base's kernel is compiled once.
  for (var k = 0u; k < 4u; k++) {
    stencil = mat3x3f(stencil[1], stencil[2], foot.position);
    let corner = inset + spread * vec3f(vec3u(k) == vec3u(0u, 1u, 2u));
    foot = evaluateBase(p.base, select(mix(place, corner, ${reach}), w, k == 3u));
  }
  let x = select(foot.position, place.y * p.f1.corner + place.z * p.f2.corner, isCorner);
  let n = normalize(select(p.faceNormal, foot.normal, dot(foot.normal, foot.normal) > 0.0));
  let first = normalize(select(vec3f(0.0, -n.z, n.y), vec3f(-n.y, n.x, 0.0), abs(n.x) > abs(n.z)));
  let tangents = mat2x3f(first, cross(n, first));
  let byU = (stencil[1] - stencil[0]) * tangents / (${reach} * spread);
  let byV = (stencil[2] - stencil[0]) * tangents / (${reach} * spread);
  let area = byU.x * byV.y - byU.y * byV.x;
  let inverse = select(area / (area * area + LOFT_LEAST_AREA * LOFT_LEAST_AREA), 0.0, isCorner);

  let products = w * w.yzx;
  let across = p.f2.corner - p.f1.corner;
  let weighted = products * vec3f(dot(p.f1.corner, p.f1.corner), dot(across, across), dot(p.f2.corner, p.f2.corner));
  let total = dot(products, weighted);
  let shares = products * weighted / total;
  let d0 = sideField(p.f0, p.f1, p.f0.arm, x, tangents);
  let d1 = sideField(p.f1, p.f2, p.f0.arm, x, tangents);
  let d2 = sideField(p.f2, p.f0, p.f0.arm, x, tangents);
  let field = shares.x * d0 + shares.y * d1 + shares.z * d2;
  // What the shares' change adds to the derivatives by u and by v.
  let excess = mat3x3f(d0[0] - field[0], d1[0] - field[0], d2[0] - field[0]);
  let growth = 2.0 * weighted / total;
  let extraByU = excess * (growth * vec3f(w.x - w.y, w.z, -w.z));
  let extraByV = excess * (growth * vec3f(-w.y, w.y, w.x - w.z));

  let arm = p.f0.arm + field[0];
  let depth = dot(faceWeights, p.depths);
  let lifted = tangents + depth * mat2x3f(
    field[1] + inverse * (byV.y * extraByU - byU.y * extraByV),
    field[2] + inverse * (byU.x * extraByV - byV.x * extraByU),
  );
  let rim = cross(lifted * (p.course.y * byU + p.course.z * byV), arm);
  let normal = select(p.facing * cross(lifted[0], lifted[1]), rim, p.facing == 0.0);
  return Sample(p.frame.xyz + p.frame.w * (x + depth * arm), normal);
}
