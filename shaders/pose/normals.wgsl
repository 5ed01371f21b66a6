// A normal for each sector, as `findNormals` in src/mesh/normals.ts and then the survey's `correct`. The constants are
// those of the TypeScript, which gives their reasons.

// Where a normal comes from.
const ESTIMATED = 0.0;
const GIVEN = 1.0;
const FLAT = 2.0;
const TIP = 3.0;

const POORLY_SEEN = 0.3;
const BRINK_COSINE = 0.15;
const MAX_VIEW_STEPS = 200u;
const COPLANAR_GAP = 1e-3;
const DOMINANCE = 4.0;
const PLANE_COSINE = 0.49;
// Stands for the area of a plane that has a vertex inside.
const BOUNDLESS = 1e30;
// A smaller face has no weight where its area divides.
const LEAST_AREA = 1e-18;

fn sectorAt(h: u32) -> vec4f {
  return posed[tables[SECTORS_AT] + entry(SECTOR_OF, h)];
}

// Float32 cannot tell so small an angle from its cosine.
fn areAlike(n: vec3f, m: vec3f) -> bool {
  return distance(n, m) < COPLANAR_GAP;
}

fn isCoplanar(h: u32) -> bool {
  let twin = entry(TWINS, h);
  return twin != NONE && areAlike(faceNormalAt(h), faceNormalAt(twin));
}

// As `markInsidePlanes` in src/mesh/flats.ts.
@compute @workgroup_size(WORKGROUP)
fn markPlanes(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let sector = invocationIndex(id, groups);
  if (sector >= tables[SECTOR_COUNT]) {
    return;
  }
  let fan = fanOf(sector);
  var i = fan.x;
  while (i < fan.y && isCoplanar(entry(FAN_CORNERS, i))) {
    i++;
  }
  posed[tables[PLANES_AT] + sector] = vec4f(f32(i == fan.y));
}

fn planeArea(corner: u32) -> f32 {
  var area = 0.0;
  let first = corner - corner % 3u;
  for (var h = first; h < first + 3u; h++) {
    if (isCoplanar(h)) {
      if (posed[tables[PLANES_AT] + entry(SECTOR_OF, h)].x != 0.0) {
        return BOUNDLESS;
      }
      area += faceAreaAt(entry(TWINS, h));
    }
  }
  return select(0.0, area + faceAreaAt(corner), area > 0.0);
}

// Zero if no plane dominates.
fn dominantPlane(fan: vec2u) -> vec3f {
  var largest = 0.0;
  var n = vec3f();
  for (var i = fan.x; i < fan.y; i++) {
    let h = entry(FAN_CORNERS, i);
    let area = planeArea(h);
    n = select(n, faceNormalAt(h), area > largest);
    largest = max(largest, area);
  }
  for (var i = fan.x; i < fan.y && !isZero(n); i++) {
    let h = entry(FAN_CORNERS, i);
    let m = faceNormalAt(h);
    if (!areAlike(n, m) && (dot(n, m) < PLANE_COSINE || DOMINANCE * max(planeArea(h), faceAreaAt(h)) >= largest)) {
      n = vec3f();
    }
  }
  return n;
}

// As src/mesh/weighting.ts.
fn weightOf(weighting: u32, d: vec3f, e: vec3f, area: f32) -> f32 {
  switch (weighting) {
    case BY_NONE: {
      return 1.0;
    }
    case BY_AREA: {
      return area;
    }
    case BY_INVERSE_AREA: {
      return select(0.0, 1.0 / area, area > LEAST_AREA);
    }
    case BY_SPHERE: {
      return select(0.0, area / dot(d, d) / dot(e, e), area > LEAST_AREA);
    }
    default: {
      let u = directionOf(d);
      let v = directionOf(e);
      // The half angle is at most 45° for the shorter of the two diagonals, where `atan` is at its best.
      let diagonals = vec2f(distance(u, v), length(u + v));
      let acute = 2.0 * atan(min(diagonals.x, diagonals.y) / max(max(diagonals.x, diagonals.y), TINY));
      let angle = select(acute, radians(180.0) - acute, diagonals.x > diagonals.y);
      return select(angle, 0.0, isZero(u) || isZero(v)) * select(1.0, area, weighting == BY_ANGLE_AND_AREA);
    }
  }
}

fn weightedNormal(fan: vec2u, weighting: u32) -> vec3f {
  var sum = vec3f();
  for (var i = fan.x; i < fan.y; i++) {
    let h = entry(FAN_CORNERS, i);
    sum += weightOf(weighting, chordOf(h), between(h, previousOf(h)), faceAreaAt(h)) * faceNormalAt(h);
  }
  return directionOf(sum);
}

// The face normal that is farthest from a direction.
fn worstNormal(fan: vec2u, direction: vec3f) -> vec3f {
  var worst = faceNormalAt(entry(FAN_CORNERS, fan.x));
  for (var i = fan.x + 1u; i < fan.y; i++) {
    let m = faceNormalAt(entry(FAN_CORNERS, i));
    worst = select(worst, m, dot(direction, m) < dot(direction, worst));
  }
  return worst;
}

fn visibility(fan: vec2u, direction: vec3f) -> f32 {
  return dot(direction, worstNormal(fan, direction));
}

