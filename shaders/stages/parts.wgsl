// For vertices.wgsl, where a face has many patches, as in shaders/kernels/cover.wgsl.

// A sample takes the part of a point this much nearer the face's middle, so that one on a border has a clear choice.
// The middle is on no line of symmetry. src/backend/gpu/extras/sample-order.ts leans the same way.
const LEAN = 1.5e-5;
const FACE_MIDDLE = vec3f(0.29, 0.33, 0.38);

fn leaning(w: vec3f) -> vec3f {
  return (1.0 - LEAN) * w + LEAN * FACE_MIDDLE;
}

// The table of `sampleOrder` that suits a face: that for one patch, for a tree, or for a trigon.
fn tableOf(p: Patch) -> u32 {
  return select(u32(scalar(p.roots.x) >= 0.0), 2u, p.faceMap == TRIGON_MAP);
}

#if ${even}
// Each table has the interior part by part, and then all sides. An entry is a row and a column, in 16 bits each.
var<storage, read> sampleOrder: array<u32>;

fn turnOf(walk: Walk, table: u32, i: u32) -> Step {
  let level = walk.levels.x;
  let past = vec3i(i32(i)) >= vec3i(walk.begins);
  let interior = ((level - 1u) * (level - 2u)) >> 1u;
  let first = table * (interior + 3u * (level - 1u));
  let sides = first + interior + vec3u(0u, 1u, 2u) * (level - 1u) - walk.begins;
  let entry = sampleOrder[i + select(first, onSide(sides, past), past.x)];
  let row = entry >> 16u;
  let column = entry & 0xffffu;
  let inner = walk.firstInterior + (((row - 1u) * (row - 2u)) >> 1u) + column - 1u;
  let w = vec3f(vec3i(vec3u(level - row, row - column, column))) * (1.0 / f32(i32(level)));
  return Step(select(inner, onSide(walk.origins + i * walk.strides, past), past.x), w);
}
#else
fn turnOf(walk: Walk, table: u32, i: u32) -> Step {
  return stepOf(walk, i);
}
#endif

// A part is found and loaded once for each run of samples in it. An unsound normal ends the run, and the next run is that sample
// alone, nudged, with the position that it had.
fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  let table = tableOf(source.surface);
  var i = first;
  var isSound = true;
  var position = vec3f();
  loop {
    var next = turnOf(walk, table, i);
    let cell = cellOf(source.surface, 0u, leaning(next.w));
    let part = loadPart(cell.at);
    let isRetry = !isSound;
    let nudge = select(0.0, part.nudge, isRetry);
    let toPart = mat3x2f(nudged(cell.toCell[0], nudge), nudged(cell.toCell[1], nudge), nudged(cell.toCell[2], nudge));
    let kept = select(vec3f(), position, isRetry);
    let share = f32(isSound);
    for (var turn = 0; turn < i32(PORTION); turn++) {
      let probe = probeAt(part, toPart * next.w);
      isSound = isRetry | probe.isSound;
      position = kept + share * probe.sample.position;
      writeVertex(source, next.vertex, next.w, inFace(source.surface, part, Sample(position, probe.sample.normal)));
      i += select(0u, LANES, isSound);
      next = turnOf(walk, table, i);
      if (isRetry | !isSound | (i32(i) >= i32(total)) | !holds(cell, leaning(next.w))) {
        break;
      }
    }
    continuing {
      break if i >= total;
    }
  }
}

// The subdivided attributes.
fn fieldsAt(p: Patch, w: vec3f) -> Fields {
  var fields: Fields;
#if ${fieldCount}
  for (var i = 0u; i < ${fieldCount}u; i++) {
    fields[i] = pointAt(placeOf(p, i + 1u, w));
  }
#endif
  return fields;
}
