// Estimates how far each listed patch is from its face and from its own triangles, by trying it at one level. Each
// triangle of that level is tested at its centre and along its edges, as in src/sample/deviation.ts.

// The parts into which an edge's test points cut it.
const EDGE_PARTS = 4u;
// A triangle's samples are its three corners, its centre, and the test points of each edge in turn.
const CENTRE_SAMPLE = 3u;
const FIRST_EDGE_SAMPLE = CENTRE_SAMPLE + 1u;
const SAMPLE_COUNT = FIRST_EDGE_SAMPLE + 3u * (EDGE_PARTS - 1u);

// Nothing is measured again at the chosen levels, so the sags are raised by this factor.
const CAUTION = 1.8;
// No side's sag counts for less than this share of the face's largest: long thin triangles miss a twist.
const LEAST_SHARE = 0.5;
// The inside of a triangle is up to 4/3 as far as its edges. At this many times, it is a bump that all sides must meet.
const BUMP_RATIO = 2.0;
// The bulge is that of the triangles' corners and the triangles' own error, with this much room for what lies between samples.
const BULGE_ROOM = vec2f(1.5, 2.0);
// What float32 rounds a kernel's points by, in the record's frame. A patch that strays no farther is flat.
const ROUNDING = 2e-6;

// The largest distances found on the patch.
struct Strays {
  // From the triangles' edges that run along each side.
  onEdges: vec3f,
  // From the triangles' centres.
  atCentres: f32,
  // From the flat face, at the triangles' corners.
  fromFace: f32,
}

fn farther(a: Strays, b: Strays) -> Strays {
  return Strays(max(a.onEdges, b.onEdges), max(a.atCentres, b.atCentres), max(a.fromFace, b.fromFace));
}

// A patch's pace is not even, so only the part of an offset that lies along the normal is a distance. But where the
// patch folds back, there may be no triangle to its side.
fn strayOf(offset: vec3f, normal: vec3f, faceNormal: vec3f) -> f32 {
  return select(abs(dot(offset, unit(normal, vec3f()))), length(offset), dot(normal, faceNormal) < 0.0);
}

// On a crease or a boundary, straying sideways counts too.
fn strayFromChord(offset: vec3f, chord: vec3f) -> f32 {
  return length(cross(offset, unit(chord, vec3f())));
}

// Tries every LANES-th triangle of a face. `evaluate` is called in one place, since a compiler copies it into each.
fn tryTriangles(face: u32) -> Strays {
  let at = recordOf(face);
  let surface = loadPatch(at);
  let flatFace = mat3x3f(vec3f(), vector(at + CORNER_1), vector(at + CORNER_2));
  let faceNormal = vector(at + FACE_NORMAL);
  let sharpSides = vec3f((codesOf(face) & vec3u(SHARP_SIDE)) != vec3u());
  let centre = vec3f(1.0 / 3.0);
  var strays = Strays();
  for (var triangle = lane; triangle < TRIAL * TRIAL; triangle += LANES) {
    // Of a square of upright triangles, those past the face's far side are turned half round, into its inverted ones.
    let uv = vec2f(vec2u(triangle % TRIAL, triangle / TRIAL));
    let place = vec3f(f32(TRIAL - 1u) - uv.x - uv.y, uv);
    let isUpright = place.x >= 0.0;
    // Each edge is on one upright triangle, and side k of a triangle runs along side k of the face.
    let sharpEdges = sharpSides * vec3f(place.zxy == vec3f());
    var points = mat3x3f();
    // The next test point is this many parts along the edge that starts at this corner.
    var start = cornerWeights(0u);
    var parts = 1.0;
    for (var i = 0u; i < select(FIRST_EDGE_SAMPLE, SAMPLE_COUNT, isUpright); i++) {
      let along = start.zxy - start;
      let onEdge = start + along * (parts * (1.0 / f32(EDGE_PARTS)));
      let within = select(select(onEdge, centre, i == CENTRE_SAMPLE), cornerWeights(i), i < CENTRE_SAMPLE);
      let upright = (place + within) * (1.0 / f32(TRIAL));
      let w = select(vec3f(0.0, 1.0, 1.0) - upright, upright, isUpright);
      // Kernels are undefined at the face's corners.
      let isCorner = largestOf(w) == 1.0;
      let sample = evaluate(surface, select(w, centre, isCorner));
      let position = select(sample.position, flatFace * w, isCorner);
      if (i < CENTRE_SAMPLE) {
        points = mat3x3f(points[1], points[2], position);
        strays.fromFace = max(strays.fromFace, distance(position, flatFace * w));
      } else {
        let offset = position - points * within;
        let stray = strayOf(offset, sample.normal, faceNormal);
        if (i == CENTRE_SAMPLE) {
          strays.atCentres = max(strays.atCentres, stray);
        } else {
          let isSharp = dot(sharpEdges, start) > 0.0;
          strays.onEdges = max(strays.onEdges, start * select(stray, strayFromChord(offset, points * along), isSharp));
          let isLast = parts == f32(EDGE_PARTS - 1u);
          start = select(start, start.zxy, isLast);
          parts = select(parts + 1.0, 1.0, isLast);
        }
      }
    }
  }
  return strays;
}

fn storeEstimate(face: u32, strays: Strays) {
  let onEdges = largestOf(strays.onEdges);
  let largest = max(onEdges, strays.atCentres);
  let shares = select(vec3f(1.0), strays.onEdges / max(onEdges, TINY), largest < BUMP_RATIO * onEdges);
  let sag = select(0.0, CAUTION * f32(TRIAL * TRIAL) * largest, largest > ROUNDING);
  // The bulge is never 0, which marks an estimate that has yet to be made.
  records[estimateAt(face) + 3u] = bitcast<u32>(dot(BULGE_ROOM, vec2f(strays.fromFace, largest)) + ROUNDING);
  storeVector(estimateAt(face), sag * max(shares, vec3f(LEAST_SHARE)));
}

fn isDue(face: u32) -> bool {
  return face != NO_ITEM && records[estimateAt(face) + 3u] == 0u;
}

#if ${parallel}
var<workgroup> laneStrays: array<Strays, WORKGROUP>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  let isTried = isDue(face);
  if (isTried) {
    laneStrays[id.x % WORKGROUP] = tryTriangles(face);
  }
  workgroupBarrier();
  storageBarrier();
  if (isTried && lane == 0u) {
    var strays = Strays();
    for (var i = 0u; i < LANES; i++) {
      strays = farther(strays, laneStrays[id.x % WORKGROUP + i]);
    }
    storeEstimate(face, strays);
  }
}
#else
// A software adapter runs through a branch even if no invocation takes it, so each looks through several faces.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  var index = invocationIndex(id, groups);
  loop {
    var face: u32;
    loop {
      face = itemAt(index, false);
      // A list that a pose makes has gaps.
      let isPast = index * work.sliceCount >= work.itemCount;
      index += groups.x * groups.y * WORKGROUP;
      if (isPast || isDue(face)) {
        break;
      }
    }
    if (face == NO_ITEM) {
      return;
    }
    storeEstimate(face, tryTriangles(face));
  }
}
#endif
