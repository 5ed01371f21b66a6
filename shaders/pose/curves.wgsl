// The cubic over an edge, as src/mesh/frames.ts and src/schemes/hermite/curves.ts, whose constants these are.

const BOUNDARY_COSINE = 0.643;
const CREASE_SINE = 0.1;
const CREASE_COSINE = 0.5;
const SAME_PLANE = 0.99;
const MAX_SIDES = 8u;
// A unit chord with less than this in the tangent plane has only rounding there.
const LEAST_SHADOW = 1e-6;

fn cornerAt(h: u32, end: u32) -> u32 {
  return select(h, nextOf(h), end == 1u);
}

fn endNormal(h: u32, end: u32) -> vec3f {
  let sector = sectorAt(cornerAt(h, end));
  if (sector.w != TIP) {
    return sector.xyz;
  }
  return directionOf(faceNormalAt(h) + faceNormalAt(entry(TWINS, h)));
}

// That of another half-edge of the owner's edge, at the owner's end.
fn normalBeside(h: u32, owner: u32, end: u32) -> vec3f {
  return endNormal(h, select(1u - end, end, vertexAt(h) == vertexAt(owner)));
}

fn isOpen(h: u32) -> bool {
  return sidesAt(h).y == sidesAt(h).x + 1u;
}

// Zero at a corner.
fn boundaryTangent(corner: u32) -> vec3f {
  let fan = fanOf(entry(SECTOR_OF, corner));
  let leaving = entry(FAN_CORNERS, fan.x);
  let arriving = previousOf(entry(FAN_CORNERS, fan.y - 1u));
  let chords = mat2x3f(chordOf(leaving), chordOf(arriving));
  let after = reject(chords[0], sectorAt(corner).xyz);
  let before = reject(chords[1], sectorAt(corner).xyz);
  let runsOn = isOpen(leaving) && isOpen(arriving)
    && dot(directionOf(chords[0]), directionOf(chords[1])) >= BOUNDARY_COSINE
    && dot(directionOf(after), directionOf(before)) >= setting(TURN_COSINE);
  return select(vec3f(), directionOf(after + before), runsOn);
}

fn endTangent(owner: u32, end: u32) -> vec3f {
  let sides = sidesAt(owner);
  var tangent = vec3f();
  if (isOpen(owner)) {
    tangent = boundaryTangent(cornerAt(owner, end));
  }
  let chord = directionOf(chordOf(owner));
  var n = endNormal(owner, end);
  if (sides.y != sides.x + 2u || entry(TWINS, owner) == NONE) {
    var widest = CREASE_SINE;
    for (var i = sides.x + 1u; i < min(sides.y, sides.x + MAX_SIDES); i++) {
      let meeting = cross(n, normalBeside(entry(EDGE_SIDES, i), owner, end));
      let cosine = dot(directionOf(meeting), chord);
      if (length(meeting) > widest && abs(cosine) >= CREASE_COSINE) {
        widest = length(meeting);
        tangent = sign(cosine) * directionOf(meeting);
      }
    }
    if (!isZero(tangent)) {
      return tangent;
    }
    let last = entry(EDGE_SIDES, sides.y - 1u);
    let m = normalBeside(last, owner, end);
    if (abs(dot(n, m)) < SAME_PLANE || (tables[IS_SURVEYED] != 0u && (sectorAt(owner).w == FLAT || sectorAt(last).w == FLAT))) {
      return chord;
    }
    n = directionOf(n + sign(dot(n, m)) * m);
  }
  let shadow = reject(chord, n);
  return select(perpendicular(n), directionOf(shadow), length(shadow) > LEAST_SHADOW);
}

// The Bézier leg at one end of a half-edge, in its direction. All the faces on an edge work it out from its owner.
fn legAt(h: u32, end: u32) -> vec3f {
  let owner = entry(EDGE_SIDES, sidesAt(h).x);
  let isReversed = vertexAt(h) != vertexAt(owner);
  let tangent = endTangent(owner, select(end, 1u - end, isReversed));
  let chord = chordOf(owner);
#if ${cubic}
  let reach = abs(dot(tangent, chord));
#else
  let reach = lengthOf(chord) * min(1.0, 0.3 + max(0.0, dot(tangent, directionOf(chord))));
#endif
  return select(reach, -reach, isReversed) / 3.0 * tangent;
}
