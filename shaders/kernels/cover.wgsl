// A face of a subdivision surface, as in src/patch/cover.ts and spline/sampler.ts. spline-square.wgsl or
// spline-triangle.wgsl gives `childOf`, `inChild`, `isWithin`, `loadBezier`, `extentOf` and `jetAt`.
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
// The margin of a root.
const ROOT_MARGIN = 5e-7;

struct Patch {
  faceMap: u32,
  // From the face's weights to (s, t), if it lies in one root.
  toRoot: mat3x2f,
  roots: vec2u,
  fieldStride: u32,
  firstCorner: vec3f,
  inverseSize: f32,
}

// A node or a patch's record, and the map from the face's weights to its (s, t). That holds where `fold` is positive.
struct Cell {
  at: u32,
  toCell: mat3x2f,
  fold: vec3f,
  // More than rounding can move (s, t) by.
  margin: f32,
}

// A patch's record, and a point of it.
struct Place {
  at: u32,
  st: vec2f,
}

// One of the face's patches. A regular one has shifts of 0.
struct Part {
  base: vec3f,
  nudge: f32,
  // Brings its derivatives near 1, so that float32 holds their products.
  scale: f32,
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

fn rootOf(p: Patch, w: vec3f) -> Cell {
#if ${square}
  if (p.faceMap == FAN_MAP) {
    let isFirst = w.y >= w.z;
    let stretch = select(vec2f(0.0, 2.0), vec2f(2.0, 0.0), isFirst);
    let toCell = mat3x2f(1.0, 1.0, 0.0, stretch.y, stretch.x, 0.0);
    return Cell(select(p.roots.y, p.roots.x, isFirst), toCell, vec3f(1.0), 2.0 * ROOT_MARGIN);
  }
  if (p.faceMap == TRIGON_MAP) {
    let k = select(select(2u, 1u, w.y >= w.z), 0u, w.x >= w.y && w.x >= w.z);
    let after = cornerWeights(k).zxy;
    let before = after.zxy;
    let isAfter = dot(after - before, w) >= 0.0;
    let least = select(after, before, isAfter);
    let toCell = transpose(mat2x3f(2.0 * after + least, 2.0 * before + least));
    return Cell(p.roots.x + k, toCell, after + before - 2.0 * least, 3.0 * ROOT_MARGIN);
  }
#endif
  return Cell(p.roots.x, p.toRoot, vec3f(1.0), ROOT_MARGIN);
}

// Tree 0 is the surface's, and each other is that of three numbers of an attribute.
fn cellOf(p: Patch, tree: u32, w: vec3f) -> Cell {
  var cell = rootOf(p, w);
  var node = scalar(cell.at + tree * p.fieldStride);
  while (node >= 0.0) {
    let child = childOf(cell.toCell * w);
    let m = cell.toCell;
    cell.toCell = mat3x2f(inChild(child, m[0]), inChild(child, m[1]), inChild(child, m[2]));
    cell.margin *= 2.0;
    node = scalar(firstRecord + u32(node) + child);
  }
  cell.at = firstRecord + u32(-1.0 - node) * PATCH_STRIDE;
  return cell;
}

// Whether `cellOf` is sure to find this cell.
fn holds(cell: Cell, w: vec3f) -> bool {
#if ${square}
  return isWithin(cell.toCell * w, cell.margin) & (dot(cell.fold, w) > cell.margin);
#else
  return isWithin(cell.toCell * w, cell.margin);
#endif
}

fn placeOf(p: Patch, tree: u32, w: vec3f) -> Place {
  let cell = cellOf(p, tree, w);
  return Place(cell.at, cell.toCell * w);
}

fn loadPart(at: u32) -> Part {
  let isCap = scalar(at + IS_CAP) != 0.0;
  var shifts = mat3x3f();
  if (isCap) {
    shifts = mat3x3f(vector(at + SHIFT_0), vector(at + SHIFT_S), vector(at + SHIFT_T));
  }
  let points = loadBezier(at);
  let scale = 1.0 / (dot(extentOf(points), vec3f(1.0)) + 1e-37);
  return Part(vector(at + BASE), select(NORMAL_NUDGE, CAP_NUDGE, isCap), scale, shifts, points);
}

// A normal is unsound on a collapsed side, or between two spokes in one line. It is then taken again, with the part's nudge.
struct Probe {
  sample: Sample,
  isSound: bool,
}

fn probeAt(part: Part, st: vec2f) -> Probe {
  let jet = jetAt(part, st);
  let byS = part.scale * jet.byS;
  let byT = part.scale * jet.byT;
  let normal = cross(byS, byT);
  let least = SOUND_SINE * (dot(byS, byS) + dot(byT, byT));
  return Probe(Sample(jet.position, normal), dot(normal, normal) > least * least);
}

fn nudged(st: vec2f, nudge: f32) -> vec2f {
  return st + nudge * (PATCH_MIDDLE - st);
}

fn sampleAt(part: Part, st: vec2f) -> Sample {
  var sample = Sample();
  // A loop, so that `jetAt` is compiled once.
  for (var tries = 0; tries < 2; tries++) {
    let probe = probeAt(part, nudged(st, f32(tries) * part.nudge));
    sample = Sample(select(sample.position, probe.sample.position, tries == 0), probe.sample.normal);
    if (probe.isSound) {
      break;
    }
  }
  return sample;
}

// In the frame of the face's record.
fn inFace(p: Patch, part: Part, sample: Sample) -> Sample {
  return Sample((part.base - p.firstCorner + sample.position) * p.inverseSize, sample.normal);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let place = placeOf(p, 0u, w);
  let part = loadPart(place.at);
  return inFace(p, part, sampleAt(part, place.st));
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
