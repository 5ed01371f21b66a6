// The records and control points of a posed net: `pn` where `cubic` is set, and otherwise src/schemes/hermite/smooth.ts.

// The curves round the face in hand, in its record's frame. Entry 2 k + end belongs to that end of side k.
var<private> chords: array<vec3f, 3>;
var<private> legs: array<vec3f, 6>;

// As `writeHeader` in src/patch/header.ts. It also loads the curves.
fn writeHeader(face: u32, at: u32) {
  let h = 3u * face;
  let d = chordOf(h);
  let e = between(h, h + 2u);
  let longest = max(lengthOf(d), max(lengthOf(e), lengthOf(e - d)));
  let size = select(1.0, longest, longest > LEAST_SQUARE);
  let cageOrigin = cageAt(arrayLength(&cage) - 1u);
  let origin = cageOrigin + cageAt(vertexAt(h));
  storeVector(at + ORIGIN, origin);
  storeVector(at + ORIGIN_REST, cageAt(vertexAt(h)) - (origin - cageOrigin));
  records[at + SIZE] = bitcast<u32>(size / setting(PER_UNIT));
  storeVector(at + CORNER_1, d / size);
  storeVector(at + CORNER_2, e / size);
  storeVector(at + FACE_NORMAL, faceNormalAt(h));
  chords = array(d / size, e / size - d / size, -e / size);
  for (var i = 0u; i < 6u; i++) {
    legs[i] = legAt(h + i / 2u, i % 2u) / size;
  }
}

// 1 at the start of a side, and −1 at its end.
fn senseOf(i: u32) -> f32 {
  return 1.0 - 2.0 * f32(i % 2u);
}

fn sidePoint(i: u32) -> vec3f {
  return senseOf(i) * (legs[i] - chords[i / 2u] / 3.0);
}

// As `writeCubic` in src/schemes/hermite/outline.ts. It returns the centre point.
fn writeCubic(at: u32) -> vec3f {
  var centre = vec3f();
  for (var i = 0u; i < 6u; i++) {
    storeVector(at + START_0 + 3u * i, sidePoint(i));
    centre += sidePoint(i) / 4.0;
  }
  storeVector(at + CENTRE_POINT, centre);
  return centre;
}

#if ${cubic}
fn writePatch(face: u32, at: u32) -> bool {
  writeCubic(at);
  return false;
}
#else
const LEAST_CORNER = 0.1;
// A leg that leaves a tangent plane by more than this sine does so by more than float32's rounding.
const OFF_PLANE = 1e-5;
const LEAST_ALTITUDE = 1e-6;
const INWARD = 0.1;

// The unit vector in the tangent plane that is at right angles to each leg.
var<private> fields: array<vec3f, 6>;

// The other entry at the corner of entry i.
fn adjacentTo(i: u32) -> u32 {
  return (i + select(5u, 1u, i % 2u == 1u)) % 6u;
}

// It points away from that corner.
fn adjacentLeg(i: u32) -> vec3f {
  return -senseOf(i) * legs[adjacentTo(i)];
}

// As src/schemes/gregory, with the row of src/schemes/hermite/cross-boundary.ts.
fn writeGregory(at: u32) {
  let centre = writeCubic(at);
  records[at + BLEND] = tables[HERRON_FLAG];
  for (var i = 0u; i < 6u; i++) {
    let j = i ^ 1u;
    let ends = 0.75 * mat2x3f(adjacentLeg(i), adjacentLeg(j));
    let k = vec2f(dot(ends[0], fields[i]), dot(ends[1], fields[j]));
    let h = vec2f(dot(ends[0], legs[i]) / dot(legs[i], legs[i]), dot(ends[1], legs[j]) / dot(legs[j], legs[j]));
    let middle = chords[i / 2u] - legs[i] - legs[j];
    let row = ((k.x + k.y) * fields[i] + k.x * fields[j] + 2.0 * h.x * middle + h.y * legs[i]) / 3.0;
    let raised = senseOf(i) * (chords[i / 2u] / 12.0 + chords[adjacentTo(i) / 2u] / 4.0);
    storeVector(at + CORRECTIONS + 3u * i, row + raised + 0.75 * sidePoint(i) - 0.25 * sidePoint(adjacentTo(i)) - 0.5 * centre);
  }
}

