// Runs a kernel over the interior and the strips of each listed face. One of whole-faces.wgsl, quick-faces.wgsl and
// parts.wgsl completes it.

// As in src/backend/cpu/blend.ts.
fn middleNormal(n0: vec3f, n1: vec3f, chord: vec3f) -> vec3f {
  let sum = n0 + n1;
  return sum - 3.0 * dot(sum, chord) / max(dot(chord, chord), LEAST_SQUARE) * chord;
}

// What all the vertices of a face are made from.
struct Source {
  surface: Patch,
  origin: vec3f,
  originRest: vec3f,
  size: f32,
  faceNormal: vec3f,
  corners: array<Carried, 3>,
#if ${blended}
  normals: mat3x3f,
  middles: mat3x3f,
#endif
}

fn loadSource(face: u32) -> Source {
#if ${displaced}
  enterFace(face);
#endif
  let at = recordOf(face);
  let points = pointsOf(face);
  let n = mat3x3f(normalAt(points.x), normalAt(points.y), normalAt(points.z));
  let corners = array(loadCarried(points.x, n[0]), loadCarried(points.y, n[1]), loadCarried(points.z, n[2]));
#if ${blended}
  let p1 = vector(at + CORNER_1);
  let p2 = vector(at + CORNER_2);
#endif
  return Source(
    loadPatch(at), vector(at + ORIGIN), vector(at + ORIGIN_REST), scalar(at + SIZE), vector(at + FACE_NORMAL), corners,
#if ${blended}
    n, mat3x3f(middleNormal(n[0], n[1], p1), middleNormal(n[1], n[2], p2 - p1), middleNormal(n[2], n[0], p2)),
#endif
  );
}

fn writeVertex(source: Source, vertex: u32, w: vec3f, sample: Sample) {
#if ${curvature}
  let curvature = curvatureAt(source.surface, w, source.size);
#else
  let curvature = vec2f();
#endif
#if ${blended}
  let direction = source.normals * (w * w) + source.middles * (w * w.yzx);
#else
  let direction = sample.normal;
#endif
  let position = source.origin + (source.originRest + source.size * sample.position);
  let normal = unit(direction, source.faceNormal);
  let fields = fieldsAt(source.surface, w);
  let carried = mixCarried(source.corners[0], source.corners[1], source.corners[2], w, normal, fields);
#if ${displaced}
  displaceVertex(source.surface, vertex, w, position, normal, carried);
#else
  placeVertex(vertex, position, normal, curvature, carried);
#endif
}

// How a face's samples are numbered: its interior, then the strips that it writes.
struct Walk {
  // Where each side's samples start. Sample i of side k is vertex origins[k] + i · strides[k].
  begins: vec3u,
  origins: vec3u,
  strides: vec3u,
  firstInterior: u32,
#if ${fractional}
  rulers: Rulers,
#else
  levels: vec3u,
  shape: Shape,
#endif
}

struct Step {
  vertex: u32,
  w: vec3f,
}

fn onSide(values: vec3u, past: vec3<bool>) -> u32 {
  return select(select(values.x, values.y, past.y), values.z, past.z);
}

fn stepOf(walk: Walk, i: u32) -> Step {
  let past = vec3i(i32(i)) >= vec3i(walk.begins);
  let along = i + 1u - onSide(walk.begins, past);
#if ${fractional}
  var w = weighSide(walk.rulers, u32(past.y) + u32(past.z), along);
  if (!past.x) {
    w = slideInterior(walk.rulers, i);
  }
#else
  let level = f32(i32(onSide(walk.levels, past)));
  var first = vec3f(level - f32(i32(along)), f32(i32(along)), 0.0) * (1.0 / level);
#if ${adaptive}
  first = graded(first, vec3f(level));
#endif
  let interior = interiorAt(i, walk.begins.x, pick(walk.levels, walk.shape.sides), walk.shape);
  let w = select(interior, select(select(first, first.zxy, past.y), first.yzx, past.z), past.x);
#endif
  return Step(select(walk.firstInterior + i, onSide(walk.origins + i * walk.strides, past), past.x), w);
}

// Loops over samples count their turns to a constant, which spares them the guard that Tint adds against endless loops. And they
// end after their last sample, since invocations in step would all run the body once more to fail a test before it.
fn sampleAfter(first: u32, turn: i32) -> u32 {
  return first + LANES * u32(turn);
}

fn isLast(i: u32, end: u32) -> bool {
  return i32(i + LANES) >= i32(end);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face == NO_ITEM) {
    return;
  }
  let codes = codesOf(face);
  let sides = sidesOf(codes);
  let counts = (codes & vec3u(WRITES)) * (sides.levels - 1u);
  let begins = select(0u, sizeOf(member.stripCount + face), face < member.faceCount) + vec3u(0u, counts.x, counts.x + counts.y);
  spill(face, begins.z + counts.z);
  let i = portion * PORTION + lane;
  // The buffer is never the shorter. But each store checks its length, a division that is then made once, out here.
  let total = min(min(begins.z + counts.z, (portion + 1u) * PORTION), arrayLength(&vertices));
  if (i >= total) {
    return;
  }
  let reversed = (codes & vec3u(REVERSED)) != vec3u();
  let strides = select(vec3u(1u), vec3u(0xffffffffu), reversed);
  let origins = sides.firsts + select(vec3u(), counts - 1u, reversed) - begins * strides;
  let firstInterior = startOf(member.stripCount + face);

  loadPlacement();
  let source = loadSource(face);
#if ${fractional}
  let walk = Walk(begins, origins, strides, firstInterior, rulersOf(codes));
#else
  let walk = Walk(begins, origins, strides, firstInterior, sides.levels, shapeOf(sides.levels));
#endif
  writeSamples(source, walk, i, total);
}