fn moveIntoView(fan: vec2u, n: vec3f) -> vec3f {
  var nearest = worstNormal(fan, n);
  for (var turn = 0u; turn < MAX_VIEW_STEPS; turn++) {
    let d = worstNormal(fan, nearest) - nearest;
    let gain = -dot(nearest, d);
    if (gain < 1e-9) {
      break;
    }
    nearest += min(1.0, gain / dot(d, d)) * d;
  }
  return select(n, directionOf(nearest), length(nearest) > 1e-6 && visibility(fan, nearest) > 0.0);
}

fn isTip(fan: vec2u, n: vec3f) -> bool {
  var mostUpright = -1.0;
  var sharpestTurn = 1.0;
  for (var i = fan.x; i < fan.y; i++) {
    let h = entry(FAN_CORNERS, i);
    mostUpright = max(mostUpright, dot(n, faceNormalAt(h)));
    if (entry(TWINS, h) == NONE || mostUpright >= setting(UPRIGHT_COSINE)) {
      return false;
    }
    sharpestTurn = min(sharpestTurn, dot(faceNormalAt(h), faceNormalAt(entry(TWINS, h))));
  }
  return sharpestTurn > mostUpright;
}

// A source past the input's was added at a T-junction, as in src/survey/junctions/sources.ts.
fn sourceNormal(source: u32) -> vec3f {
  let count = tables[SOURCE_COUNT];
  if (source < count) {
    return cageAt(count + source);
  }
  let added = source - count;
  let first = cageAt(count + entry(ADDED_ENDS, 2u * added));
  let second = cageAt(count + entry(ADDED_ENDS, 2u * added + 1u));
  return select(mix(first, second, floatEntry(ADDED_SHARES, added)), vec3f(), isZero(first) || isZero(second));
}

// The mean of the given normals, on the side of n. Zero without any.
fn givenNormal(fan: vec2u, n: vec3f) -> vec3f {
  var sum = vec3f();
  for (var i = fan.x; i < fan.y; i++) {
    let m = directionOf(sourceNormal(entry(CORNER_SOURCES, entry(FAN_CORNERS, i))));
    sum += select(m, -m, dot(m, n) < 0.0);
  }
  return select(directionOf(sum), vec3f(), length(sum) < 1e-6);
}

fn plainNormal(fan: vec2u, flags: u32) -> vec4f {
  let n = unit(weightedNormal(fan, tables[WEIGHTING]), faceNormalAt(entry(FAN_CORNERS, fan.x)));
  if ((flags & TAKES_NORMALS) != 0u) {
    let given = givenNormal(fan, n);
    if (!isZero(given)) {
      return vec4f(given, GIVEN);
    }
  }
  if ((flags & IS_POINTED) != 0u) {
    return vec4f(n, TIP);
  }
  let plane = dominantPlane(fan);
  if (!isZero(plane)) {
    return vec4f(plane, FLAT);
  }
  if (isTip(fan, n)) {
    return vec4f(n, TIP);
  }
  if (visibility(fan, n) < POORLY_SEEN) {
    return vec4f(moveIntoView(fan, n), ESTIMATED);
  }
  return vec4f(n, ESTIMATED);
}

fn reweighted(fan: vec2u, found: vec4f, weighting: u32, leastCosine: f32) -> vec4f {
  let n = weightedNormal(fan, weighting);
  return select(found, vec4f(n, ESTIMATED), visibility(fan, n) > leastCosine);
}

// As `followPanels` and then `levelSector` in src/survey/figure. A corner's role is twice its face's base, plus 1 if it leads.
fn levelled(fan: vec2u, found: vec4f) -> vec4f {
  var panels = vec3f();
  var largest = NONE;
  var isAtRest = true;
  for (var i = fan.x; i < fan.y; i++) {
    let h = entry(FAN_CORNERS, i);
    let role = entry(CORNER_ROLES, h);
    panels += f32(role & 1u) * faceNormalAt(h);
    if (role > 1u) {
      largest = select(largest, h, largest == NONE || faceAreaAt(h) > faceAreaAt(largest));
      let rises = vectorEntry(BASE_NORMALS, role / 2u - 1u) * mat3x3f(chordOf(h), chordOf(nextOf(h)), chordOf(previousOf(h)));
      isAtRest = isAtRest && largestOf(abs(rises)) <= setting(BASE_SLACK);
    }
  }
  if (largest == NONE) {
    return select(vec4f(directionOf(panels), FLAT), found, isZero(panels));
  }
  let base = vectorEntry(BASE_NORMALS, entry(CORNER_ROLES, largest) / 2u - 1u);
  return vec4f(select(faceNormalAt(largest), base, isAtRest && dot(faceNormalAt(largest), base) > 0.0), FLAT);
}

@compute @workgroup_size(WORKGROUP)
fn findNormals(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let sector = invocationIndex(id, groups);
  if (sector >= tables[SECTOR_COUNT]) {
    return;
  }
  let fan = fanOf(sector);
  let flags = entry(SECTOR_FLAGS, sector);
  var found = plainNormal(fan, flags);
  if ((flags & IS_GRIDDED) != 0u && (found.w == ESTIMATED || (found.w == TIP && (flags & IS_MARKED) == 0u))) {
    found = reweighted(fan, found, select(tables[WEIGHTING], BY_SPHERE, tables[WEIGHTING] == BY_ANGLE), POORLY_SEEN);
  }
  if ((flags & IS_BRINK) != 0u && found.w == ESTIMATED) {
    found = reweighted(fan, found, BY_ANGLE_AND_AREA, BRINK_COSINE);
  }
  if ((flags & HAS_ROLES) != 0u) {
    found = levelled(fan, found);
  }
  posed[tables[SECTORS_AT] + sector] = found;
}