// As `writeCubicSide` and `finishBridge` in src/schemes/bridge/record.ts.
fn writeBridge(at: u32, doubleArea: f32) {
  records[at + BULGE] = 0u;
  for (var i = 0u; i < 6u; i++) {
    let side = at + SIDES + SIDE_STRIDE * (i / 2u);
    let end = i % 2u;
    for (var word = C_START; word < ALPHA; word++) {
      records[side + word] = 0u;
    }
    storeVector(side + select(V0, V1, end == 1u), 3.0 * sidePoint(i));
    storeVector(side + select(V2, V3, end == 1u), fields[i]);
    storeVector(side + select(DEPARTURE_START, DEPARTURE_END, end == 1u), 3.0 * senseOf(i) * legs[adjacentTo(i) ^ 1u]);
    let arrival = -3.0 * adjacentLeg(i);
    let tangent = 3.0 * legs[i];
    let speed = dot(tangent, tangent);
    let altitude = max(LEAST_ALTITUDE, doubleArea / max(length(chords[i / 2u]), LEAST_SQUARE));
    let beta = select(max(-dot(arrival, fields[i]), INWARD * altitude), 0.0, isZero(fields[i]));
    records[side + BETA + end] = bitcast<u32>(beta);
    records[side + ALPHA + end] = bitcast<u32>(select(0.0, dot(arrival, tangent) / speed, speed > LEAST_SQUARE));
  }
}

// Says whether the face is bridged.
fn writePatch(face: u32, at: u32) -> bool {
  let doubleArea = length(cross(chords[0], chords[1]));
  var isSound = tables[HAS_TWO_KINDS] != 0u;
  for (var i = 0u; i < 6u; i++) {
    let n = endNormal(3u * face + i / 2u, i % 2u);
    let other = adjacentLeg(i);
    fields[i] = directionOf(cross(n, legs[i]));
    isSound = isSound && abs(dot(other, n)) <= OFF_PLANE * length(other)
      && dot(cross(legs[i], other), n) > LEAST_CORNER / 9.0 * max(doubleArea, FLATNESS);
  }
  if (isSound) {
    writeGregory(at);
  } else {
    writeBridge(at, doubleArea);
  }
  return !isSound;
}
#endif

// With two kinds, each has a list of all the faces and then all the points, with gaps for those of the other.
fn enlist(place: u32, item: u32, isBridged: bool) {
  if (tables[HAS_TWO_KINDS] != 0u) {
    let at = tables[LISTS_AT] + place;
    records[at] = select(item, NONE, isBridged);
    records[at + tables[LISTED_COUNT] + tables[POINT_COUNT]] = select(NONE, item, isBridged);
  }
}

@compute @workgroup_size(WORKGROUP)
fn makeRecords(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let i = invocationIndex(id, groups);
  if (i >= tables[RECORD_COUNT]) {
    return;
  }
  let face = entry(RECORD_FACES, i);
  writeHeader(face, tables[RECORD_STRIDE] * i);
  let isBridged = writePatch(face, tables[RECORD_STRIDE] * i);
  posed[tables[KINDS_AT] + i] = vec4f(f32(isBridged));
  if (i < tables[LISTED_COUNT]) {
    enlist(i, i, isBridged);
  }
}

@compute @workgroup_size(WORKGROUP)
fn makePoints(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let point = invocationIndex(id, groups);
  if (point >= tables[POINT_COUNT]) {
    return;
  }
  let h = entry(POINT_CORNERS, point);
  let at = tables[POINTS_AT] + 6u * point;
  storeVector(at, cageAt(arrayLength(&cage) - 1u) + cageAt(vertexAt(h)));
  storeVector(at + 3u, select(sectorAt(h).xyz, faceNormalAt(h), sectorAt(h).w == TIP));
  // Only for its curvature does a corner vertex need a kernel.
  if (point < tables[OWNER_COUNT]) {
    let record = records[tables[OWNERS_AT] + point] / 3u;
    enlist(tables[LISTED_COUNT] + point, point, posed[tables[KINDS_AT] + record].x != 0.0);
  }
}
