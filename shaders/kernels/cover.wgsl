// A face of a subdivision surface, as in src/patch/cover.ts and spline/sampler.ts. spline-square.wgsl or
// spline-triangle.wgsl gives `childOf`, `loadBezier` and `jetAt`.
//
// The faces' records are followed by the trees and then by the patches. A node is the address of its first child, or
// −1 − n for the patch at n × PATCH_STRIDE. Both are counted from `firstRecord`.

const TRIGON_MAP = ${trigon}u;
const FAN_MAP = ${fan}u;
const SOUND_SINE = ${leastSine};
const NORMAL_NUDGE = ${nudge};
const CAP_NUDGE = ${capNudge};
// Keeps a cap's blend finite at its corner.
const BLEND_FLOOR = 1e-20;

struct Patch {
  faceMap: u32,
  // From the face's weights to (s, t), if it lies in one root.
  toRoot: mat3x2f,
  roots: vec2u,
  fieldStride: u32,
  firstCorner: vec3f,
  inverseSize: f32,
}

// A node's child or a patch's record, and a point of it.
struct Place {
  at: u32,
  st: vec2f,
}

// One of the face's patches. A regular one has shifts of 0.
struct Part {
  base: vec3f,
  isCap: bool,
  shifts: mat3x3f,
  points: Bezier,
}

struct SplineJet {
  position: vec3f,
  byS: vec3f,
  byT: vec3f,
}

fn squareCorner(corner: u32) -> vec2f {
  return vec2f((vec2u(corner + 1u, corner) >> vec2u(1u)) & vec2u(1u));
}

fn loadPatch(at: u32) -> Patch {
  let map = u32(scalar(at + FACE_MAP));
  return Patch(
    map, mat3x2f(squareCorner(map), squareCorner(map >> 2u), squareCorner(map >> 4u)),
    firstRecord + vec2u(pair(at + ROOT)), u32(scalar(at + FIELD_STRIDE)), vector(at + FIRST_CORNER), 1.0 / scalar(at + SIZE),
  );
}

fn rootPlace(p: Patch, w: vec3f) -> Place {
#if ${square}
  if (p.faceMap == FAN_MAP) {
    let isFirst = w.y >= w.z;
    return Place(select(p.roots.y, p.roots.x, isFirst), w.x + 2.0 * select(vec2f(0.0, w.y), vec2f(w.z, 0.0), isFirst));
  }
  if (p.faceMap == TRIGON_MAP) {
    let k = select(select(2u, 1u, w.y >= w.z), 0u, w.x >= w.y && w.x >= w.z);
    let others = select(select(w.xy, w.zx, k == 1u), w.yz, k == 0u);
    return Place(p.roots.x + k, 2.0 * others + min(others.x, others.y));
  }
#endif
  return Place(p.roots.x, p.toRoot * w);
}

// Tree 0 is the surface's, and each other is that of three numbers of an attribute.
fn placeOf(p: Patch, tree: u32, w: vec3f) -> Place {
  var place = rootPlace(p, w);
  var node = scalar(place.at + tree * p.fieldStride);
  while (node >= 0.0) {
    place = childOf(place.st);
    node = scalar(firstRecord + u32(node) + place.at);
  }
  return Place(firstRecord + u32(-1.0 - node) * PATCH_STRIDE, place.st);
}

fn loadPart(at: u32) -> Part {
  let isCap = scalar(at + IS_CAP) != 0.0;
  var shifts = mat3x3f();
  if (isCap) {
    shifts = mat3x3f(vector(at + SHIFT_0), vector(at + SHIFT_S), vector(at + SHIFT_T));
  }
  return Part(vector(at + BASE), isCap, shifts, loadBezier(at));
}

// On a collapsed side, or between two spokes in one line, the normal is that of the points beside.
fn sampleAt(part: Part, wanted: vec2f) -> Sample {
  var sample = Sample();
  var st = wanted;
  // A loop, so that `jetAt` is compiled once.
  for (var tries = 0u; tries < 2u; tries++) {
    let jet = jetAt(part, st);
    let largest = max(abs(jet.byS), abs(jet.byT));
    let scale = 1.0 / max(max(largest.x, largest.y), max(largest.z, 1e-37));
    let byS = scale * jet.byS;
    let byT = scale * jet.byT;
    sample = Sample(select(sample.position, jet.position, tries == 0u), cross(byS, byT));
    let least = SOUND_SINE * (dot(byS, byS) + dot(byT, byT));
    if (dot(sample.normal, sample.normal) > least * least) {
      break;
    }
    st = mix(st, vec2f(PATCH_MIDDLE), select(NORMAL_NUDGE, CAP_NUDGE, part.isCap));
  }
  return sample;
}

fn evaluateIn(p: Patch, part: Part, st: vec2f) -> Sample {
  let sample = sampleAt(part, st);
  return Sample((part.base - p.firstCorner + sample.position) * p.inverseSize, sample.normal);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let place = placeOf(p, 0u, w);
  return evaluateIn(p, loadPart(place.at), place.st);
}

// In the control points' own coordinates.
fn pointAt(place: Place) -> vec3f {
  let part = loadPart(place.at);
  return part.base + jetAt(part, place.st).position;
}

// What a cap adds to its Bézier patch. Each column has one weight for each shift: the values, and their two derivatives.
fn shifted(jet: SplineJet, part: Part, weights: mat3x3f) -> SplineJet {
  let added = part.shifts * weights;
  return SplineJet(jet.position + added[0], jet.byS + added[1], jet.byT + added[2]);
}
