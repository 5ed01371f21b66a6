// Makes a subdivision surface's records and corner points from its control points. The entry points run in order.

const CONTROL_LIMIT = ${limit}u;
const CONTROL_SPOKES = ${spokes}u;
const CONTROL_RING = ${ring}u;
const NO_LIMIT = 0xffffffffu;

struct Controls {
  // Its record is at this multiple of PATCH_STRIDE.
  slot: u32,
  cosines: array<f32, 2>,
  points: array<u32, ${controlCount}>,
}

// Where a corner point takes its position, and where its normal.
struct Anchor {
  slot: u32,
  st: array<f32, 2>,
}

// The surface's part of the heap, which is all that `records` is bound to.
struct Room {
  recordCount: u32,
  pointsAt: u32,
}

// They are measured from an origin, which is the last of them.
var<storage, read> splinePoints: array<array<f32, 3>>;
var<storage, read> controls: array<Controls>;
var<storage, read> anchors: array<array<Anchor, 2>>;
var<uniform> room: Room;

var<private> patchInHand: u32;

fn splinePointAt(i: u32) -> vec3f {
  let p = splinePoints[i];
  return vec3f(p[0], p[1], p[2]);
}

fn controlAt(i: u32) -> vec3f {
  return splinePointAt(controls[patchInHand].points[i]);
}

fn splineOrigin() -> vec3f {
  return splinePointAt(arrayLength(&splinePoints) - 1u);
}

@compute @workgroup_size(WORKGROUP)
fn makePatches(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  patchInHand = invocationIndex(id, groups);
  if (patchInHand >= arrayLength(&controls)) {
    return;
  }
  let at = controls[patchInHand].slot * PATCH_STRIDE;
  let isCap = controls[patchInHand].points[CONTROL_LIMIT] != NO_LIMIT;
  records[at + IS_CAP] = bitcast<u32>(f32(isCap));
  expand(isCap, vec2f(controls[patchInHand].cosines[0], controls[patchInHand].cosines[1]), at);
}

// As `writeHeader` in src/patch/header.ts.
@compute @workgroup_size(WORKGROUP)
fn makeHeaders(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = invocationIndex(id, groups);
  if (face >= room.recordCount) {
    return;
  }
  let at = face * ${stride}u;
  let p = loadPatch(at);
  var corners = mat3x3f();
  for (var k = 0u; k < 3u; k++) {
    let place = placeOf(p, 0u, cornerWeights(k));
    corners = mat3x3f(corners[1], corners[2], vector(place.at + BASE) + vector(place.at + cornerOf(place.st)));
  }
  let sides = mat3x3f(corners[1] - corners[0], corners[2] - corners[0], corners[2] - corners[1]);
  let extent = max(largestOf(max(abs(sides[0]), abs(sides[1]))), 1e-37);
  let longest = extent * max(length(sides[0] / extent), max(length(sides[1] / extent), length(sides[2] / extent)));
  let size = select(1.0, longest, longest > 1e-37);
  let origin = splineOrigin() + corners[0];
  storeVector(at + ORIGIN, origin);
  storeVector(at + ORIGIN_REST, corners[0] - (origin - splineOrigin()));
  storeVector(at + FIRST_CORNER, corners[0]);
  records[at + SIZE] = bitcast<u32>(size);
  storeVector(at + CORNER_1, sides[0] / size);
  storeVector(at + CORNER_2, sides[1] / size);
  storeVector(at + FACE_NORMAL, unit(cross(sides[0] / size, sides[1] / size), vec3f(1.0, 0.0, 0.0)));
}

fn placeOfAnchor(anchor: Anchor) -> Place {
  return Place(anchor.slot * PATCH_STRIDE, vec2f(anchor.st[0], anchor.st[1]));
}

// The copies of a vertex take their position from the same patch, so that they are equal bit for bit.
@compute @workgroup_size(WORKGROUP)
fn makeCorners(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let point = invocationIndex(id, groups);
  if (point >= arrayLength(&anchors)) {
    return;
  }
  let place = placeOfAnchor(anchors[point][0]);
  let position = splineOrigin() + (vector(place.at + BASE) + vector(place.at + cornerOf(place.st)));
  let sector = placeOfAnchor(anchors[point][1]);
  let normal = unit(sampleAt(loadPart(sector.at), sector.st).normal, vec3f(1.0, 0.0, 0.0));
  storeVector(room.pointsAt + 6u * point, position);
  storeVector(room.pointsAt + 6u * point + 3u, normal);
}
